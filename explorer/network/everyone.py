"""Recommendations and nearest-50 communities for all users, a stretch of users at a time, here or on Dask."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.graph import ids as id_columns
from explorer.graph.adjacency import Adjacency, frozen, offsets
from explorer.graph.errors import check_choice, check_count
from explorer.graph.graph import Graph, check_graph
from explorer.graph.nodes import Nodes
from explorer.graph.results import attribute_frame
from explorer.io.write import write_tables
from explorer.local.neighbourhoods import NO_STRANGERS, strangers_of
from explorer.local.query import new_space
from explorer.network.centrality import MEASURES
from explorer.network.recommend import RECOMMENDERS, recommend_range
from explorer.network.small_leaders import nearest_range
from explorer.runtime import progress
from explorer.runtime.cluster import map_with_shared
from explorer.runtime.files import PathLike

_ROWS_AT_ONCE = 100_000
Stretch = tuple[int, int]


def recommend_all(
    graph: Graph,
    path: PathLike | None = None,
    *,
    top: int = 5,
    method: str = "mutual",
    named: int = 5,
    client: Any = None,
) -> Any:
    """`recommend` for every user: a DataFrame, or with `path` a .csv or .parquet file written as it goes.

    Up to `named` mutual friends are listed in a row (in CSV, joined by semicolons). A user with no recommendation
    has one row without an id;
    ``status`` says whether their own list is private, missing or simply empty.
    """
    nodes, code = check_graph(graph).nodes, list(RECOMMENDERS).index(check_choice("method", method, RECOMMENDERS))
    settings = (code, min(check_count("top", top), graph.n_nodes), check_count("named", named, 0))
    ids, status = pa.array(nodes.keys), _statuses(graph)
    names = ids if nodes.names is None else pc.coalesce(nodes.names, id_columns.as_text(ids))

    def as_table(stretch: Stretch, found: tuple[np.ndarray, ...]) -> pa.Table:
        users, ranks, best, scores, mutual, shared = found
        none = None if ranks.all() else ranks == 0
        others = pa.array(best, mask=none)
        columns = {"user": ids.take(users), "rank": pa.array(ranks, mask=none), "id": ids.take(others)}
        columns |= {} if nodes.names is None else {"name": names.take(others)}
        columns |= {"score": pa.array(scores, mask=none), "mutual": pa.array(mutual, mask=none)}
        columns["mutual_friends"] = _lists(names.take(shared), np.minimum(mutual, named))
        return pa.table(columns | {"status": status.take(users)})

    return _deliver(_tables(graph, _recommend_stretch, settings, as_table, _ROWS_AT_ONCE // settings[1], client), path)


def nearest_all(
    graph: Graph, path: PathLike | None = None, *, size: int = 50, strangers: bool = False, client: Any = None
) -> Any:
    """Each user's ``detect(..., "nearest")`` community and who leads it by each centrality. See `recommend_all`."""
    ids, status = pa.array(check_graph(graph).nodes.keys), _statuses(graph)
    settings = (min(check_count("size", size), graph.n_nodes), strangers_of(graph) if strangers else NO_STRANGERS)

    def as_table(stretch: Stretch, found: tuple[np.ndarray, ...]) -> pa.Table:
        counts, members, leaders, values = found
        users = np.arange(*stretch)
        columns = {"user": ids.take(users), "status": status.take(users), "size": counts}
        unknown = graph.nodes.list_is_hidden[users] & (graph.undirected.degrees()[users] == 0)
        for name, leader, value in zip(MEASURES, leaders, values, strict=True):
            columns |= {f"{name}_leader": ids.take(pa.array(leader, mask=unknown)), name: pa.array(value, mask=unknown)}
        listed = _lists(ids.take(members), counts, unknown)
        return pa.table(columns | {"size": pa.array(counts, mask=unknown), "members": listed})

    return _deliver(_tables(graph, _nearest_stretch, settings, as_table, _ROWS_AT_ONCE // settings[0], client), path)


def _recommend_stretch(shared: tuple[Adjacency, tuple[Any, ...]], stretch: Stretch) -> tuple[np.ndarray, ...]:
    return recommend_range(new_space(shared[0]), *stretch, *shared[1])


def _nearest_stretch(shared: tuple[Adjacency, tuple[Any, ...]], stretch: Stretch) -> tuple[np.ndarray, ...]:
    return nearest_range(new_space(shared[0]), *stretch, shared[1][0], frozen(shared[1][1]))


def _tables(
    graph: Graph,
    work: Callable[..., Any],
    settings: tuple[Any, ...],
    as_table: Callable[..., pa.Table],
    users: int,
    client: Any,
) -> Iterator[pa.Table]:
    step = max(min(users, -(-graph.n_nodes // 8)), 1)
    stretches = list(pairwise([*range(0, graph.n_nodes, step), graph.n_nodes]))
    outcomes = map_with_shared(work, (graph.undirected._replace(weights=None), settings), stretches, client)
    with progress.steps("Going through all users", graph.n_nodes, unit="users") as advance:
        for stretch, found in zip(stretches, outcomes, strict=True):
            yield as_table(stretch, found)
            advance(stretch[1] - stretch[0])


def _deliver(tables: Iterator[pa.Table], path: PathLike | None) -> Any:
    return attribute_frame(pa.concat_tables(tables)) if path is None else write_tables(tables, path)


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
