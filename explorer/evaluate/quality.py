"""How good a set of accounts is as a community, on the graph whose weights are Jaccard similarities."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from explorer.graph.errors import InputError
from explorer.graph.graph import Graph
from explorer.graph.results import Result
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


def _cohesiveness(inside: np.ndarray, random_state: int) -> Any:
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


def _member_rows(index: Index, members: Any) -> np.ndarray:
    if not isinstance(index, Index):
        raise InputError("This needs an Index, for the similarities. Make one with Index.build(graph).")
    return _checked(index.account_rows(members, skip_empty=True))


def _checked(rows: np.ndarray) -> np.ndarray:
    if not 2 <= len(rows) <= MOST_MEMBERS:
        raise InputError(f"This needs from 2 to {MOST_MEMBERS:,} accounts that have followers, not {len(rows):,}.")
    return np.sort(rows)


def goodness(index: Index | Graph, members: Any, *, exact: bool = False) -> pd.Series:
    """Density, separability, conductance, clustering, cohesiveness and conductance ratio of any set.

    Given a Graph in place of an Index, it uses the exact similarities of followers.
    """
    similarity: Estimated | Exact
    if isinstance(index, Graph):
        rows = index.nodes.rows(members)
        rows = _checked(rows[index.nodes.popularity[rows] > 0])
        similarity = Exact(index.followers, index.following, np.arange(index.n_nodes))
        near = similarity.overlapping(rows)
    else:
        rows, similarity = _member_rows(index, members), index.similarity(exact)
        near = np.arange(len(index)) if index.graph is None else index.exact_sets.overlapping(rows)
    inside = similarity.between(rows, rows)
    np.fill_diagonal(inside, 0)
    return pd.Series(
        goodness_of_weights(inside, similarity.to_seeds(np.setdiff1d(near, rows), rows).scores.sum() * len(rows))
    )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Dendrogram(Result):
    """`linkage` is in scipy's form, over `ids`."""

    linkage: np.ndarray

    def figure(self) -> "Figure":
        from matplotlib.figure import Figure
        from scipy.cluster import hierarchy

        from explorer.figures.fonts import families_for
        from explorer.figures.palette import COLOURS
        from explorer.graph.errors import shorten
        from explorer.io.write import printable

        figure = Figure(figsize=(7, min(1 + 0.16 * len(self), 80)), layout="constrained", facecolor="white")
        axes = figure.add_subplot(xlabel="Jaccard distance (average linkage)")
        tree = hierarchy.dendrogram(self.linkage, no_plot=True)
        for places, heights in zip(tree["icoord"], tree["dcoord"], strict=True):
            axes.plot(heights, places, color=COLOURS[0], linewidth=0.9)
        names = [shorten(printable(self.names[leaf]), 40) for leaf in tree["leaves"]]
        axes.set_yticks(
            5 + 10 * np.arange(len(self)), names, fontsize=7, fontfamily=families_for(names), parse_math=False
        )
        axes.margins(0, 0.01)
        axes.spines[["top", "right", "left"]].set_visible(False)
        return figure


def dendrogram(index: Index, members: Any, *, exact: bool = False) -> Dendrogram:
    """Average-linkage clustering of any set by Jaccard distance. Draw it with `figure()` or `explorer.save`."""
    from scipy.cluster.hierarchy import linkage

    rows = _member_rows(index, members)
    distances = 1 - index.similarity(exact).between(rows, rows)[np.triu_indices(len(rows), 1)]
    return Dendrogram(nodes=index.nodes, rows=rows, method="average linkage", linkage=linkage(distances, "average"))
