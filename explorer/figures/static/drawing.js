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

// Of more than a few seeds only the largest stand out, or the map would be a pile of bold names. As in labelling.py.
const [FEW_SEEDS, LEADING_SEEDS] = [8, 4];

function drawNodes(pen, spots, theme) {
  const seedRim = spots.filter((spot) => spot.seed).length > FEW_SEEDS ? 1.3 : 2.5;
  for (const spot of spots) {
    traceShape(pen, spot);
    const rim = spot.ringed ? { strokeStyle: theme.ink, lineWidth: spot.seed ? seedRim : 2.5 } : { strokeStyle: theme.paper, lineWidth: 0.7 };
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

// Boxes, as [left, top, right, bottom], filed by the squares that they touch, so that a test looks at only a few.
function boxSet(boxes) {
  const squares = new Map();
  const someSquare = ([left, top, right, bottom], test) => {
    for (let x = left >> 5; x <= right >> 5; x++) for (let y = top >> 5; y <= bottom >> 5; y++) if (test(4096 * x + y)) return true;
    return false;
  };
  const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
  const add = (box) => someSquare(box, (square) => void (squares.get(square)?.push(box) ?? squares.set(square, [box])));
  boxes.forEach(add);
  return { add, hits: (box) => someSquare(box, (square) => squares.get(square)?.some((other) => overlap(box, other))) };
}

function boxAround({ x, y }, radius) {
  return [x - radius, y - radius, x + radius, y + radius];
}

function nearestPoint(box, { x, y }) {
  return { x: Math.max(box[0], Math.min(x, box[2])), y: Math.max(box[1], Math.min(y, box[3])) };
}

function gapBetween(box, spot) {
  const { x, y } = nearestPoint(box, spot);
  return Math.sqrt((x - spot.x) ** 2 + (y - spot.y) ** 2) - spot.radius;
}

// Boxes of one size on all sides of a point, each `away` from it. Right and left come first, as they read best.
function boxesAround({ x, y }, away, width, height, count) {
  const turns = [0, 8, 12, 4, 14, 10, 2, 6, 15, 1, 9, 7, 13, 3, 11, 5].slice(0, count);
  return turns.map((turn) => {
    const [across, down] = [Math.cos((turn * Math.PI) / 8), Math.sin((turn * Math.PI) / 8)];
    const side = (part) => Math.max(-1, Math.min(2 * part, 1));
    const [left, top] = [x + across * away + ((side(across) - 1) * width) / 2, y + down * away + ((side(down) - 1) * height) / 2];
    return [left, top, left + width, top + height];
  });
}

// The line from a node's rim to a name that stands away from it, as points a few pixels apart.
function leaderTo(box, spot) {
  const [end, length] = [nearestPoint(box, spot), gapBetween(box, spot)];
  const steps = Math.max(Math.ceil(length / 5), 1);
  return Array.from({ length: steps + 1 }, (_, step) => {
    const share = (spot.radius + (length * step) / steps) / (spot.radius + length);
    return { x: spot.x + share * (end.x - spot.x), y: spot.y + share * (end.y - spot.y) };
  });
}

// What is still free in a view. Nothing is ever put over a name, a leader or the view's own controls.
function roomIn(view, spots) {
  const nodes = boxSet(spots.map((spot) => boxAround(spot, spot.radius * (spot.shape === "ellipse" ? 1 : 1.2))));
  const [names, leaders] = [boxSet(view.covered), boxSet([])];
  return {
    coversNode: nodes.hits,
    isFree: (box) => box[0] > 1 && box[1] > 1 && box[2] < view.width - 1 && box[3] < view.height - 1 && !names.hits(box) && !leaders.hits(box),
    canLead: (leader) => !leader.some((point) => names.hits(boxAround(point, 1))),
    take(box, leader) {
      names.add(box);
      leader.forEach((point) => leaders.add(boxAround(point, 1)));
    },
  };
}

// Beside its node if there is room. A name that must be shown may stand off on a leader, and at last cover nodes.
function placeAccountName(room, spot, width, height, isNeeded) {
  const gap = spot.radius + (spot.asked ? 8 : 2);
  const find = (distances, mayCover) => {
    for (const away of distances) {
      for (const box of boxesAround(spot, gap + away, width, height, away ? 16 : isNeeded ? 8 : 4)) {
        if (!room.isFree(box) || (!mayCover && room.coversNode(box))) continue;
        const leader = away ? leaderTo(box, spot) : [];
        if (room.canLead(leader)) return { box, leader };
      }
    }
    return null;
  };
  if (!isNeeded) return find([0], false);
  return find([0, 10, 20, 30, 42, 56, 72, 90], false) ?? find([0, 10, 20, 40, 70, 110, 160], true);
}

// In the open, close to the group's own members rather than to others. With no such place it is left out.
function placeGroupName(room, members, others, width, height) {
  const [x, y] = ["x", "y"].map((axis) => members.map((spot) => spot[axis]).sort((a, b) => a - b)[members.length >> 1]);
  const fromMiddle = (spot) => Math.hypot(spot.x - x, spot.y - y);
  const core = members.toSorted((a, b) => fromMiddle(a) - fromMiddle(b)).slice(0, Math.ceil(0.85 * members.length));
  const extent = fromMiddle(core.at(-1));
  let best = null;
  for (let away = 0; away < extent + 200 && (!best || 0.3 * away < best.cost); away += Math.max(10, extent / 12)) {
    for (const box of boxesAround({ x, y }, away, width, height, 16)) {
      const padded = [box[0] - 3, box[1] - 3, box[2] + 3, box[3] + 3];
      if (!room.isFree(padded) || room.coversNode(padded)) continue;
      const gaps = core.map((spot) => gapBetween(box, spot));
      const gap = Math.min(...gaps);
      if (best && gap + 0.3 * away >= best.cost) continue;
      const isNearerOthers = others.some((spot) => gapBetween(box, spot) < gap);
      const leader = gap > 14 || isNearerOthers ? leaderTo(box, core[gaps.indexOf(gap)]) : [];
      const cost = gap + 0.3 * away + 40 * isNearerOthers;
      if ((!best || cost < best.cost) && room.canLead(leader)) best = { box, leader, cost };
    }
  }
  return best;
}

function drawLeader(pen, leader, colour, lineWidth) {
  if (!leader.length) return;
  pen.beginPath();
  for (const { x, y } of [leader[0], leader.at(-1)]) pen.lineTo(x, y);
  Object.assign(pen, { strokeStyle: colour, lineWidth }).stroke();
}

// In italics on a plate of the group's colour, so that it is not taken for an account.
function drawGroupName(pen, room, { group, label, colour }, spots, theme) {
  const members = spots.filter((spot) => spot.group === group && !spot.faded);
  if (members.length < 2) return null;
  pen.font = `italic 600 13px ${theme.font}`;
  const [width, height] = [pen.measureText(label).width + 18, 22];
  const place = placeGroupName(room, members, spots.filter((spot) => spot.group !== group), width, height);
  if (!place) return null;
  room.take(place.box, place.leader);
  drawLeader(pen, place.leader, colour, 1.2);
  pen.beginPath();
  pen.roundRect(place.box[0], place.box[1], width, height, 4);
  Object.assign(pen, { fillStyle: theme.paper }).fill();
  Object.assign(pen, { fillStyle: colour, globalAlpha: 0.27 }).fill();
  Object.assign(pen, { fillStyle: theme.ink, globalAlpha: 1 }).fillText(label, place.box[0] + 8, place.box[1] + 11.5);
  return { text: label, box: place.box, isGroup: true };
}

function drawAccountName(pen, room, spot, theme) {
  pen.font = `${spot.isBold ? "600 12.5px" : "11px"} ${theme.font}`;
  const place = placeAccountName(room, spot, pen.measureText(spot.label).width + 4, 14, spot.isNeeded);
  if (!place) return null;
  room.take(place.box, place.leader);
  drawLeader(pen, place.leader, theme.paper, 2.4);
  drawLeader(pen, place.leader, theme.ink, 0.8);
  Object.assign(pen, { lineWidth: 3, strokeStyle: theme.paper, fillStyle: theme.ink });
  pen.strokeText(spot.label, place.box[0] + 2, place.box[1] + 7.5);
  pen.fillText(spot.label, place.box[0] + 2, place.box[1] + 7.5);
  return { text: spot.label, box: place.box, isGroup: false };
}

// The spots in the order in which their names get room. `chosen` marks a seed that the user has picked out.
function inLabelOrder(spots) {
  const seeds = spots.filter((spot) => spot.seed).sort((a, b) => a.rank - b.rank);
  const quiet = new Set(seeds.length > FEW_SEEDS ? seeds.slice(LEADING_SEEDS) : []);
  const ordered = spots
    .map((spot) => ({ ...spot, isBold: Boolean(spot.asked || spot.pinned || spot.chosen || (spot.strong && !quiet.has(spot))) }))
    .sort((a, b) => b.asked - a.asked || b.pinned - a.pinned || b.isBold - a.isBold || a.rank - b.rank);
  return ordered.map((spot, at) => ({ ...spot, isNeeded: spot.pinned || spot.first || at < (spot.isBold ? 20 : 6) }));
}

// Names keep their size at any zoom, and one that finds no room is left out. Gives those that were drawn.
function drawLabels(pen, view, allSpots, scene, theme) {
  const inView = allSpots.filter(({ x, y, radius }) => x > -radius && y > -radius && x < view.width + radius && y < view.height + radius);
  const room = roomIn(view, inView.filter((spot) => !spot.faded));
  const spots = inLabelOrder(inView.filter(({ x, y, faded }) => !faded && x > 0 && y > 0 && x < view.width && y < view.height));
  // The names that must be shown have few places to choose from, so they go before the groups'.
  const foremost = [...spots, {}].findIndex((spot) => !spot.isNeeded);
  const groups = scene.legend.filter((entry) => entry.on_map).map((entry) => (scene.coloured_by ? { ...entry, colour: "#9AA0A6" } : entry));
  Object.assign(pen, { textBaseline: "middle", lineJoin: "round" });
  const placed = [
    ...spots.slice(0, foremost).map((spot) => drawAccountName(pen, room, spot, theme)),
    ...groups.map((entry) => drawGroupName(pen, room, entry, inView, theme)),
    ...spots.slice(foremost).filter((spot, at) => at < 250 || spot.isNeeded).map((spot) => drawAccountName(pen, room, spot, theme)),
  ].filter(Boolean);
  pen.canvas.placedNames = placed; // a canvas has no elements by which to find where a name is
  const texts = (isGroup) => placed.filter((name) => name.isGroup === isGroup).map((name) => name.text);
  return { accounts: texts(false), groups: texts(true) };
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
