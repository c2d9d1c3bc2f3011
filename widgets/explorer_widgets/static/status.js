export default {
  render({ model, el }) {
    const text = make("span", "ce-status-text");
    const doing = make("span", "ce-muted");
    const bar = make("progress", "ce-progress");
    const cancel = button("Cancel", () => model.send({ type: "cancel" }));
    const line = make("div", "", text, doing, bar, cancel);
    line.setAttribute("role", "status");
    el.append(line);
    follow(model, ["line"], () => {
      const { kind, message, busy, share, cancellable } = model.get("line");
      line.className = `ce-status ce-${kind}`;
      text.textContent = text.title = message;
      doing.textContent = busy;
      doing.hidden = kind === "busy" || !busy;
      bar.hidden = !busy;
      cancel.hidden = !cancellable;
      if (share === null) bar.removeAttribute("value");
      else bar.value = share;
    });
  },
};
