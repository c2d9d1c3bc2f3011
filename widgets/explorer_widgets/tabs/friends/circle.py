"""One circle of an observer: who is labelled, and who is predicted to be in it."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from explorer.ego.labels import Labels
from explorer.ego.view import EgoView
from explorer.graph.ids import id_reference
from explorer.graph.results import Ranking


class Standing(IntEnum):
    YES = 0
    LIKELY = 1
    UNLIKELY = 2
    NO = 3


class Answers(NamedTuple):
    """Ascending rows of the view, and how many labels are of people outside it."""

    yes: np.ndarray
    no: np.ndarray
    skipped: np.ndarray
    n_outside: int

    @classmethod
    def of(cls, labels: Labels, view: EgoView, circle: str) -> "Answers":
        rows: dict[str | None, list[int]] = {"yes": [], "no": [], "skip": []}
        n_outside = 0
        for label in labels:
            if (label.observer, label.circle) == (id_reference(view.observer), circle):
                row = view.graph.nodes.find_id(label.node)
                if row < 0:
                    n_outside += 1
                else:
                    rows[label.answer].append(row)
        yes, no, skipped = (np.array(sorted(own), np.int64) for own in rows.values())
        return cls(yes, no, skipped, n_outside)

    @property
    def either(self) -> np.ndarray:
        return np.concatenate([self.yes, self.no])


def standings(view: EgoView, labelled: Answers, ranking: Ranking, least: float) -> np.ndarray:
    """Each row's `Standing`, if scores of `least` and above count as in the circle."""
    standing = np.full(view.graph.n_nodes, Standing.UNLIKELY)
    standing[ranking.rows[ranking.scores >= least]] = Standing.LIKELY
    standing[labelled.yes] = Standing.YES
    standing[labelled.no] = Standing.NO
    return standing


def communities_on_offer(view: EgoView) -> list[str]:
    """The known communities to score against: the observer's own, then the largest among their friends."""
    is_friend = np.isin(np.arange(view.graph.n_nodes), view.data.friend_rows)
    sizes = {name: int(is_friend[members].sum()) for name, members in view.graph.truth.items()}
    largest = [name for name in sorted(sizes, key=sizes.__getitem__, reverse=True)[:30] if sizes[name] > 1]
    return list(dict.fromkeys([*view.own_communities(), *largest]))
