const ROOM_TO_TYPE = 110;
const CHIP_WIDTH = 115; // the least at which a name can still be told

export default {
  render({ model, el }) {
    const chips = make("span", "ce-chips");
    const input = make("input", "ce-picker-input");
    const menu = make("div", "ce-menu");
    const allChips = make("div", "ce-all-chips ce-popover");
    const field = make("div", "ce-picker-field", chips, input, menu, allChips);
    allChips.hidden = true;
    const root = make("div", "ce-picker", make("span", "ce-label", model.get("label")), field);
    const notice = make("div", "ce-notice tex2jax_ignore mathjax_ignore");
    notice.setAttribute("role", "status");
    el.append(root, notice);
    el.style.overflow = "visible";
    input.setAttribute("role", "combobox");
    input.setAttribute("aria-label", model.get("label"));
    input.autocomplete = "off";
    input.spellcheck = false;
    menu.setAttribute("role", "listbox");
    let options = [];
    let active = 0;
    let ticket = null;
    let pickOnReply = false;

    function close() {
      options = [];
      ticket = null;
      pickOnReply = false;
      menu.hidden = true;
      input.setAttribute("aria-expanded", "false");
    }

    function pick(option) {
      model.send({ type: "pick", key: option.key });
      input.value = "";
      close();
    }

    function drawMenu() {
      const rows = options.map((option, at) => {
        const row = make("div", "ce-option", make("span", "ce-name", option.label), make("span", "ce-muted", option.detail));
        row.setAttribute("role", "option");
        row.setAttribute("aria-selected", at === active);
        row.addEventListener("mousedown", (event) => {
          event.preventDefault();
          pick(option);
        });
        return row;
      });
      menu.replaceChildren(...(rows.length ? rows : [make("div", "ce-nothing ce-muted", `No account matches “${input.value}”.`)]));
      menu.hidden = false;
      input.setAttribute("aria-expanded", "true");
      if (rows.length) menu.scrollTop = Math.max(0, rows[active].offsetTop - 200);
    }

    input.addEventListener("input", () => {
      if (!input.value.trim()) return close();
      ticket = newTicket();
      model.send({ type: "search", text: input.value, ticket });
    });
    input.addEventListener("paste", (event) => {
      const text = event.clipboardData.getData("text").trim();
      if (!model.get("takes_lists") || !/[\s,;]/.test(text)) return;
      event.preventDefault();
      ticket = newTicket();
      model.send({ type: "paste", text, ticket });
    });
    input.addEventListener("blur", close);
    input.addEventListener("keydown", (event) => {
      event.stopPropagation();
      if (event.isComposing) return;
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step && options.length) {
        active = (active + step + options.length) % options.length;
        drawMenu();
      } else if (event.key === "Enter") {
        if (ticket) pickOnReply = true;
        else if (options.length) pick(options[active]);
      } else if (event.key === "Escape") {
        close();
      } else if (event.key === "Backspace" && !input.value && !event.repeat && model.get("chips").length) {
        model.send({ type: "remove", key: model.get("chips").at(-1).key });
      } else {
        return;
      }
      keepKey(event);
    });
    field.addEventListener("click", () => input.focus());
    model.on("msg:custom", (message) => {
      if (message.ticket !== ticket) return;
      if (!message.options) return close();
      input.value ||= message.text; // it was pasted
      [options, active, ticket] = [message.options, 0, null];
      if (pickOnReply && options.length) pick(options[0]);
      else drawMenu();
      pickOnReply = false;
    });
    // The field stays one line high: the chips that it has no room for are one click away.
    function drawChips() {
      const drawn = () => model.get("chips").map((chip) => {
        const remove = button("×", () => model.send({ type: "remove", key: chip.key }), "ce-remove");
        remove.setAttribute("aria-label", `Remove ${chip.label}`);
        const element = make("span", "ce-chip", make("span", "ce-name", chip.label), remove);
        element.title = chip.detail;
        return element;
      });
      const count = model.get("chips").length + model.get("n_more");
      const clear = () => (count > 1 ? [button("Clear", () => model.send({ type: "clear" }), "ce-link")] : []);
      const room = Math.max(1, Math.floor((field.clientWidth - ROOM_TO_TYPE) / CHIP_WIDTH));
      const more = button(`+${(count - room).toLocaleString("en")}`, () => (allChips.hidden = !allChips.hidden), "ce-link");
      more.ariaLabel = `Show all ${count}`;
      chips.replaceChildren(...drawn().slice(0, room), ...(count > room ? [more] : clear()));
      allChips.replaceChildren(...(count > room ? [...drawn(), ...clear()] : []));
      allChips.hidden ||= count <= room;
      input.placeholder = count && model.get("takes_lists") ? "Add…" : model.get("placeholder");
    }
    follow(model, ["chips", "n_more"], drawChips);
    const resized = new ResizeObserver(drawChips);
    resized.observe(field);
    follow(model, ["notice"], () => {
      notice.hidden = !model.get("notice");
      notice.replaceChildren(make("span", "ce-status-text", model.get("notice")), button("×", () => model.send({ type: "dismiss" }), "ce-remove"));
    });
    close();
    const stop = closesItself(allChips, field);
    return () => {
      resized.disconnect();
      stop();
    };
  },
};
