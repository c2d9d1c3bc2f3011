"""`CommunityMap`: the public face of a map. Its plain value is a `MapData`, which the files beside it work on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from explorer.errors import plural
from explorer.figures import layout, overriding, style
from explorer.figures.explanation import Explanation, explain
from explorer.figures.export import save
from explorer.figures.gephi import edges_of
from explorer.figures.map_data import MapData
from explorer.figures.options import FigureChanges, FigureOptions, options_from
from explorer.figures.panels import Panel
from explorer.figures.provenance import wording_of
from explorer.graph.graph import Graph
from explorer.graph.results import Group, Result, sets_of_groups
from explorer.graph.types import Column, Id, NodeRef, NodeRefs, PathLike, Where
from explorer.runtime.released import keep_released, moved_to

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False, init=False)
class CommunityMap(Result):
    """A `Result` that is ready to draw: accounts with groups, places and sizes, and weighted edges.

    Examples
    --------
    >>> import explorer as ex
    >>> picture = ex.community_map(ex.datasets.karate(), [1, 34], size=20)
    >>> sum(picture.counts)
    22
    """

    data: MapData = field(kw_only=True)

    def __init__(self, data: MapData | None = None, **changes: Any) -> None:
        data = MapData(**changes) if data is None else replace(data, **changes) if changes else data
        super().__init__(**{each.name: getattr(data, each.name) for each in fields(Result)})
        object.__setattr__(self, "data", data)

    @property
    def title(self) -> str:
        """What a figure of it is called, unless it is given another title."""
        return self.data.title

    @property
    def caption(self) -> str:
        """What the lines and sizes mean, and what the map leaves out."""
        return self.data.caption

    @property
    def groups(self) -> np.ndarray:
        """The group of each of `ids`, numbered from the largest."""
        return self.data.groups

    @property
    def group_names(self) -> tuple[str, ...]:
        """A name for each group, from the words and attributes that set it apart, and a leading member."""
        return self.data.group_names

    @property
    def counts(self) -> tuple[int, ...]:
        """How many are in each group."""
        return self.data.counts

    @property
    def positions(self) -> np.ndarray:
        """The x and y of each of `ids`."""
        return self.data.positions

    @property
    def sizes(self) -> np.ndarray:
        """The size of each of `ids`, from 0 to 1."""
        return self.data.sizes

    @property
    def colors(self) -> list[str]:
        """The colour of each of `ids`."""
        return self.data.colors

    @property
    def colored_by(self) -> str | None:
        """The attribute that `with_colors` chose, if any."""
        return self.data.colored_by

    @property
    def edges(self) -> np.ndarray:
        """Pairs of positions in `ids`, whether their lines are drawn or not."""
        return self.data.edges

    @property
    def weights(self) -> np.ndarray:
        """The weight of each of `edges`."""
        return self.data.weights

    @property
    def edge_threshold(self) -> float:
        """The least weight that is drawn."""
        return self.data.edge_threshold

    @property
    def is_seed(self) -> np.ndarray:
        """Whether each of `ids` is a seed."""
        return self.data.is_seed

    @property
    def is_member(self) -> np.ndarray:
        """Whether each of `ids` is in the list. The others are runners-up, and drawn hollow."""
        return self.data.is_member

    @property
    def is_pinned(self) -> np.ndarray:
        """Whether each of `ids` always has its name shown."""
        return self.data.is_pinned

    @property
    def graph(self) -> Graph | None:
        """The graph that it was made from. None for a map of an index alone."""
        return self.data.graph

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
        members = self.rows[self.groups == self.data.check_group(number)]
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
        return CommunityMap(layout.inside_group(self.data, group))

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
        return CommunityMap(layout.laid_out_again(self.data, random_state))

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
        return CommunityMap(style.with_edge_threshold(self.data, threshold))

    def with_edges(self, kind: str) -> "CommunityMap":
        """Choose what the lines show. Groups and places stay.

        Parameters
        ----------
        kind
            "similarity", or the graph's own "links", with arrows if it is directed.

        Returns
        -------
        CommunityMap
            The changed map.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.community_map(ex.datasets.karate(), [1]).with_edges("links").caption
        'Lines are real links: all 78 are drawn.'
        """
        return CommunityMap(style.with_edges(self.data, kind))

    def with_sizes(self, values: str | Column, *, meaning: str = "") -> "CommunityMap":
        """Size the nodes by something else.

        Parameters
        ----------
        values
            The name of one of `columns` or of an attribute, or a number for each of `ids`.
        meaning
            What the legend calls them; by default, that name.

        Returns
        -------
        CommunityMap
            The changed map.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.community_map(ex.datasets.karate(), [1]).with_sizes("score").save("map.svg")
        """
        return CommunityMap(style.with_sizes(self.data, values, meaning=meaning))

    def with_colors(self, attribute: str | None) -> "CommunityMap":
        """Colour the nodes by an attribute. Numbers are shown in five ranges.

        Parameters
        ----------
        attribute
            Its name, or None to colour by group again.

        Returns
        -------
        CommunityMap
            The changed map.

        Examples
        --------
        >>> import explorer as ex
        >>> picture = ex.community_map(ex.datasets.generated(1200), [3, 500])
        >>> len(set(picture.with_colors("topic").colors))
        2
        """
        return CommunityMap(style.with_colors(self.data, attribute))

    def filter(self, where: Where) -> "CommunityMap":
        """Show only some accounts, and the seeds. Groups and places stay.

        Parameters
        ----------
        where
            By attribute: a value, a list of values, or a range (least, most).

        Returns
        -------
        CommunityMap
            The changed map.

        Examples
        --------
        >>> import explorer as ex
        >>> picture = ex.community_map(ex.datasets.generated(1200), [3, 500])
        >>> len(picture.filter({"topic": "Music"})) < len(picture)
        True
        """
        return CommunityMap(style.filtered(self.data, where))

    def renamed(self, names: Mapping[int, str | None]) -> "CommunityMap":
        """Name some groups. A later map that is given this one as ``previous`` keeps the names.

        Parameters
        ----------
        names
            By group number. None brings the automatic name back.

        Returns
        -------
        CommunityMap
            The changed map.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.community_map(ex.datasets.karate(), [1]).renamed({0: "Officers"}).group_names[0]
        'Officers'
        """
        return CommunityMap(overriding.renamed(self.data, names))

    def recolored(self, colors: Mapping[int, str] | Mapping[str, str]) -> "CommunityMap":
        """Choose some colours yourself.

        Parameters
        ----------
        colors
            By group number or, after `with_colors`, by value as the legend shows it.

        Returns
        -------
        CommunityMap
            The changed map.

        Examples
        --------
        >>> import explorer as ex
        >>> "#FF0000" in ex.community_map(ex.datasets.karate(), [1]).recolored({0: "red"}).colors
        True
        """
        return CommunityMap(overriding.recolored(self.data, colors))

    def with_positions(self, positions: Mapping[NodeRef, Sequence[float]]) -> "CommunityMap":
        """Move some nodes.

        Parameters
        ----------
        positions
            An x and a y by id or name, in the units of `positions`. As on a screen, y grows downwards.

        Returns
        -------
        CommunityMap
            The changed map.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.community_map(ex.datasets.karate(), [1]).with_positions({1: (0, 50)}).positions[0].tolist()
        [0.0, 50.0]
        """
        return CommunityMap(overriding.with_positions(self.data, positions))

    def with_labels(self, accounts: NodeRefs) -> "CommunityMap":
        """Pin some names, so that they are shown however crowded the map is.

        Parameters
        ----------
        accounts
            Their ids or names. Others on this map are unpinned.

        Returns
        -------
        CommunityMap
            The changed map.

        Examples
        --------
        >>> import explorer as ex
        >>> int(ex.community_map(ex.datasets.karate(), [1]).with_labels([2, 3]).is_pinned.sum())
        2
        """
        return CommunityMap(overriding.with_pins(self.data, accounts))

    def as_in_file(self) -> "CommunityMap":
        """Place and colour the nodes as the graph's file did, such as one that was laid out in Gephi.

        Returns
        -------
        CommunityMap
            The changed map. It follows the attributes ``x`` and ``y``, and ``color``, where the nodes have them.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.community_map(ex.datasets.karate(), [1]).recolored({0: "red"}).save("club.gexf")
        >>> "#FF0000" in ex.community_map(ex.read_graph("club.gexf"), [1]).as_in_file().colors
        True
        """
        return CommunityMap(overriding.as_in_file(self.data))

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
        return explain(self.data, account)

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

        coloured = style.with_colors(self.data, str(attribute))
        values = [key.name for key in coloured.colouring.keys]
        return pd.DataFrame(coloured.mix, pd.Index(self.group_names, name="group"), values)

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

        ids, (sources, targets, weights) = np.array(self.ids, object), edges_of(self.data)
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

        return draw_maps([Panel(self.data)], wording_of(self.data), options_from(options, changes))

    def save(self, path: PathLike, options: FigureOptions | None = None, **changes: Unpack[FigureChanges]) -> None:
        """Write the map to a file.

        Parameters
        ----------
        path
            An image (.svg, .pdf, .png), an interactive page (.html), a table (.csv, .xlsx, .parquet) or a network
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


def _as_method(change: Callable[..., MapData]) -> Callable[..., CommunityMap]:
    return lambda picture, *arguments, **keywords: CommunityMap(change(picture.data, *arguments, **keywords))


keep_released(
    CommunityMap,
    **moved_to("data.", "all_lines are_clusters check_group colouring diameter_range diameters edge_meaning"),
    **moved_to("data.", "edges_a_node evidence graph_rows group_keys group_sizes lines links mix named_on_the_map"),
    **moved_to("data.", "node_names own_colours own_names partition place_of references scope seed_name"),
    **moved_to("data.", "shows_links size_meaning styles"),
    edits="data.overrides",
    marked_by="data.override_keys",
    drawn_edges=lambda picture: picture.data.lines[:2],
    edited=_as_method(lambda data, edits: overriding.with_overrides(data, edits)),
    placed=_as_method(lambda data, places, edits: layout.with_layout(replace(data, overrides=edits), places)),
    regrouped=_as_method(style.regrouped),
    with_kinds=_as_method(style.with_kinds),
)
