const KEYS = { y: "yes", n: "no", s: "skip", u: "undo", z: "undo" };

export default {
  render({ model, el }) {
    const name = make("div", "ce-title ce-name");
    const facts = make("div", "ce-facts");
    let answered = null;

    // A key pressed before the next card arrives would label someone whom the user has not seen.
    function answer(what) {
      const { key, turn } = model.get("person");
      card.focus({ preventScroll: true });
      if (what === "undo") return model.send({ type: "undo" });
      if (key === null || turn === answered) return;
      answered = turn;
      model.send({ type: "answer", key, answer: what });
    }

    const buttons = [["Yes", "yes"], ["No", "no"], ["Skip", "skip"], ["Undo", "undo"]].map(([label, what]) => {
      const element = button("", () => answer(what), `ce-button ce-answer ce-${what}`);
      element.append(make("u", "", label[0]), label.slice(1));
      element.setAttribute("aria-label", label);
      return element;
    });
    const question = make("div", "ce-muted");
    const hint = make("span", "ce-muted ce-key-hint");
    const card = make("div", "ce-card tex2jax_ignore mathjax_ignore", question, name, facts, make("div", "ce-answers", ...buttons, hint));
    card.tabIndex = 0;
    card.dataset.lmSuppressShortcuts = "true";
    card.addEventListener("mousedown", (event) => {
      event.stopPropagation(); // or the notebook takes the focus
      card.focus({ preventScroll: true });
    });
    card.addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || event.key.length > 1 || event.key === " ") return;
      keepKey(event);
      if (!event.repeat && KEYS[event.key.toLowerCase()]) answer(KEYS[event.key.toLowerCase()]);
    });
    el.append(card);
    follow(model, ["person"], () => {
      const person = model.get("person");
      question.textContent = person.question;
      name.textContent = person.name;
      facts.replaceChildren(...person.facts.flatMap(([what, value]) => [make("span", "ce-muted", what), make("span", "", value)]));
      buttons.slice(0, 3).forEach((element) => (element.disabled = person.key === null));
      card.dataset.turn = person.turn;
    });
  },
};
