// Jupyter closes its socket on a message over 10 MB, so a file goes in pieces, each after the last has arrived.
const PIECE = 2 << 20;

export default {
  render({ model, el }) {
    const input = Object.assign(make("input"), { type: "file", hidden: true });
    const choose = button(model.get("label"), () => input.click());
    el.append(choose, input);
    let file = null;
    let ticket = null;

    async function sendFrom(start) {
      const data = await file.slice(start, start + PIECE).arrayBuffer();
      choose.textContent = `${Math.round((100 * start) / Math.max(file.size, 1))}%`;
      model.send({ type: "piece", name: file.name, start, size: file.size, ticket }, undefined, [data]);
    }

    input.addEventListener("change", () => {
      [file, ticket] = [input.files[0], newTicket()];
      if (file) sendFrom(0);
    });
    model.on("msg:custom", (message) => {
      if (message.ticket !== ticket) return;
      if (message.next !== null) return sendFrom(message.next);
      choose.textContent = model.get("label");
      input.value = "";
    });
  },
};
