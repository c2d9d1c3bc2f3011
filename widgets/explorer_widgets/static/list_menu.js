const LARGEST_IMPORT = 8e6; // bytes; the server drops larger messages

export default {
  render({ model, el }) {
    const send = (type, more = {}) => model.send({ type, ...more });
    const menu = make("div", "ce-lists ce-popover tex2jax_ignore mathjax_ignore");
    const opener = button("", () => {
      menu.hidden = !menu.hidden;
      say({});
      pasting.hidden = true;
    }, "ce-button ce-choices-opener");
    Object.assign(opener, { ariaLabel: "Lists", ariaHasPopup: "true" });
    const name = Object.assign(make("input", "ce-text-box"), { ariaLabel: "Name of this list" });
    name.addEventListener("keydown", (event) => event.key === "Enter" && !event.isComposing && send("rename", { name: name.value }));
    name.addEventListener("change", () => name.value !== model.get("current").name && send("rename", { name: name.value }));
    const [state, actions, remark, entries] = ["ce-muted ce-small", "ce-list-actions", "", "ce-list-entries"].map((style) => make("div", style));
    const pasted = Object.assign(make("textarea", "ce-text-box"), { rows: 4, ariaLabel: "Accounts to paste", placeholder: "Ids or names, one to a line" });
    const pasting = make("div", "ce-pasting", pasted, button("Say yes to these", () => {
      send("paste", { text: pasted.value });
      pasted.value = "";
      pasting.hidden = true;
    }));
    const file = Object.assign(make("input"), { type: "file", hidden: true });
    file.addEventListener("change", async () => {
      const [chosen] = file.files;
      if (chosen?.size > LARGEST_IMPORT) say({ kind: "error", text: "That file is too large to upload here. Use bench.project.import_list(path)." });
      else if (chosen) model.send({ type: "import", name: chosen.name }, undefined, [await chosen.arrayBuffer()]);
      file.value = "";
    });
    menu.append(name, state, actions, pasting, remark, entries, file);
    menu.hidden = true;
    remark.setAttribute("role", "status");
    el.append(make("div", "ce-menu-holder", opener, menu));
    el.style.overflow = "visible";

    function say({ kind, text }) {
      remark.className = `ce-status ce-${kind}`;
      remark.textContent = text ?? "";
      remark.hidden = !text;
    }

    function action(label, title, onClick) {
      return Object.assign(button(label, onClick), { title });
    }

    function entry({ key, name, detail }) {
      const open = button("", () => {
        send("open", { key });
        menu.hidden = true;
      }, "ce-list-entry");
      open.append(make("span", "ce-name", name), make("span", "ce-muted ce-small", detail));
      open.ariaCurrent = key === model.get("current").key;
      const remove = button("×", () => send("delete", { key }), "ce-remove");
      remove.title = remove.ariaLabel = `Delete ${name}`;
      return make("div", "ce-list-line", open, remove);
    }

    function deletedEntry({ key, name }) {
      const undo = Object.assign(button("Undo", () => send("undelete", { key }), "ce-link"), { ariaLabel: `Bring back ${name}` });
      return make("div", "ce-list-line", make("span", "ce-name ce-muted", `Deleted: ${name}`), undo);
    }

    follow(model, ["current", "entries", "deleted"], () => {
      const current = model.get("current");
      const hadFocus = entries.contains(document.activeElement) || actions.contains(document.activeElement);
      opener.replaceChildren(make("span", "ce-name", current.name), " ▾");
      opener.title = current.name;
      if (document.activeElement !== name || name.dataset.key !== current.key) name.value = current.name;
      name.dataset.key = current.key;
      state.textContent = current.is_kept ? "Kept: only your own answers change its members."
        : current.is_saved ? "Every change is saved as you make it." : "It is saved once you name it or give an answer.";
      actions.replaceChildren(
        action("New", "Start another list", () => {
          send("new");
          menu.hidden = true;
        }),
        action("Copy", "Work on a copy of this list", () => send("copy")),
        action("Paste…", "Add accounts to this list", () => {
          pasting.hidden = !pasting.hidden;
          pasted.focus();
        }),
        action("Import…", "Make a list from a file", () => file.click()),
        ...(current.is_kept ? [
          action("Update", "Keep the members that the model gives now", () => send("update")),
          action("Make live", "Let the model change its members again", () => send("release")),
        ] : []),
      );
      entries.replaceChildren(...model.get("entries").map(entry), ...model.get("deleted").map(deletedEntry));
      if (hadFocus && !menu.hidden) name.focus({ preventScroll: true });
    });
    model.on("change:remark", () => {
      say(model.get("remark"));
      if (model.get("remark").kind === "error") menu.hidden = false;
    });

    const listening = new AbortController();
    const look = ({ target }) => target.matches?.(".ce-root") && target.contains(el) && isLive(el) && send("look");
    window.addEventListener("pointerenter", look, { capture: true, signal: listening.signal });
    const stop = closesItself(menu, el);
    return () => {
      listening.abort();
      stop();
    };
  },
};
