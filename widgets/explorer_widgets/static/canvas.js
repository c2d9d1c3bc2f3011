// Putting a scene on the cytoscape.js canvas.

// Beyond this cytoscape.js takes seconds over a repaint, so the edges go on a plain canvas under it.
const MOST_LIVE_EDGES = 2000;
const UNDER_OPACITY = 0.4; // of that canvas as a whole, so that no pile of edges is as strong as a node
const MOST_LIVE_NODES = 600;
const GESTURE_PAUSE = 350; // milliseconds
const HOLLOW_RING = 2.5;

// The one place that uses a private part of ipycytoscape: the cytoscape.js instance of the empty widget beside us.
function findCytoscape(el) {
  return el.closest(".ce-graph")?.querySelector(".custom-widget")?._cyreg?.cy;
}

function readTheme(el) {
  const style = getComputedStyle(el);
  const value = (name, otherwise) => style.getPropertyValue(name).trim() || otherwise;
  return { paper: value("--jp-layout-color0", "#fff"), ink: value("--jp-ui-font-color0", "#111"), font: style.fontFamily };
}

function styleSheet(theme) {
  const node = { "background-color": "data(colour)", shape: "data(shape)", width: "data(size)", height: "data(size)" };
  const arrow = (end) => ({ "curve-style": "straight", [`${end}-arrow-shape`]: "triangle", [`${end}-arrow-color`]: "data(colour)" });
  const lessTheRing = (each) => each.data("size") - HOLLOW_RING; // half of a border lies outside its node
  const hollow = { "background-color": theme.paper, "border-color": "data(colour)", "border-width": HOLLOW_RING };
  return [
    { selector: "node", style: { ...node, "border-width": 1, "border-color": theme.paper, "overlay-opacity": 0 } },
    { selector: "node[!member]", style: { ...hollow, width: lessTheRing, height: lessTheRing } },
    { selector: "node[?seed]", style: { "border-width": 4, "border-color": theme.ink } },
    { selector: "node[?seed][?among_many]", style: { "border-width": 1.8 } },
    { selector: "node:selected", style: { "overlay-color": "#2196f3", "overlay-opacity": 0.35, "overlay-padding": 7, "overlay-shape": "ellipse" } },
    { selector: "edge", style: { width: "data(width)", "line-color": "data(colour)", "line-opacity": "data(opacity)", "curve-style": "haystack", "haystack-radius": 0, events: "no" } },
    { selector: "edge[ways > 0]", style: arrow("target") },
    { selector: "edge[ways > 1]", style: arrow("source") },
  ];
}

// Changes only what differs: restyling is most of the cost of a repaint.
function applyScene(cy, scene, edges) {
  const wanted = new Map();
  const hasManySeeds = scene.nodes.filter((node) => node.seed).length > FEW_SEEDS;
  for (const { key, x, y, size, colour, shape, seed, member = true, group, label } of scene.nodes) {
    const data = { id: `n${key}`, key, size, colour, shape, seed, among_many: seed && hasManySeeds, member, group, label };
    wanted.set(data.id, { group: "nodes", data, position: { x, y } });
  }
  for (const [from, to, width, colour, ways] of edges.length > MOST_LIVE_EDGES ? [] : edges) {
    const id = ways ? `e${from}>${to}` : `e${Math.min(from, to)}-${Math.max(from, to)}`;
    const data = { id, source: `n${from}`, target: `n${to}`, width, colour, ways, opacity: scene.opacity };
    wanted.set(id, { group: "edges", data, selectable: false });
  }
  cy.scratch("nodeCount", scene.nodes.length);
  cy.batch(() => {
    cy.elements().filter((element) => !wanted.has(element.id())).remove();
    cy.elements().forEach((element) => {
      const { data: { id, source, target, ...data }, position } = wanted.get(element.id());
      if (Object.entries(data).some(([name, value]) => element.data(name) !== value)) element.data(data);
      const hasMoved = position && (position.x !== element.position("x") || position.y !== element.position("y"));
      if (hasMoved && !element.grabbed()) element.position(position);
      wanted.delete(id);
    });
    cy.add([...wanted.values()]);
  });
}

// On a change of theme Lab hides the page for about a frame. No observer sees that, but cytoscape.js may measure
// itself just then, and would stay blank.
function measureAgainIfHidden(cy, measure) {
  let timer = null;
  function check(triesLeft) {
    if (cy.container()?.clientWidth) measure();
    else if (triesLeft) timer = setTimeout(check, 100, triesLeft - 1);
  }
  cy.on("resize render", () => {
    if (cy.width() > 0 && cy.container().clientWidth) return;
    clearTimeout(timer);
    timer = setTimeout(check, 50, 20);
  });
}

