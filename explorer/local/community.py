"""The answer of a seeded method."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from explorer.errors import InputError, check_count
from explorer.figures.curves import Curves
from explorer.figures.provenance import source_line
from explorer.graph.graph import Graph
from explorer.graph.reasons import Reason
from explorer.graph.results import Ranking, Result
from explorer.graph.types import Id, NodeRef, NodeRefs
from explorer.learning.posterior import Posterior
from explorer.learning.questions import most_doubtful, most_telling, recognisability
from explorer.learning.reasons import reasons_for
from explorer.local.audiences import Audiences
from explorer.local.query import NEEDS_GRAPH, NOBODY
from explorer.local.rank_bands import depth_for
from explorer.local.size_distribution import SizeDistribution
from explorer.local.spot_check import SpotCheck, draw_spot_check
from explorer.measures.space import space_of
from explorer.measures.sweep import best_first_order, conductances, deepest_dips
from explorer.runtime.arrays import frozen
from explorer.runtime.released import keep_released

_MOST_WORK_TO_EXTEND = 5_000_000
_SWEPT_FOR_SIZES = 1000
_MOST_IF_UNJUDGED = 0.1


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Community(Result):
    """What `detect` finds: a `Result` of the members, seeds first.

    The members are the start of a longer `ranking`, which can be `cut` elsewhere, for instance at one of `sizes`.

    Attributes
    ----------
    graph
        None if the community was found in an index alone.
    n_seeds
        How many of the members are seeds.
    default_size
        Where the method itself cuts the ranking.
    work_limit_reached
        Whether `max_work` ended the search early.

    Examples
    --------
    >>> import explorer as ex
    >>> found = ex.detect(ex.datasets.karate(), [1])
    >>> found[0], len(found) in found.sizes
    (1, True)
    """

    graph: Graph | None
    n_seeds: int
    order: np.ndarray  # the members, then the method's runners-up
    work_limit_reached: bool = False
    default_size: int = 0  # where the method itself cuts
    barred: np.ndarray = field(default_factory=lambda: NOBODY)  # the rows labelled no or excluded
    size_distribution: SizeDistribution | None = None  # auto's own; other methods are judged by their sweep
    audiences: Audiences | None = None  # what the accounts were compared by, if not by their links
    order_confidence: np.ndarray | None = None  # auto's, for each of `order`
    misfit_rows: np.ndarray = field(default_factory=lambda: NOBODY)
    posterior: Posterior | None = None  # the learner's, once it has taken over

    @property
    def scores(self) -> np.ndarray:
        """The method's own score of each member. For "auto" it is a confidence from 0 to 1."""
        return self.columns["score"] if "score" in self.columns else frozen(np.ones(len(self)))

    @property
    def confidence(self) -> np.ndarray:
        """The chance that each member belongs, from 0 to 1. Only "auto" has one: for other methods it is NaN."""
        return self.scores if self.method == "auto" else frozen(np.full(len(self), np.nan))

    @property
    def misfits(self) -> tuple[Id, ...]:
        """The seeds and noes that do not fit the others, and may be slips. They stand, but count for little."""
        return tuple(self.nodes.ids_at(self.misfit_rows))

    @property
    def evidence(self) -> dict[str, float]:
        """Each column that was given as evidence, with its share in the ranking. The links have the rest."""
        return {} if self.posterior is None else self.posterior.trust

    def reasons(self, account: NodeRef) -> tuple[Reason, ...]:
        """What each column of `evidence` said about an account.

        Parameters
        ----------
        account
            Its id or name.

        Returns
        -------
        tuple[Reason, ...]
            For each ``column``: the ``trust`` in it, and the account's ``words_for`` and ``words_against``.

        Examples
        --------
        >>> import explorer as ex
        >>> graph = ex.datasets.generated()
        >>> found = ex.detect(graph, graph.communities["Chess"][:3], evidence=["topic"])
        >>> found.reasons(found[5])[0].words_for
        ('games',)
        """
        row = self.nodes.row(account)
        if self.posterior is None or not len(number := self.posterior.accounts.numbers(np.array([row]))):
            return ()
        return reasons_for(self.posterior, int(number[0]))

    @cached_property
    def conductance(self) -> float:
        """The edges that leave the community, over the edge ends on its smaller side. Lower is tighter."""
        return float(self._conductances(self.rows)[-1])

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        """Up to three natural sizes, seeds included, from small to large. `default_size` is one of them."""
        if self.size_distribution is not None:
            return tuple(sorted(self.n_seeds + added for added in self.size_distribution.cuts))
        default = self.default_size or len(self)
        if self.graph is None:
            return (default,)
        dips = deepest_dips(self._conductances(first_rows(self, max(_SWEPT_FOR_SIZES, default))), self.n_seeds)
        return tuple(sorted([default, *[size for size in dips if not 0.8 < size / default < 1.25][:2]]))

    def _source(self) -> str:
        return source_line(self.nodes, self.graph, self.method, tuple(self.evidence))

    def size_curve(self) -> Curves:
        """The curve that `sizes` come from, with the present cut marked.

        For "auto" they lie at its peaks: it shows how likely the community is to end there. For other methods they
        lie in its dips: it shows conductance.

        Returns
        -------
        Curves
            One line, against the number of accounts.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.detect(ex.datasets.karate(), [1]).size_curve().save("sizes.svg")
        """
        if self.size_distribution is None:
            return self.sweep(max(_SWEPT_FOR_SIZES, self.default_size, len(self)))
        sizes, density = self.n_seeds + self.size_distribution.added, self.size_distribution.density()
        point = (len(self), float(np.interp(len(self), sizes, density)))
        labels, limits = ("Members", "Likelihood"), (None, (0.0, 1.0))
        return Curves(
            "Where the community ends",
            labels,
            {self.method: (sizes, density)},
            limits,
            point,
            (True, False),
            source=self._source(),
        )

    def suggest(self, size: int = 1, *, skipped: NodeRefs = ()) -> list[Id]:
        """The accounts whose yes or no would teach most. Give a yes back as a seed, and a no among `negatives`.

        They may be doubtful members as well as outsiders. Well-known accounts come first, as they are easier to judge.

        Parameters
        ----------
        size
            How many. Fewer come back if the ranking runs out.
        skipped
            Accounts not to ask about.

        Returns
        -------
        list[Id]
            Their ids, the most telling first.

        Examples
        --------
        >>> import explorer as ex
        >>> found = ex.detect(ex.datasets.karate(), [1])
        >>> (asked,) = found.suggest()
        >>> asked in ex.detect(found.graph, [1], negatives=[asked]).ranking().ids
        False
        """
        size, skipped = check_count("size", size), self.nodes.rows(skipped)
        asked = NOBODY
        if (posterior := self.posterior) is not None:
            rows = posterior.accounts.rows[posterior.candidates]
            asked = rows[most_telling(posterior, np.isin(rows, self.order) & ~np.isin(rows, skipped), size)]
        if len(asked) < size:
            asked = np.concatenate([asked, self._most_doubtful(size - len(asked), np.concatenate([skipped, asked]))])
        return self.nodes.ids_at(asked)

    def _most_doubtful(self, size: int, skipped: np.ndarray) -> np.ndarray:
        rows = first_rows(self, max(len(self.order), len(self) + size + len(skipped)))[self.n_seeds :]
        if self.size_distribution is None:
            at_the_cut = SizeDistribution(np.array([len(self) - self.n_seeds]), np.ones(1))
            chances = at_the_cut.reach(np.arange(1, len(rows) + 1))
        else:
            chances = confidence_of_first(self, self.n_seeds + len(rows))[self.n_seeds :]
        is_open, n_yes = ~np.isin(rows, skipped), 0 if self.size_distribution is None else self.n_seeds
        rows = rows[is_open]
        return rows[most_doubtful(chances[is_open], recognisability(self.nodes, rows), size, n_yes)]

    def spot_check(self, size: int = 40, *, random_state: int = 0) -> SpotCheck:
        """Draw accounts by chance from inside and outside, to measure the list's precision and recall.

        About two thirds come from inside. Seeds count as members, and neither they nor the accounts that were labelled
        no or excluded are drawn. In a bipartite graph only the seeds' side counts.

        Parameters
        ----------
        size
            How many. If there are fewer to draw from, all are drawn.
        random_state
            Another number gives another draw.

        Returns
        -------
        SpotCheck
            Its ``ids`` are the accounts to judge, and its ``estimate`` takes the answers.

        Examples
        --------
        >>> import explorer as ex
        >>> graph = ex.datasets.generated()
        >>> chess = graph.communities["Chess"]
        >>> check = ex.detect(graph, chess[:3]).spot_check(40)
        >>> low, best, high = check.estimate({account: account in chess for account in check.ids}).precision
        >>> high - low < 0.35
        True
        """
        size, random_state = check_count("size", size), check_count("random_state", random_state, 0)
        ranked = first_rows(self, min(depth_for(len(self)), len(self.nodes)))
        return draw_spot_check(self.nodes, ranked, self.n_seeds, len(self), self.barred, size, random_state)

    def ranking(self, size: int | None = None) -> Ranking:
        """The members, and then those who come nearest to belonging.

        Where the method's own order runs out, the best-tied neighbours follow.

        Parameters
        ----------
        size
            The most accounts to return. By default, about three times as many as there are members.

        Returns
        -------
        Ranking
            Seeds first. A score is 1/rank.

        Examples
        --------
        >>> import explorer as ex
        >>> len(ex.detect(ex.datasets.karate(), [17]).ranking(20))
        20
        """
        order = first_rows(self, 3 * len(self) + 30 if size is None else check_count("size", size))
        columns = {"score": 1 / np.arange(1, len(order) + 1)}
        if self.graph is not None:
            columns["conductance"] = self._conductances(order)
        return Ranking(nodes=self.nodes, rows=order, method=self.method, parameters=self.parameters, columns=columns)

    def sweep(self, size: int | None = None) -> Curves:
        """Conductance along `ranking`, with the present cut marked.

        Parameters
        ----------
        size
            How far along the ranking to go.

        Returns
        -------
        Curves
            One line, against the number of accounts.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.detect(ex.datasets.karate(), [17], "ppr").sweep().save("sweep.svg")
        """
        curve = self._conductances(self.ranking(size).rows)
        line = {self.method: (np.arange(1, len(curve) + 1), curve)}
        return Curves(
            "Sweep",
            ("Members", "Conductance"),
            line,
            (None, (0.0, 1.0)),
            (len(self), self.conductance),
            source=self._source(),
        )

    def cut(self, size: int) -> "Community":
        """The same ranking, cut elsewhere.

        Parameters
        ----------
        size
            How many members to have, seeds included.

        Returns
        -------
        Community
            The first `size` accounts of `ranking`.

        Examples
        --------
        >>> import explorer as ex
        >>> len(ex.detect(ex.datasets.karate(), [17]).cut(10))
        10
        """
        if check_count("size", size) < self.n_seeds:
            raise InputError(f"A cut cannot leave out seeds: size must be at least {self.n_seeds}.")
        order, columns = first_rows(self, max(size, len(self.order))), {}
        if self.size_distribution is not None:
            columns["score"] = confidence_of_first(self, min(size, len(order)))
        return replace(
            self, rows=order[:size], order=order, columns=columns, parameters={**self.parameters, "cut": size}
        )

    def _conductances(self, rows: np.ndarray) -> np.ndarray:
        return conductances(space_of(self._needs_graph()), rows.astype(np.int32))

    def _needs_graph(self) -> Graph:
        if self.graph is None:
            raise InputError(NEEDS_GRAPH)
        return self.graph


def first_rows(found: Community, size: int) -> np.ndarray:
    """The first `size` rows of its ranking. Asking for more never changes those before."""
    if size <= len(found.order):
        return found.order[:size]
    if found.audiences is not None:
        more = found.audiences.nearest(found.order[: found.n_seeds], size + len(found.barred), thorough=True)
        more = more[~np.isin(more, found.order) & ~np.isin(more, found.barred)]
        return np.concatenate([found.order, more])[:size]
    space = space_of(found._needs_graph())
    start, barred = found.order.astype(np.int32), frozen(found.barred)
    return best_first_order(space, start, barred, size, _MOST_WORK_TO_EXTEND)[0].astype(np.int64)


def confidence_of_first(found: Community, size: int) -> np.ndarray:
    """Auto's confidence along `first_rows`. Beyond the accounts that it has judged, it fades away."""
    known = found.order_confidence
    assert known is not None
    beyond = np.arange(len(known) + 1, size + 1)
    return np.concatenate([known[:size], min(known[-1], _MOST_IF_UNJUDGED) * (len(known) / beyond) ** 2])


keep_released(Community, first=first_rows, outlook="size_distribution")
