"""Which names a map writes first, and what it writes for a group. The screen, the page and the figure share these."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from explorer.errors import shorten
from explorer.figures.map_data import MapData
from explorer.figures.naming import SEPARATOR, is_name_of, short_labels

# Of more than a few seeds only the largest stand out, or the map would be a pile of bold names. As in drawing.js.
FEW_SEEDS, _LEADING_SEEDS = 8, 4
_FIRST_RANKED = 5
_SHORT_NAME, _LONG_NAME = 24, 44


def leading_seeds(picture: MapData) -> np.ndarray:
    """Whether each node is a seed whose name stands out."""
    seeds = np.flatnonzero(picture.is_seed)
    if len(seeds) > FEW_SEEDS:
        seeds = seeds[np.argsort(-picture.sizes[seeds], kind="stable")[:_LEADING_SEEDS]]
    return np.isin(np.arange(len(picture)), seeds)


def first_ranked(picture: MapData) -> np.ndarray:
    """Whether each node is one of the first that the seeds led to. Room is always found for their names."""
    others = ~picture.is_seed
    return others & (others.cumsum() <= _FIRST_RANKED) & ("score" in picture.columns)


def label_order(picture: MapData) -> np.ndarray:
    """The leading seeds, then members, then runners-up; among each, the first ranked in turn and then the largest."""
    turn = np.where(first_ranked(picture), np.arange(len(picture)), len(picture))
    return np.lexsort((-picture.sizes, turn, ~picture.is_member, ~leading_seeds(picture)))


def group_labels(picture: MapData, groups: list[int] | None = None, *, short: int = _SHORT_NAME) -> dict[int, str]:
    """For these groups, or those named on the map, a short text that is neither another's nor an account's name.

    A name of more than `short` letters is cut to its first part.
    """
    groups, names = picture.named_on_the_map if groups is None else groups, np.array(picture.node_names, object)
    whole = short_labels([picture.group_names[group] for group in groups], None, _LONG_NAME)
    options = {
        group: _labels_for(picture, group, name, names[picture.groups == group].tolist(), short)
        for group, name in zip(groups, whole, strict=True)
    }
    labels = {group: next(own) for group, own in options.items()}
    accounts, clashing = {name.casefold() for name in picture.node_names}, groups
    while clashing:
        times = Counter(label.casefold() for label in labels.values())
        clashing = [
            group for group in groups if times[labels[group].casefold()] + (labels[group].casefold() in accounts) > 1
        ]
        better = {group: label for group in clashing if (label := next(options[group], None))}
        labels, clashing = labels | better, list(better)
    return labels


def _names_in_other_maps(picture: MapData) -> list[str]:
    """A matched group may be named after an account that this map lacks."""
    return [name for nodes, rows in picture.together for name in nodes.names_at(rows)]


def _labels_for(picture: MapData, group: int, whole: str, members: list[str], short: int) -> Iterator[str]:
    """From the shortest to the most exact."""
    name = picture.group_names[group]
    if name == (picture.own_names or picture.group_names)[group]:  # a name that the user chose is not reworded
        lead = name.split(SEPARATOR)[0]
        if any(is_name_of(lead, member) for member in members):
            yield f"{shorten(lead, _SHORT_NAME)} and {len(members) - 1:,} more"
        elif len(name) > short and not any(is_name_of(lead, other) for other in _names_in_other_maps(picture)):
            yield lead
    yield whole
    yield f"{whole} ({len(members):,} accounts)"
    yield f"{whole} (group {group})"
