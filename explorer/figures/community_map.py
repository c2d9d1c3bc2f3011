"""A network ready to draw: nodes with groups, places and sizes, and weighted edges."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from explorer.figures.force_atlas import force_atlas
from explorer.graph.adjacency import frozen
from explorer.graph.errors import InputError, check_range, plural, shorten
from explorer.graph.nodes import Nodes
from explorer.graph.results import Result
from explorer.runtime.files import PathLike

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

MOST_NODES = 3000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CommunityMap(Result):
    """``groups[i]`` is the group of ``ids[i]``, numbered from the largest. `edges` holds positions in `ids`.

    `styles` gives each group's place in the palette, and `sizes` each node's size from 0 to 1.
    """

    edges: np.ndarray
    weights: np.ndarray
    group_names: tuple[str, ...]
    styles: tuple[int, ...]
    sizes: np.ndarray
    edge_threshold: float = 0.0
    edges_a_node: int = 5
    title: str = ""
    group_sizes: tuple[int, ...] = ()  # for the legend, where a node stands for many
    seed_name: str = "Seed"

    @property
    def groups(self) -> np.ndarray:
        return self.columns["group"]

    @property
    def positions(self) -> np.ndarray:
        return np.column_stack([self.columns["x"], self.columns["y"]])

    @property
    def is_seed(self) -> np.ndarray:
        return self.columns.get("seed", np.zeros(len(self), bool))

    @property
    def counts(self) -> tuple[int, ...]:
        """How many are in each group."""
        return self.group_sizes or tuple(np.bincount(self.groups, minlength=len(self.group_names)).tolist())

    def group(self, number: int) -> tuple[Any, ...]:
        """The ids in one group."""
        return tuple(self.ids[at] for at in np.flatnonzero(self.groups == number))

    def drill(self, group: int) -> "CommunityMap":
        """A map of one group alone, split into groups of its own."""
        from explorer.figures.similarity_map import map_of_members

        if group not in range(len(self.group_names)):
            raise InputError(f"The map has no group {group!r}; they are numbered 0 to {len(self.group_names) - 1}.")
        return map_of_members(self, np.flatnonzero(self.groups == group), f"Inside {self.group_names[group]}")

    def drawn_edges(self) -> tuple[np.ndarray, np.ndarray]:
        """The edges at or above the threshold that are among either end's strongest few."""
        keep = strongest(self.edges, self.weights, self.edges_a_node) & (self.weights >= self.edge_threshold)
        return self.edges[keep], self.weights[keep]

    def with_edge_threshold(self, threshold: float) -> "CommunityMap":
        return replace(self, edge_threshold=check_range("edge_threshold", threshold, 0, 1))

    def with_sizes(self, values: Any) -> "CommunityMap":
        """Nodes sized by a column's name or by a value for each."""
        if isinstance(values, str):
            if values not in self.columns:
                raise InputError(f"The map has no column {values!r}. It has: {', '.join(self.columns)}.")
            values = self.columns[values]
        if len(values) != len(self):
            raise InputError(f"Give one size for each of the {len(self)} nodes, not {len(values)}.")
        return replace(self, sizes=scaled_sizes(np.asarray(values, float)))

    def regrouped(
        self, groups: np.ndarray, names: Sequence[str], styles: Sequence[int], **columns: Any
    ) -> "CommunityMap":
        """The same drawing under other groups."""
        columns = {**self.columns, **columns, "group": groups, "group_name": np.array(names, object)[groups]}
        return replace(self, columns=columns, group_names=tuple(names), styles=tuple(styles))

    def edge_frame(self) -> "pd.DataFrame":
        import pandas as pd

        ids = np.array(self.ids, object)
        return pd.DataFrame({"source": ids[self.edges[:, 0]], "target": ids[self.edges[:, 1]], "weight": self.weights})

    def figure(self) -> "Figure":
        """A matplotlib figure with a legend and as many names as fit without overlapping."""
        from explorer.figures.draw_map import draw_map

        return draw_map(self)

    def save(self, path: PathLike) -> None:
        """Write a picture (.svg, .pdf, .png), a table (.csv, .xlsx, .parquet) or a network (.graphml, .gexf)."""
        from explorer.figures.export import save

        save(self, path)

    def _headline(self) -> str:
        return f"Map of {plural(len(self), 'account')} in {plural(len(self.group_names), 'group')} by {self.method}"


