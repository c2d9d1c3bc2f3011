"""One picture of several methods' answers, coloured by which of them chose each node."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from explorer.figures.community_map import CommunityMap
from explorer.figures.palette import COLOURS, NEUTRAL, method_colour
from explorer.figures.style import with_kinds
from explorer.figures.subgraph_map import map_of_subgraph
from explorer.graph.graph import Graph
from explorer.graph.results import best_first
from explorer.local.community import Community

MOST_DRAWN = 250
_FOR_COMBINATIONS = ("#6B4C9A", "#B8A000", "#7FB800", "#8C564B")


def agreement_map(graph: Graph, found: Mapping[str, Community], previous: CommunityMap | None) -> CommunityMap:
    """`found` is by title. Of too many nodes, those that most methods rank highest are drawn."""
    everyone = np.concatenate([each.rows for each in found.values()])
    rows, position = np.unique(everyone, return_inverse=True)
    standing = np.bincount(position, np.concatenate([1 / np.arange(1, len(each) + 1) for each in found.values()]))
    rows = np.sort(rows[best_first(standing, MOST_DRAWN)])
    chose = np.array([np.isin(rows, each.rows) for each in found.values()]).T
    labels = [
        "All methods"
        if own.all() and len(found) > 1
        else " + ".join(title for title, has in zip(found, own, strict=True) if has)
        for own in chose
    ]
    names = sorted(
        (name for name, _ in Counter(labels).most_common(len(COLOURS))), key=lambda name: name != "All methods"
    )
    groups = np.array([names.index(label) if label in names else len(names) for label in labels])
    first = next(iter(found.values()))
    scope = (
        f"Of the {len(standing):,} chosen, the {len(rows)} ranked highest are drawn."
        if len(standing) > len(rows)
        else ""
    )
    layout = map_of_subgraph(
        graph, rows, method="compare", previous=previous, title="Which methods chose each account", scope=scope
    )
    seeds = np.isin(rows, first.rows[: first.n_seeds])
    # What one method chose alone has that method's colour, which no combination may then take.
    free = (colour for colour in (*_FOR_COMBINATIONS, *COLOURS) if colour not in map(method_colour, found))
    colours = [method_colour(name) or next(free, NEUTRAL) for name in names]
    if (groups == len(names)).any():
        names.append("Other combinations")
        colours.append(NEUTRAL)
    return CommunityMap(with_kinds(layout.data, groups, names, colours, seed=seeds, chosen_by=np.array(labels, object)))


def overlaps(found: Mapping[str, Community]) -> np.ndarray:
    """The Jaccard similarity of each pair of answers."""
    shared = np.array([[np.isin(a.rows, b.rows).sum() for b in found.values()] for a in found.values()])
    return shared / (shared.diagonal()[:, None] + shared.diagonal() - shared)
