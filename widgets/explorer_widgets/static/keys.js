// Jupyter takes plain keys as commands: M would turn the cell into Markdown. Ctrl-S and Shift-Enter still reach it.
function keepKeysInside() {
  if (window.communityExplorerKeepsKeys) return;
  window.communityExplorerKeepsKeys = true;
  window.addEventListener("keydown", (event) => {
    const isJupyters = event.ctrlKey || event.metaKey || (event.shiftKey && event.key === "Enter");
    if (event.target.closest?.(".ce-root")) event.target.toggleAttribute("data-lm-suppress-shortcuts", !isJupyters);
  }, true);
  window.addEventListener("pointerdown", (event) => {
    const root = event.target.closest?.(".ce-root");
    if (!root || root.hasAttribute("tabindex")) return;
    root.tabIndex = -1;
    root.addEventListener("mousedown", (press) => press.stopPropagation()); // or the cell takes the focus
  }, true);
}

// Escape, or a click anywhere else, closes the menus that are made of stock widgets.
function closeMenus() {
  if (window.communityExplorerClosesMenus) return;
  window.communityExplorerClosesMenus = true;
  const close = (shouldClose) => {
    for (const opener of document.querySelectorAll(".ce-opens > .mod-active")) if (shouldClose(opener.parentElement)) opener.click();
  };
  window.addEventListener("pointerdown", (event) => close((menu) => !menu.contains(event.target)), true);
  window.addEventListener("keydown", (event) => event.key === "Escape" && close(() => true), true);
}

keepKeysInside();
closeMenus();
