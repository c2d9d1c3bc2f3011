// Put ahead of every other script, after the library's drawing.js.

// Draws now and on every change of these traits.
function follow(model, traits, draw) {
  for (const trait of traits) model.on(`change:${trait}`, draw);
  draw();
}

// Replies reach every view of a widget; a ticket tells which view asked.
function newTicket() {
  return Math.random().toString(36).slice(2);
}

// Otherwise the notebook takes the key too: "b" would insert a cell.
function keepKey(event) {
  event.stopPropagation();
  event.preventDefault();
}

// Closes a menu on Escape, or on a click anywhere else. Gives the function that stops listening.
function closesItself(menu, owner) {
  const listening = new AbortController();
  const options = { capture: true, signal: listening.signal };
  window.addEventListener("pointerdown", (event) => owner.contains(event.target) || (menu.hidden = true), options);
  owner.addEventListener("keydown", (event) => event.key === "Escape" && (menu.hidden = true), options);
  return () => listening.abort();
}

// A widget that begins on the screen and runs off its foot is scrolled into view, once.
function revealOnce(root) {
  if (!root || root.dataset.revealed) return;
  root.dataset.revealed = "true";
  setTimeout(() => {
    const { top } = root.getBoundingClientRect();
    if (top > 0 && top < innerHeight) root.scrollIntoView({ block: "nearest" });
  }, 250); // when the rest of it has been drawn
}

// ipywidgets marks the views of a kernel that has gone.
function isLive(el) {
  return !el.closest(".jupyter-widgets-disconnected");
}
