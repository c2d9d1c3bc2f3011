"""MS and AC as seeded methods."""

import numpy as np

from explorer.errors import check_count
from explorer.local.audiences import SketchedAudiences
from explorer.local.query import Found, Query
from explorer.sketch.index import index_of


def _expand(query: Query, method: str, size: int) -> Found:
    index = index_of(query.graph) if query.sketches is None else query.sketches
    rows, scores = np.empty(0, np.int64), np.empty(0)
    if len(indexed := index.data.index_rows(query.seeds)):
        ranking = index.expand(index.nodes.ids_at(indexed), 3 * check_count("size", size), method=method)
        rows, scores = index.data.graph_rows[ranking.rows], ranking.scores
    order = np.concatenate([query.seeds, rows])
    size, scores = min(max(size, len(query.seeds)), len(order)), np.concatenate([np.ones(len(query.seeds)), scores])
    audiences = None if query.graph_at_hand else SketchedAudiences(index)
    return Found(order, size, 0, scores, audiences=audiences, notes=tuple(index.data.weight_notes))


def ms(query: Query, *, size: int = 50) -> Found:
    """The accounts whose followers are most like the seeds'."""
    return _expand(query, "ms", size)


def ac(query: Query, *, size: int = 50) -> Found:
    """Accounts added one at a time, by the likeness of their followers to those of the community so far."""
    return _expand(query, "ac", size)
