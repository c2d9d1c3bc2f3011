// What the live map and the saved page share. Text only ever enters a page as a text node.
function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

function button(label, onClick, className = "ce-button") {
  const element = make("button", className, label);
  element.type = "button";
  element.addEventListener("click", (event) => {
    event.stopPropagation();
    onClick(event);
  });
  return element;
}

function swatch(colour, shape = "ellipse", isHollow = false) {
  const element = make("span", `ce-swatch ce-${shape}`);
  if (isHollow) element.style.boxShadow = `inset 0 0 0 2px ${colour}`;
  else element.style.background = colour;
  return element;
}

function factList(facts) {
  return make("div", "ce-facts", ...facts.flatMap(([what, value]) => [make("span", "ce-muted", what), make("span", "", value)]));
}

// A bar of how many members of a group are of each kind.
function mixBar(mix, kinds) {
  const parts = mix.map((count, at) => {
    const part = make("span");
    Object.assign(part.style, { flexGrow: count, background: kinds[at].colour });
    return part;
  });
  return make("span", "ce-mix", ...parts);
}

function mixText(mix, kinds) {
  return mix.map((count, at) => count && `${kinds[at].name}: ${count}`).filter(Boolean).join(", ");
}

// For searching: no case and no accents.
function folded(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

// A canvas as large as its box, cleared, and sharp on any screen.
function freshPen(canvas, width, height) {
  const scale = window.devicePixelRatio || 1;
  if (canvas.width !== Math.round(width * scale) || canvas.height !== Math.round(height * scale)) {
    Object.assign(canvas, { width: Math.round(width * scale), height: Math.round(height * scale) });
  }
  const pen = canvas.getContext("2d");
  pen.setTransform(scale, 0, 0, scale, 0, 0);
  pen.clearRect(0, 0, width, height);
  return pen;
}

function traceShape(pen, { x, y, radius, shape }) {
  const corners = { diamond: [[0, -1.2], [1.2, 0], [0, 1.2], [-1.2, 0]], triangle: [[0, -1.2], [1.1, 0.9], [-1.1, 0.9]] }[shape];
  pen.beginPath();
  if (corners) corners.forEach(([across, down]) => pen.lineTo(x + across * radius, y + down * radius));
  else pen.roundRect(x - radius, y - radius, 2 * radius, 2 * radius, shape === "ellipse" ? radius : radius / 3);
  pen.closePath();
}

function drawNodes(pen, spots, theme) {
  for (const spot of spots) {
    traceShape(pen, spot);
    const rim = spot.ringed ? { strokeStyle: theme.ink, lineWidth: 2.5 } : { strokeStyle: theme.paper, lineWidth: 0.7 };
    Object.assign(pen, { globalAlpha: spot.faded ? 0.15 : 1, fillStyle: spot.colour, ...rim });
    pen.fill();
    pen.stroke();
    if (spot.member !== false) continue;
    const ring = Math.min(Math.max(spot.radius / 3.5, 1), 3) + (spot.ringed ? 1 : 0.35);
    traceShape(pen, { ...spot, radius: Math.max(spot.radius - ring, 0) });
    Object.assign(pen, { globalAlpha: 1, fillStyle: theme.paper }).fill();
  }
  pen.globalAlpha = 1;
}

function drawArrow(pen, from, to) {
  const angle = Math.atan2(to.y - from.y, to.x - from.x);
  const [x, y] = [to.x - Math.cos(angle) * to.radius, to.y - Math.sin(angle) * to.radius];
  pen.beginPath();
  pen.moveTo(x, y);
  for (const turn of [-0.35, 0.35]) pen.lineTo(x - 7 * Math.cos(angle + turn), y - 7 * Math.sin(angle + turn));
  pen.fill();
}

// `spots` is by key. A line of up to one pixel is far quicker to draw than a wider one.
function drawEdges(pen, edges, spots, zoom, opacity) {
  const widest = edges.length > 2000 ? 1 / (window.devicePixelRatio || 1) : Infinity;
  let inUse = null;
  pen.globalAlpha = opacity;
  for (const [from, to, width, colour, ways] of edges) {
    const [a, b] = [spots[from], spots[to]];
    if (colour !== inUse) inUse = pen.strokeStyle = pen.fillStyle = colour;
    pen.lineWidth = Math.min(Math.max(width * Math.min(zoom, 1.5), 0.7), widest);
    pen.beginPath();
    pen.moveTo(a.x, a.y);
    pen.lineTo(b.x, b.y);
    pen.stroke();
    if (ways > 0) drawArrow(pen, a, b);
    if (ways > 1) drawArrow(pen, b, a);
  }
  pen.globalAlpha = 1;
}

function overlap(a, b) {
  return Math.max(0, Math.min(a[2], b[2]) - Math.max(a[0], b[0])) * Math.max(0, Math.min(a[3], b[3]) - Math.max(a[1], b[1]));
}

// A group's name goes where it hides least, as near as it can to the middle of its members.
function drawGroupNames(pen, view, spots, nodeBoxes, scene, theme) {
  const boxes = [...view.covered];
  const shown = [];
  pen.font = `600 12px ${theme.font}`;
  for (const { group, name, colour } of scene.legend.filter((entry) => entry.on_map)) {
    const members = spots.filter((spot) => spot.group === group);
    if (members.length < 2) continue;
    const [x, y] = ["x", "y"].map((axis) => members.map((spot) => spot[axis]).sort((a, b) => a - b)[members.length >> 1]);
    const lead = name.split(" · ")[0];
    const isAlike = scene.legend.some((entry) => entry.group !== group && entry.name.split(" · ")[0] === lead);
    const isMember = members.some((spot) => spot.label === lead);
    const text = isAlike || isMember || name.length < 22 ? name : lead;
    const width = pen.measureText(text).width + 14;
    const near = nodeBoxes.filter((box) => Math.abs(box[0] - x) < width + 90 && Math.abs(box[1] - y) < 110);
    let best = null;
    for (let across = -80; across <= 80; across += 20) {
      for (let down = -84; down <= 84; down += 12) {
        const left = Math.max(2, Math.min(x + across - width / 2, view.width - width - 2));
        const top = Math.max(2, Math.min(y + down - 10, view.height - 22));
        const box = [left, top, left + width, top + 20];
        const hidden = (others) => others.reduce((sum, other) => sum + overlap(box, other), 0);
        const cost = 50 * hidden(boxes) + hidden(near) + 4 * Math.hypot(across, down);
        if (!best || cost < best.cost) best = { box, cost };
      }
    }
    boxes.push(best.box);
    shown.push(text);
    pen.beginPath();
    pen.roundRect(best.box[0], best.box[1], width, 20, 10);
    Object.assign(pen, { fillStyle: theme.paper, strokeStyle: scene.coloured_by ? "#9AA0A6" : colour, lineWidth: 1.5, globalAlpha: 0.88 }).fill();
    Object.assign(pen, { globalAlpha: 1, fillStyle: theme.ink }).stroke();
    pen.fillText(text, best.box[0] + 7, best.box[1] + 10.5);
  }
  return { boxes, shown };
}

// Names keep their size at any zoom, and one that would overlap is left out. Gives those that were drawn.
function drawLabels(pen, view, allSpots, scene, theme) {
  const spots = allSpots.filter(({ x, y, faded }) => !faded && x > 0 && y > 0 && x < view.width && y < view.height);
  spots.sort((a, b) => b.asked - a.asked || b.strong - a.strong || a.rank - b.rank);
  const nodes = spots.map(({ x, y, radius }) => [x - radius + 1, y - radius + 1, x + radius - 1, y + radius - 1]);
  Object.assign(pen, { textBaseline: "middle", lineJoin: "round" });
  const groups = drawGroupNames(pen, view, spots, nodes, scene, theme);
  const labels = groups.boxes;
  const clearOf = (boxes, box) => boxes.every((other) => !overlap(box, other));
  const shown = [];
  Object.assign(pen, { lineWidth: 3, strokeStyle: theme.paper, fillStyle: theme.ink });
  for (const { x, y, radius, strong, asked, pinned, label } of spots.slice(0, 250)) {
    pen.font = `${strong || asked ? "600 12.5px" : "11px"} ${theme.font}`;
    const [w, gap] = [pen.measureText(label).width + 2, radius + (asked ? 8 : 2)];
    const inside = [[x + gap, y], [x - gap - w, y], [x - w / 2, y - gap - 6], [x - w / 2, y + gap + 6]]
      .map(([left, middle]) => [left, middle - 6.5, left + w, middle + 6.5])
      .filter((box) => box[0] > 0 && box[1] > 0 && box[2] < view.width && box[3] < view.height);
    const free = inside.filter((box) => clearOf(labels, box));
    const mayCover = strong || asked || shown.length < 6;
    const box = free.find((each) => clearOf(nodes, each)) ?? (mayCover ? free[0] : undefined) ?? (pinned || asked ? inside[0] : undefined);
    if (!box) continue;
    labels.push(box);
    shown.push(label);
    pen.strokeText(label, box[0] + 1, box[1] + 7);
    pen.fillText(label, box[0] + 1, box[1] + 7);
  }
  return { accounts: shown, groups: groups.shown };
}

// The zoom and pan at which these points fill a view.
function fitted(points, width, height) {
  const [xs, ys] = ["x", "y"].map((axis) => points.map((point) => point[axis]));
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const zoom = Math.min((width - 70) / (right - left + 1), (height - 70) / (bottom - top + 1), 1);
  return { zoom, pan: { x: (width - zoom * (left + right)) / 2, y: (height - zoom * (top + bottom)) / 2 } };
}

function showTooltip(tooltip, [name, ...facts], x, y, width, height) {
  tooltip.replaceChildren(make("b", "", name), factList(facts));
  tooltip.hidden = false;
  tooltip.style.left = `${Math.max(4, x + 16 + tooltip.offsetWidth < width ? x + 16 : x - 16 - tooltip.offsetWidth)}px`;
  tooltip.style.top = `${Math.max(4, Math.min(y + 12, height - tooltip.offsetHeight - 4))}px`;
}
