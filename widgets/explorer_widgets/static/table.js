export default {
  render({ model, el }) {
    const head = make("thead");
    const body = make("tbody");
    const scroller = make("div", "ce-table-scroll", make("table", "", head, body));
    const foot = make("div", "ce-table-foot");
    const filter = Object.assign(make("input", "ce-table-filter"), { type: "search", placeholder: "Filter the table", ariaLabel: "Filter the table" });
    filter.addEventListener("input", () => model.send({ type: "filter", text: filter.value }));
    scroller.tabIndex = 0;
    el.append(make("div", "ce-table tex2jax_ignore mathjax_ignore", filter, scroller, foot));
    let cursor = null; // the key of the row that the keyboard is on
    let drawnRows = new Map();

    function heading(column, at, page) {
      const arrow = page.sorted === at ? (page.descending ? " ↓" : " ↑") : "";
      const sort = button(column.name + arrow, () => model.send({ type: "sort", column: at }), "ce-sort");
      sort.title = column.hint;
      sort.classList.toggle("ce-has-hint", Boolean(column.hint));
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
      if (!element) return;
      cursor = Number(element.dataset.key);
      model.send({ type: "click", key: cursor, add });
    });

    function moveCursor(at) {
      const keys = [...drawnRows.keys()];
      drawnRows.get(cursor)?.classList.remove("ce-cursor");
      cursor = keys[Math.max(0, Math.min(at, keys.length - 1))];
      const element = drawnRows.get(cursor);
      element.classList.add("ce-cursor");
      if (tools.children.length) element.lastChild.append(tools); // where Tab reaches them
      element.scrollIntoView({ block: "nearest" });
    }

    scroller.addEventListener("keydown", (event) => {
      if (event.target !== scroller || !drawnRows.size) return;
      const at = [...drawnRows.keys()].indexOf(cursor);
      const to = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: drawnRows.size - 1 }[event.key];
      const step = { PageDown: 1, PageUp: -1 }[event.key];
      if (to !== undefined) moveCursor(to);
      else if (step) model.send({ type: "turn", step });
      else if (["Enter", " "].includes(event.key) && at >= 0) model.send({ type: "click", key: cursor, add: event.key === " " });
      else return;
      keepKey(event);
    });

    function drawSelection() {
      const selected = new Set(model.get("selected"));
      for (const [key, element] of drawnRows) element.classList.toggle("ce-selected", selected.has(key));
      const first = body.querySelector(".ce-selected");
      if (first && !scroller.matches(":hover, :focus-visible")) scroller.scrollTop = first.offsetTop - scroller.clientHeight / 2;
    }

    model.on("change:selected", drawSelection);
    follow(model, ["page"], () => {
      const page = model.get("page");
      const act = (label) => model.send({ type: "action", label, keys: [Number(tools.closest("tr").dataset.key)] });
      tools.replaceChildren(...model.get("actions").map((label) => button(label, () => act(label))));
      const hadFocus = scroller.contains(document.activeElement) && document.activeElement !== scroller;
      const focusedHeading = [...head.querySelectorAll("button")].indexOf(document.activeElement);
      head.replaceChildren(make("tr", "", ...page.columns.map((column, at) => heading(column, at, page))));
      if (hadFocus) (head.querySelectorAll("button")[focusedHeading] ?? scroller).focus({ preventScroll: true });
      filter.hidden = !page.can_filter;
      if (document.activeElement !== filter) filter.value = page.filter;
      drawnRows = new Map(page.rows.map((entry) => [entry.key, row(entry, page)]));
      body.replaceChildren(...drawnRows.values());
      drawnRows.get(cursor)?.classList.add("ce-cursor");
      const turn = (label, step, enabled) =>
        Object.assign(button(label, () => model.send({ type: "turn", step })), { disabled: !enabled });
      const last = page.first + page.rows.length;
      foot.hidden = page.rows.length === page.total && !page.filter;
      foot.replaceChildren(
        turn("‹", -1, page.first > 0),
        make("span", "ce-muted", page.total ? `${page.first + 1}–${last} of ${page.total.toLocaleString("en")}` : "No row matches"),
        turn("›", 1, last < page.total),
      );
      drawSelection();
    });
  },
};
