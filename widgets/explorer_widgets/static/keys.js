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

keepKeysInside();
