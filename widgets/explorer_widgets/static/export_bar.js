export default {
  render({ model, el }) {
    const waiting = new Map();
    const bar = make("div", "ce-export");
    const code = make("pre", "ce-code");
    code.hidden = true;
    el.append(bar, code);

    function request(name, format, element) {
      const ticket = newTicket();
      waiting.set(ticket, element);
      element.disabled = true;
      model.send({ type: "export", name, format, ticket });
    }

    model.on("msg:custom", (message, buffers) => {
      if (!waiting.has(message.ticket)) return;
      waiting.get(message.ticket).disabled = false;
      waiting.delete(message.ticket);
      if (!message.file) return;
      const link = Object.assign(make("a"), { href: URL.createObjectURL(new Blob(buffers)), download: message.file });
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    });

    const groups = model.get("offers").map(({ name, formats }) => {
      const buttons = formats.map((format) => {
        const element = button(format === "graphml" ? "GraphML" : format.toUpperCase(), () => request(name, format, element));
        element.title = `Download ${name.toLowerCase()} as .${format}`;
        return element;
      });
      return make("span", "ce-export-group", make("span", "ce-muted", name), make("span", "ce-joined", ...buttons));
    });
    bar.append(...groups, button("Show Python", () => (code.hidden = !code.hidden), "ce-button ce-push-right"));
    follow(model, ["code"], () => (code.textContent = model.get("code") || "# Nothing to reproduce yet."));
  },
};
