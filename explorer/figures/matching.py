"""Telling which groups of several maps are the same group."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from explorer.figures.map_data import MapData

_LEAST_SHARE = 1 / 3  # of the smaller group, that the two must have in common
_LEAST_JACCARD = 0.1  # so that one stray member does not take a large group's colour


class MapGroup(NamedTuple):
    """One group of one map."""

    map: int
    group: int
    members: frozenset[str]


def matched_groups(pictures: Sequence[MapData]) -> list[list[MapGroup]]:
    """Sets of groups, with at most one from each map. The largest set comes first, and in each its most typical group.

    The two groups with the highest Jaccard similarity are matched first, whichever maps they are in. So a group that
    is missing from one map, or is merged with another there, is known again in the next.
    """
    groups = [group for at, picture in enumerate(pictures) for group in _groups_of(at, picture)]
    sets = [[group] for group in groups]
    set_of = list(range(len(groups)))
    for first, second in _likely_pairs(pictures, groups):
        kept, joining = set_of[first], set_of[second]
        if not {group.map for group in sets[kept]} & {group.map for group in sets[joining]}:
            sets[kept], sets[joining] = sets[kept] + sets[joining], []
            set_of = [kept if own == joining else own for own in set_of]
    if pictures[0].are_clusters:
        _prefer_larger_parts(sets)
    ordered = [_most_typical_first(own) for own in sets if own]
    return sorted(ordered, key=lambda own: -sum(len(group.members) for group in own))


def _groups_of(at: int, picture: MapData) -> list[MapGroup]:
    accounts = np.array(picture.references, object)
    return [
        MapGroup(at, group, frozenset(accounts[picture.groups == group])) for group in range(len(picture.group_names))
    ]


def _jaccard(one: MapGroup, other: MapGroup) -> float:
    return len(one.members & other.members) / max(len(one.members | other.members), 1)


def _likely_pairs(pictures: Sequence[MapData], groups: list[MapGroup]) -> list[tuple[int, int]]:
    """Positions in `groups`, best first. Kinds of account, such as "Answered yes", are matched by name."""
    holders: dict[str, list[int]] = {}
    for at, group in enumerate(groups):
        picture = pictures[group.map]
        for mark in group.members if picture.are_clusters else [picture.group_names[group.group]]:
            holders.setdefault(mark, []).append(at)
    pairs = sorted({pair for own in holders.values() for pair in combinations(own, 2)})
    if not pictures[0].are_clusters:
        return pairs
    likeness = {}
    for pair in pairs:
        one, other = groups[pair[0]], groups[pair[1]]
        share = len(one.members & other.members) / min(len(one.members), len(other.members))
        if share >= _LEAST_SHARE and _jaccard(one, other) >= _LEAST_JACCARD:
            likeness[pair] = _jaccard(one, other)
    return sorted(likeness, key=lambda pair: -likeness[pair])


def _prefer_larger_parts(sets: list[list[MapGroup]]) -> None:
    """Where a group splits, the part with most of its members stands for it, if that part has no match of its own."""
    for alone in (own for own in sets if len(own) == 1):
        for own in (own for own in sets if len(own) > 1):
            at = next((at for at, group in enumerate(own) if group.map == alone[0].map), None)
            if at is not None and _shared(alone[0], own) > _shared(own[at], own):
                own[at], alone[0] = alone[0], own[at]


def _shared(group: MapGroup, match: list[MapGroup]) -> int:
    return sum(len(group.members & other.members) for other in match if other.map != group.map)


def _most_typical_first(groups: list[MapGroup]) -> list[MapGroup]:
    return sorted(groups, key=lambda one: (-round(sum(_jaccard(one, other) for other in groups), 9), one.map))
