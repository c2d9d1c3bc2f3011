// The saved page: one map or several on canvases, a legend, a search box and a table.
// A node's key is its row of the table. The maps share their zoom and their selection.
const { title, words, scenes, table } = JSON.parse(document.getElementById("map").textContent);
const scene = scenes.find(({ nodes }) => nodes.length);
const everyone = table[0].cells.map((_, key) => key);
const firstNodes = [];
for (const node of scenes.flatMap(({ nodes }) => nodes)) firstNodes[node.key] ??= node;
const searched = everyone.map((key) => folded(table.map((column) => column.cells[key]).join("\n")));
const state = { zoom: 1, pan: { x: 0, y: 0 }, selected: null, only: null, sorted: null, descending: false };

const search = Object.assign(make("input"), { type: "search", placeholder: "Find an account", ariaLabel: "Find an account" });
const zoomButtons = make("div", "ce-zoom", button("+", () => zoomBy(1.4)), button("−", () => zoomBy(1 / 1.4)), button("Fit", fit));
const views = scenes.map(viewOf);
const maps = make("div", "ce-maps", ...views.map((view) => view.section));
const stage = views.at(-1).stage;
const legend = make("div", "ce-legend");
const [head, body] = [make("thead"), make("tbody")];
const found = make("span", "ce-muted");
stage.append(zoomButtons);
maps.style.gridTemplateColumns = `repeat(${scenes.length > 3 ? Math.ceil(scenes.length / 2) : scenes.length}, minmax(0, 1fr))`;
document.body.classList.toggle("ce-several", scenes.length > 1);
document.body.append(
  make("header", "", make("h1", "", title), make("p", "", words[0]), make("p", "ce-muted", words.slice(1).join(" "))),
  make("main", "", maps, legend),
  make("aside", "", make("div", "ce-search", search, found), make("div", "ce-scroll", make("table", "", head, body))),
);

function viewOf(scene) {
  const [canvas, tooltip, heading] = [make("canvas"), make("div", "ce-tooltip"), make("div", "ce-heading")];
  const stage = make("div", "ce-stage", canvas, tooltip);
  const neighbours = [];
  for (const { key } of scene.nodes) neighbours[key] = new Set();
  for (const [from, to] of scene.edges) {
    neighbours[from].add(to);
    neighbours[to].add(from);
  }
  tooltip.hidden = true;
  canvas.setAttribute("role", "img");
  const view = { scene, canvas, tooltip, heading, stage, neighbours, section: make("section", "", ...(scene.name ? [heading] : []), stage) };
  listenTo(view);
  return view;
}

function matches(key) {
  return searched[key].includes(folded(search.value.trim())) && (!state.only || state.only.keys.has(key));
}

function isLit({ neighbours }, key) {
  return state.selected === null ? matches(key) : key === state.selected || Boolean(neighbours[state.selected]?.has(key));
}

function spotOf(node) {
  const [x, y] = [node.x * state.zoom + state.pan.x, node.y * state.zoom + state.pan.y];
  const chosen = node.key === state.selected;
  return { ...node, x, y, radius: Math.max((node.size * state.zoom) / 2, 2), strong: node.seed || node.pinned || chosen, chosen, asked: false, ringed: node.seed || chosen };
}

// Where the selected account stands in the other maps, for a map that lacks it.
function drawAbsent(pen, theme) {
  const spot = spotOf(firstNodes[state.selected]);
  traceShape(pen, { ...spot, radius: spot.radius + 3, shape: "ellipse" });
  pen.setLineDash([3, 3]);
  Object.assign(pen, { strokeStyle: theme.ink, lineWidth: 1 }).stroke();
  pen.setLineDash([]);
}

function drawView(view) {
  const { scene, canvas } = view;
  const { offsetLeft: left, offsetTop: top, offsetWidth: width, offsetHeight: height } = zoomButtons;
  const room = { width: stage.clientWidth, height: stage.clientHeight, covered: view.stage === stage ? [[left, top, left + width, top + height]] : [] };
  const style = getComputedStyle(document.body);
  const theme = { paper: style.backgroundColor, ink: style.color, font: style.fontFamily };
  const pen = freshPen(canvas, room.width, room.height);
  const spots = scene.nodes.map((node) => ({ ...spotOf(node), faded: !isLit(view, node.key) }));
  const byKey = Object.fromEntries(spots.map((spot) => [spot.key, spot]));
  const isOwn = ([from, to]) => from === state.selected || to === state.selected;
  const isFaded = ([from, to]) => byKey[from].faded || byKey[to].faded;
  drawEdges(pen, scene.edges.filter(isFaded), byKey, state.zoom, 0.03);
  drawEdges(pen, scene.edges.filter((edge) => !isFaded(edge)), byKey, state.zoom, scene.opacity);
  drawEdges(pen, scene.edges.filter(isOwn), byKey, state.zoom, 0.9);
  drawNodes(pen, spots, theme);
  if (state.selected !== null && spots.length && !byKey[state.selected]) drawAbsent(pen, theme);
  const shown = drawLabels(pen, room, spots, scene, theme);
  canvas.setAttribute("aria-label", [...shown.groups, ...shown.accounts].join("; "));
}

function draw() {
  views.forEach(drawView);
}