// Gives a function that zooms about a point and shifts. A crowded map takes far longer than a frame to draw, so its
// finished layers are moved as pictures, and it is drawn again when the gesture ends.
function viewMover(cy, layers) {
  let pending = null;
  let timer = null;
  const show = (transform) => layers().forEach((layer) => Object.assign(layer.style, { transform, transformOrigin: "0 0", willChange: transform && "transform" }));
  function settle() {
    const { scale, x, y } = pending;
    pending = null;
    cy.one("render", () => pending || show(""));
    cy.viewport({ zoom: cy.zoom() * scale, pan: { x: cy.pan().x * scale + x, y: cy.pan().y * scale + y } });
    cy.forceRender();
  }
  return ({ factor = 1, about = { x: 0, y: 0 }, shift = { x: 0, y: 0 }, goesOn = false }) => {
    const { scale, x, y } = pending ?? { scale: 1, x: 0, y: 0 };
    const allowed = Math.max(cy.minZoom(), Math.min(cy.zoom() * scale * factor, cy.maxZoom())) / (cy.zoom() * scale);
    const moved = (place, axis) => (place - about[axis]) * allowed + about[axis] + shift[axis];
    pending = { scale: scale * allowed, x: moved(x, "x"), y: moved(y, "y") };
    clearTimeout(timer);
    if (!isCrowded(cy)) return settle();
    show(`translate(${pending.x}px, ${pending.y}px) scale(${pending.scale})`);
    if (!goesOn) timer = setTimeout(settle, GESTURE_PAUSE);
  };
}

function isCrowded(cy) {
  return cy.scratch("nodeCount") > MOST_LIVE_NODES;
}

// cytoscape.js would draw a crowded map again at every step of a drag, so it does not get to see that drag.
function panWhenCrowded(cy, moveView) {
  let isOnNode = false;
  cy.on("mouseover mouseout", "node", ({ type }) => (isOnNode = type === "mouseover"));
  cy.container().parentElement.addEventListener("mousedown", (start) => {
    if (!cy.container().contains(start.target)) return;
    if (!isCrowded(cy) || isOnNode || start.button || start.shiftKey || start.ctrlKey || start.metaKey) return;
    const dragging = new AbortController();
    const during = (type, handle) => window.addEventListener(type, (event) => (keepKey(event), handle(event)), { capture: true, signal: dragging.signal });
    let last = start;
    keepKey(start);
    during("mousemove", (event) => {
      moveView({ shift: { x: event.clientX - last.clientX, y: event.clientY - last.clientY }, goesOn: true });
      last = event;
    });
    during("mouseup", () => {
      dragging.abort();
      if (last === start) cy.nodes(":selected").unselect();
      else moveView({});
    });
  }, { capture: true });
}

// cytoscape.js remembers where it is on the page, and notebooks move it without telling. The wheel scrolls the
// notebook unless Ctrl is held, which is also what a pinch sends.
function shareThePointer(cy, moveView) {
  const container = cy.container();
  panWhenCrowded(cy, moveView);
  container.addEventListener("mouseenter", () => cy.renderer().invalidateContainerClientCoordsCache());
  container.parentElement.addEventListener("wheel", (event) => {
    if (!container.contains(event.target)) return; // it listens on the parent so as to come before cytoscape.js
    event.stopImmediatePropagation();
    if (!event.ctrlKey && !event.metaKey && !document.fullscreenElement) return;
    event.preventDefault();
    const [step, box] = [Math.max(-40, Math.min(40, event.deltaY)), container.getBoundingClientRect()];
    moveView({ factor: Math.exp(-step / 150), about: { x: event.clientX - box.left, y: event.clientY - box.top } });
  }, { capture: true, passive: false });
}

function drawAskedRing(pen, { x, y, radius }, theme) {
  pen.setLineDash([4, 3]);
  pen.beginPath();
  pen.arc(x, y, radius + 6, 0, 2 * Math.PI);
  Object.assign(pen, { strokeStyle: theme.ink, lineWidth: 2 }).stroke();
  pen.setLineDash([]);
}

// Maps that stand side by side are zoomed and moved together.
function linkViews(cy, panels) {
  cy.on("viewport", () => {
    if (!panels || panels.isLinking) return;
    panels.isLinking = true;
    for (const graph of panels.querySelectorAll(".ce-graph")) {
      const other = findCytoscape(graph);
      if (other && other !== cy) other.viewport({ zoom: cy.zoom(), pan: { ...cy.pan() } });
    }
    panels.isLinking = false;
  });
}
