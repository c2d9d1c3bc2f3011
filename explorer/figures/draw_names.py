"""The names on a printed map: which are written, where, and how."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import FancyBboxPatch, PathPatch

from explorer.errors import InputError, UnknownNode, first_few
from explorer.figures.fitting import FEW_NODES
from explorer.figures.labelling import first_ranked, group_labels, label_order, leading_seeds
from explorer.figures.map_data import MapData
from explorer.figures.naming import short_labels
from explorer.figures.options import FigureOptions
from explorer.figures.outlines import outline
from explorer.figures.placing_labels import Place, Room
from explorer.figures.sheet import INK, MUTED, Sheet
from explorer.figures.symbols import REACH, Symbols
from explorer.figures.typesetting import Font, one_line
from explorer.graph.ids import id_reference

_MOST_NAMES = 200  # more cannot be read on a page
_ALL_NAMED = 14  # nodes, as on a path
_MOST_MISSES = 80  # names in a row that find no room, after which few would
_MOST_INK = 0.23  # the share of a map that names may cover, unless more are asked for
_AREA_A_NAME = 1700  # square points. Short names would otherwise fill every gap.
_PAD, _SYMBOL = 2.5, 8.0  # inside a group's plate
_OUTLINE, _OUTLINED = "#80868B", "#F1F3F4"


class Choice(NamedTuple):
    """The accounts and the groups that were asked for by name. None leaves the choice to the figure."""

    accounts: frozenset[str] | None
    groups: frozenset[str] | None


def choice_of(options: FigureOptions, pictures: Sequence[MapData]) -> Choice:
    """An account that the data has, but a map does not, is passed over."""
    accounts = groups = None
    if isinstance(options.labels, tuple):
        accounts = frozenset(_reference(account, pictures) for account in options.labels)
    if options.group_names is not True:
        groups = frozenset(options.group_names or ())
        known = list(dict.fromkeys(name for picture in pictures for name in picture.group_names))
        if unknown := sorted(groups.difference(known)):
            raise InputError(f"group_names: no group is called {unknown[0]!r}. There are: {first_few(known, 12)}.")
    return Choice(accounts, groups)


def _reference(account: str, pictures: Sequence[MapData]) -> str:
    for nodes in (picture.nodes for picture in pictures):
        if (row := nodes.find_id(account)) >= 0:
            return id_reference(nodes.ids_at([row])[0])
    for picture in pictures[1:]:
        with suppress(UnknownNode):
            return id_reference(picture.nodes.resolve([account])[0])
    return id_reference(pictures[0].nodes.resolve([account], "account in labels")[0])


def _groups_in_turn(picture: MapData, order: np.ndarray, is_first: np.ndarray) -> np.ndarray:
    """After the first ranked, each group has its share of the names. Else a dense group would take them all."""
    groups, turns = picture.groups[order], np.zeros(len(order))
    for group in np.unique(groups) if not picture.group_sizes else ():
        count = np.count_nonzero(groups == group)
        turns[groups == group] = (np.arange(count) + 1) / count**0.7
    return order[np.lexsort((turns, ~picture.is_member[order], ~is_first[order]))]


class _Name(NamedTuple):
    lines: list[str]
    font: Font
    place: Place
    node: int = -1
    group: int | None = None


class Names:
    """First the names that must be shown, then the groups', and then each other that fits.

    `xy` is measured from the corner of the map's own rectangle, which has this `size`.
    """

    def __init__(
        self, sheet: Sheet, picture: MapData, xy: np.ndarray, radii: np.ndarray, size: np.ndarray, choice: Choice
    ) -> None:
        self._sheet, self._picture, self._xy, self._radii = sheet, picture, xy, radii
        self._width, self._height = size.tolist()
        self._room = Room(self._width, self._height, xy, radii * REACH + 0.8 * picture.is_seed, picture.lines.edges)
        self._widest = float(np.clip(0.27 * self._width, 68, 100))  # a longer name takes two lines
        letters = int(2 * self._widest / 4.2)
        self._labels = short_labels([one_line(name) for name in picture.node_names], picture.ids, letters)
        self._is_bold = leading_seeds(picture) | picture.is_pinned
        self._names: list[_Name] = []
        self._ink = 0.0
        self.left_out = 0  # of the names that were asked for
        self._place_all(sheet.options.labels, choice)

    def _place_all(self, labels: object, choice: Choice) -> None:
        picture = self._picture
        is_asked = picture.is_pinned | (picture.is_seed & (labels == "seeds"))
        if choice.accounts is not None:
            is_asked = np.array([account in choice.accounts for account in picture.references])
        order = label_order(picture)
        order = order[np.lexsort((~self._is_bold[order], ~is_asked[order]))]
        if labels == "none":
            order = order[:0]
        elif labels == "seeds" or choice.accounts is not None:
            order = order[is_asked[order]]
        most = labels if isinstance(labels, int) else max(_MOST_NAMES, int(is_asked.sum()))
        is_foremost = is_asked | self._is_bold | (len(picture) <= _ALL_NAMED)
        named = misses = 0
        for node in order[is_foremost[order]][:most].tolist():
            is_placed = self._place_account(node, 6, may_cross=True)
            named, self.left_out = named + is_placed, self.left_out + int(is_asked[node] and not is_placed)
        chosen = None if choice.groups is None else np.flatnonzero([n in choice.groups for n in picture.group_names])
        for group, text in group_labels(picture, None if chosen is None else chosen.tolist(), short=0).items():
            self.left_out += not self._place_group(group, one_line(text)) and chosen is not None
        is_first, area = first_ranked(picture), self._width * self._height
        has_names = sum(map(str.isdigit, self._labels)) < len(picture) / 2
        for node in _groups_in_turn(picture, order[~is_foremost[order]], is_first)[: 3 * most].tolist():
            is_full = len(picture) > FEW_NODES and (self._ink > _MOST_INK * area or named > area / _AREA_A_NAME)
            if named >= most or (labels == "fit" and (is_full or misses > _MOST_MISSES)):
                break
            if labels == "fit" and has_names and not is_first[node] and self._labels[node].isdigit():
                continue  # among names, a bare id tells a reader nothing
            is_placed = self._place_account(node, 5 if is_first[node] else 2, may_cross=bool(is_first[node]))
            named, misses = named + is_placed, 0 if is_placed else misses + 1

    def _place_account(self, node: int, rings: int, *, may_cross: bool = False) -> bool:
        font = self._sheet.font.bold() if self._is_bold[node] else self._sheet.font
        lines = font.wrap_evenly(self._labels[node], self._widest * (1.2 if font.is_bold else 1), 2) or [""]
        width, height = max(map(font.width, lines)) + 1.5, len(lines) * font.line_height
        place = self._room.find(node, width, height, rings)
        if place is None and may_cross:
            place = self._room.find(node, width, height, int(self._width / 12), may_cross=True)
        if place is not None:
            self._names.append(_Name(lines, font, place, node=node))
            self._ink += width * height
        return place is not None

    def _place_group(self, group: int, text: str) -> bool:
        """In italics on a plate, so that it is not taken for an account."""
        font, is_own = replace(self._sheet.font, is_bold=True, is_italic=True), self._picture.groups == group
        for widest, most in ((1.3 * self._widest, 2), (0.8 * self._widest, 3)) if is_own.any() and text else ():
            lines = font.wrap_evenly(text, widest, most)
            width = max(map(font.width, lines)) + 2 * _PAD + _SYMBOL * (self._picture.colored_by is None)
            height = len(lines) * font.line_height + _PAD
            if place := self._room.find_for_group(is_own, width + 2, height + 2):
                self._names.append(_Name(lines, font, place, group=group))
                self._ink += width * height
                return True
        return False

    def draw(self, corner: np.ndarray, symbols: Symbols) -> None:
        sheet, backings, leaders = self._sheet, [], []
        for name in self._names:
            left, top, right, bottom = np.add(name.place.box, np.tile(corner, 2)).tolist()
            if name.group is not None:
                self._draw_group(name, name.group, corner, symbols)
                continue
            x = float(self._xy[name.node, 0] + corner[0])  # the lines are flush with the side that faces the node
            align, start = (
                ("left", left + 0.7)
                if x < left
                else ("right", right - 0.7)
                if x > right
                else ("center", (left + right) / 2)
            )
            sheet.write_lines(name.lines, start, top, name.font, align=align, role="account")
            backings.append([(left, top + 1), (right, top + 1), (right, bottom - 0.5), (left, bottom - 0.5)])
            if name.place.leader is not None:
                leaders.append(name.place.leader + corner)
        # Edges fade behind a name. A white outline around its letters would turn them into shapes in SVG.
        faded = PolyCollection(backings, facecolors="white", alpha=0.7, linewidths=0, zorder=3)
        sheet.axes.add_collection(faded, autolim=False)
        sheet.draw_lines(leaders, "white", 1.3, zorder=3.5, alpha=0.8)
        sheet.draw_lines(leaders, INK, 0.45, zorder=5.5, label="leader")

    def _draw_group(self, name: _Name, group: int, corner: np.ndarray, symbols: Symbols) -> None:
        """Its plate holds the group's symbol or, where colours mean something else, is tied to the group's outline."""
        sheet, picture = self._sheet, self._picture
        left, top, right, bottom = (np.add(name.place.box, np.tile(corner, 2)) + np.array([1, 1, -1, -1])).tolist()
        looks: dict[str, Any] = {"facecolor": _OUTLINED, "edgecolor": _OUTLINE, "linewidth": 0.5 * sheet.scale}
        start = left + _PAD
        if picture.colored_by is None:
            symbol = symbols.of(picture.group_keys[group])
            symbol.draw(sheet, np.array([start + 2.6, top + (_PAD + name.font.line_height) / 2]), np.array([2.4]))
            looks |= {"facecolor": 1 - 0.18 * (1 - np.array(to_rgb(symbol.colour))), "edgecolor": symbol.colour}
            start += _SYMBOL
        else:
            around = outline(self._xy + corner, picture.groups == group, float(self._radii.max()) * REACH + 1)
            sheet.axes.add_artist(PathPatch(around, zorder=0, label="outline", **looks))
        plate = FancyBboxPatch((left, top), right - left, bottom - top, "round,pad=0,rounding_size=2", **looks)
        sheet.axes.add_artist(plate).set(zorder=4, label="plate")
        sheet.write_lines(name.lines, start, top + _PAD / 2, name.font, role="group")
        assert name.place.leader is not None
        node_end = name.place.leader[0] + corner
        sheet.draw_lines(
            [[node_end, np.clip(node_end, (left, top), (right, bottom))]], MUTED, 0.7, zorder=3.8, label="group leader"
        )
