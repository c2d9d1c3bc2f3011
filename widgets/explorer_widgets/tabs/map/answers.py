"""The Map's answers: yes, no and skip, kept in step with the session's seeds and with the label file."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from traitlets import Bunch

from explorer.ego.label import Label
from explorer.graph.errors import InputError, check_choice
from explorer.graph.ids import id_reference
from explorer.graph.types import Id
from explorer.store.records import ANSWERS
from explorer_widgets.session import Session

OBSERVER = "(map)"  # in the label file, where a friend's label has the observer's id


class _State(NamedTuple):
    seeds: tuple[Id, ...]
    negatives: tuple[Id, ...]
    skipped: tuple[Id, ...]
    excluded: tuple[Id, ...]


class Answers:
    """A yes is a seed, and a no is one of the session's `negatives`.

    Answers belong to a search, which lasts for as long as one seed is kept from each change to the next. They are
    filed under its first seed, the `anchor`, and come back when a search starts from that seed again.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self.anchor: Id | None = None
        self.skipped: tuple[Id, ...] = ()
        self.brought_back = 0  # how many answers the search started with
        self._said_yes: set[Id] = set()  # seeds that were typed in are not answers
        self._filed: dict[Id, str] = {}
        self._undo: list[tuple[_State, list[Id]]] = []
        self._is_busy = False
        session.observe(self._seeds_changed, "seeds")
        session.observe(self._negatives_changed, "negatives")

    def give(self, accounts: list[Id], answer: str | None) -> None:
        """Answer for these accounts, or with None take their answers back. It is on disk before it takes effect."""
        answer = None if answer is None else check_choice("label", answer, ANSWERS)
        before = self._state()
        if not before.seeds and answer != "yes":
            raise InputError("Pick a seed first: an answer says whether an account belongs with the seeds.")
        seeds, negatives, skipped, excluded = (tuple(node for node in own if node not in accounts) for own in before)
        if answer == "yes":
            seeds = tuple(dict.fromkeys([*before.seeds, *accounts]))
        elif answer == "no":
            negatives += tuple(accounts)
        else:  # neither unseats a seed that was typed in, and a skip unseats none
            is_taken_back = set(accounts) & self._said_yes if answer is None else set()
            seeds, excluded = tuple(node for node in before.seeds if node not in is_taken_back), before.excluded
            skipped += tuple(node for node in accounts if answer and node not in seeds)
        if not seeds:
            name = self._session.nodes.describe(self._session.nodes.row(before.seeds[-1]))
            raise InputError(f"{name} is the last seed, and a map needs one. Add another seed first.")
        if not before.seeds:
            self._session.seeds = seeds
            return
        self._said_yes |= set(seeds) - set(before.seeds)
        self._move_to(_State(seeds, negatives, skipped, excluded))
        self._undo.append((before, accounts))

    def undo(self) -> list[Id]:
        """Take back the last answer, and give the accounts that it was about. Later changes to others stay."""
        if not self._undo:
            return []
        before, accounts = self._undo[-1]
        lists = []
        for now, then in zip(self._state(), before, strict=True):
            kept = [node for node in now if node not in accounts or node in then]
            lists.append(tuple(dict.fromkeys([*kept, *(node for node in then if node in accounts)])))
        self._move_to(_State(*lists))
        self._undo.pop()
        return accounts

    def go_to(self, seeds: tuple[Id, ...], negatives: tuple[Id, ...], excluded: tuple[Id, ...]) -> None:
        """For the history: exactly these lists, in this search or in another."""
        if not set(seeds) & set(self._session.seeds):
            self._open(seeds[0] if seeds else None)
        self._move_to(_State(seeds, negatives, self.skipped, excluded))

    def saved(self) -> dict[str, Any]:
        answers = {id_reference(node): answer for node, answer in self._filed.items()}
        return {"anchor": None if self.anchor is None else id_reference(self.anchor), "answers": answers}

    def restore(self, anchor: str | None, answers: Mapping[str, str]) -> None:
        """Continue a saved search. Where the label file has heard of an account since, it wins."""
        if anchor is None:
            return
        nodes = self._session.nodes
        (anchor_id,) = nodes.resolve(anchor)
        checked = {node: check_choice("label", answer, ANSWERS) for node, answer in answers.items()}
        self._session.labels.restore(Label(OBSERVER, _circle(anchor_id), *each) for each in checked.items())
        typed_in = tuple(node for node in self._session.seeds if checked.get(id_reference(node)) != "yes")
        self._start(anchor_id, typed_in)

    def _seeds_changed(self, change: Bunch) -> None:
        if self._is_busy:
            return
        if set(change.new) & set(change.old):
            negatives = tuple(node for node in self._session.negatives if node not in change.new)
            self._move_to(self._state()._replace(negatives=negatives))
        else:
            self._start(change.new[0] if change.new else None, change.new)

    def _negatives_changed(self, _: object) -> None:
        if not self._is_busy:
            self._file(self._state())

    def _start(self, anchor: Id | None, seeds: tuple[Id, ...]) -> None:
        self._open(anchor)
        earlier = {answer: [node for node in self._filed if self._filed[node] == answer] for answer in ANSWERS}
        negatives = tuple(node for node in earlier["no"] if node not in seeds)
        seeds = tuple(dict.fromkeys([*seeds, *earlier["yes"]]))
        self._move_to(_State(seeds, negatives, tuple(earlier["skip"]), self._session.excluded))
        self.brought_back = len(earlier["yes"]) + len(negatives)

    def _open(self, anchor: Id | None) -> None:
        """Leave the present search as it is on disk, and read what is known of this one."""
        self.anchor, self.skipped, self._undo, self._filed = anchor, (), [], {}
        nodes = self._session.nodes
        for label in self._session.labels if anchor is not None else ():
            if label[:2] == (OBSERVER, _circle(anchor)) and (row := nodes.find_id(label.node)) >= 0:
                self._filed[nodes.ids_at([row])[0]] = str(label.answer)
        self._said_yes = {node for node, answer in self._filed.items() if answer == "yes"}

    def _state(self) -> _State:
        return _State(self._session.seeds, self._session.negatives, self.skipped, self._session.excluded)

    def _move_to(self, state: _State) -> None:
        self._file(state)
        self.skipped, self.brought_back = state.skipped, 0
        with self._busy():
            self._session.set_lists(state.seeds, state.negatives, state.excluded)

    def _file(self, state: _State) -> None:
        """Write the answers that differ from those written before."""
        if self.anchor is None:
            return
        answers = dict.fromkeys((node for node in state.skipped if node not in state.seeds), "skip")
        answers |= dict.fromkeys(state.negatives, "no")
        answers |= {node: "yes" for node in state.seeds if node in self._said_yes}
        changed = [node for node in self._filed | answers if self._filed.get(node) != answers.get(node)]
        labels = [Label(OBSERVER, _circle(self.anchor), id_reference(node), answers.get(node)) for node in changed]
        self._session.labels.record(labels, undoable=False)
        self._filed = answers

    @contextmanager
    def _busy(self) -> Iterator[None]:
        was, self._is_busy = self._is_busy, True
        try:
            yield
        finally:
            self._is_busy = was


def _circle(anchor: Id | None) -> str:
    return f"Around {id_reference(anchor)}"
