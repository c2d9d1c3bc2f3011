// The legend under a graph, with its editor of names and colours. `light` takes a test of nodes, or null.
function makeLegend(model, light) {
  const entries = make("div", "ce-legend");
  const editor = make("div", "ce-editor ce-popover");
  const element = make("div", "ce-legend-holder tex2jax_ignore mathjax_ignore", entries, editor);
  editor.hidden = true;

  function edit(scene, entry, subject) {
    const name = Object.assign(make("input"), { value: entry.name, ariaLabel: "Group name", placeholder: "Automatic name", hidden: !("group" in subject) });
    const colour = Object.assign(make("input"), { type: "color", value: entry.colour, ariaLabel: "Colour", hidden: Boolean(entry.mix?.length) });
    const save = button("Save", () => {
      const changes = { name: name.value === entry.name ? null : name.value, colour: colour.value === entry.colour.toLowerCase() ? null : colour.value };
      model.send({ type: "edit", ...subject, ...changes, version: scene.version });
      editor.hidden = true;
    });
    name.addEventListener("keydown", (event) => event.key === "Enter" && !event.isComposing && save.click());
    const makeUp = entry.mix?.length ? [make("div", "ce-muted", mixText(entry.mix, scene.kinds))] : [];
    editor.replaceChildren(name.hidden ? make("span", "ce-name", entry.name) : "", name, colour, save, ...makeUp);
    editor.hidden = false;
    (name.hidden ? colour : name).focus({ preventScroll: true });
    name.select();
  }

  function item(scene, entry, mark, isMember, subject, onClick, hint) {
    // The second click of a double click would land on the next picture's legend.
    const main = button("", (event) => event.detail < 2 && onClick(), "ce-legend-entry");
    main.append(mark, make("span", "ce-name", entry.name), make("span", "ce-muted", entry.count.toLocaleString("en")));
    main.title = [entry.name, entry.mix && mixText(entry.mix, scene.kinds), hint].filter(Boolean).join("\n");
    main.addEventListener("mouseenter", () => light(isMember));
    main.addEventListener("mouseleave", () => light(null));
    const pencil = button("✎", () => edit(scene, entry, subject), "ce-pencil");
    pencil.title = pencil.ariaLabel = `${"group" in subject ? "Rename or recolour" : "Recolour"} ${entry.name}`;
    if (!("group" in subject)) return make("span", "ce-legend-item", main, pencil);
    const select = button("☐", () => model.send({ type: "select_group", ...subject, version: scene.version }), "ce-pencil");
    select.title = select.ariaLabel = `Select all of ${entry.name}`;
    return make("span", "ce-legend-item", main, select, pencil);
  }

  function draw(scene) {
    const kinds = scene.kinds.map((kind, at) => {
      const isMember = (node) => node.kind === at;
      const select = () => model.send({ type: "select", keys: scene.nodes.filter(isMember).map((node) => node.key) });
      return item(scene, kind, swatch(kind.colour, kind.shape), isMember, { value: kind.name }, select, "Click to select these");
    });
    const groups = scene.legend.map((entry) => {
      const mark = scene.coloured_by ? mixBar(entry.mix, scene.kinds) : swatch(entry.colour, entry.shape);
      const open = () => model.send({ type: "group", group: entry.group, version: scene.version });
      return item(scene, entry, mark, (node) => node.group === entry.group, { group: entry.group }, open, scene.group_hint);
    });
    const colours = kinds.length ? [make("div", "ce-kinds", make("b", "", scene.coloured_by), ...kinds)] : [];
    const key = (isHollow, name) => make("span", "ce-legend-key ce-muted", swatch("#8A9096", "ellipse", isHollow), name);
    const keys = scene.nodes.some((node) => node.member === false) ? [key(false, "in the list"), key(true, "runner-up")] : [];
    entries.replaceChildren(...colours, ...groups, ...keys);
  }

  return { element, draw, stop: closesItself(editor, editor) };
}
