"""`side_by_side`: several maps, drawn so that they can be compared."""

import base64
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any, Unpack

from explorer.errors import InputError, check_count, check_kind, listed, plural, shorten
from explorer.figures.aligned import AlignedMaps, Change
from explorer.figures.aligning import align
from explorer.figures.community_map import CommunityMap
from explorer.figures.export import export_bytes, save
from explorer.figures.map_data import MapData
from explorer.figures.options import FigureChanges, FigureOptions, options_from
from explorer.figures.style import with_colors
from explorer.graph.copying import Copyable, ReadOnly
from explorer.graph.types import Id, PathLike

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

MOST_MAPS = 6
_LONGEST_NAME, _LONGEST_REMARK = 120, 300
_PIXELS_IN_A_NOTEBOOK = 1400


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SideBySide(Copyable):
    """What `side_by_side` and `across_periods` give. ``both["2001"]`` is one of its `pictures`.

    Examples
    --------
    >>> import explorer as ex
    >>> club = ex.datasets.karate()
    >>> both = ex.side_by_side({"A": ex.community_map(club, [17], 2), "B": ex.community_map(club, [17], 3)})
    >>> len(both["B"]), sorted(both.changes[0].stayed)
    (4, [6, 7, 17])
    """

    data: AlignedMaps

    @cached_property
    def pictures(self) -> Mapping[str, CommunityMap | None]:
        """Each map by name, in the shared places and colours; or None where there is nothing to draw."""
        return ReadOnly(
            {name: None if each is None else CommunityMap(each) for name, each in self.data.pictures.items()}
        )

    @property
    def title(self) -> str:
        """What a figure of them is called, unless it is given another title."""
        return self.data.title

    @property
    def remarks(self) -> Mapping[str, str]:
        """What is said above a map, such as that a seed is absent, by name."""
        return self.data.remarks

    @property
    def caption(self) -> str:
        """What the places and lines mean, and what the maps leave out."""
        return self.data.caption

    @property
    def ids(self) -> tuple[Id, ...]:
        """Everyone who is drawn in any map, in the order of their first appearance."""
        return self.data.ids

    @property
    def names(self) -> tuple[str, ...]:
        """The name of each of `ids`."""
        return self.data.names

    @property
    def changes(self) -> tuple[Change, ...]:
        """For each two neighbours, ``before`` and ``after``: who ``joined``, ``left`` and ``stayed``."""
        return self.data.changes

    def to_frame(self) -> "pd.DataFrame":
        """Who is in which map.

        Returns
        -------
        DataFrame
            A row for each account: id, name, and for each map a column of True and False.

        Examples
        --------
        >>> import explorer as ex
        >>> club = ex.datasets.karate()
        >>> ex.side_by_side({"A": ex.community_map(club, [1], 5), "B": ex.community_map(club, [34], 5)}).to_frame()[:1]
           id name     A      B
        0   1    1  True  False
        """
        return self.data.to_frame()

    def __getitem__(self, name: object) -> CommunityMap | None:
        if str(name) not in self.pictures:
            raise InputError(f"No map is called {name!r}. There are: {listed(list(self.pictures))}.")
        return self.pictures[str(name)]

    __iter__ = None  # or Python would ask for the maps 0, 1, 2

    def with_colors(self, attribute: str | None) -> "SideBySide":
        """Colour every map by an attribute. A value has the same colour in each.

        Parameters
        ----------
        attribute
            Its name, or None to colour by matched group again.

        Returns
        -------
        SideBySide
            The changed maps.

        Examples
        --------
        >>> import explorer as ex
        >>> graph = ex.datasets.generated(1200)
        >>> both = ex.side_by_side({"A": ex.community_map(graph, [3], 9), "B": ex.community_map(graph, [500], 9)})
        >>> both.with_colors("topic")["B"].colored_by
        'topic'
        """
        coloured = {name: each and with_colors(each, attribute) for name, each in self.data.pictures.items()}
        return SideBySide(data=replace(self.data, pictures=ReadOnly(coloured)))

    def figure(self, options: FigureOptions | None = None, **changes: Unpack[FigureChanges]) -> "Figure":
        """Draw the maps with matplotlib, at the size at which they will be printed.

        Parameters
        ----------
        options, **changes
            How to compose the figure: a `FigureOptions`, or its fields as keywords, such as ``width`` and ``title``.

        Returns
        -------
        Figure
            With one legend for all the maps.

        Examples
        --------
        >>> import explorer as ex
        >>> club = ex.datasets.karate()
        >>> both = ex.side_by_side({"A": ex.community_map(club, [1], 5), "B": ex.community_map(club, [34], 5)})
        >>> float(both.figure(width="page").get_figwidth())
        7.0
        """
        from explorer.figures.draw_map import draw_maps  # loads matplotlib

        return draw_maps(self.data.panels, self.data.wording, options_from(options, changes))

    def save(self, path: PathLike, options: FigureOptions | None = None, **changes: Unpack[FigureChanges]) -> None:
        """Write the maps to one file.

        Parameters
        ----------
        path
            An image (.svg, .pdf, .png), an interactive page (.html), the table of `to_frame` (.csv, .xlsx, .parquet)
            or one network of all the maps (.graphml, .gexf).
        options, **changes
            As in `figure`.

        Examples
        --------
        >>> import explorer as ex
        >>> club = ex.datasets.karate()
        >>> ex.side_by_side({"A": ex.community_map(club, [1]), "B": ex.community_map(club, [34])}).save("both.html")
        """
        save(self, path, options, **changes)

    def __repr__(self) -> str:
        lines = [f"{each.name}: {'. '.join(filter(None, [each.summary, each.remark]))}" for each in self.data.panels]
        return "\n  ".join([f"<{len(lines)} maps side by side, of {plural(len(self.ids), 'account')}", *lines]) + ">"

    def _repr_html_(self) -> str:
        image = base64.b64encode(export_bytes(self, "png", most_pixels=_PIXELS_IN_A_NOTEBOOK)).decode()
        return (
            f'<img src="data:image/png;base64,{image}" alt="{escape(repr(self))}" style="width:900px;max-width:100%">'
        )


