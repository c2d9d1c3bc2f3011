"""A graph at a glance."""

from typing import Any

import numpy as np
import pandas as pd

from explorer.figures.curves import Curves
from explorer.figures.provenance import source_line
from explorer.graph.graph import Graph, check_graph


def overview(graph: Graph) -> pd.Series:
    """Size, degrees and components. Users whose list is hidden are counted as such, and not as isolated.

    Parameters
    ----------
    graph
        The graph.

    Returns
    -------
    Series
        The figures, by name.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.overview(ex.datasets.karate()).iloc[:2].to_dict()
    {'nodes': 34, 'edges': 78}
    """
    degrees, hidden = check_graph(graph).undirected.degrees(), graph.nodes.list_is_hidden
    sizes = np.bincount(graph.components)
    facts: dict[str, Any] = {
        "nodes": graph.n_nodes,
        "edges": graph.n_edges,
        "mean degree": float(degrees.mean()),
        "highest degree": int(degrees.max()),
        "components": len(sizes),
        "largest component": int(sizes.max()),
        "isolated": int(((degrees == 0) & ~hidden).sum()),
    }
    if hidden.any():
        facts |= {
            f"lists {status}": count for status, count in graph.attributes.list_status[hidden].value_counts().items()
        }
    return pd.Series(facts, dtype=object, name="value").rename_axis("fact")


def degree_curve(graph: Graph) -> Curves:
    """How many nodes have at least each degree, on logarithmic axes."""
    degrees, counts = np.unique(graph.undirected.degrees(), return_counts=True)
    at_least = np.cumsum(counts[::-1])[::-1]
    line = {"degree": (degrees[degrees > 0], at_least[degrees > 0])}
    return Curves(
        "Nodes with at least this degree",
        ("Degree", "Nodes"),
        line,
        log=(True, True),
        source=source_line(graph.nodes, graph),
    )
