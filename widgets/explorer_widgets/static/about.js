// The panel over a graph: what can be done with the selection and, for one account, why it is here.
function drawAbout(panel, model, chosen) {
  const about = currentAbout(model);
  const keys = model.get("selected");
  panel.hidden = !about && !chosen.length;
  if (panel.hidden) return;
  const notDrawn = keys.length > chosen.length ? `, ${chosen.length} of them drawn` : "";
  const title = about?.name ?? (keys.length === 1 ? chosen[0].label : `${keys.length.toLocaleString("en")} selected${notDrawn}`);
  const close = Object.assign(button("×", () => model.send({ type: "select", keys: [] }), "ce-remove"), { ariaLabel: "Close" });
  const actions = model.get("scene").actions.map((label) => button(label, () => model.send({ type: "action", label, keys })));
  if (chosen.length) {
    const pin = !chosen.every((node) => node.pinned);
    actions.push(button(pin ? "Pin label" : "Unpin label", () => model.send({ type: "pin", keys: chosen.map((node) => node.key), pin })));
  }
  const reasons = about ? [
    ...about.lines.filter(Boolean).map((line) => make("p", "", line)),
    factList(about.attributes),
    ...about.ties.flatMap(([heading, ...lines]) => [make("p", "ce-heading", heading), ...lines.map((line) => make("div", "", line))]),
  ] : [];
  panel.replaceChildren(
    make("div", "ce-about-title", make("b", "", title), close),
    make("div", "ce-about-actions", ...actions),
    ...(about ? [make("div", "ce-about-reasons", ...reasons)] : []),
  );
}

// The kernel's explanation arrives after the selection does, and may still be of the one before.
function currentAbout(model) {
  const [about, selected] = [model.get("about"), model.get("selected")];
  return selected.length === 1 && about.key === selected[0] ? about : null;
}
