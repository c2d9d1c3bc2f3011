"""A network ready to draw: nodes with groups, places and sizes, and weighted edges."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from explorer.figures.export import save
from explorer.figures.force_atlas import force_atlas
from explorer.figures.grouping import find_groups, strongest
from explorer.figures.map_data import MapData
from explorer.figures.styling import earlier_positions, inherited_styles, names_from_leaders, scaled_sizes
from explorer.graph.adjacency import frozen
from explorer.graph.errors import InputError, check_range, plural
from explorer.graph.nodes import Nodes
from explorer.graph.results import Group, sets_of_groups
from explorer.graph.types import Column, Id, PathLike

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

MOST_NODES = 3000
_PULLING_EDGES = 8  # of each node. With all its weak edges too, the layout is one ball.


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CommunityMap(MapData):
    """A `Result` that is ready to draw: accounts with groups, places and sizes, and weighted edges.

    Attributes
    ----------
    group_names
        A name for each group, from its leading members.
    edges, weights
        Pairs of positions in `ids`, and the weight of each.
    sizes
        Each node's size, from 0 to 1.

    Examples
    --------
    >>> import explorer as ex
    >>> picture = ex.community_map(ex.datasets.karate(), [1, 34], size=20)
    >>> sum(picture.counts)
    22
    """

    def group(self, number: int) -> Group:
        """The members of one group.

        Parameters
        ----------
        number
            Its number, from 0 for the largest.

        Returns
        -------
        Group
            In the map's order.

        Examples
        --------
        >>> import explorer as ex
        >>> picture = ex.community_map(ex.datasets.karate(), [1, 34], size=20)
        >>> len(picture.group(0)) == max(picture.counts)
        True
        """
        members = self.rows[self.groups == number]
        return Group(nodes=self.nodes, rows=members, method=self.method)

    def to_sets(self) -> list[set[Id]]:
        """The groups as networkx expects communities.

        Returns
        -------
        list[set[Id]]
            A set of ids for each group, largest first.

        Examples
        --------
        >>> import explorer as ex
        >>> sum(map(len, ex.community_map(ex.datasets.karate(), [1, 34], size=20).to_sets()))
        22
        """
        return sets_of_groups(self.ids, self.groups, len(self.group_names))

    def drill(self, group: int) -> "CommunityMap":
        """Look inside one group.

        Parameters
        ----------
        group
            Its number, from 0 for the largest.

        Returns
        -------
        CommunityMap
            Its members alone, grouped and laid out afresh.

        Examples
        --------
        >>> import explorer as ex
        >>> picture = ex.community_map(ex.datasets.karate(), [1, 34], size=20)
        >>> picture.drill(0).ids == picture.group(0).ids
        True
        """
        if group not in range(len(self.group_names)):
            raise InputError(f"The map has no group {group!r}; they are numbered 0 to {len(self.group_names) - 1}.")
        members = np.flatnonzero(self.groups == group)
        inside = np.isin(self.edges, members).all(axis=1)
        edges, weights = np.searchsorted(members, self.edges[inside]), self.weights[inside]
        grouping, random_state = self.parameters.get("grouping", "walktrap"), self.parameters.get("random_state", 0)
        return lay_out(
            self.nodes,
            self.rows[members],
            edges,
            weights,
            find_groups(len(members), edges, weights, grouping, random_state),
            method=self.method,
            columns={name: values[members] for name, values in self.columns.items()},
            random_state=random_state,
            parameters=self.parameters,
            edge_threshold=self.edge_threshold,
            title=f"Inside {self.group_names[group]}",
        )

    def with_edge_threshold(self, threshold: float) -> "CommunityMap":
        """Hide the weaker edges. Groups and places stay.

        Parameters
        ----------
        threshold
            The least weight to draw, from 0 to 1.

        Returns
        -------
        CommunityMap
            The changed map.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.community_map(ex.datasets.karate(), [1]).with_edge_threshold(0.3).edge_threshold
        0.3
        """
        return replace(self, edge_threshold=check_range("edge_threshold", threshold, 0, 1))

    def with_sizes(self, values: str | Column) -> "CommunityMap":
        """Size the nodes by something else.

        Parameters
        ----------
        values
            The name of one of `columns`, or a number for each of `ids`.

        Returns
        -------
        CommunityMap
            The changed map.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.community_map(ex.datasets.karate(), [1]).with_sizes("score").save("map.svg")
        """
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
        """Internal: the same drawing under other groups."""
        columns = {**self.columns, **columns, "group": groups, "group_name": np.array(names, object)[groups]}
        return replace(self, columns=columns, group_names=tuple(names), styles=tuple(styles))

    def edge_frame(self) -> "pd.DataFrame":
        """The edge table.

        Returns
        -------
        DataFrame
            Source, target and weight of every edge, drawn or not.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.community_map(ex.datasets.karate(), [1]).edge_frame().columns.tolist()
        ['source', 'target', 'weight']
        """
        import pandas as pd

        ids = np.array(self.ids, object)
        return pd.DataFrame({"source": ids[self.edges[:, 0]], "target": ids[self.edges[:, 1]], "weight": self.weights})

    def figure(self) -> "Figure":
        """Draw the map with matplotlib.

        Returns
        -------
        Figure
            With a legend, and as many names as fit without overlapping.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.community_map(ex.datasets.karate(), [1]).figure().savefig("map.png", dpi=50)
        """
        from explorer.figures.draw_map import draw_map  # loads matplotlib

        return draw_map(self)

    def save(self, path: PathLike) -> None:
        """Write the map to a file.

        Parameters
        ----------
        path
            A picture (.svg, .pdf, .png), a table (.csv, .xlsx, .parquet) or a network (.graphml, .gexf).

        Examples
        --------
        >>> import explorer as ex
        >>> ex.community_map(ex.datasets.karate(), [1]).save("map.gexf")
        """
        save(self, path)

    def _headline(self) -> str:
        return f"Map of {plural(len(self), 'account')} in {plural(len(self.group_names), 'group')} by {self.method}"


def check_drawable(count: int) -> None:
    """Refuse a map of more accounts than anyone could read."""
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
    earlier = earlier_positions(nodes, rows, previous)
    if positions is None:
        known = None if previous is None else np.where(earlier[:, None] >= 0, previous.positions[earlier], np.nan)
        pulling = strongest(edges, weights, _PULLING_EDGES)
        positions = force_atlas(edges[pulling], weights[pulling], groups, known, random_state)
    if group_names is None:
        standing = np.bincount(edges[inside].ravel(), np.repeat(weights[inside], 2), len(rows))
        standing = np.where((columns or {}).get("seed", False), np.inf, standing * np.log(2 + nodes.popularity[rows]))
        group_names = names_from_leaders(nodes.names_at(rows), groups, standing)
    if styles is None:
        styles = inherited_styles(groups, earlier, previous)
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
