const STEPS = 1000;

function drawn(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

export default {
  render({ model, el }) {
    const area = drawn("path", { class: "ce-size-area" });
    const curve = drawn("svg", { viewBox: `0 0 ${STEPS} 100`, preserveAspectRatio: "none", "aria-hidden": "true" });
    curve.append(area);
    const marks = make("div", "ce-size-marks");
    const range = make("input", "");
    Object.assign(range, { type: "range", min: 0, max: STEPS });
    range.setAttribute("aria-label", "Size");
    range.title = "How many accounts the list has";
    const readout = make("span", "ce-size-readout");
    const track = make("div", "ce-size-track", curve, marks, range);
    el.append(make("div", "ce-size", make("span", "ce-label", "Size"), track, readout));

    const scale = () => model.get("scale");
    const span = () => Math.log(scale().most - scale().least + 1);
    const share = (size) => Math.min(Math.log(Math.max(size - scale().least, 0) + 1) / span(), 1);
    let size = 0; // as the user has it, which may be ahead of the kernel
    let isDragging = false;
    let sending = null;

    function drawSize() {
      range.value = STEPS * share(size);
      readout.textContent = size.toLocaleString("en");
      range.setAttribute("aria-valuetext", readout.textContent);
    }

    // Each size is written to the project, so a drag sends only a few a second.
    function choose(wanted) {
      size = Math.max(scale().least, Math.min(wanted, scale().most));
      drawSize();
      sending ??= setTimeout(() => {
        sending = null;
        model.send({ type: "choose", size });
      }, 80);
    }
    range.addEventListener("input", () => choose(scale().least - 1 + Math.round(Math.exp((span() * range.value) / STEPS))));
    range.addEventListener("pointerdown", () => (isDragging = true));
    for (const end of ["pointerup", "pointercancel", "blur"]) range.addEventListener(end, () => (isDragging = false));
    // On a logarithmic scale the browser's own step would often stay on the same size.
    range.addEventListener("keydown", (event) => {
      const direction = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
      if (!direction) return;
      keepKey(event);
      choose(size + direction * Math.ceil(size / 50));
    });

    function mark(size, isDefault) {
      const count = size.toLocaleString("en");
      const element = button(isDefault ? `${count} · best` : count, () => model.send({ type: "choose", size: isDefault ? null : size }), "ce-size-mark");
      element.classList.toggle("ce-default", isDefault);
      element.title = isDefault
        ? `Let the model decide: the list most likely has ${count} accounts`
        : `Another natural size: the list may also have ${count} accounts`;
      element.dataset.size = size;
      return element;
    }

    // Each mark stands over its size, unless it has to make room for its neighbours or stay within the track.
    function placeMarks() {
      const elements = [...marks.querySelectorAll("button")];
      let free = -20;
      const lefts = elements.map((element) => {
        const left = Math.max(share(element.dataset.size) * marks.clientWidth - element.offsetWidth / 2, free);
        free = left + element.offsetWidth + 3;
        return left;
      });
      let end = marks.clientWidth + 40;
      for (const element of elements.reverse()) {
        end = Math.min(lefts.pop(), end - element.offsetWidth - 3);
        element.style.left = `${end}px`;
      }
    }

    follow(model, ["scale"], () => {
      el.firstChild.style.visibility = scale().size ? "" : "hidden";
      if (!scale().size) return marks.replaceChildren();
      if (!isDragging && !sending) size = scale().size;
      drawSize();
      const points = scale().curve.filter(([size]) => size <= scale().most);
      const steps = points.map(([size, height]) => `L${STEPS * share(size)},${100 - 96 * height}`);
      const [first, last] = [points[0], points.at(-1)].map((point) => point && STEPS * share(point[0]));
      area.setAttribute("d", points.length ? `M${first},100${steps.join("")}L${last},100Z` : "");
      track.title = points.length ? "The curve shows how likely the list is to end at each size" : "";
      const lines = scale().sizes.map((size) => {
        const line = make("span", size === scale().default ? "ce-size-line ce-default" : "ce-size-line");
        line.style.left = `${100 * share(size)}%`;
        return line;
      });
      marks.replaceChildren(...lines, ...scale().sizes.map((size) => mark(size, size === scale().default)));
      placeMarks();
    });
    const watcher = new ResizeObserver(placeMarks);
    watcher.observe(marks);
    return () => watcher.disconnect();
  },
};
