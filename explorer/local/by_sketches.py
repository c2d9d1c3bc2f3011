"""MS and AC as seeded methods."""

import numpy as np

from explorer.graph.errors import InputError, check_count
from explorer.local.query import Found, Query


def _expand(query: Query, method: str, size: int) -> Found:
    index = query.sketches
    if index is None:
        raise InputError(f"{method!r} needs an index. Pass index=Index.build(graph).")
    if index.graph is not query.graph:
        raise InputError(
            "That index was not built from this graph. Use Index.build(graph), or Index.open(path, graph=graph)."
        )
    rows, scores = np.empty(0, np.int64), np.empty(0)
    if len(indexed := index.indexed(query.seeds)):
        ranking = index.expand(index.nodes.ids_at(indexed), 3 * check_count("size", size), method=method)
        rows, scores = index.kept[ranking.rows], ranking.scores
    order = np.concatenate([query.seeds, rows])
    return Found(
        order, min(max(size, len(query.seeds)), len(order)), 0, np.concatenate([np.ones(len(query.seeds)), scores])
    )


def ms(query: Query, *, size: int = 50) -> Found:
    """The accounts whose followers are most like the seeds'."""
    return _expand(query, "ms", size)


def ac(query: Query, *, size: int = 50) -> Found:
    """Accounts added one at a time, by the likeness of their followers to those of the community so far."""
    return _expand(query, "ac", size)
