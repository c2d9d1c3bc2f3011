"""Examples for fitting the learner: simulated users who answer its questions, on graphs whose communities are known."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import explorer as ex
from benchmarks import planted, suite
from benchmarks.fit_auto import GENERATORS
from benchmarks.left_out import GENERATED
from explorer.ego.view import EgoView
from explorer.graph.graph import Graph
from explorer.graph.types import Circle
from explorer.learning.measuring import Measured
from explorer.learning.model import Task
from explorer.local.auto.choice import audiences_for
from explorer.local.auto.first_confidence import confidence_features
from explorer.local.auto.first_ranking import first_ranking
from explorer.local.community import Community
from explorer.local.query import Query
from explorer.sketch.index import Index

_SEED_COUNTS = {1: 0.15, 2: 0.1, 3: 0.55, 5: 0.12, 10: 0.08}
_BATCHES = (1, 1, 2, 2, 2, 2, 3, 3, 4, 5, 5, 7, 8, 7, 8)  # of questions: 60 in all
_SLIPPING_USERS, _SLIPS = 0.2, 0.1
_ACCOUNTS_KEPT = 128


class Setting(NamedTuple):
    """A real graph's name or a generator's, how it is read, and how many users work on it."""

    source: str
    way: str
    users: int

    @property
    def family(self) -> str:
        return suite.family_of(self.source) if self.source in (*suite.SOURCES, suite.GENRES) else GENERATED


class State(NamedTuple):
    """The learner's input after some answers, with a sample of the other accounts and what each counts for."""

    task: Task
    labelled: Measured
    sampled: Measured
    is_member: np.ndarray
    weights: np.ndarray


def settings() -> list[Setting]:
    real, with_text = [*suite.SUITE, *suite.WITH_TEXT], list(suite.WITH_TEXT)
    generators = [make.__name__ for make in GENERATORS]
    return [
        *(Setting(name, "links", 12) for name in [*real, suite.GENRES]),
        *(Setting(name, "directed", 4) for name in real if suite.SOURCES[name].directed),
        *(Setting(name, "index", 2) for name in real if name != "dblp"),
        *(Setting(name, way, users) for name in with_text for way, users in (("text", 20), ("text, useless", 4))),
        *(Setting(name, "useless", 3) for name in real if name != "dblp"),
        *(Setting(name, way, 3) for name in generators for way in ("links", "links", "text", "text", "text, useless")),
        *(Setting(name, "text, unseen by links", 3) for name in generators),
    ]


