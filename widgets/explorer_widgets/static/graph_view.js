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
  return [
    { selector: "node", style: { ...node, "border-width": 1, "border-color": theme.paper, "overlay-opacity": 0 } },
    { selector: "node[?seed]", style: { "border-width": 4, "border-color": theme.ink } },
    { selector: "node:selected", style: { "overlay-color": "#2196f3", "overlay-opacity": 0.35, "overlay-padding": 7, "overlay-shape": "ellipse" } },
    { selector: "edge", style: { width: "data(width)", "line-color": "data(colour)", "line-opacity": 0.35, "curve-style": "haystack", "haystack-radius": 0, events: "no" } },
    { selector: ".faded", style: { opacity: 0.15 } },
  ];
}

// Changes only what differs: restyling is most of the cost of a repaint.
function applyScene(cy, scene) {
  const wanted = new Map();
  for (const { key, x, y, details, ...data } of scene.nodes) {
    wanted.set(`n${key}`, { group: "nodes", data: { id: `n${key}`, key, ...data }, position: { x, y } });
  }
  for (const [from, to, width, colour] of scene.edges) {
    const id = `e${Math.min(from, to)}-${Math.max(from, to)}`;
    wanted.set(id, { group: "edges", data: { id, source: `n${from}`, target: `n${to}`, width, colour }, selectable: false });
  }
  cy.batch(() => {
    cy.elements().filter((element) => !wanted.has(element.id())).remove();
    cy.elements().forEach((element) => {
      const { data: { id, source, target, ...data }, position } = wanted.get(element.id());
      if (Object.entries(data).some(([name, value]) => element.data(name) !== value)) element.data(data);
      if (position && (position.x !== element.position("x") || position.y !== element.position("y"))) element.position(position);
      wanted.delete(id);
    });
    cy.elements(".faded").removeClass("faded");
    cy.add([...wanted.values()]);
  });
}

