"""How good a set of accounts is as a community, on the graph whose weights are Jaccard similarities."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Unpack

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.figures.options import FigureChanges, FigureOptions, options_from
from explorer.figures.provenance import Wording, source_line
from explorer.graph.graph import Graph
from explorer.graph.results import Result
from explorer.graph.types import NodeRefs
from explorer.sketch.index import Index
from explorer.sketch.similarity import Estimated, Exact

if TYPE_CHECKING:
    from matplotlib.figure import Figure

METRICS = ("density", "separability", "conductance", "clustering", "cohesiveness", "conductance_ratio")
MOST_MEMBERS = 3000


def goodness_of_weights(inside: np.ndarray, boundary: float, random_state: int = 0) -> dict[str, float]:
    """The six metrics, from the weights among the members (zero diagonal) and the total weight that leaves them.

    >>> found = goodness_of_weights(0.5 - 0.5 * np.eye(3), 0.25)
    >>> found["density"], found["separability"], round(1 / found["conductance"])
    (0.5, 6.0, 13)
    """
    n, total, strengths = len(inside), inside.sum() / 2, inside.sum(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        conductance, cohesiveness = boundary / (2 * total + boundary), _cohesiveness(inside, random_state)
        clustering = np.nan_to_num(((inside @ inside) * inside).sum(axis=1) / (inside.max() * strengths**2)).mean()
        values = (
            total / (n * (n - 1) / 2),
            total / boundary,
            conductance,
            clustering,
            cohesiveness,
            conductance / cohesiveness,
        )
    return dict(zip(METRICS, map(float, values), strict=True))


def _cohesiveness(inside: np.ndarray, random_state: int) -> np.float64:
    """The least conductance of a cut inside the set, over PageRank sweeps from ten starts."""
    strengths = inside.sum(axis=1)
    if not strengths.all():
        return np.float64(0)
    starts = np.random.default_rng(random_state).permutation(len(inside))[:10]
    least = np.inf
    for over_degree in np.linalg.solve(np.diag(strengths) - 0.85 * inside, np.eye(len(inside))[:, starts]).T:
        order = np.argsort(-over_degree, kind="stable")
        volume = np.cumsum(strengths[order])[:-1]
        cut = volume - 2 * np.cumsum(np.tril(inside[np.ix_(order, order)]).sum(axis=1))[:-1]
        least = min(least, (cut / np.minimum(volume, strengths.sum() - volume)).min())
    return np.float64(max(least, 0))


def _member_rows(index: Index, members: NodeRefs) -> np.ndarray:
    if not isinstance(index, Index):
        raise InputError("This needs an Index, for the similarities. Make one with Index.build(graph).")
    return _checked(index.data.account_rows(members, skip_empty=True))


def _checked(rows: np.ndarray) -> np.ndarray:
    if not 2 <= len(rows) <= MOST_MEMBERS:
        raise InputError(f"This needs from 2 to {MOST_MEMBERS:,} accounts that have followers, not {len(rows):,}.")
    return np.sort(rows)


def goodness(index: Index | Graph, members: NodeRefs, *, exact: bool = False) -> pd.Series:
    """Six measures of how much a set looks like a community, on the graph of Jaccard similarities.

    Parameters
    ----------
    index
        An Index, or a Graph, whose exact similarities are then used.
    members
        Their ids or names.
    exact
        Use the graph's own sets, not the signatures. The graph must be at hand.

    Returns
    -------
    Series
        Density, separability, conductance, clustering, cohesiveness and conductance ratio.

    References
    ----------
    Chamberlain, Levy-Kramer and others, *Real-Time Community Detection in Large Social Networks on a Laptop*.

    Examples
    --------
    >>> import explorer as ex
    >>> len(ex.evaluate.goodness(ex.datasets.karate(), [5, 6, 7, 11, 17]))
    6
    """
    similarity: Estimated | Exact
    if isinstance(index, Graph):
        rows = index.nodes.rows(members)
        rows = _checked(rows[index.nodes.popularity[rows] > 0])
        similarity = Exact(index.followers, index.following, np.arange(index.n_nodes))
        near = similarity.overlapping(rows)
    else:
        rows, similarity = _member_rows(index, members), index.data.similarity(exact)
        near = np.arange(len(index)) if index.graph is None else index.data.exact_sets.overlapping(rows)
    inside = similarity.between(rows, rows)
    np.fill_diagonal(inside, 0)
    return pd.Series(
        goodness_of_weights(inside, similarity.to_seeds(np.setdiff1d(near, rows), rows).scores.sum() * len(rows))
    )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Dendrogram(Result):
    """What `dendrogram` gives: a `Result` of the leaves.

    Attributes
    ----------
    linkage
        The tree in scipy's form, over `ids`.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.evaluate.dendrogram(ex.Index.build(ex.datasets.karate()), [5, 6, 7]).linkage.shape
    (2, 4)
    """

    linkage: np.ndarray

    def figure(self, options: FigureOptions | None = None, **changes: Unpack[FigureChanges]) -> "Figure":
        """Draw the tree with matplotlib.

        Parameters
        ----------
        options, **changes
            How to compose the figure: a `FigureOptions`, or its fields as keywords, such as ``width`` and ``title``.

        Returns
        -------
        Figure
            With a name at each leaf.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.evaluate.dendrogram(ex.Index.build(ex.datasets.karate()), [5, 6, 7]).figure().savefig("tree.png", dpi=50)
        """
        from explorer.figures.draw_chart import draw_tree  # loads matplotlib

        wording = Wording("", source=source_line(self.nodes, None, self.method))
        label = "Jaccard distance (average linkage)"
        return draw_tree(self.linkage, self.names, label, wording, options_from(options, changes))


def dendrogram(index: Index, members: NodeRefs, *, exact: bool = False) -> Dendrogram:
    """Average-linkage clustering of any set by Jaccard distance.

    Parameters
    ----------
    index
        The index that knows their followers.
    members
        Their ids or names.
    exact
        Use the graph's own sets, not the signatures. The graph must be at hand.

    Returns
    -------
    Dendrogram
        The tree, which `explorer.save` can draw.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.save(ex.evaluate.dendrogram(ex.Index.build(ex.datasets.karate()), [5, 6, 7, 33, 34]), "tree.svg")
    """
    from scipy.cluster.hierarchy import linkage

    rows = _member_rows(index, members)
    distances = 1 - index.data.similarity(exact).between(rows, rows)[np.triu_indices(len(rows), 1)]
    return Dendrogram(nodes=index.nodes, rows=rows, method="average linkage", linkage=linkage(distances, "average"))
