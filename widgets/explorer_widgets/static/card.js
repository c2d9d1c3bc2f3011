const KEYS = { y: "yes", n: "no", s: "skip", u: "undo", z: "undo" };

export default {
  render({ model, el }) {
    const name = make("div", "ce-title ce-name");
    const link = Object.assign(make("a", "ce-link ce-name"), { target: "_blank", rel: "noopener noreferrer" });
    const [bio, attributes, facts] = ["ce-bio", "ce-attributes", "ce-card-facts"].map((style) => make("div", style));
    const note = Object.assign(make("input", "ce-note"), { placeholder: "Note", ariaLabel: "Note" });
    let noteIsAbout = null;
    note.addEventListener("input", () => (noteIsAbout ??= shown?.key));
    note.addEventListener("change", () => {
      if (noteIsAbout != null) model.send({ type: "note", key: noteIsAbout, text: note.value });
      noteIsAbout = null;
    });
    note.addEventListener("keydown", (event) => event.key === "Enter" && !event.isComposing && card.focus({ preventScroll: true }));
    // The next few people come with each card, so that the one after an answer is on show at once. No key is then
    // dropped, and none labels someone whom the user has not seen.
    let shown = null;
    let unheard = null; // the last message that the kernel has yet to take in
    const answered = new Set();
    const nextUp = () => [model.get("person"), ...model.get("person").next].find(({ key }) => key !== null && !answered.has(key));

    function answer(what) {
      card.focus({ preventScroll: true });
      if (what !== "undo" && !shown) return;
      unheard = newTicket();
      if (what === "undo") {
        model.send({ type: "undo", ticket: unheard });
        return draw(null);
      }
      const { key } = shown;
      answered.add(key);
      draw(nextUp());
      model.send({ type: "answer", key, answer: what, showing: shown?.key ?? null, ticket: unheard });
    }

    function draw(person) {
      shown = person?.key == null ? null : person;
      question.textContent = model.get("person").question;
      name.textContent = name.title = person?.name ?? "…";
      link.hidden = !person?.link;
      if (person?.link) Object.assign(link, { href: person.link.address, title: person.link.address, textContent: `${person.link.text} ↗` });
      bio.textContent = bio.title = person?.bio ?? "";
      const pairs = person?.attributes ?? [];
      attributes.replaceChildren(...pairs.map(([what, value]) => make("span", "", make("span", "ce-muted", `${what} `), value)));
      attributes.title = pairs.map((pair) => pair.join(": ")).join("\n");
      facts.replaceChildren(...(person?.facts ?? []).map(([what, value]) => {
        const line = make("div", "ce-name", make("span", "ce-muted", `${what} `), value);
        return Object.assign(line, { title: line.textContent });
      }));
      note.disabled = !shown;
      if (noteIsAbout === null) note.value = person?.note ?? "";
      buttons.slice(0, 3).forEach((element) => (element.disabled = !shown));
    }

    const buttons = [["Yes", "yes"], ["No", "no"], ["Skip", "skip"], ["Undo", "undo"]].map(([label, what]) => {
      const element = button("", () => answer(what), `ce-button ce-answer ce-${what}`);
      element.append(make("u", "", label[0]), label.slice(1));
      element.setAttribute("aria-label", label);
      return element;
    });
    const question = make("span", "ce-name");
    const card = make(
      "div",
      "ce-card tex2jax_ignore mathjax_ignore",
      make("div", "ce-card-line ce-muted ce-small", question, make("span", "ce-key-hint")),
      make("div", "ce-card-line", name, link),
      make("div", "ce-card-body", bio, attributes, facts),
      make("div", "ce-answers", ...buttons, note),
    );
    card.tabIndex = 0;
    card.addEventListener("keydown", (event) => {
      if (event.target === note || event.ctrlKey || event.metaKey || event.altKey || !KEYS[event.key.toLowerCase()]) return;
      keepKey(event);
      if (!event.repeat) answer(KEYS[event.key.toLowerCase()]);
    });
    el.append(card);
    follow(model, ["person"], () => {
      const person = model.get("person");
      if (unheard && person.heard !== unheard) return;
      if (noteIsAbout !== null && person.key !== noteIsAbout) return; // not while a note is being typed
      unheard = null;
      if (!person.is_held) answered.clear();
      draw(person);
      card.dataset.turn = person.turn;
    });
  },
};