def side_by_side(
    maps: Mapping[Any, CommunityMap | None],
    *,
    title: str = "",
    remarks: Mapping[Any, str] | None = None,
    random_state: int = 0,
) -> SideBySide:
    """Set maps beside each other, with an account in the same place and a matched group in the same colour in each.

    Each map keeps its own accounts, edges and groups, and they are laid out together afresh. Two groups match if a
    third of the smaller is in both, and their Jaccard similarity is at least 0.1. The most similar are matched first.

    Parameters
    ----------
    maps
        Two to six maps, by name. They may be of different graphs. None stands for an empty one.
    title
        The title of the whole.
    remarks
        Something to say above a map, by its name.
    random_state
        Fixes the layout's random choices.

    Returns
    -------
    SideBySide
        It can be drawn and saved like a map, and tells who is in which.

    Examples
    --------
    >>> import explorer as ex
    >>> club = ex.datasets.karate()
    >>> both = ex.side_by_side({"Teacher": ex.community_map(club, [1], 15), "Chair": ex.community_map(club, [34], 15)})
    >>> both.to_frame().columns.tolist()
    ['id', 'name', 'Teacher', 'Chair']
    """
    named, random_state = _checked(maps), check_count("random_state", random_state, 0)
    check_kind("title", title, str, "text")
    check_kind("remarks", remarks or {}, Mapping, "a dict")
    said = {name: "Nothing to show." for name, picture in named.items() if picture is None}
    said |= {str(name): shorten(str(text), _LONGEST_REMARK) for name, text in (remarks or {}).items() if text}
    if unknown := [name for name in said if name not in named]:
        raise InputError(f"remarks: no map is called {unknown[0]!r}. There are: {listed(list(named))}.")
    drawn = {name: picture for name, picture in named.items() if picture is not None}
    aligned = dict(zip(drawn, align(list(drawn.values()), list(drawn), random_state), strict=True))
    return SideBySide(data=AlignedMaps(pictures=ReadOnly(named | aligned), remarks=ReadOnly(said), title=title))


def _checked(maps: Mapping[Any, CommunityMap | None]) -> dict[str, MapData | None]:
    check_kind("maps", maps, Mapping, 'a dict of maps by name, as in {"2000": early, "2001": late}')
    if not 2 <= len(maps) <= MOST_MAPS:
        raise InputError(f"From 2 to {MOST_MAPS} maps can stand side by side, not {len(maps)}.")
    named: dict[str, MapData | None] = {}
    for name, picture in zip(map(str, maps), maps.values(), strict=True):
        if name in ("id", "name", *named) or not name.strip() or len(name) > _LONGEST_NAME:
            raise InputError(
                f"A map cannot be called {shorten(name)!r}. Each needs a short name of its own, which heads its "
                "column of the table beside 'id' and 'name'."
            )
        if not isinstance(picture, CommunityMap | None):
            raise InputError(f"{name!r} is a {type(picture).__name__}, not a map. Make one with community_map.")
        if picture is not None and picture.data.group_sizes:
            raise InputError(f"In {name!r} each node is a whole group. Only maps of accounts can stand side by side.")
        named[name] = None if picture is None else picture.data
    colours = {name: _colours_of(picture) for name, picture in named.items() if picture is not None}
    if not colours:
        raise InputError("All the maps are empty, so there is nothing to draw.")
    if len(set(colours.values())) > 1:
        told = "; ".join(f"{name!r} by {meaning}" for name, meaning in colours.items())
        raise InputError(f"A colour would mean different things: {told}. Colour them alike, with with_colors.")
    return named


def _colours_of(picture: MapData) -> str:
    kind = "group" if picture.are_clusters else "kind of account"
    return kind if picture.colored_by is None else f"the attribute {picture.colored_by.casefold()}"
