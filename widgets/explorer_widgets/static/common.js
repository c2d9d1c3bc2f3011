// Put ahead of every other script. Text only ever enters the page as a text node.
function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

function button(label, onClick, className = "ce-button") {
  const element = make("button", className, label);
  element.type = "button";
  element.addEventListener("click", (event) => {
    event.stopPropagation();
    onClick(event);
  });
  return element;
}

function swatch(colour, shape = "ellipse") {
  const element = make("span", `ce-swatch ce-${shape}`);
  element.style.background = colour;
  return element;
}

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
