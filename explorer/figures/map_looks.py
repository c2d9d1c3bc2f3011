"""The ways to change how a map looks. Each gives a new map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from explorer.errors import InputError, check_choice, check_kind, check_range
from explorer.figures import palette
from explorer.figures.colouring import is_numeric
from explorer.figures.edits import Edits
from explorer.figures.file_drawing import file_colours, file_positions, fitted
from explorer.figures.map_data import MapData
from explorer.figures.styling import rounded, sizes_of
from explorer.graph.conditions import conditions
from explorer.graph.types import Column, NodeRef, NodeRefs, Where
from explorer.runtime.arrays import frozen


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MapLooks(MapData):
    def with_edge_threshold(self, threshold: float) -> Self:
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

    def with_edges(self, kind: str) -> Self:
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
        shows_links = check_choice("kind of edge", kind, ("similarity", "links")) == "links"
        if shows_links and self.graph is None:
            raise InputError("Real links need the graph itself, and this map was made from an index alone.")
        return replace(self, shows_links=shows_links or not self.edge_meaning)

    def with_sizes(self, values: str | Column, *, meaning: str = "") -> Self:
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
        unknown = 0.0 if meaning else 1.0  # the seeds have no score
        if isinstance(values, str):
            meaning = meaning or values
            values, unknown = (self.columns[values], 1.0) if values in self.columns else (self._numbers(values), 0.0)
        try:
            numbers = np.asarray(values, float)
        except (TypeError, ValueError):
            raise InputError(f"Sizes must be numbers, and {meaning or 'these'} are not.") from None
        if numbers.shape != (len(self),):
            raise InputError(f"Give one size for each of the {len(self)} nodes, not {numbers.size}.")
        known = numbers[np.isfinite(numbers)]
        told = (
            f"Size: {meaning}, from {rounded(known.min())} to {rounded(known.max())}." if meaning and len(known) else ""
        )
        return replace(
            self,
            sizes=sizes_of(numbers, unknown),
            size_meaning=told,
            size_name=meaning,
            size_values=frozen(numbers.copy()),
            diameter_range=MapData.diameter_range,
        )

    def _check_nodes_are_accounts(self) -> None:
        if self.group_sizes:
            raise InputError("Each node here is a whole group, which has no attributes. Colour by one instead.")

    def _numbers(self, attribute: str) -> np.ndarray:
        self._check_nodes_are_accounts()
        try:
            column = self.nodes.attribute(attribute)
        except InputError as error:
            raise InputError(f"{error} The map's own columns are: {', '.join(self.columns)}.") from None
        if not is_numeric(column):
            raise InputError(f"Sizes must be numbers, and {attribute!r} holds text. Colour by it instead.")
        return np.array(column.take(self.rows).to_pylist(), float)

    def with_colors(self, attribute: str | None) -> Self:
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
        if attribute is not None:
            self.nodes.attribute(attribute)  # refuses an unknown one
        return replace(self, colored_by=attribute)

    def renamed(self, names: Mapping[int, str | None]) -> Self:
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
        check_kind("names", names, Mapping, "a dict")
        edits = self.edits
        for group, name in names.items():
            text = " ".join(str(name or "").split()) or None
            edits = edits.marking(self.marked_by, self.groups, self.check_group(group), name=text)
        return self.edited(edits)

    def recolored(self, colors: Mapping[int, str] | Mapping[str, str]) -> Self:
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
        check_kind("colors", colors, Mapping, "a dict")
        edits = self.edits
        for key, colour in colors.items():
            colour = palette.check_colour(colour)
            if self.colored_by is None:
                edits = edits.marking(self.marked_by, self.groups, self.check_group(key), colour=colour)
            else:
                own = {**edits.colours.get(self.colored_by, {}), str(key): colour}
                edits = replace(edits, colours={**edits.colours, self.colored_by: own})
        return self.edited(edits)

    def with_positions(self, positions: Mapping[NodeRef, Sequence[float]]) -> Self:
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
        check_kind("positions", positions, Mapping, "a dict")
        moved = dict(self.edits.positions)
        for account, place in positions.items():
            if np.shape(place) != (2,):
                raise InputError(f"A position is (x, y), not {place!r}.")
            x, y = (check_range("A position", each, -1e6, 1e6) for each in place)
            moved[self.references[self.place_of(account)]] = (x, y)
        return self.edited(replace(self.edits, positions=moved))

    def as_in_file(self) -> Self:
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
        self._check_nodes_are_accounts()
        places, colours, picture = file_positions(self.nodes, self.rows), file_colours(self.nodes), self
        if places is None and not colours:
            raise InputError("These nodes came with no positions or colours, which are the attributes x, y and color.")
        if places is not None:
            picture = self.with_positions(dict(zip(self.ids, fitted(places, self.positions).tolist(), strict=True)))
        return picture.with_colors("color").recolored(colours) if colours else picture

    def with_labels(self, accounts: NodeRefs) -> Self:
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
        pinned = {self.references[self.place_of(node)] for node in self.nodes.resolve(accounts)}
        return self.edited(replace(self.edits, pinned=self.edits.pinned.difference(self.references) | pinned))

    def filter(self, where: Where) -> Self:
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
        self._check_nodes_are_accounts()
        wanted, kept = conditions(where), np.ones(len(self), bool)
        for condition in wanted:
            kept &= condition.keeps(self.nodes.attribute(condition.column).take(self.rows))
        kept |= self.is_seed
        told = " and ".join(map(str, wanted))
        if not kept.any():
            raise InputError(f"Nobody in this picture passes the filter: {told}.")
        if kept.all():
            return self
        inside = kept[self.edges].all(axis=1)
        return replace(
            self,
            rows=self.rows[kept],
            columns={name: values[kept] for name, values in self.columns.items()},
            sizes=self.sizes[kept],
            size_values=None if self.size_values is None else self.size_values[kept],
            edges=(np.cumsum(kept) - 1)[self.edges[inside]],
            weights=self.weights[inside],
            scope=f"{self.scope} {(~kept).sum():,} are hidden, to show where {told}.".strip(),
        )

    def edited(self, edits: Edits) -> Self:
        """Internal: with these names, colours, places and pins, wherever they apply."""
        own_names = self.own_names or self.group_names
        marks = edits.marks_by_group(self.marked_by, self.groups)
        names = [(marks[group].name if group in marks else None) or name for group, name in enumerate(own_names)]
        places = self.positions
        for at, account in enumerate(self.references if edits.positions else ()):
            places[at] = edits.positions.get(account, places[at])
        columns = {
            **self.columns,
            "group_name": np.array(names, object)[self.groups],
            "x": places[:, 0],
            "y": places[:, 1],
        }
        return replace(self, edits=edits, own_names=own_names, group_names=tuple(names), columns=columns)

    def check_group(self, group: object) -> int:
        """Internal: the number of one of its groups."""
        if group not in range(len(self.group_names)):
            raise InputError(f"The map has no group {group!r}; they are numbered 0 to {len(self.group_names) - 1}.")
        return int(group)  # type: ignore[call-overload]

    def place_of(self, account: NodeRef) -> int:
        """Internal: where an account stands in `ids`."""
        row = self.nodes.row(account)
        if row not in self.rows:
            raise InputError(f"{self.nodes.describe(row)} is not on this map.")
        return int(np.argmax(self.rows == row))
