"""What the tabs share: the data, the project, its open list and the selection."""

from collections.abc import Callable
from typing import Any

import numpy as np
import traitlets
from traitlets import Bunch

from explorer.ego.labels import labels_in
from explorer.errors import InputError
from explorer.graph.graph import Graph, audience_word
from explorer.graph.types import Id, NodeRefs, PathLike
from explorer.project.data import Data, identity_of, open_data
from explorer.project.project import project_in
from explorer.sketch.index import Index, index_of
from explorer.store.records import Answer
from explorer.store.store import Store, live_list, named_list
from explorer_widgets.lists.kept import Kept
from explorer_widgets.lists.lists import Lists
from explorer_widgets.parts.runner import Runner
from explorer_widgets.stored_overrides import StoredOverrides
from explorer_widgets.work_folder import usual_project


class Session(traitlets.HasTraits):
    """A key is a row of `nodes`. `selection` takes ids or names and holds ids.

    The other traits only show what is in the project, and change after it has: `state` is the open list, and `seeds`
    (with the yeses), `negatives` and `excluded` are its ids.
    """

    work: Any = traitlets.Any()
    state: Any = traitlets.Any()
    seeds: Any = traitlets.Any(())
    negatives: Any = traitlets.Any(())
    excluded: Any = traitlets.Any(())
    selection: Any = traitlets.Any(())

    def __init__(self, source: Data, project: PathLike | None = None, *, or_latest: bool = True) -> None:
        super().__init__()
        self.data = data = open_data(source)
        self.graph = data.graph if isinstance(data, Index) else data
        self.given_index = data if isinstance(data, Index) else None
        self.identity, self.report = identity_of(data), data.report
        self.nodes, self.origin = self.identity.nodes, self.identity.origin
        self.audience_word = audience_word(self.graph, self.nodes)
        path = usual_project(self.identity, self.report.source) if project is None else project
        self.store = store = Store(path, self.identity, or_latest=or_latest or project is None)
        self.project, self.labels = project_in(store, data), labels_in(store)
        self.lists, self.overrides = Lists(store, data), StoredOverrides(store)
        self.kept = Kept(store, self.nodes, hides_earlier=project is None)
        self.quick = Runner()  # for what follows a click. Anything slow has a runner of its own
        self._runners: list[Runner] = []
        self.on_change: list[Callable[[], None]] = []
        self.drawn: Callable[[], None] = lambda: None
        self.show_tab: Callable[[str], None] = lambda name: None
        self.show_circle: Callable[[str, str], None] = self._has_no_friends_tab
        self.labelled: Callable[[], tuple[Any, Any]] = lambda: ((), ())  # the keys labelled yes, and no, in Friends
        self.mapped: tuple[Any, ...] = ()  # the ids on the map
        store.on_change.append(self.catch_up)
        self.catch_up()

    @traitlets.validate("selection")
    def _as_ids(self, proposal: Bunch) -> tuple[Any, ...]:
        return tuple(self.nodes.resolve(proposal.value))

    def catch_up(self) -> None:
        """Show the project as it is on disk."""
        with self.lists.lock:
            self.lists.catch_up()
            before, state = self.state, self.lists.open.state
            self.seeds, self.negatives, self.excluded = map(state.ids, (state.query_seeds, state.noes, state.excluded))
            self.work, self.state = self.store.read(), state
        if state is not before:
            self.changed()

    def accounts(self) -> tuple[tuple[Id, ...], tuple[Id, ...], tuple[Id, ...]]:
        """The seeds, negatives and excluded accounts of one moment, for the worker thread."""
        with self.lists.lock:
            return self.seeds, self.negatives, self.excluded

    def assign(self, name: str, accounts: NodeRefs) -> None:
        rows = self.nodes.rows(accounts, "seed" if name == "seeds" else "account")
        if name == "seeds":
            self.lists.set_seeds(rows)
        elif name == "negatives":
            self.lists.set_negatives(rows)
        else:
            setattr(self.lists.open if name == "excluded" else self, name, self.nodes.ids_at(rows))

    def open_list(self, key: str) -> None:
        record, self.selection = live_list(self.store.read(), key), ()
        if record.observer is None:
            self.lists.open_key(key)
        else:
            self.show_circle(*record.label_key)

    def open_named(self, name: str) -> None:
        self.open_list(named_list(self.store.read(), name).key)

    def _has_no_friends_tab(self, observer: str, circle: str) -> None:
        raise InputError(f"{circle!r} is a circle of friends. Open it in the Friends tab.")

    def index(self) -> Index:
        """The index, built on first use."""
        return index_of(self.needs_graph()) if self.given_index is None else self.given_index

    def needs_graph(self) -> Graph:
        if self.graph is None:
            raise InputError("This needs the graph itself, and only its index is open. Open the edge file under Data.")
        return self.graph

    def changed(self) -> None:
        """Something that a saved view holds has changed."""
        for listener in self.on_change:
            listener()

    def new_runner(self) -> Runner:
        self._runners.append(Runner())
        return self._runners[-1]

    def wait(self, runners: list[Runner] | None = None) -> None:
        """For the quick work, and that of these runners or all."""
        for runner in (self.quick, *(self._runners if runners is None else runners), self.quick):
            runner.wait()

    def stop(self) -> None:
        for runner in self._runners:
            runner.cancel()
        self.quick.wait()

    def selected_keys(self) -> list[int]:
        return self.nodes.rows(self.selection).tolist()

    def select(self, keys: list[int]) -> None:
        self.selection = self.nodes.ids_at(keys)

    def add_seeds(self, keys: list[int]) -> None:
        self.lists.add_seeds(_rows(keys))
        self.selection = ()

    def answer(self, keys: list[int], answer: Answer | None) -> None:
        self.lists.answer(_rows(keys), answer)

    def exclude(self, keys: list[int]) -> None:
        self.lists.exclude(_rows(keys))
        self.selection = ()

    def send_to_map(self, keys: list[int]) -> None:
        """As the seeds of another list. The open one stays as it is."""
        self.lists.start_new()
        self.add_seeds(keys)
        self.show_tab("map")


def _rows(keys: list[int]) -> np.ndarray:
    return np.array(list(dict.fromkeys(keys)), np.int64)
