function connect(model, el, cy) {
  const container = cy.container();
  const [under, names] = [make("canvas", "ce-under"), make("canvas", "ce-names")];
  const tooltip = make("div", "ce-tooltip");
  const panel = make("div", "ce-selection");
  const empty = make("div", "ce-empty");
  const caption = make("div", "ce-caption");
  const offers = make("span", "ce-offers");
  const legend = makeLegend(model, (test) => {
    hovered = test;
    drawOverlay();
  });
  const find = Object.assign(make("input"), { type: "search", placeholder: "Find on the map", ariaLabel: "Find on the map" });
  const found = make("span", "ce-muted");
  const moveView = viewMover(cy, () => [under, names, ...container.querySelectorAll("canvas")]);
  const zoomBy = (factor) => moveView({ factor, about: { x: cy.width() / 2, y: cy.height() / 2 } });
  const again = button("Lay out again", () => model.send({ type: "lay_out" }));
  const zoom = make("span", "ce-joined", button("+", () => zoomBy(1.4)), button("−", () => zoomBy(1 / 1.4)), button("Fit", fit));
  const tools = make("div", "ce-graph-tools", find, found, offers, make("span", "ce-gap"), again, zoom);
  const foot = make("div", "ce-graph-foot", legend.element, caption);
  el.replaceChildren(under, make("div", "ce-overlay tex2jax_ignore mathjax_ignore", names, empty, tools, foot, panel, tooltip));
  under.style.opacity = UNDER_OPACITY;
  names.setAttribute("role", "img");
  tooltip.hidden = true;
  let theme = readTheme(el);
  let scene = model.get("scene");
  let hovered = null;
  let matches = null;
  let arrangement = null;
  let underIsStale = true;
  let quiet = false;
  let isFitted = false;
  let isExplaining = false;
  const nodeOf = (key) => cy.getElementById(`n${key}`);
  revealOnce(el.closest(".ce-root"));

  function fit() {
    if (!cy.nodes().length || !container.clientWidth) return;
    const width = cy.width() - (isExplaining ? panel.offsetWidth : 0);
    const { zoom, pan } = scene.frame
      ? fitted(scene.frame, cy.width() + 40, cy.height() + 40)
      : fitted(cy.nodes().map((node) => node.position()), width, cy.height() - foot.offsetHeight - 8);
    const [right, down] = scene.frame ? [-20, -20] : [0, 24]; // a narrower margin, or clear of the tools
    cy.viewport({ zoom, pan: { x: pan.x + right, y: pan.y + down } });
    isFitted = true;
  }

  function withoutEcho(change) {
    quiet = true;
    change();
    quiet = false;
  }

  // A test of which nodes stand out, or null if all do.
  function lit() {
    const about = currentAbout(model);
    const linked = scene.frame && model.get("selected").length ? new Set(model.get("selected")) : null; // side by side
    const keys = matches ?? linked ?? (about && new Set([about.key, ...about.neighbours]));
    return hovered ?? (keys && ((node) => keys.has(node.key)));
  }

  // What stands out is drawn again over a veil, which is far quicker than restyling the rest.
  function drawOverlay() {
    const [width, height, isLit, edges] = [cy.width(), cy.height(), lit(), model.get("edges")];
    const selected = new Set(model.get("selected"));
    const spots = scene.nodes.map((node) => ({
      ...node,
      ...nodeOf(node.key).renderedPosition(),
      radius: (node.size * cy.zoom()) / 2,
      ringed: node.seed || (selected.size === 1 && selected.has(node.key)),
      strong: node.seed || node.pinned || (selected.size < 20 && selected.has(node.key)) || Boolean(matches?.has(node.key)),
      chosen: selected.size < 20 && selected.has(node.key),
      asked: node.key === model.get("asked"),
      faded: Boolean(isLit) && !isLit(node),
    }));
    const byKey = Object.fromEntries(spots.map((spot) => [spot.key, spot]));
    if (underIsStale) drawEdges(freshPen(under, width, height), edges.length > MOST_LIVE_EDGES ? edges : [], byKey, cy.zoom(), scene.opacity / UNDER_OPACITY);
    underIsStale = false;
    const pen = freshPen(names, width, height);
    if (isLit) {
      Object.assign(pen, { fillStyle: theme.paper, globalAlpha: 0.82 }).fillRect(0, 0, width, height);
      const centre = !hovered && !matches && currentAbout(model);
      const shown = centre
        ? centre.neighbours.map((key) => [centre.key, key, 1.6, "#8A9096", 0])
        : edges.filter(([from, to]) => !byKey[from].faded && !byKey[to].faded);
      drawEdges(pen, shown.filter(([from, to]) => byKey[from] && byKey[to]), byKey, cy.zoom(), centre ? 0.7 : scene.opacity);
      drawNodes(pen, spots.filter((spot) => !spot.faded), theme);
    }
    spots.filter((spot) => spot.asked).forEach((spot) => drawAskedRing(pen, spot, theme));
    const covered = [...tools.children, panel, foot].filter((part) => part.offsetWidth && !part.matches(".ce-gap")).map((part) => {
      const [box, origin] = [part.getBoundingClientRect(), names.getBoundingClientRect()];
      return [box.left - origin.left, box.top - origin.top, box.right - origin.left, box.bottom - origin.top];
    });
    const written = drawLabels(pen, { width, height, covered }, spots, scene, theme);
    names.setAttribute("aria-label", [...written.accounts, ...written.groups].join("; "));
    Object.assign(names.dataset, { lit: spots.filter((spot) => !spot.faded).length, asked: byKey[model.get("asked")]?.label ?? "" });
  }

  function drawSelection() {
    const keys = new Set(model.get("selected"));
    const chosen = cy.nodes().filter((node) => keys.has(node.data("key")));
    withoutEcho(() => {
      cy.nodes(":selected").not(chosen).unselect();
      chosen.select();
    });
    drawAbout(panel, model, scene.nodes.filter((node) => keys.has(node.key)));
    // The map makes room for an explanation, unless the user has zoomed or moved it.
    const was = isExplaining;
    isExplaining = keys.size === 1 && (was || Boolean(currentAbout(model)));
    if (isFitted && was !== isExplaining) fit();
    panel.classList.toggle("ce-on-the-right", isFitted || (chosen.length === 1 && chosen.renderedPosition("x") < cy.width() / 2));
    cy.forceRender();
  }

  function search() {
    const text = folded(find.value.trim());
    const nameOf = (node) => folded(node.details[0]);
    const idOf = (node) => folded(node.details.find(([what]) => what === "Id")?.[1] ?? "");
    const closeness = (node) => 2 * (nameOf(node) === text || idOf(node) === text) + nameOf(node).startsWith(text);
    const hits = scene.nodes.filter((node) => nameOf(node).includes(text) || idOf(node) === text);
    matches = text && hits.length ? new Set(hits.sort((a, b) => closeness(b) - closeness(a)).map((node) => node.key)) : null;
    found.textContent = !text ? "" : matches ? `${matches.size} found; Enter selects the first` : "Not on this map; Enter asks why";
  }

  function drawOffers() {
    const { version } = scene;
    const buttons = scene.offers.map(({ label, detail }, at) => {
      const element = button("", () => model.send({ type: "offer", at, version }));
      element.append(make("span", "ce-name", label), detail ? make("span", "ce-muted ce-small", detail) : "");
      return element;
    });
    const headings = [...new Set(scene.offers.map(({ under }) => under))];
    const sections = headings.flatMap((heading) => [
      make("div", "ce-small", heading),
      make("div", "ce-starts", ...buttons.filter((_, at) => scene.offers[at].under === heading)),
    ]);
    empty.replaceChildren(...(scene.nodes.length ? [] : [make("div", "", scene.empty), ...sections]));
    offers.replaceChildren(...(scene.nodes.length ? buttons : []));
    foot.hidden = !scene.nodes.length;
  }

  function drawScene() {
    const before = scene;
    scene = model.get("scene");
    withoutEcho(() => applyScene(cy, scene, model.get("edges")));
    drawOffers();
    caption.textContent = caption.title = scene.caption;
    tools.hidden = !scene.nodes.length;
    again.hidden = !scene.can_lay_out;
    tooltip.hidden = true;
    hovered = null;
    search();
    legend.draw(scene);
    underIsStale ||= scene.nodes.some(({ x, y }, at) => x !== before.nodes[at]?.x || y !== before.nodes[at]?.y);
    if (scene.arrangement !== arrangement) fit();
    arrangement = scene.arrangement;
    const { version } = scene;
    cy.one("render", () => {
      el.dataset.painted = version;
      model.send({ type: "painted", version });
    });
    drawSelection();
  }

  find.addEventListener("input", () => {
    search();
    drawOverlay();
  });
  find.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !find.value.trim()) return;
    if (!matches) {
      model.send({ type: "find", text: find.value });
      find.value = "";
      return search();
    }
    const [key] = matches;
    const { x, y } = nodeOf(key).renderedPosition();
    if (x < 0 || y < 0 || x > cy.width() || y > cy.height()) cy.center(nodeOf(key));
    find.value = "";
    search();
    model.send({ type: "select", keys: [key] });
    drawOverlay();
  });

  let reporting = null;
  let moved = [];
  cy.on("select unselect", "node", () => {
    if (quiet) return;
    clearTimeout(reporting);
    reporting = setTimeout(() => model.send({ type: "select", keys: cy.nodes(":selected").map((node) => node.data("key")) }));
  });
  cy.on("dragfree", "node", ({ target }) => {
    if (!moved.length) setTimeout(() => model.send({ type: "move", places: moved.splice(0) }));
    moved.push([target.data("key"), target.position("x"), target.position("y")]);
  });
  cy.on("render", drawOverlay);
  cy.on("drag viewport", () => {
    underIsStale = true;
    isFitted = false;
  });
  cy.on("mouseout drag viewport tap", () => (tooltip.hidden = true));
  cy.on("mouseover", "node", ({ target }) => {
    const { x, y } = target.renderedPosition();
    showTooltip(tooltip, scene.nodes.find((node) => node.key === target.data("key")).details, x, y, cy.width(), cy.height());
  });
  shareThePointer(cy, moveView);
  linkViews(cy, el.closest(".ce-panels"));

  function measure() {
    underIsStale = true;
    cy.resize();
    fit();
  }
  const resized = new ResizeObserver(measure);
  measureAgainIfHidden(cy, measure);
  const rethemed = new MutationObserver(() => {
    theme = readTheme(el);
    cy.style(styleSheet(theme));
  });
  resized.observe(container);
  rethemed.observe(document.body, { attributeFilter: ["data-jp-theme-name"] });
  cy.style(styleSheet(theme));
  model.on("change:edges", () => (underIsStale = true));
  follow(model, ["scene"], drawScene);
  model.on("change:selected", drawSelection);
  model.on("change:about", drawSelection);
  model.on("change:asked", () => cy.forceRender());
  return () => {
    [resized, rethemed].forEach((observer) => observer.disconnect());
    legend.stop();
  };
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
