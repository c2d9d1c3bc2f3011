"""A network ready to draw: nodes with groups, places and sizes, and weighted edges."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from explorer.errors import InputError, check_count, plural
from explorer.figures.edge_sums import node_sums
from explorer.figures.edits import Edits
from explorer.figures.explanation import Explanation, explain
from explorer.figures.export import save
from explorer.figures.force_atlas import force_atlas, is_as_clear, turned_towards
from explorer.figures.gephi import edges_of
from explorer.figures.grouping import find_groups
from explorer.figures.map_data import MapData
from explorer.figures.map_looks import MapLooks
from explorer.figures.naming import name_groups
from explorer.figures.options import FigureChanges, FigureOptions, options_from
from explorer.figures.panels import Panel
from explorer.figures.provenance import wording_of
from explorer.figures.styling import earlier_positions, inherited_styles, scaled_sizes
from explorer.figures.tethers import tethers
from explorer.figures.thinning import strongest
from explorer.graph.nodes import Nodes
from explorer.graph.results import Group, Result, sets_of_groups
from explorer.graph.types import Id, NodeRef, PathLike
from explorer.runtime import progress
from explorer.runtime.arrays import frozen

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

MOST_NODES = 12_000
_CROWDED = 400  # nodes, from which the smallest would be specks on a screen
_PULLING_EDGES = 8  # of each node. With all its weak edges too, the layout is one ball.


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CommunityMap(MapLooks):
    """A `Result` that is ready to draw: accounts with groups, places and sizes, and weighted edges.

    Attributes
    ----------
    group_names
        A name for each group, from the words and attributes that set it apart, and a leading member.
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
        members = self.rows[self.groups == self.check_group(number)]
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
        members = np.flatnonzero(self.groups == self.check_group(group))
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
            graph=self.graph,
            edge_meaning=self.edge_meaning,
            shows_links=self.shows_links,
            colored_by=self.colored_by,
            data_name=self.data_name,
            evidence=self.evidence,
            reasons=self.reasons,
            title=f"Inside {self.group_names[group]}",
        )

    def laid_out_again(self, random_state: int = 0) -> "CommunityMap":
        """Place the nodes afresh, forgetting earlier maps and anything moved by hand.

        Parameters
        ----------
        random_state
            Another number gives another layout.

        Returns
        -------
        CommunityMap
            The changed map.

        Examples
        --------
        >>> import explorer as ex
        >>> len(ex.community_map(ex.datasets.karate(), [1]).laid_out_again(1))
        34
        """
        random_state = check_count("random_state", random_state, 0)
        places = place_nodes(self.edges, self.weights, self.groups, None, random_state, _seeds_of_ranking(self.columns))
        moved = {account: place for account, place in self.edits.positions.items() if account not in self.references}
        return self.placed(
            places * (self.diameter_range[1] / MapData.diameter_range[1] if self.group_sizes else 1),
            replace(self.edits, positions=moved),
        )

    def placed(self, places: np.ndarray, edits: Edits) -> "CommunityMap":
        """Internal: with every node in a new place."""
        return replace(self, columns={**self.columns, "x": places[:, 0], "y": places[:, 1]}, edits=edits)

    def explain(self, account: NodeRef) -> Explanation:
        """Why an account is here.

        Parameters
        ----------
        account
            Its id or name.

        Returns
        -------
        Explanation
            Its attributes, its ties to each seed, whom they share by name, and its neighbours on the map.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.community_map(ex.datasets.karate(), [17], size=5).explain(6).neighbors[0]
        17
        """
        return explain(self, account)

    def search(self, query: str) -> Result:
        """Find accounts on this map, ignoring case and accents.

        Parameters
        ----------
        query
            Part of a name, or an id.

        Returns
        -------
        Result
            Those that match, best first.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.community_map(ex.datasets.karate(), [1]).search("17").ids
        (17,)
        """
        nodes = self.nodes.take(rows := np.sort(self.rows))
        return Result(nodes=self.nodes, rows=rows[nodes.search(str(query), len(rows))], method="search")

    def make_up(self, attribute: str) -> "pd.DataFrame":
        """What each group is made of.

        Parameters
        ----------
        attribute
            The attribute to count by, with the values or ranges of `with_colors`.

        Returns
        -------
        DataFrame
            A row for each group, and a column of counts for each value.

        Examples
        --------
        >>> import explorer as ex
        >>> picture = ex.community_map(ex.datasets.generated(1200), [3, 500])
        >>> int(picture.make_up("topic").sum(axis=None))
        102
        """
        import pandas as pd

        coloured = self.with_colors(str(attribute))
        values = [key.name for key in coloured.colouring.keys]
        return pd.DataFrame(coloured.mix, pd.Index(self.group_names, name="group"), values)

    def regrouped(
        self, groups: np.ndarray, names: Sequence[str], styles: Sequence[int], **columns: Any
    ) -> "CommunityMap":
        """Internal: the same drawing under other groups, each with a place in the palette."""
        columns = {**self.columns, **columns, "group": groups, "group_name": np.array(names, object)[groups]}
        return replace(
            self, columns=columns, group_names=tuple(names), styles=tuple(styles), own_names=(), own_colours=()
        )

    def with_kinds(
        self, kinds: np.ndarray, names: Sequence[str], colours: Sequence[str], **columns: Any
    ) -> "CommunityMap":
        """Internal: the same drawing, with kinds of account, which need not lie together, in place of its groups."""
        picture = self.regrouped(kinds, names, [0] * len(names), **columns)
        return replace(picture, own_colours=tuple(colours), are_clusters=False)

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

        ids, (sources, targets, weights) = np.array(self.ids, object), edges_of(self)
        return pd.DataFrame({"source": ids[sources], "target": ids[targets], "weight": weights})

    def figure(self, options: FigureOptions | None = None, **changes: Unpack[FigureChanges]) -> "Figure":
        """Draw the map with matplotlib, at the size at which it will be printed.

        Parameters
        ----------
        options, **changes
            How to compose the figure: a `FigureOptions`, or its fields as keywords, such as ``width`` and ``title``.

        Returns
        -------
        Figure
            With a legend, and as many names as fit without overlapping.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.community_map(ex.datasets.karate(), [1]).figure(width=3.4, title="The club").savefig("map.png", dpi=50)
        """
        from explorer.figures.draw_map import draw_maps  # loads matplotlib

        return draw_maps([Panel(self)], wording_of(self), options_from(options, changes))

    def save(self, path: PathLike, options: FigureOptions | None = None, **changes: Unpack[FigureChanges]) -> None:
        """Write the map to a file.

        Parameters
        ----------
        path
            A picture (.svg, .pdf, .png), an interactive page (.html), a table (.csv, .xlsx, .parquet) or a network
            (.graphml, .gexf).
        options, **changes
            How to compose the figure: a `FigureOptions`, or its fields as keywords, such as ``width`` and ``title``.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.community_map(ex.datasets.karate(), [1]).save("map.gexf")
        """
        save(self, path, options, **changes)

    def _headline(self) -> str:
        return f"Map of {plural(len(self), 'account')} in {plural(len(self.group_names), 'group')} by {self.method}"