function connect(model, el, cy) {
  const container = cy.container();
  const canvas = make("canvas", "ce-names");
  const tooltip = make("div", "ce-tooltip");
  const bar = make("div", "ce-selection");
  const empty = make("div", "ce-empty");
  const legend = make("div", "ce-legend");
  const zoomBy = (factor) => cy.zoom({ level: cy.zoom() * factor, renderedPosition: { x: cy.width() / 2, y: cy.height() / 2 } });
  const zoom = make("div", "ce-zoom ce-joined", button("+", () => zoomBy(1.4)), button("−", () => zoomBy(1 / 1.4)), button("Fit", () => fit()));
  el.replaceChildren(make("div", "ce-overlay tex2jax_ignore mathjax_ignore", canvas, empty, zoom, bar, tooltip), legend);
  canvas.setAttribute("role", "img");
  tooltip.hidden = true;
  let theme = readTheme(el);
  let details = new Map();
  let arrangement = null;
  let quiet = false;

  function fit() {
    if (!cy.nodes().length || !container.clientWidth) return;
    const [xs, ys] = ["x", "y"].map((axis) => cy.nodes().map((node) => node.position(axis)));
    const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
    const level = Math.min((cy.width() - 70) / (right - left + 1), (cy.height() - 70) / (bottom - top + 1), 1.0);
    cy.viewport({ zoom: level, pan: { x: (cy.width() - level * (left + right)) / 2, y: (cy.height() - level * (top + bottom)) / 2 } });
  }

  function withoutEcho(change) {
    quiet = true;
    change();
    quiet = false;
  }

  function drawSelection() {
    const keys = new Set(model.get("selected"));
    const chosen = cy.nodes().filter((node) => keys.has(node.data("key")));
    withoutEcho(() => {
      cy.nodes(":selected").not(chosen).unselect();
      chosen.select();
    });
    const act = (label) => model.send({ type: "action", label, keys: chosen.map((node) => node.data("key")) });
    bar.hidden = !chosen.length;
    bar.replaceChildren(
      make("span", "ce-name", chosen.length === 1 ? chosen.data("label") : `${chosen.length} selected`),
      ...model.get("scene").actions.map((label) => button(label, () => act(label))),
      button("×", () => model.send({ type: "select", keys: [] }), "ce-remove"),
    );
  }

  function legendEntry({ name, count, colour, shape, group }, hint) {
    const entry = button("", () => model.send({ type: "group", group }), "ce-legend-entry");
    entry.append(swatch(colour, shape), make("span", "ce-name", name), make("span", "ce-muted", String(count)));
    entry.title = `${name}\n${hint}`;
    const others = () => cy.nodes().filter((node) => node.data("group") !== group);
    entry.addEventListener("mouseenter", () => others().union(others().connectedEdges()).addClass("faded"));
    entry.addEventListener("mouseleave", () => cy.elements(".faded").removeClass("faded"));
    return entry;
  }

  function drawScene() {
    const scene = model.get("scene");
    withoutEcho(() => applyScene(cy, scene));
    details = new Map(scene.nodes.map((node) => [node.key, node.details]));
    empty.textContent = scene.nodes.length ? "" : scene.empty;
    zoom.hidden = !scene.nodes.length;
    tooltip.hidden = true;
    legend.replaceChildren(...scene.legend.map((entry) => legendEntry(entry, scene.group_hint)));
    if (scene.arrangement !== arrangement) fit();
    arrangement = scene.arrangement;
    drawSelection();
    cy.one("render", () => {
      el.dataset.painted = scene.version;
      model.send({ type: "painted", version: scene.version });
    });
    cy.forceRender();
  }

  let reporting = null;
  cy.on("select unselect", "node", () => {
    if (quiet) return;
    clearTimeout(reporting);
    reporting = setTimeout(() => model.send({ type: "select", keys: cy.nodes(":selected").map((node) => node.data("key")) }));
  });
  cy.on("render", () => drawLabels(canvas, cy, theme));
  cy.on("mouseout drag viewport", () => (tooltip.hidden = true));
  cy.on("mouseover", "node", ({ target }) => {
    const [name, ...facts] = details.get(target.data("key"));
    const rows = facts.flatMap(([what, value]) => [make("span", "ce-muted", what), make("span", "", value)]);
    tooltip.replaceChildren(make("b", "", name), make("div", "ce-facts", ...rows));
    tooltip.hidden = false;
    const { x, y } = target.renderedPosition();
    tooltip.style.left = `${Math.max(4, x + 16 + tooltip.offsetWidth < cy.width() ? x + 16 : x - 16 - tooltip.offsetWidth)}px`;
    tooltip.style.top = `${Math.max(4, Math.min(y + 12, cy.height() - tooltip.offsetHeight - 4))}px`;
  });
  // cytoscape.js remembers where it is on the page, and notebooks move it without telling. The wheel scrolls the
  // notebook unless Ctrl is held, which is also what a pinch sends.
  container.addEventListener("mouseenter", () => cy.renderer().invalidateContainerClientCoordsCache());
  container.addEventListener("wheel", (event) => {
    event.stopImmediatePropagation();
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const step = Math.max(-40, Math.min(40, event.deltaY));
    cy.zoom({ level: cy.zoom() * Math.exp(-step / 150), renderedPosition: { x: event.offsetX, y: event.offsetY } });
  }, { capture: true, passive: false });

  const resized = new ResizeObserver(() => {
    cy.resize();
    fit();
  });
  const rethemed = new MutationObserver(() => {
    theme = readTheme(el);
    cy.style(styleSheet(theme));
  });
  resized.observe(container);
  rethemed.observe(document.body, { attributeFilter: ["data-jp-theme-name"] });
  cy.style(styleSheet(theme));
  model.on("change:selected", drawSelection);
  follow(model, ["scene"], drawScene);
  return () => [resized, rethemed].forEach((observer) => observer.disconnect());
}

export default {
  render({ model, el }) {
    let disconnect = () => {};
    const waiting = setInterval(() => {
      const cy = el.isConnected && findCytoscape(el);
      if (!cy) return;
      clearInterval(waiting);
      disconnect = connect(model, el, cy);
    }, 30);
    return () => {
      clearInterval(waiting);
      disconnect();
    };
  },
};