function drawTable() {
  const column = table[state.sorted];
  const value = (key) => (column.numeric ? Number(column.cells[key].replaceAll(",", "") || -Infinity) : folded(column.cells[key]));
  const keys = everyone.filter(matches);
  if (column) keys.sort((a, b) => ((value(a) > value(b)) - (value(a) < value(b))) * (state.descending ? -1 : 1));
  const headings = table.map(({ name, numeric }, at) => {
    const sort = () => update({ sorted: at, descending: state.sorted === at ? !state.descending : numeric });
    return make("th", numeric ? "ce-number" : "", button(name + (state.sorted !== at ? "" : state.descending ? " ↓" : " ↑"), sort, "ce-plain"));
  });
  head.replaceChildren(make("tr", "", ...headings));
  body.replaceChildren(...keys.map((key) => {
    const cells = table.map(({ cells, numeric }) => make("td", numeric ? "ce-number" : "", cells[key]));
    const [name, node] = [button("", () => select(key), "ce-plain"), firstNodes[key]];
    name.append(swatch(node.colour, node.shape, !node.member), cells[0].textContent);
    cells[0].replaceChildren(name);
    return make("tr", key === state.selected ? "ce-selected" : "", ...cells);
  }));
  found.textContent = `${keys.length.toLocaleString("en")} of ${everyone.length.toLocaleString("en")}`;
}

// A button that shows only these accounts, or everyone again.
function filterButton(id, keys, className, ...children) {
  const isOn = state.only?.id === id;
  const element = button("", () => update({ only: isOn ? null : { id, keys: new Set(keys) }, selected: null }), className);
  element.append(...children);
  return Object.assign(element, { ariaPressed: isOn, title: "Show only these" });
}

function drawHeadings() {
  views.forEach(({ scene, heading }, at) => {
    const changes = Object.entries(scene.changes).map(([word, keys]) => filterButton(`${word} ${at}`, keys, "", `${keys.length.toLocaleString("en")} ${word}`));
    const size = make("span", "ce-muted", scene.summary.split(":")[0]);
    heading.replaceChildren(make("h2", "", scene.name), size, ...changes, make("p", "", scene.remark));
  });
}

// A group or a value that several maps have is listed once.
function legendEntries(field, entriesOf, markOf) {
  const merged = new Map();
  for (const each of scenes) {
    entriesOf(each).forEach((entry, at) => {
      const id = `${field} ${entry.colour} ${entry.shape} ${entry.name}`;
      if (!merged.has(id)) merged.set(id, { entry, keys: [] });
      merged.get(id).keys.push(...each.nodes.filter((node) => node[field] === (entry.group ?? at)).map((node) => node.key));
    });
  }
  return [...merged].map(([id, { entry, keys }]) => {
    const count = make("span", "ce-muted", scenes.length > 1 ? "" : ` ${entry.count.toLocaleString("en")}`);
    const element = filterButton(id, keys, "ce-plain ce-legend-entry", markOf(entry), entry.name, count);
    if (entry.mix?.length && scenes.length === 1) element.title = mixText(entry.mix, scene.kinds);
    return element;
  });
}

function drawLegend() {
  const plain = (entry) => swatch(entry.colour, entry.shape);
  const kinds = legendEntries("kind", (each) => each.kinds, plain);
  const groups = legendEntries("group", (each) => each.legend, scene.coloured_by ? (group) => mixBar(group.mix, scene.kinds) : plain);
  legend.replaceChildren(...(kinds.length ? [make("div", "", make("b", "", scene.coloured_by), ...kinds)] : []), make("div", "", ...groups));
}

function update(changes) {
  Object.assign(state, changes);
  drawHeadings();
  drawLegend();
  draw();
  drawTable();
}

function select(key) {
  update({ selected: key === state.selected ? null : key });
  const row = body.querySelector(".ce-selected");
  row?.scrollIntoView({ block: "nearest" });
  row?.querySelector("button").focus({ preventScroll: true });
}

function fit() {
  Object.assign(state, fitted(firstNodes, stage.clientWidth, stage.clientHeight));
  draw();
}

function zoomBy(factor, x = stage.clientWidth / 2, y = stage.clientHeight / 2) {
  state.pan = { x: x - (x - state.pan.x) * factor, y: y - (y - state.pan.y) * factor };
  state.zoom *= factor;
  draw();
}

function listenTo({ scene, canvas, tooltip }) {
  const nodeAt = ({ offsetX, offsetY }) => scene.nodes.map(spotOf).findLast(({ x, y, radius }) => Math.hypot(x - offsetX, y - offsetY) <= radius + 2);
  let drag = null;
  canvas.addEventListener("pointerdown", (event) => {
    drag = { x: event.offsetX, y: event.offsetY, distance: 0 };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    const node = !drag && nodeAt(event);
    tooltip.hidden = !node;
    if (node) showTooltip(tooltip, node.details, node.x, node.y, stage.clientWidth, stage.clientHeight);
    if (!drag) return;
    const [across, down] = [event.offsetX - drag.x, event.offsetY - drag.y];
    state.pan = { x: state.pan.x + across, y: state.pan.y + down };
    drag = { x: event.offsetX, y: event.offsetY, distance: drag.distance + Math.hypot(across, down) };
    draw();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (drag?.distance < 4) select(nodeAt(event)?.key ?? null);
    drag = null;
  });
  canvas.addEventListener("pointerleave", () => (tooltip.hidden = true));
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoomBy(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 150), event.offsetX, event.offsetY);
  }, { passive: false });
}

search.addEventListener("input", () => update({ selected: null }));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
new ResizeObserver(fit).observe(stage);
update({});