class Users:
    def __init__(self, setting: Setting, seed: int) -> None:
        self._random = random = np.random.default_rng(seed)
        graph = _graph_of(setting, random)
        if "useless" in setting.way:
            graph = planted.with_column(graph, "useless", planted.useless_column(graph, random))
        self.evidence = [name for name in ("text", "useless") if name in setting.way]
        self.data: Graph | Index = graph
        if setting.way == "index":
            index = ex.Index.build(graph)
            self.data = ex.Index(index.data.sketches, links=index.data.links)
        self._graph, self._known = graph, [rows for rows in graph.truth.values() if len(rows) >= 6]

    def _wish(self) -> tuple[np.ndarray, np.ndarray]:
        truth = self._known[self._random.integers(len(self._known))]
        count = self._random.choice(list(_SEED_COUNTS), p=list(_SEED_COUNTS.values()))
        return truth, np.sort(self._random.choice(truth, min(count, len(truth) // 2), replace=False))

    def first_answer(self) -> tuple[dict[str, np.ndarray], np.ndarray, np.ndarray]:
        """The features of a sample of one first ranking, who of it is a member, and what each counts for."""
        (truth, seeds), index = self._wish(), self.data if isinstance(self.data, Index) else None
        query = Query(None if index else self._graph, seeds, sketches=index)
        first = first_ranking(query, audiences_for(query.graph_at_hand, index, seeds), seeds, outvote=True)
        kept, weights = self._sample(len(first.rows), first.sizes.cuts[0])
        features = {name: values[kept] for name, values in confidence_features(first).items()}
        return features, np.isin(first.rows[kept], truth), weights

    def session(self, batches: tuple[int, ...] = _BATCHES) -> Iterator[State]:
        """One user's work, at about every other step. They answer so many questions at each."""
        (truth, seeds), nodes, random = self._wish(), self._graph.nodes, self._random
        yes, no, slips = nodes.ids_at(seeds), [], _SLIPS * (random.random() < _SLIPPING_USERS)
        for step, count in enumerate((*batches, 1)):
            found = ex.detect(self.data, yes, negatives=no, evidence=self.evidence)
            if found.posterior is not None and len(found.posterior.chances) and (not step or random.random() < 0.5):
                yield self._state(found, truth)
            for asked in found.suggest(count):
                (yes if (nodes.row(asked) in truth) != (random.random() < slips) else no).append(asked)

    def _state(self, found: Community, truth: np.ndarray) -> State:
        posterior = found.posterior
        assert posterior is not None
        kept, weights = self._sample(len(posterior.candidates), len(found) - found.n_seeds)
        measurer, some = posterior.measurer, posterior.candidates[kept]
        is_member = np.isin(posterior.accounts.rows[some], truth)
        return State(posterior.task, measurer.measure_labelled(), measurer.measure(some), is_member, weights)

    def _sample(self, ranked: int, cut: int) -> tuple[np.ndarray, np.ndarray]:
        """Places in a ranking, mostly from its start. A query counts about the same whatever the size of its answer."""
        chances = (np.arange(ranked) + 0.7 * cut + 5.0) ** -1.3
        for _ in range(6):
            chances = np.minimum(chances * _ACCOUNTS_KEPT / max(chances.sum(), 1e-9), 1)
        kept = np.flatnonzero(self._random.random(ranked) < chances)
        return kept, 1 / chances[kept] / (cut + 25)


def friends_sessions(view: EgoView, truth: Circle | None, random: np.random.Generator) -> list[State]:
    """One user who sorts their friends, at three moments. A third of them label whom they like."""
    is_member, states = view.truth_mask(truth), []
    members = view.friend_rows[is_member[view.friend_rows]]
    if not 8 <= len(members) <= len(view.friend_rows) - 8:
        return []
    yes, no = random.choice(members, random.choice([1, 3, 3, 5]), replace=False), members[:0]
    order = "random" if random.random() < 1 / 3 else "suggested"
    for step, count in enumerate((2, 2, 3, 3, 5, 8)):
        labels = {"positives": view.graph.nodes.ids_at(yes), "negatives": view.graph.nodes.ids_at(no)}
        asked = view.view_rows(view.suggest(size=count, order=order, **labels))
        yes, no = np.append(yes, asked[is_member[asked]]), np.append(no, asked[~is_member[asked]])
        if step % 2 and (posterior := view._model.posterior(yes, no)) and len(posterior.candidates):
            some, measurer = random.permutation(posterior.candidates)[:_ACCOUNTS_KEPT], posterior.measurer
            sampled = (
                measurer.measure(some),
                is_member[posterior.accounts.rows[some]],
                np.full(len(some), 3 / len(some)),
            )
            states.append(State(posterior.task, measurer.measure_labelled(), *sampled))
    return states


def _graph_of(setting: Setting, random: np.random.Generator) -> Graph:
    if setting.family != GENERATED:
        return suite.load(setting.source, directed=setting.way == "directed")
    while True:
        try:
            graph = planted.mislabelled(getattr(planted, setting.source)(random), random.uniform(0, 0.15), random)
        except ex.InputError:  # no LFR graph has these settings
            continue
        graph = planted.split_unseen(graph, random) if "unseen" in setting.way else graph
        if max(map(len, graph.truth.values())) < 6:
            continue
        return planted.with_column(graph, "text", planted.bios(graph, random)) if "text" in setting.way else graph
