"""Recommendations and nearest-50 communities for all users, a stretch of users at a time, here or on Dask."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.errors import check_choice, check_count, check_size
from explorer.graph import ids as id_columns
from explorer.graph.adjacency import Adjacency, offsets
from explorer.graph.graph import Graph, check_graph, warn_of_ignored_weights
from explorer.graph.nodes import Nodes
from explorer.graph.results import attribute_frame
from explorer.graph.types import PathLike
from explorer.io.write import write_tables
from explorer.local.neighbourhoods import NO_STRANGERS, strangers_of
from explorer.measures.space import new_space
from explorer.network.centrality import MEASURES
from explorer.network.friends_of_friends import recommend_range
from explorer.network.recommend import RECOMMENDERS
from explorer.network.small_leaders import nearest_range
from explorer.runtime import progress
from explorer.runtime.arrays import frozen
from explorer.runtime.cluster import map_with_shared
from explorer.runtime.files import check_not_an_input

if TYPE_CHECKING:
    import pandas as pd
    from distributed import Client

_ROWS_AT_ONCE = 100_000
_WALKS_AT_ONCE = 1000  # about a second, so that it can be stopped
_FEWEST_STRETCHES = 8  # so that every core has some
_KERNELS: dict[str, Callable[..., tuple[np.ndarray, ...]]] = {"recommend": recommend_range, "nearest": nearest_range}
Stretch = tuple[int, int]


class _Job(NamedTuple):
    """What a worker needs in order to call ``kernel(space, first, last, *arguments)``."""

    kernel: str  # a key of `_KERNELS`: sent itself, a kernel would arrive without its cache
    edges: Adjacency
    arguments: tuple[object, ...]


def recommend_all(
    graph: Graph,
    path: PathLike | None = None,
    *,
    size: int | None = None,
    top: int | None = None,
    method: str = "mutual",
    named: int = 5,
    client: "Client | None" = None,
) -> "pd.DataFrame | None":
    """`recommend` for every user at once.

    Parameters
    ----------
    graph
        The graph.
    path
        A .csv or .parquet file, which is written as the work goes.
    size
        How many to recommend to each; 5 by default.
    top
        An older name for `size`.
    method
        "mutual" friends, "adamic_adar" or "ppr".
    named
        The most mutual friends to list in a row. In CSV, semicolons join them.
    client
        A dask.distributed client, whose workers then share the users.

    Returns
    -------
    DataFrame | None
        A row for each recommendation, or None if `path` is given. A user with none has one row without an id, whose
        ``status`` says whether their own list is private, missing or simply empty.

    References
    ----------
    Chen, Dai, Gao and Yu, *Friendster Network Analysis Final Report*.

    Examples
    --------
    >>> import explorer as ex
    >>> len(ex.recommend_all(ex.datasets.karate(), size=1))
    34
    """
    nodes, size = check_graph(graph).nodes, min(check_size(size, "top", top, 5), graph.n_nodes)
    code = list(RECOMMENDERS).index(check_choice("method", method, RECOMMENDERS))
    job = _Job("recommend", graph.undirected._replace(weights=None), (code, size, check_count("named", named, 0)))
    ids, status = pa.array(nodes.keys), _statuses(graph)
    names = ids if nodes.names is None else pc.coalesce(nodes.names, id_columns.as_text(ids))

    def as_table(stretch: Stretch, found: tuple[np.ndarray, ...]) -> pa.Table:
        users, ranks, best, scores, mutual, shared = found
        none = None if ranks.all() else ranks == 0
        others = pa.array(best, mask=none)
        columns = {"user": ids.take(users), "rank": pa.array(ranks, mask=none), "id": ids.take(others)}
        if nodes.names is not None:
            columns["name"] = names.take(others)
        columns |= {"score": pa.array(scores, mask=none), "mutual": pa.array(mutual, mask=none)}
        columns["mutual_friends"] = _lists(names.take(shared), np.minimum(mutual, named))
        return pa.table(columns | {"status": status.take(users)})

    warn_of_ignored_weights(graph, "recommend_all")
    return _deliver(
        _tables(job, as_table, _WALKS_AT_ONCE if method == "ppr" else _ROWS_AT_ONCE // size, client), path, graph
    )


def nearest_all(
    graph: Graph,
    path: PathLike | None = None,
    *,
    size: int = 50,
    strangers: bool = False,
    client: "Client | None" = None,
) -> "pd.DataFrame | None":
    """Every user's ``detect(..., "nearest")`` community, and who leads it by each centrality.

    Parameters
    ----------
    graph
        The graph.
    path
        A .csv or .parquet file, which is written as the work goes.
    size
        The size of each community.
    strangers
        Follow the report to the letter, which lets in users who share no friend.
    client
        A dask.distributed client, whose workers then share the users.

    Returns
    -------
    DataFrame | None
        A row for each user, or None if `path` is given.

    References
    ----------
    Chen, Dai, Gao and Yu, *Friendster Network Analysis Final Report*.

    Examples
    --------
    >>> import explorer as ex
    >>> len(ex.nearest_all(ex.datasets.karate(), size=5))
    34
    """
    ids, status = pa.array(check_graph(graph).nodes.keys), _statuses(graph)
    size, others = min(check_count("size", size), graph.n_nodes), strangers_of(graph) if strangers else NO_STRANGERS
    job = _Job("nearest", graph.undirected._replace(weights=None), (size, others))

    def as_table(stretch: Stretch, found: tuple[np.ndarray, ...]) -> pa.Table:
        counts, members, leaders, values = found
        users = np.arange(*stretch)
        columns = {"user": ids.take(users), "status": status.take(users), "size": counts}
        unknown = graph.nodes.list_is_hidden[users] & (graph.undirected.degrees()[users] == 0)
        for name, leader, value in zip(MEASURES, leaders, values, strict=True):
            columns |= {f"{name}_leader": ids.take(pa.array(leader, mask=unknown)), name: pa.array(value, mask=unknown)}
        listed = _lists(ids.take(members), counts, unknown)
        return pa.table(columns | {"size": pa.array(counts, mask=unknown), "members": listed})

    warn_of_ignored_weights(graph, "nearest_all")
    return _deliver(_tables(job, as_table, _ROWS_AT_ONCE // size, client), path, graph)


def _run(job: _Job, stretch: Stretch) -> tuple[np.ndarray, ...]:
    arguments = (frozen(each) if isinstance(each, np.ndarray) else each for each in job.arguments)
    return _KERNELS[job.kernel](new_space(job.edges), *stretch, *arguments)


def _tables(
    job: _Job, as_table: Callable[..., pa.Table], users_at_once: int, client: "Client | None"
) -> Iterator[pa.Table]:
    n = job.edges.n_nodes
    step = max(min(users_at_once, math.ceil(n / _FEWEST_STRETCHES)), 1)
    stretches = list(pairwise([*range(0, n, step), n]))
    outcomes = map_with_shared(_run, job, stretches, client)
    with progress.steps("Going through all users", n, unit="users") as advance:
        for stretch, found in zip(stretches, outcomes, strict=True):
            yield as_table(stretch, found)
            advance(stretch[1] - stretch[0])


def _deliver(tables: Iterator[pa.Table], path: PathLike | None, graph: Graph) -> "pd.DataFrame | None":
    if path is None:
        return attribute_frame(pa.concat_tables(tables))
    check_not_an_input(path, graph.nodes.inputs)
    write_tables(tables, path)
    return None


def _lists(values: pa.Array, counts: np.ndarray, missing: np.ndarray | None = None) -> pa.Array:
    return pa.LargeListArray.from_arrays(offsets(counts), values, mask=None if missing is None else pa.array(missing))


def _statuses(graph: Graph) -> pa.Array:
    """ok, no friends, or what the data says of the user's own list: private, notfound, incomplete, or not listed."""
    nodes: Nodes = graph.nodes
    plain = pa.array(["no friends", "ok"], pa.large_string()).take(np.minimum(graph.undirected.degrees(), 1))
    if nodes.attributes is None or "list_status" not in nodes.attributes.column_names:
        return plain.dictionary_encode()
    given = id_columns.as_text(nodes.attributes["list_status"]).fill_null("not listed")
    return pc.if_else(pc.equal(given, "listed"), plain, given).dictionary_encode()
