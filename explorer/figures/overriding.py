"""Putting the user's own names, colours, places and pins on a map. Each change gives a new `MapData`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from explorer.errors import InputError, check_kind, check_range
from explorer.figures import palette
from explorer.figures.file_drawing import file_colours, file_positions, fitted
from explorer.figures.map_data import MapData
from explorer.figures.overrides import Overrides
from explorer.figures.style import check_nodes_are_accounts, with_colors
from explorer.graph.types import NodeRef, NodeRefs


def with_overrides(picture: MapData, overrides: Overrides) -> MapData:
    """With these names, colours, places and pins, wherever they apply."""
    own_names = picture.own_names or picture.group_names
    chosen = overrides.by_group(picture.override_keys, picture.groups)
    names = [(chosen[group].name if group in chosen else None) or name for group, name in enumerate(own_names)]
    places = picture.positions
    for at, account in enumerate(picture.references if overrides.positions else ()):
        places[at] = overrides.positions.get(account, places[at])
    columns = {
        **picture.columns,
        "group_name": np.array(names, object)[picture.groups],
        "x": places[:, 0],
        "y": places[:, 1],
    }
    return replace(picture, overrides=overrides, own_names=own_names, group_names=tuple(names), columns=columns)


def renamed(picture: MapData, names: Mapping[int, str | None]) -> MapData:
    check_kind("names", names, Mapping, "a dict")
    overrides = picture.overrides
    for group, name in names.items():
        text = " ".join(str(name or "").split()) or None
        overrides = overrides.with_group(picture.override_keys, picture.groups, picture.check_group(group), name=text)
    return with_overrides(picture, overrides)


def recolored(picture: MapData, colors: Mapping[int, str] | Mapping[str, str]) -> MapData:
    check_kind("colors", colors, Mapping, "a dict")
    overrides = picture.overrides
    for key, colour in colors.items():
        colour = palette.check_colour(colour)
        if picture.colored_by is None:
            overrides = overrides.with_group(
                picture.override_keys, picture.groups, picture.check_group(key), colour=colour
            )
        else:
            own = {**overrides.colours.get(picture.colored_by, {}), str(key): colour}
            overrides = replace(overrides, colours={**overrides.colours, picture.colored_by: own})
    return with_overrides(picture, overrides)


def with_positions(picture: MapData, positions: Mapping[NodeRef, Sequence[float]]) -> MapData:
    check_kind("positions", positions, Mapping, "a dict")
    moved = dict(picture.overrides.positions)
    for account, place in positions.items():
        if np.shape(place) != (2,):
            raise InputError(f"A position is (x, y), not {place!r}.")
        x, y = (check_range("A position", each, -1e6, 1e6) for each in place)
        moved[picture.references[picture.place_of(account)]] = (x, y)
    return with_overrides(picture, replace(picture.overrides, positions=moved))


def with_pins(picture: MapData, accounts: NodeRefs) -> MapData:
    pinned = {picture.references[picture.place_of(node)] for node in picture.nodes.resolve(accounts)}
    return with_overrides(
        picture, replace(picture.overrides, pinned=picture.overrides.pinned.difference(picture.references) | pinned)
    )


def as_in_file(picture: MapData) -> MapData:
    check_nodes_are_accounts(picture)
    places, colours = file_positions(picture.nodes, picture.rows), file_colours(picture.nodes)
    if places is None and not colours:
        raise InputError("These nodes came with no positions or colours, which are the attributes x, y and color.")
    if places is not None:
        picture = with_positions(
            picture, dict(zip(picture.ids, fitted(places, picture.positions).tolist(), strict=True))
        )
    return recolored(with_colors(picture, "color"), colours) if colours else picture
