export default {
  render({ model, el }) {
    const waiting = new Set();
    const menu = make("div", "ce-export ce-popover");
    const code = make("pre", "ce-code");
    const opener = button("Export ▾", () => {
      menu.hidden = !menu.hidden;
      if (!menu.hidden) model.send({ type: "open" });
    });
    const fullScreen = button("", () => (document.fullscreenElement ? document.exitFullscreen() : el.closest(".ce-root").requestFullscreen()));
    Object.assign(opener, { ariaLabel: "Export", ariaHasPopup: "true" });
    fullScreen.append(make("i", "fa fa-expand")); // Jupyter brings this font, while many systems lack the Unicode sign
    Object.assign(fullScreen, { ariaLabel: "Full screen", title: "Full screen", hidden: !document.fullscreenEnabled });
    menu.hidden = code.hidden = true;
    el.append(make("div", "ce-menu-holder", opener, fullScreen, menu));
    el.style.overflow = "visible";

    function request(name, format) {
      const ticket = newTicket();
      waiting.add(ticket);
      menu.hidden = true;
      model.send({ type: "export", name, format, ticket });
    }

    model.on("msg:custom", (message, buffers) => {
      if (!waiting.delete(message.ticket) || !message.file) return;
      const link = Object.assign(make("a"), { href: URL.createObjectURL(new Blob(buffers)), download: message.file });
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    });

    follow(model, ["offers"], () => {
      const rows = model.get("offers").flatMap(({ name, formats, detail }) => {
        const buttons = formats.map((format) => {
          const element = button(format === "graphml" ? "GraphML" : format.toUpperCase(), () => request(name, format));
          return Object.assign(element, { title: `Download ${name.toLowerCase()} as .${format}` });
        });
        return [make("span", "", name, detail ? make("span", "ce-muted", `: ${detail}`) : ""), make("span", "ce-joined", ...buttons)];
      });
      const python = button("Show Python", () => (code.hidden = !code.hidden), "ce-link");
      menu.replaceChildren(...(rows.length ? [...rows, python, code] : [make("span", "ce-muted", "Nothing to export yet.")]));
    });
    follow(model, ["code"], () => (code.textContent = model.get("code") || "# Nothing to reproduce yet."));
    return closesItself(menu, el);
  },
};
