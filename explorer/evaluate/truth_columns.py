"""Keeping the answers out of the evidence: using party to find a party proves nothing."""

from collections.abc import Collection

import numpy as np
import pyarrow.compute as pc

from explorer.errors import InputError, listed
from explorer.graph.graph import Graph
from explorer.graph.types import Evidence
from explorer.local.methods import evidence_columns

_NEARLY_ALL = 0.98


def check_evidence(graph: Graph, evidence: Evidence, methods: Collection[str]) -> None:
    """A column is known by its values, so that a copy under another heading, or with other labels, is refused too."""
    for name in evidence_columns(graph, evidence, "auto" if "auto" in methods else listed(list(methods))):
        if holds_the_truth(graph, name):
            raise InputError(
                f"The column {name!r} holds the known communities that the answers are scored against, so using it as "
                "evidence would prove nothing. Leave it out, or score against other communities."
            )


def named_with(graph: Graph, method: str, evidence: Evidence) -> str:
    """A method's name in a table or a figure, which says if it had more than the links to go by."""
    columns = evidence_columns(graph, evidence, "auto") if method == "auto" else ()
    return f"{method} with {listed(columns)}" if columns else method


def holds_the_truth(graph: Graph, name: str) -> bool:
    """Whether nearly every member of a known community has that community's value, and nearly no other member has."""
    if not graph.truth:
        return False
    codes = pc.dictionary_encode(graph.nodes.column(name)).indices.fill_null(-1).to_numpy() + 1  # 0 if missing
    holders = np.bincount(codes[np.unique(np.concatenate(list(graph.truth.values())))])
    agreeing = total = 0
    for rows in graph.truth.values():
        values, counts = np.unique(codes[rows], return_counts=True)
        usual = values[counts.argmax()]
        agreeing += 2 * counts.max() * (usual > 0)
        total += len(rows) + holders[usual]
    return bool(agreeing >= _NEARLY_ALL * total)
