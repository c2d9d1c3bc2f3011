"""The Network tab's partition: a graph of groups that opens into members."""

from typing import Any, NamedTuple

import numpy as np

from explorer.clustering.by_k_means import default_ks
from explorer.clustering.methods import EMBEDDINGS, TAKES_K, TITLES, modularity_line, partition
from explorer.clustering.result import Partition
from explorer.figures.community_map import CommunityMap
from explorer.figures.curves import Curves
from explorer.figures.partition_map import MOST_GROUPS
from explorer.figures.subgraph_map import map_of_subgraph
from explorer.graph.errors import plural
from explorer.graph.graph import Graph
from explorer.graph.results import best_first
from explorer_widgets.tabs import code

MOST_DRAWN = 200


class Page(NamedTuple):
    """What the Network tab shows. `rows` are the table's keys, and `python` the line that makes `result`."""

    result: Any
    picture: CommunityMap | None
    columns: dict[str, Any]
    rows: np.ndarray
    message: str
    python: str
    curves: Curves | None = None


def best_connected(graph: Graph, rows: np.ndarray, most: int) -> np.ndarray:
    return np.sort(rows[best_first(graph.undirected.among(rows).degrees(), most)])


class Groups:
    """Keeps each partition that has been made, so that moving k or going back to a method is quick."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._made: dict[tuple[str, int], Partition] = {}
        self._lines: dict[str, Any] = {}
        self._overview: tuple[np.ndarray, CommunityMap] | None = None

    def find(self, method: str, k: int, sample: int) -> Partition:
        """k = 0 lets the method choose."""
        for name in dict.fromkeys((method, "leiden")):
            key = (name, sample if name in EMBEDDINGS else 0)
            if key not in self._made:
                self._made[key] = found = partition(self.graph, name, sample=sample)
                ks = [k for k, _ in found.curve] or default_ks(self.graph.n_nodes // 2)
                title = TITLES[name] + f" ({sample:,})" * (key[1] not in (0, 800))
                self._lines[title] = (
                    tuple(zip(*found.curve, strict=True)) if found.curve else modularity_line(found, ks)
                )
        found = self._made[method, sample if method in EMBEDDINGS else 0]
        return found.with_k(k) if k and method in TAKES_K else found

    def page(self, found: Partition, opened: int | None) -> Page:
        given = {"k": found.parameters["k"], "sample": found.parameters.get("sample")}
        python = code.call("result = ex.partition(graph", found.method, **given)
        reach = (
            max(
                [
                    found.k * (found.method in TAKES_K),
                    *(ks[-1] for ks, values in self._lines.values() if np.ptp(values)),
                ],
                default=0,
            )
            or 100
        )
        lines = {title: (np.minimum(ks, reach), values) for title, (ks, values) in self._lines.items()}
        curves = Curves(
            "Modularity against k", ("k", "Modularity"), lines, point=(min(found.k, reach), found.modularity)
        )
        if opened is not None and opened < found.n_groups:
            rows = found.group(opened).rows
            picture = map_of_subgraph(self.graph, best_connected(self.graph, rows, MOST_DRAWN), title=f"Group {opened}")
            inside = self.graph.undirected.among(rows).degrees()
            order = best_first(inside, 5000)
            columns = {"Member": self.graph.nodes.names_at(rows[order]), "Ties inside": inside[order]}
            drawn = f" The {MOST_DRAWN} best connected are drawn." * (len(rows) > MOST_DRAWN)
            return Page(
                found,
                picture,
                columns,
                rows[order],
                f"Group {opened}: {plural(len(rows), 'member')}.{drawn}",
                python,
                curves,
            )
        if self._overview is None or not np.array_equal(self._overview[0], found.groups):
            self._overview = found.groups, found.map()
        picture = self._overview[1]
        facts = [
            f"{plural(found.n_groups, 'group')}, modularity {found.modularity:.3f}"
            + f", NMI {found.nmi or 0:.3f}" * (found.nmi is not None)
            + "."
        ]
        facts += [
            *found.notes,
            *[f"The largest {MOST_GROUPS} are drawn."] * (found.n_groups > MOST_GROUPS),
            "Click one to open it.",
        ]
        columns = {"Group around": picture.names, "Members": picture.columns["members"]}
        return Page(found, picture, columns, picture.rows, " ".join(facts), python, curves)
