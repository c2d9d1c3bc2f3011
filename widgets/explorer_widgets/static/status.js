export default {
  render({ model, el }) {
    const text = make("span", "ce-status-text");
    const bar = make("progress", "ce-progress");
    const cancel = button("Cancel", () => model.send({ type: "cancel" }));
    const line = make("div", "", text, bar, cancel);
    line.setAttribute("role", "status");
    el.append(line);
    follow(model, ["line"], () => {
      const { kind, message, share, cancellable } = model.get("line");
      line.className = `ce-status ce-${kind}`;
      text.textContent = message;
      bar.hidden = kind !== "busy";
      cancel.hidden = !cancellable;
      if (share === null) bar.removeAttribute("value");
      else bar.value = share;
    });
  },
};
