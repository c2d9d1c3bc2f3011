export default {
  render({ model, el }) {
    const menu = make("div", "ce-choices ce-popover");
    const opener = button("", () => (menu.hidden = !menu.hidden), "ce-button ce-choices-opener");
    opener.ariaHasPopup = "true";
    menu.hidden = true;
    el.append(make("div", "ce-menu-holder", opener, menu));
    el.style.overflow = "visible";

    const boxes = new Map();
    follow(model, ["options", "hint"], () => {
      boxes.clear();
      const rows = model.get("options").map((option) => {
        const box = Object.assign(make("input"), { type: "checkbox" });
        const detail = make("span", "ce-muted");
        box.addEventListener("change", () => {
          model.set("value", [...boxes].filter(([, each]) => each.box.checked).map(([name]) => name));
          model.save_changes();
        });
        boxes.set(option, { box, detail });
        return make("label", "ce-choice", box, make("span", "ce-name", option), detail);
      });
      menu.replaceChildren(make("div", "ce-muted ce-small", model.get("hint")), ...rows);
    });
    follow(model, ["options", "hint", "value", "details", "label"], () => {
      const chosen = model.get("value");
      const details = new Map(Object.entries(model.get("details")));
      for (const [name, { box, detail }] of boxes) {
        box.checked = chosen.includes(name);
        detail.textContent = details.get(name) ?? "";
      }
      opener.replaceChildren(make("span", "ce-name", `${model.get("label")}: ${chosen.join(", ") || "nothing"}`), " ▾");
    });
    return closesItself(menu, el);
  },
};
