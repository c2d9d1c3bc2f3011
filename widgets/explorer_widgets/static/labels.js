// Names are drawn on a canvas of their own: they keep their size at any zoom, and one that would overlap is left out.
function drawLabels(canvas, cy, theme) {
  const [width, height, scale] = [cy.width(), cy.height(), window.devicePixelRatio || 1];
  if (canvas.width !== Math.round(width * scale) || canvas.height !== Math.round(height * scale)) {
    Object.assign(canvas, { width: Math.round(width * scale), height: Math.round(height * scale) });
  }
  const pen = canvas.getContext("2d");
  pen.setTransform(scale, 0, 0, scale, 0, 0);
  pen.clearRect(0, 0, width, height);
  Object.assign(pen, { textBaseline: "middle", lineJoin: "round", lineWidth: 3, strokeStyle: theme.paper, fillStyle: theme.ink });

  const spots = cy.nodes().map((node) => ({
    ...node.renderedPosition(),
    radius: (node.data("size") * cy.zoom()) / 2,
    strong: node.data("seed") || node.selected(),
    faded: node.hasClass("faded"),
    label: node.data("label"),
    rank: node.data("rank"),
  })).filter(({ x, y, faded }) => !faded && x > 0 && y > 0 && x < width && y < height);
  spots.sort((a, b) => b.strong - a.strong || a.rank - b.rank);
  const nodes = spots.map(({ x, y, radius }) => [x - radius + 1, y - radius + 1, x + radius - 1, y + radius - 1]);
  const labels = [];
  const clearOf = (boxes, box) => boxes.every((b) => box[0] >= b[2] || box[2] <= b[0] || box[1] >= b[3] || box[3] <= b[1]);
  const shown = [];
  for (const { x, y, radius, strong, label } of spots.slice(0, 250)) {
    pen.font = `${strong ? "600 12.5px" : "11px"} ${theme.font}`;
    const [w, gap] = [pen.measureText(label).width + 2, radius + 2];
    const boxes = [[x + gap, y], [x - gap - w, y], [x - w / 2, y - gap - 6], [x - w / 2, y + gap + 6]]
      .map(([left, middle]) => [left, middle - 6.5, left + w, middle + 6.5])
      .filter((box) => box[0] > 0 && box[1] > 0 && box[2] < width && box[3] < height && clearOf(labels, box));
    const box = boxes.find((each) => clearOf(nodes, each)) ?? (strong || shown.length < 6 ? boxes[0] : undefined);
    if (!box) continue;
    labels.push(box);
    shown.push(label);
    pen.strokeText(label, box[0] + 1, box[1] + 7);
    pen.fillText(label, box[0] + 1, box[1] + 7);
  }
  canvas.setAttribute("aria-label", shown.join("; "));
}
