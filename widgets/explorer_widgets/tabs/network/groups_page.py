"""The Network tab's partition: a graph of groups that opens into members."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from explorer.clustering.by_k_means import default_ks
from explorer.clustering.methods import EMBEDDINGS, TAKES_K, TITLES, modularity_line, partition
from explorer.clustering.result import Partition
from explorer.errors import plural
from explorer.figures.community_map import CommunityMap
from explorer.figures.curves import Curves
from explorer.figures.subgraph_map import map_of_subgraph
from explorer.graph.graph import Graph
from explorer.graph.results import best_first
from explorer_widgets.tabs import code

_MOST_IN_FULL, _DRAWN_OF_MORE = 2000, 400
MOST_LISTED = 20_000
_USUAL_SAMPLE = 800


class Page(NamedTuple):
    """What the Network tab shows. `rows` are the table's keys, and `python` the line that makes `result`."""

    result: Any
    picture: CommunityMap | None
    columns: dict[str, Any]
    rows: np.ndarray
    message: str
    python: str
    curves: Curves | None = None
    layout: str = ""  # what sets it apart from the page's other pictures


def best_connected(graph: Graph, rows: np.ndarray, most: int) -> np.ndarray:
    return np.sort(rows[best_first(graph.undirected.among(rows).degrees(), most)])


def map_of_members(graph: Graph, rows: np.ndarray, title: str) -> CommunityMap:
    """All of these ascending rows with their real links, or if they are too many to read, the best connected."""
    if len(rows) <= _MOST_IN_FULL:
        return map_of_subgraph(graph, rows, title=title)
    scope = f"The {_DRAWN_OF_MORE} best connected of {len(rows):,} accounts are drawn."
    return map_of_subgraph(graph, best_connected(graph, rows, _DRAWN_OF_MORE), title=title, scope=scope)


class Groups:
    """Keeps each partition that has been made, so that moving k or going back to a method is quick."""

    def __init__(self, graph: Graph, weighted: bool) -> None:
        self.graph, self.weighted = graph, weighted
        self._made: dict[tuple[str, int], Partition] = {}
        self._lines: dict[str, Any] = {}
        self._overview: tuple[np.ndarray, CommunityMap] | None = None

    def find(self, method: str, k: int, sample: int) -> Partition:
        """K = 0 lets the method choose."""
        for name in dict.fromkeys((method, "leiden")):
            key = (name, sample if name in EMBEDDINGS else 0)
            if key not in self._made:
                self._made[key] = found = partition(self.graph, name, sample=sample, weighted=self.weighted)
                ks = [k for k, _ in found.curve] or default_ks(self.graph.n_nodes // 2)
                title = TITLES[name]
                if name in EMBEDDINGS and sample != _USUAL_SAMPLE:
                    title += f" ({sample:,})"
                self._lines[title] = (
                    tuple(zip(*found.curve, strict=True)) if found.curve else modularity_line(found, ks)
                )
        found = self._made[method, sample if method in EMBEDDINGS else 0]
        return found.with_k(k) if k and method in TAKES_K else found

    def page(self, found: Partition, opened: int | None, named: Callable[[CommunityMap], CommunityMap]) -> Page:
        """`named` puts the user's names on the picture of all groups."""
        given = {name: found.parameters.get(name) for name in ("k", "sample", "weighted")}
        python = code.call("result = ex.partition(graph", found.method, **given)
        if self._overview is None or not np.array_equal(self._overview[0], found.groups):
            self._overview = found.groups, found.map()
        _, picture = self._overview
        layout = f"{found.method} {found.n_groups}"
        if opened is not None and opened < found.n_groups:
            name = named(picture).group_names[opened] if opened < len(picture) else f"Group {opened}"
            return self._one_group(found, opened, python, name, f"{layout} {opened}")
        agreement = "" if found.nmi is None else f" Match with the known communities (NMI): {found.nmi:.3f} of 1."
        facts = [
            f"{plural(found.n_groups, 'group')}, modularity {found.modularity:.3f} (higher is better).{agreement}",
            *(note.replace("; weighted=True uses them", "") for note in found.notes),
        ]
        columns = {"Members": picture.columns["members"]}
        message = " ".join([*facts, "Click one to open it."])
        return Page(found, picture, columns, picture.rows, message, python, self.curves(found), layout)

    def _one_group(self, found: Partition, number: int, python: str, name: str, layout: str) -> Page:
        rows = found.group(number).rows
        picture = map_of_members(self.graph, np.sort(rows), name)
        inside = self.graph.undirected.among(rows).degrees()
        order = best_first(inside, MOST_LISTED)
        columns = {"Member": self.graph.nodes.names_at(rows[order]), "Links inside": inside[order]}
        message = f"Group {number}: {plural(len(rows), 'member')}."
        if name != f"Group {number}":
            message += f" {name}"
        return Page(found, picture, columns, rows[order], message, python, self.curves(found), layout)

    def curves(self, found: Partition) -> Curves:
        """The level line of a method that chooses its own k is cut off where the others end."""
        ends = [ks[-1] for ks, values in self._lines.copy().values() if np.ptp(values)]
        if found.method in TAKES_K:
            ends.append(found.k)
        end = max(ends, default=100)
        lines = {title: (np.minimum(ks, end), values) for title, (ks, values) in self._lines.copy().items()}
        return Curves(
            "Modularity against the number of groups",
            ("Groups (k)", "Modularity"),
            lines,
            point=(min(found.k, end), found.modularity),
        )
