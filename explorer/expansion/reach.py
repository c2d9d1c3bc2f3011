"""How much of the audience the accounts of a community reach."""

import numpy as np

from explorer.graph.graph import Graph, kept_with
from explorer.local.audiences import SketchedAudiences, exact_audiences
from explorer.local.community import Community
from explorer.sketch.coverage import distinct_so_far


def follower_counts(found: Community, rows: np.ndarray) -> np.ndarray:
    if found.graph is None:
        return found.nodes.popularity[rows]
    return exact_audiences(found.graph).sizes(rows)


def is_estimated(found: Community) -> bool:
    return isinstance(found.audiences, SketchedAudiences)


def reach(found: Community, rows: np.ndarray) -> np.ndarray:
    """The number of different followers of each prefix of these rows."""
    if isinstance(found.audiences, SketchedAudiences):
        index = found.audiences.index
        return index.data.reach(index.data.index_rows(rows), exact=index.audience is None)
    assert found.graph is not None
    return distinct_so_far(exact_audiences(found.graph).sets, rows)


def whole_audience(found: Community) -> float | None:
    """Everyone who could be reached; in a bipartite graph, the side opposite the seeds. None if it is not known."""
    if found.graph is None:
        assert isinstance(found.audiences, SketchedAudiences)
        index = found.audiences.index
        return index.audience and index.data.audience_of(index.data.index_rows(found.order[: found.n_seeds]))
    first, second = kept_with(found.graph, _followers_on_each_side)
    seed_is_first = found.order[: found.n_seeds] < found.nodes.split
    if not found.graph.bipartite:
        return second
    return (second if seed_is_first.any() else 0) + (0 if seed_is_first.all() else first)


def _followers_on_each_side(graph: Graph) -> tuple[int, int]:
    follows = exact_audiences(graph).holders.degrees() > 0
    return int(follows[: graph.nodes.split].sum()), int(follows[graph.nodes.split :].sum())
