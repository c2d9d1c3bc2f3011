export default {
  render({ model, el }) {
    const head = make("thead");
    const body = make("tbody");
    const scroller = make("div", "ce-table-scroll", make("table", "", head, body));
    const foot = make("div", "ce-table-foot");
    const filter = Object.assign(make("input", "ce-table-filter"), { type: "search", placeholder: "Filter the table", ariaLabel: "Filter the table" });
    filter.addEventListener("input", () => model.send({ type: "filter", text: filter.value }));
    scroller.tabIndex = 0;
    const ticked = make("div", "ce-ticked");
    const empty = make("div", "ce-table-empty ce-muted");
    scroller.append(empty);
    el.append(make("div", "ce-table tex2jax_ignore mathjax_ignore", filter, scroller, ticked, foot));
    const canTick = () => model.get("page").can_filter;
    const tickBox = (label) => Object.assign(make("input"), { type: "checkbox", ariaLabel: label });
    const tickAll = tickBox("Tick all rows");
    tickAll.addEventListener("click", () => model.send({ type: "tick", keys: null, is_on: tickAll.checked }));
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
      if (page.has_colours) cells[0].prepend(swatch(entry.colour ?? "transparent"));
      if (canTick()) cells.unshift(make("td", "ce-tick", Object.assign(tickBox(`Tick ${entry.cells[0]}`), { tabIndex: -1 })));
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
      if (!element) return;
      const [from, keys] = [cursor, [...drawnRows.keys()]];
      cursor = Number(element.dataset.key);
      if (event.shiftKey && drawnRows.has(from)) {
        const [first, last] = [keys.indexOf(from), keys.indexOf(cursor)].sort((a, b) => a - b);
        model.send({ type: "tick", keys: keys.slice(first, last + 1), is_on: true });
      } else if (event.target.closest(".ce-tick")) {
        model.send({ type: "tick", keys: [cursor], is_on: !element.classList.contains("ce-selected") });
      } else {
        model.send({ type: "click", key: cursor, add: event.ctrlKey || event.metaKey });
      }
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
      for (const [key, element] of drawnRows) {
        element.classList.toggle("ce-selected", selected.has(key));
        if (canTick()) element.firstChild.firstChild.checked = selected.has(key);
      }
      const [count, total] = [model.get("n_ticked"), model.get("page").total];
      Object.assign(tickAll, { checked: count > 0 && count === total, indeterminate: count > 0 && count < total });
      ticked.hidden = count < 2 || !canTick();
      const actions = model.get("actions").map((label) => button(label, () => model.send({ type: "action", label })));
      ticked.replaceChildren(make("span", "ce-heading", `${count.toLocaleString("en")} ticked`), ...actions);
      const first = body.querySelector(".ce-selected");
      if (first && !scroller.matches(":hover, :focus-visible")) scroller.scrollTop = first.offsetTop - scroller.clientHeight / 2;
    }

    model.on("change:selected", drawSelection);
    model.on("change:n_ticked", drawSelection);
    follow(model, ["page", "empty"], () => {
      const page = model.get("page");
      const act = (label) => model.send({ type: "action", label, keys: [Number(tools.closest("tr").dataset.key)] });
      tools.replaceChildren(...model.get("actions").map((label) => button(label, () => act(label))));
      const hadFocus = scroller.contains(document.activeElement) && document.activeElement !== scroller;
      const focusedHeading = [...head.querySelectorAll("button")].indexOf(document.activeElement);
      head.replaceChildren(make("tr", "", ...(canTick() ? [make("th", "ce-tick", tickAll)] : []), ...page.columns.map((column, at) => heading(column, at, page))));
      if (hadFocus) (head.querySelectorAll("button")[focusedHeading] ?? scroller).focus({ preventScroll: true });
      empty.textContent = page.total || page.filter ? "" : model.get("empty");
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
