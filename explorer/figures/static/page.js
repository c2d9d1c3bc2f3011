// The saved page: a map on a canvas, its legend, a search box and a table.
const scene = JSON.parse(document.getElementById("map").textContent);
const neighbours = scene.nodes.map(() => new Set());
for (const [from, to] of scene.edges) {
  neighbours[from].add(to);
  neighbours[to].add(from);
}
const searched = scene.nodes.map(({ key }) => folded(scene.table.map((column) => column.cells[key]).join("\n")));
const state = { zoom: 1, pan: { x: 0, y: 0 }, selected: null, only: null, sorted: null, descending: false };

const canvas = make("canvas");
const tooltip = make("div", "ce-tooltip");
const search = Object.assign(make("input"), { type: "search", placeholder: "Find an account", ariaLabel: "Find an account" });
const zoomButtons = make("div", "ce-zoom", button("+", () => zoomBy(1.4)), button("−", () => zoomBy(1 / 1.4)), button("Fit", fit));
const stage = make("div", "ce-stage", canvas, zoomButtons, tooltip);
const legend = make("div", "ce-legend");
const [head, body] = [make("thead"), make("tbody")];
const found = make("span", "ce-muted");
tooltip.hidden = true;
canvas.setAttribute("role", "img");
document.body.append(
  make("header", "", make("h1", "", scene.title), make("p", "ce-muted", scene.caption)),
  make("main", "", stage, legend),
  make("aside", "", make("div", "ce-search", search, found), make("div", "ce-scroll", make("table", "", head, body))),
);

function matches(node) {
  return searched[node.key].includes(folded(search.value.trim())) && (!state.only || node[state.only.field] === state.only.value);
}

function isLit(node) {
  return state.selected === null ? matches(node) : node.key === state.selected || neighbours[state.selected].has(node.key);
}

function spotOf(node) {
  const [x, y] = [node.x * state.zoom + state.pan.x, node.y * state.zoom + state.pan.y];
  const strong = node.seed || node.pinned || node.key === state.selected;
  return { ...node, x, y, radius: Math.max((node.size * state.zoom) / 2, 2), faded: !isLit(node), strong, chosen: node.key === state.selected, asked: false, ringed: node.seed || node.key === state.selected };
}

function draw() {
  const { offsetLeft: left, offsetTop: top, offsetWidth: width, offsetHeight: height } = zoomButtons;
  const view = { width: stage.clientWidth, height: stage.clientHeight, covered: [[left, top, left + width, top + height]] };
  const style = getComputedStyle(document.body);
  const theme = { paper: style.backgroundColor, ink: style.color, font: style.fontFamily };
  const pen = freshPen(canvas, view.width, view.height);
  const spots = scene.nodes.map(spotOf);
  const isOwn = ([from, to]) => from === state.selected || to === state.selected;
  const isFaded = ([from, to]) => spots[from].faded || spots[to].faded;
  drawEdges(pen, scene.edges.filter(isFaded), spots, state.zoom, 0.03);
  drawEdges(pen, scene.edges.filter((edge) => !isFaded(edge)), spots, state.zoom, scene.opacity);
  drawEdges(pen, scene.edges.filter(isOwn), spots, state.zoom, 0.9);
  drawNodes(pen, spots, theme);
  const shown = drawLabels(pen, view, spots, scene, theme);
  canvas.setAttribute("aria-label", [...shown.groups, ...shown.accounts].join("; "));
}

function drawTable() {
  const column = scene.table[state.sorted];
  const value = (node) => (column.numeric ? Number(column.cells[node.key].replaceAll(",", "") || -Infinity) : folded(column.cells[node.key]));
  const nodes = scene.nodes.filter(matches);
  if (column) nodes.sort((a, b) => ((value(a) > value(b)) - (value(a) < value(b))) * (state.descending ? -1 : 1));
  const headings = scene.table.map(({ name, numeric }, at) => {
    const sort = () => update({ sorted: at, descending: state.sorted === at ? !state.descending : numeric });
    return make("th", numeric ? "ce-number" : "", button(name + (state.sorted !== at ? "" : state.descending ? " ↓" : " ↑"), sort, "ce-plain"));
  });
  head.replaceChildren(make("tr", "", ...headings));
  body.replaceChildren(...nodes.map((node) => {
    const cells = scene.table.map(({ cells, numeric }) => make("td", numeric ? "ce-number" : "", cells[node.key]));
    const name = button("", () => select(node.key), "ce-plain");
    name.append(swatch(node.colour, node.shape, !node.member), cells[0].textContent);
    cells[0].replaceChildren(name);
    return make("tr", node.key === state.selected ? "ce-selected" : "", ...cells);
  }));
  found.textContent = `${nodes.length.toLocaleString("en")} of ${scene.nodes.length.toLocaleString("en")}`;
}

function drawLegend() {
  const entry = ({ name, count }, mark, field, value, more = "") => {
    const isOn = state.only?.field === field && state.only.value === value;
    const element = button("", () => update({ only: isOn ? null : { field, value }, selected: null }), "ce-plain ce-legend-entry");
    element.append(mark, name, make("span", "ce-muted", ` ${count.toLocaleString("en")}`));
    return Object.assign(element, { ariaPressed: isOn, title: more || "Show only these" });
  };
  const kinds = scene.kinds.map((kind, at) => entry(kind, swatch(kind.colour, kind.shape), "kind", at));
  const groups = scene.legend.map((group) => {
    const mark = scene.coloured_by ? mixBar(group.mix, scene.kinds) : swatch(group.colour, group.shape);
    return entry(group, mark, "group", group.group, mixText(group.mix, scene.kinds));
  });
  legend.replaceChildren(...(kinds.length ? [make("div", "", make("b", "", scene.coloured_by), ...kinds)] : []), make("div", "", ...groups));
}

function update(changes) {
  Object.assign(state, changes);
  draw();
  drawTable();
  drawLegend();
}

function select(key) {
  update({ selected: key === state.selected ? null : key });
  const row = body.querySelector(".ce-selected");
  row?.scrollIntoView({ block: "nearest" });
  row?.querySelector("button").focus({ preventScroll: true });
}

function fit() {
  Object.assign(state, fitted(scene.nodes, stage.clientWidth, stage.clientHeight));
  draw();
}

function zoomBy(factor, x = stage.clientWidth / 2, y = stage.clientHeight / 2) {
  state.pan = { x: x - (x - state.pan.x) * factor, y: y - (y - state.pan.y) * factor };
  state.zoom *= factor;
  draw();
}

function nodeAt({ offsetX, offsetY }) {
  return scene.nodes.map(spotOf).findLast(({ x, y, radius }) => Math.hypot(x - offsetX, y - offsetY) <= radius + 2);
}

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
search.addEventListener("input", () => update({ selected: null }));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
new ResizeObserver(fit).observe(stage);
update({});
