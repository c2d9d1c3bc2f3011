export default {
  render({ model, el }) {
    const tabs = model.get("titles").map((title) => {
      const tab = button("", () => {
        model.set("value", title);
        model.save_changes();
      }, "ce-page");
      tab.setAttribute("role", "tab");
      return tab;
    });
    const row = make("div", "ce-pages", ...tabs);
    row.setAttribute("role", "tablist");
    el.append(row);
    follow(model, ["counts", "value"], () => {
      model.get("titles").forEach((title, at) => {
        const count = model.get("counts")[title];
        tabs[at].replaceChildren(title, count === undefined ? "" : make("span", "ce-muted", ` ${count.toLocaleString("en")}`));
        tabs[at].ariaSelected = title === model.get("value");
      });
    });
  },
};