def strongest(edges: np.ndarray, weights: np.ndarray, each: int) -> np.ndarray:
    """Which edges are among the `each` heaviest of either end."""
    ends, edge = edges.T.ravel(), np.tile(np.arange(len(edges)), 2)
    order = np.lexsort((edge * 2654435761 % 1000003, -weights[edge], ends))  # equal weights in no pattern
    rank = np.arange(len(order)) - np.searchsorted(ends[order], ends[order])
    keep = np.zeros(len(edges), bool)
    keep[edge[order[rank < each]]] = True
    return keep


def scaled_sizes(values: np.ndarray) -> np.ndarray:
    known = values[np.isfinite(values)]
    if not len(known) or known.max() == known.min():
        return frozen(np.full(len(values), 0.5))
    return frozen(np.nan_to_num((values - known.min()) / (known.max() - known.min()), nan=1.0))


def by_falling_size(groups: Any) -> np.ndarray:
    """Groups renumbered from 0, largest first; of two equal ones, the one met first."""
    _, first, inverse, counts = np.unique(groups, return_index=True, return_inverse=True, return_counts=True)
    return np.argsort(np.lexsort((first, -counts)))[inverse]


def names_from_leaders(names: Sequence[str], groups: np.ndarray, standing: np.ndarray) -> tuple[str, ...]:
    order = np.argsort(-standing, kind="stable")
    leaders = [order[groups[order] == group][:2] for group in range(groups.max(initial=-1) + 1)]
    return tuple(" · ".join(shorten(names[at], 28) for at in pair) for pair in leaders)


def check_drawable(count: int) -> None:
    if count > MOST_NODES:
        raise InputError(f"A map of {count:,} accounts cannot be read; the limit is {MOST_NODES:,}. Ask for fewer.")


def lay_out(
    nodes: Nodes,
    rows: np.ndarray,
    edges: np.ndarray,
    weights: np.ndarray,
    groups: np.ndarray,
    *,
    method: str,
    group_names: Sequence[str] | None = None,
    styles: Sequence[int] | None = None,
    columns: Mapping[str, np.ndarray] | None = None,
    positions: np.ndarray | None = None,
    previous: CommunityMap | None = None,
    random_state: int = 0,
    **more: Any,
) -> CommunityMap:
    """Place, size, name and colour grouped nodes, keeping to `previous` where they were in it."""
    check_drawable(len(rows))
    inside = groups[edges[:, 0]] == groups[edges[:, 1]]
    strength = np.bincount(edges.ravel(), np.repeat(weights, 2), len(rows))
    earlier = _earlier_positions(nodes, rows, previous)
    if positions is None:
        known = None if previous is None else np.where(earlier[:, None] >= 0, previous.positions[earlier], np.nan)
        pulling = strongest(edges, weights, 8)
        positions = force_atlas(edges[pulling], weights[pulling], groups, known, random_state)
    if group_names is None:
        standing = np.bincount(edges[inside].ravel(), np.repeat(weights[inside], 2), len(rows))
        standing = np.where((columns or {}).get("seed", False), np.inf, standing * np.log(2 + nodes.popularity[rows]))
        group_names = names_from_leaders(nodes.names_at(rows), groups, standing)
    if styles is None:
        styles = _inherited_styles(groups, earlier, previous)
    placing = {
        "group": groups,
        "group_name": np.array(group_names, object)[groups],
        "x": positions[:, 0],
        "y": positions[:, 1],
    }
    return CommunityMap(
        nodes=nodes,
        rows=rows,
        method=method,
        columns={**(columns or {}), **placing},
        edges=frozen(edges),
        weights=frozen(weights),
        group_names=tuple(group_names),
        styles=tuple(styles),
        sizes=scaled_sizes(np.log1p(strength)),
        **more,
    )


def _earlier_positions(nodes: Nodes, rows: np.ndarray, previous: CommunityMap | None) -> np.ndarray:
    position = {} if previous is None else {node: at for at, node in enumerate(previous.ids)}
    return np.array([position.get(node, -1) for node in nodes.ids_at(rows)], np.int64)


def _inherited_styles(groups: np.ndarray, earlier: np.ndarray, previous: CommunityMap | None) -> list[int]:
    """Each group takes the style of the earlier group that it shares most members with, if that is still free."""
    count = groups.max(initial=-1) + 1
    styles: dict[int, int] = {}
    if previous is not None:
        pairs = np.column_stack([groups, np.array(previous.styles)[previous.groups[earlier]]])[earlier >= 0]
        pairs, shared = np.unique(pairs, axis=0, return_counts=True)
        for group, style in pairs[np.argsort(-shared, kind="stable")].tolist():
            if group not in styles and style not in styles.values():
                styles[group] = style
    free = (style for style in range(2 * count) if style not in styles.values())
    return [styles[group] if group in styles else next(free) for group in range(count)]
