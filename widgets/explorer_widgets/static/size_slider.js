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
    range.title = "The most accounts to add to the seeds";
    const readout = make("span", "ce-size-readout");
    const track = make("div", "ce-size-track", curve, marks, range);
    el.append(make("div", "ce-size", make("span", "ce-label", "Size"), track, readout));

    const share = (size) => Math.min(Math.log(size) / Math.log(model.get("reach")), 1);
    function choose(size) {
      model.set("value", Math.max(1, Math.min(size, model.get("reach"))));
      model.save_changes();
    }
    range.addEventListener("input", () => choose(Math.round(model.get("reach") ** (range.value / STEPS))));
    // On a logarithmic scale the browser's own step would often stay on the same size.
    range.addEventListener("keydown", (event) => {
      const direction = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
      if (!direction) return;
      keepKey(event);
      choose(model.get("value") + direction * Math.ceil(model.get("value") / 50));
    });

    function mark(size, isDefault) {
      const count = size.toLocaleString("en");
      const element = button(isDefault ? `${count} · best` : count, () => choose(size), "ce-size-mark");
      element.classList.toggle("ce-default", isDefault);
      element.title = isDefault
        ? `The default cut: the community most likely ends after ${count} accounts`
        : `Another natural size: the community may also end after ${count} accounts`;
      element.dataset.size = size;
      return element;
    }

    // Each mark stands over its size, unless it has to make room for the one before it.
    function placeMarks() {
      let free = -20;
      for (const element of marks.querySelectorAll("button")) {
        const middle = share(element.dataset.size) * marks.clientWidth;
        const left = Math.max(middle - element.offsetWidth / 2, free);
        element.style.left = `${left}px`;
        free = left + element.offsetWidth + 3;
      }
    }

    follow(model, ["value"], () => {
      range.value = STEPS * share(model.get("value"));
      readout.textContent = model.get("value").toLocaleString("en");
      range.setAttribute("aria-valuetext", readout.textContent);
    });
    follow(model, ["outlook"], () => {
      const outlook = model.get("outlook");
      const points = outlook.curve.filter(([size]) => size <= model.get("reach"));
      const steps = points.map(([size, height]) => `L${STEPS * share(size)},${100 - 96 * height}`);
      const [first, last] = [points[0], points.at(-1)].map((point) => point && STEPS * share(point[0]));
      area.setAttribute("d", points.length ? `M${first},100${steps.join("")}L${last},100Z` : "");
      track.title = points.length ? "The curve shows how likely the community is to end at each size" : "";
      const lines = outlook.sizes.map((size) => {
        const line = make("span", size === outlook.default ? "ce-size-line ce-default" : "ce-size-line");
        line.style.left = `${100 * share(size)}%`;
        return line;
      });
      marks.replaceChildren(...lines, ...outlook.sizes.map((size) => mark(size, size === outlook.default)));
      placeMarks();
    });
    const watcher = new ResizeObserver(placeMarks);
    watcher.observe(marks);
    return () => watcher.disconnect();
  },
};