def check_drawable(count: int) -> None:
    """Refuse a map of more accounts than anyone could read."""
    if count > MOST_NODES:
        raise InputError(f"A map of {count:,} accounts cannot be read; the limit is {MOST_NODES:,}. Ask for fewer.")


def _seeds_of_ranking(columns: Mapping[str, np.ndarray]) -> np.ndarray | None:
    """Which nodes are seeds, if the others stand in the order in which those led to them."""
    return columns["seed"] if "closest_seed" in columns else None


def place_nodes(
    edges: np.ndarray,
    weights: np.ndarray,
    groups: np.ndarray,
    known: np.ndarray | None,
    random_state: int,
    is_seed: np.ndarray | None = None,
) -> np.ndarray:
    """Near the `known` places, unless that leaves the groups more tangled than starting again would."""
    if len(groups) > _CROWDED:
        progress.announce("Laying the map out")
    pulling = strongest(edges, weights, _PULLING_EDGES)
    springs = [(edges[pulling], weights[pulling])]
    if is_seed is not None:
        strength = node_sums(*springs[0], len(groups))
        springs.append(tethers(edges, weights, strength, groups, is_seed))
    edges, weights = (np.concatenate(each) for each in zip(*springs, strict=True))
    if known is None or np.isnan(known[:, 0]).all():
        return force_atlas(edges, weights, groups, None, random_state)
    warm, fresh = (force_atlas(edges, weights, groups, start, random_state) for start in (known, None))
    return warm if is_as_clear(warm, fresh, groups) else turned_towards(fresh, known)


def _strength_name(weights: np.ndarray, edge_meaning: str | None) -> str:
    """What the weights at a node add up to. Real links, which have no `edge_meaning`, weigh by shared neighbours."""
    if (weights == 1).all():
        return "lines that meet there"
    return "links here, weighted by shared neighbours" if edge_meaning == "" else "total similarity to the rest"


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
    if not isinstance(previous, CommunityMap | None):
        raise InputError(f"previous must be an earlier CommunityMap, not {type(previous).__name__}.")
    strength = node_sums(edges, weights, len(rows))
    earlier = earlier_positions(nodes, rows, previous)
    if positions is None:
        known = None if previous is None else np.where(earlier[:, None] >= 0, previous.positions[earlier], np.nan)
        positions = place_nodes(edges, weights, groups, known, random_state, _seeds_of_ranking(columns or {}))
    if group_names is None:
        standing = node_sums(edges, weights, len(rows), within=groups)
        # A seed leads its group only if it is typical of it.
        is_typical = standing >= (np.bincount(groups, standing) / np.bincount(groups))[groups]
        leads = (columns or {}).get("seed", False) & is_typical
        group_names = name_groups(
            nodes, rows, groups, np.where(leads, np.inf, standing * np.log(2 + nodes.popularity[rows]))
        )
    if styles is None:
        styles = inherited_styles(groups, earlier, previous)
    placing = {
        "group": groups,
        "group_name": np.array(group_names, object)[groups],
        "x": positions[:, 0],
        "y": positions[:, 1],
    }
    picture = CommunityMap(
        nodes=nodes,
        rows=rows,
        method=method,
        columns={**(columns or {}), **placing},
        edges=frozen(edges),
        weights=frozen(weights),
        group_names=tuple(group_names),
        styles=tuple(styles),
        sizes=scaled_sizes(np.log1p(strength)),
        size_name=_strength_name(weights, more.get("edge_meaning")),
        size_values=frozen(strength),
        diameter_range=MapData.diameter_range if len(rows) <= _CROWDED else (21, 29),
        **more,
    )
    return picture if previous is None else picture.edited(previous.edits)
