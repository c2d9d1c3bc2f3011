// Gives a function that makes the download buttons of one offer. The kernel makes the file, and the browser saves it.
function downloader(model, onRequest = () => {}) {
  const waiting = new Set();
  model.on("msg:custom", (message, buffers) => {
    if (!waiting.delete(message.ticket) || !message.file) return;
    const link = Object.assign(make("a"), { href: URL.createObjectURL(new Blob(buffers)), download: message.file });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });

  function request(name, format) {
    const ticket = newTicket();
    waiting.add(ticket);
    onRequest();
    model.send({ type: "export", name, format, ticket });
  }

  return ({ name, formats }) => make("span", "ce-joined", ...formats.map((format) => {
    const element = button(format === "graphml" ? "GraphML" : format.toUpperCase(), () => request(name, format));
    return Object.assign(element, { title: `Download ${name.toLowerCase()} as .${format}` });
  }));
}
