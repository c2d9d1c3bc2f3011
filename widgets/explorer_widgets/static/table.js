export default {
  render({ model, el }) {
    const head = make("thead");
    const body = make("tbody");
    const scroller = make("div", "ce-table-scroll", make("table", "", head, body));
    const foot = make("div", "ce-table-foot");
    el.append(make("div", "ce-table tex2jax_ignore mathjax_ignore", scroller, foot));
    let drawnRows = new Map();

    function heading(column, at, page) {
      const arrow = page.sorted === at ? (page.descending ? " ↓" : " ↑") : "";
      const sort = button(column.name + arrow, () => model.send({ type: "sort", column: at }), "ce-sort");
      return make("th", column.numeric ? "ce-number" : "", sort);
    }

    function row(entry, page) {
      const cells = entry.cells.map((text, at) => {
        const cell = make("td", page.columns[at].numeric ? "ce-number" : at ? "ce-text" : "ce-first", text);
        cell.title = text;
        return cell;
      });
      if (entry.colour) cells[0].prepend(swatch(entry.colour));
      const element = make("tr", entry.strong ? "ce-strong" : "", ...cells);
      element.dataset.key = entry.key;
      return element;
    }

    // One set of action buttons follows the pointer, in place of a set for each row.
    const tools = make("span", "ce-row-tools");
    body.addEventListener("mouseover", (event) => {
      const element = event.target.closest("tr");
      if (element && tools.children.length && !element.contains(tools)) element.lastChild.append(tools);
    });
    body.addEventListener("mouseleave", () => tools.remove());
    body.addEventListener("click", (event) => {
      const element = event.target.closest("tr");
      const add = event.ctrlKey || event.metaKey || event.shiftKey;
      if (element) model.send({ type: "click", key: Number(element.dataset.key), add });
    });

    function drawSelection() {
      const selected = new Set(model.get("selected"));
      for (const [key, element] of drawnRows) element.classList.toggle("ce-selected", selected.has(key));
      const first = body.querySelector(".ce-selected");
      if (first && !scroller.matches(":hover")) scroller.scrollTop = first.offsetTop - scroller.clientHeight / 2;
    }

    model.on("change:selected", drawSelection);
    follow(model, ["page"], () => {
      const page = model.get("page");
      const act = (label) => model.send({ type: "action", label, keys: [Number(tools.closest("tr").dataset.key)] });
      tools.replaceChildren(...model.get("actions").map((label) => button(label, () => act(label))));
      head.replaceChildren(make("tr", "", ...page.columns.map((column, at) => heading(column, at, page))));
      drawnRows = new Map(page.rows.map((entry) => [entry.key, row(entry, page)]));
      body.replaceChildren(...drawnRows.values());
      const turn = (label, step, enabled) =>
        Object.assign(button(label, () => model.send({ type: "turn", step })), { disabled: !enabled });
      const last = page.first + page.rows.length;
      foot.hidden = page.rows.length === page.total;
      foot.replaceChildren(
        turn("‹", -1, page.first > 0),
        make("span", "ce-muted", `${page.first + 1}–${last} of ${page.total.toLocaleString("en")}`),
        turn("›", 1, last < page.total),
      );
      drawSelection();
    });
  },
};
