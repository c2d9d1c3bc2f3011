const KEYS = { y: "yes", n: "no", s: "skip", u: "undo", z: "undo" };

export default {
  render({ model, el }) {
    const name = make("div", "ce-title ce-name");
    const facts = make("div", "ce-card-facts");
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
      name.textContent = person?.name ?? "…";
      facts.replaceChildren(factList(person?.facts ?? []));
      buttons.slice(0, 3).forEach((element) => (element.disabled = !shown));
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
    card.addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || !KEYS[event.key.toLowerCase()]) return;
      keepKey(event);
      if (!event.repeat) answer(KEYS[event.key.toLowerCase()]);
    });
    el.append(card);
    follow(model, ["person"], () => {
      const person = model.get("person");
      if (unheard && person.heard !== unheard) return;
      unheard = null;
      if (!person.is_held) answered.clear();
      draw(person);
      card.dataset.turn = person.turn;
    });
  },
};
