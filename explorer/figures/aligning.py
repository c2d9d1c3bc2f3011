"""Giving several maps one layout, one set of colours and names, and one scale of sizes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.figures import palette
from explorer.figures.community_map import CommunityMap, check_drawable, place_nodes
from explorer.figures.edits import Edits
from explorer.figures.matching import MapGroup, matched_groups
from explorer.figures.naming import SEPARATOR, is_name_of, name_groups
from explorer.figures.styling import sizes_of

_TALLER = 1.25  # a layout is wide, for a screen, and each map has only part of that width


class _Look(NamedTuple):
    """What a matched group is in every map."""

    name: str
    style: int
    colour: str
    is_named_by_user: bool


def align(pictures: Sequence[CommunityMap], titles: Sequence[str], random_state: int) -> list[CommunityMap]:
    """Each map keeps its own accounts, edges and groups."""
    matches = matched_groups(pictures)
    match_of = {(group.map, group.group): at for at, own in enumerate(matches) for group in own}
    numbers = [[match_of[at, group] for group in range(len(each.group_names))] for at, each in enumerate(pictures)]
    looks, places = _looks(pictures, titles, matches), _shared_places(pictures, numbers, random_state)
    colours: dict[str, dict[str, str]] = {}
    for picture in reversed(pictures):
        for attribute, chosen in picture.edits.colours.items():
            colours.setdefault(attribute, {}).update(chosen)
    edits = Edits(pinned=frozenset().union(*(picture.edits.pinned for picture in pictures)), colours=colours)
    together = tuple((picture.nodes, picture.rows) for picture in pictures)
    diameters = max(picture.diameter_range for picture in pictures)
    aligned = [
        replace(
            _with_looks(picture.placed(xy, edits), [looks[at] for at in own]),
            together=together,
            diameter_range=diameters,
        )
        for picture, own, xy in zip(pictures, numbers, places, strict=True)
    ]
    return _on_one_scale(aligned)


def _looks(pictures: Sequence[CommunityMap], titles: Sequence[str], matches: list[list[MapGroup]]) -> list[_Look]:
    """A name or a colour that the user gave to a group in any map goes to its match in the others."""
    looks = []
    for style, own in enumerate(matches):
        keys = [pictures[group.map].group_keys[group.group] for group in own]
        marks = [
            pictures[at].edits.marks_by_group(pictures[at].marked_by, pictures[at].groups).get(group)
            for at, group, _ in own
        ]
        name = next((mark.name for mark in marks if mark and mark.name), None)
        colour = next((mark.colour for mark in marks if mark and mark.colour), palette.colour(style))
        if pictures[0].are_clusters:
            looks.append(_Look(name or _steady_name(pictures, own), style, colour, name is not None))
        else:
            looks.append(_Look(keys[0].name, 0, keys[0].colour, False))
    times = Counter(look.name for look in looks)
    return [
        look._replace(name=f"{look.name} ({titles[own[0].map]})") if times[look.name] > 1 else look
        for look, own in zip(looks, matches, strict=True)
    ]


def _steady_name(pictures: Sequence[CommunityMap], match: list[MapGroup]) -> str:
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


def _with_looks(picture: CommunityMap, looks: list[_Look]) -> CommunityMap:
    names = [str(group) if look.is_named_by_user else look.name for group, look in enumerate(looks)]
    picture = picture.regrouped(picture.groups, names, [look.style for look in looks])
    picture = replace(picture, own_colours=tuple(look.colour for look in looks))
    return picture.renamed({group: look.name for group, look in enumerate(looks) if look.is_named_by_user})


def _shared_places(pictures: Sequence[CommunityMap], numbers: list[list[int]], random_state: int) -> list[np.ndarray]:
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


def _on_one_scale(pictures: list[CommunityMap]) -> list[CommunityMap]:
    """Where the maps size their nodes by different things, no size could be compared, and all are made alike."""
    values = [picture.size_values for picture in pictures if picture.size_values is not None]
    if len(values) < len(pictures) or len({picture.size_name for picture in pictures}) > 1:
        return [replace(picture.with_sizes(np.ones(len(picture))), size_values=None) for picture in pictures]
    unknown = max(
        float(picture.sizes[~np.isfinite(own)].max(initial=0)) for picture, own in zip(pictures, values, strict=True)
    )
    sizes = np.split(sizes_of(np.concatenate(values), unknown), np.cumsum([len(own) for own in values])[:-1])
    return [replace(picture, sizes=own) for picture, own in zip(pictures, sizes, strict=True)]
