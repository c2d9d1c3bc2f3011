"""Giving several maps one layout, one set of colours and names, and one scale of sizes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.figures import palette
from explorer.figures.layout import check_drawable, place_nodes, with_layout
from explorer.figures.map_data import MapData
from explorer.figures.matching import MapGroup, matched_groups
from explorer.figures.naming import SEPARATOR, is_name_of, name_groups
from explorer.figures.overrides import Overrides
from explorer.figures.overriding import renamed
from explorer.figures.style import regrouped, sizes_of, with_sizes

_TALLER = 1.25  # a layout is wide, for a screen, and each map has only part of that width


class _GroupStyle(NamedTuple):
    """What a matched group is in every map."""

    name: str
    palette_place: int
    colour: str
    is_named_by_user: bool


def align(pictures: Sequence[MapData], titles: Sequence[str], random_state: int) -> list[MapData]:
    """Each map keeps its own accounts, edges and groups."""
    matches = matched_groups(pictures)
    match_of = {(group.map, group.group): at for at, own in enumerate(matches) for group in own}
    numbers = [[match_of[at, group] for group in range(len(each.group_names))] for at, each in enumerate(pictures)]
    styles, places = _group_styles(pictures, titles, matches), _shared_places(pictures, numbers, random_state)
    colours: dict[str, dict[str, str]] = {}
    for picture in reversed(pictures):
        for attribute, chosen in picture.overrides.colours.items():
            colours.setdefault(attribute, {}).update(chosen)
    overrides = Overrides(
        pinned=frozenset().union(*(picture.overrides.pinned for picture in pictures)), colours=colours
    )
    together = tuple((picture.nodes, picture.rows) for picture in pictures)
    diameters = max(picture.diameter_range for picture in pictures)
    aligned = [
        replace(
            _with_styles(with_layout(replace(picture, overrides=overrides), xy), [styles[at] for at in own]),
            together=together,
            diameter_range=diameters,
        )
        for picture, own, xy in zip(pictures, numbers, places, strict=True)
    ]
    return _on_one_scale(aligned)


def _group_styles(
    pictures: Sequence[MapData], titles: Sequence[str], matches: list[list[MapGroup]]
) -> list[_GroupStyle]:
    """A name or a colour that the user gave to a group in any map goes to its match in the others."""
    styles = []
    for place, own in enumerate(matches):
        keys = [pictures[group.map].group_keys[group.group] for group in own]
        chosen = [
            pictures[at].overrides.by_group(pictures[at].override_keys, pictures[at].groups).get(group)
            for at, group, _ in own
        ]
        name = next((override.name for override in chosen if override and override.name), None)
        colour = next((override.colour for override in chosen if override and override.colour), palette.colour(place))
        if pictures[0].are_clusters:
            styles.append(_GroupStyle(name or _steady_name(pictures, own), place, colour, name is not None))
        else:
            styles.append(_GroupStyle(keys[0].name, 0, keys[0].colour, False))
    times = Counter(style.name for style in styles)
    return [
        style._replace(name=f"{style.name} ({titles[own[0].map]})") if times[style.name] > 1 else style
        for style, own in zip(styles, matches, strict=True)
    ]


def _steady_name(pictures: Sequence[MapData], match: list[MapGroup]) -> str:
    """That of its most typical group, unless that is named after an account that another map puts elsewhere."""
    picture, group = pictures[match[0].map], match[0].group
    times_in = Counter(account for each in match for account in each.members)
    times_drawn = Counter(account for each in match for account in pictures[each.map].references)
    name, strays = picture.group_names[group], [times_drawn[each] - times_in[each] for each in picture.references]
    named = (picture.names[at] for at in np.flatnonzero((picture.groups == group) & (np.array(strays) > 0)))
    if not any(is_name_of(part, account) for account in named for part in name.split(SEPARATOR)):
        return name
    standing = np.array([times_in[each] for each in picture.references]) - len(pictures) * np.array(strays)
    is_other = (picture.groups != group).astype(int)
    return name_groups(picture.nodes, picture.rows, is_other, standing + picture.sizes / 2)[0]


def _with_styles(picture: MapData, styles: list[_GroupStyle]) -> MapData:
    names = [str(group) if style.is_named_by_user else style.name for group, style in enumerate(styles)]
    picture = regrouped(picture, picture.groups, names, [style.palette_place for style in styles])
    picture = replace(picture, own_colours=tuple(style.colour for style in styles))
    return renamed(picture, {group: style.name for group, style in enumerate(styles) if style.is_named_by_user})


def _shared_places(pictures: Sequence[MapData], numbers: list[list[int]], random_state: int) -> list[np.ndarray]:
    """A layout of all the accounts and edges together. An account goes with the group that it is in most often."""
    everyone = np.unique([account for picture in pictures for account in picture.references])
    check_drawable(len(everyone))
    places = [np.searchsorted(everyone, picture.references) for picture in pictures]
    votes: list[Counter[int]] = [Counter() for _ in everyone]
    for picture, own, matches in zip(pictures, places, numbers, strict=True):
        for place, group in zip(own.tolist(), picture.groups.tolist(), strict=True):
            votes[place][matches[group]] += 1
    groups = np.unique([min(own, key=lambda match: (-own[match], match)) for own in votes], return_inverse=True)[1]
    ends = np.sort(np.concatenate([own[picture.edges] for picture, own in zip(pictures, places, strict=True)]), axis=1)
    # Each map pulls equally hard on an account, whatever its measure of weight.
    pulls = np.concatenate([each.weights * len(each) / max(each.weights.sum(), 1e-12) for each in pictures])
    pairs, pair = np.unique(ends[:, 0] * len(everyone) + ends[:, 1], return_inverse=True)
    edges = np.column_stack(np.divmod(pairs, len(everyone)))
    maps_in = np.array([own.total() for own in votes])
    weights = np.bincount(pair, pulls, len(pairs)) / np.sqrt(maps_in[edges].prod(axis=1))
    xy = place_nodes(edges, weights, groups, None, random_state) * (1, _TALLER)
    return [xy[own] for own in places]


def _on_one_scale(pictures: list[MapData]) -> list[MapData]:
    """Where the maps size their nodes by different things, no size could be compared, and all are made alike."""
    values = [picture.size_values for picture in pictures if picture.size_values is not None]
    if len(values) < len(pictures) or len({picture.size_name for picture in pictures}) > 1:
        return [replace(with_sizes(picture, np.ones(len(picture))), size_values=None) for picture in pictures]
    unknown = max(
        float(picture.sizes[~np.isfinite(own)].max(initial=0)) for picture, own in zip(pictures, values, strict=True)
    )
    sizes = np.split(sizes_of(np.concatenate(values), unknown), np.cumsum([len(own) for own in values])[:-1])
    return [replace(picture, sizes=own) for picture, own in zip(pictures, sizes, strict=True)]
