export default {
  render({ model, el }) {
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

    const buttonsOf = downloader(model, () => (menu.hidden = true));

    function composeButton(name) {
      const compose = button("Compose…", () => {
        menu.hidden = true;
        model.send({ type: "compose", name });
      }, "ce-link");
      return Object.assign(compose, { title: `Compose ${name.toLowerCase()} for print` });
    }

    follow(model, ["offers"], () => {
      const rows = model.get("offers").flatMap((offer) => [
        make("span", "", offer.name, offer.detail ? make("span", "ce-muted", `: ${offer.detail}`) : ""),
        make("span", "ce-formats", buttonsOf(offer), offer.formats.includes("pdf") ? composeButton(offer.name) : ""),
      ]);
      const python = button("Show Python", () => (code.hidden = !code.hidden), "ce-link");
      menu.replaceChildren(...(rows.length ? [...rows, python, code] : [make("span", "ce-muted", "Nothing to export yet.")]));
    });
    follow(model, ["code"], () => (code.textContent = model.get("code") || "# Nothing to reproduce yet."));
    return closesItself(menu, el);
  },
};
