"""Telling which stored work belongs to the data that is open, also after that has changed, grown or moved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from explorer.graph.graph import Graph
from explorer.graph.ids import id_reference
from explorer.graph.nodes import Nodes
from explorer.graph.results import best_first
from explorer.store.records import Sample, Work

_SAMPLED_LINKS, _SAMPLED_ACCOUNTS = 48, 24
_MOST_GROWTH = 4  # beyond this, a few links in common may be chance


@dataclass(frozen=True)
class Identity:
    """`graph` is None for an index alone."""

    nodes: Nodes
    graph: Graph | None
    fingerprint: str
    origin: dict[str, Any] | None

    def find(self, works: Sequence[Work]) -> Work | None:
        """That on the same graph; or else on the same file; or else on data that is much the same."""
        for belongs in (self._is_of_this_graph, self._is_of_this_file, self._is_of_like_data, self._could_be_of_it):
            if (found := next(filter(belongs, works), None)) is not None:
                return found
        return None

    def marked(self, work: Work) -> Work:
        """The work, as belonging to this version of the data too."""
        fingerprints = (*(each for each in work.fingerprints if each != self.fingerprint), self.fingerprint)
        # An index alone knows no links, and says less about where the data is.
        sample = work.sample if self.graph is None and work.sample else self._sample
        return work.with_(origin=self.origin or work.origin, fingerprints=fingerprints, sample=sample)

    def _is_of_this_graph(self, work: Work) -> bool:
        return self.fingerprint in work.fingerprints

    def _is_of_this_file(self, work: Work) -> bool:
        return any(source in _sources_of(work.origin) for source in _sources_of(self.origin))

    def _is_of_like_data(self, work: Work) -> bool:
        sample = work.sample
        if sample is None or not 1 / _MOST_GROWTH <= len(self.nodes) / max(sample.n_accounts, 1) <= _MOST_GROWTH:
            return False
        if sample.links and self.graph is not None:
            return _most([self._has_link(*link) for link in sample.links])
        return _most([self._has_about(account, count) for account, count in sample.followers.items()])

    def _could_be_of_it(self, work: Work) -> bool:
        """The earliest files do not say what data they are about, so their accounts have to."""
        if work.fingerprints:
            return False
        accounts = [account for each in work.live for account in each.accounts]
        return not accounts or _most([self.nodes.find_id(account) >= 0 for account in accounts])

    def _has_link(self, source: str, target: str) -> bool:
        assert self.graph is not None
        one, other, edges = self.nodes.find_id(source), self.nodes.find_id(target), self.graph.following
        return min(one, other) >= 0 and (other in edges.of(one) or one in edges.of(other))

    def _has_about(self, account: str, followers: int) -> bool:
        row = self.nodes.find_id(account)
        return row >= 0 and abs(int(self.nodes.popularity[row]) - followers) <= followers / 5

    @cached_property
    def _sample(self) -> Sample:
        def references(rows: np.ndarray) -> list[str]:
            return [id_reference(node) for node in self.nodes.ids_at(rows)]

        best = best_first(self.nodes.popularity.astype(np.int64), _SAMPLED_ACCOUNTS)
        followers = dict(zip(references(best), self.nodes.popularity[best].tolist(), strict=True))
        if self.graph is None or not len((edges := self.graph.following).indices):
            return Sample(len(self.nodes), (), followers)
        places = np.unique(np.linspace(0, len(edges.indices) - 1, _SAMPLED_LINKS).astype(np.int64))
        sources, targets = edges.indptr.searchsorted(places, "right") - 1, edges.indices[places]
        return Sample(len(self.nodes), tuple(zip(references(sources), references(targets), strict=True)), followers)


def _most(flags: list[bool]) -> bool:
    return sum(flags) > len(flags) / 2


def _sources_of(origin: Mapping[str, Any] | None) -> list[object]:
    if not isinstance(origin, Mapping):
        return []
    return [origin[name] for name in ("dataset", "index", "source") if name in origin] + _sources_of(
        origin.get("graph")
    )
