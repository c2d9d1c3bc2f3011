"""Names for groups that tell what they are, and short labels that still differ."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain, pairwise
from os.path import commonprefix

import numpy as np
import pyarrow as pa

from explorer.errors import shorten
from explorer.graph.nodes import Nodes

_WORD = re.compile(r"[^\W\d_]{2,}")
_COMMON = frozenset(
    "the of and for in on at to de la le el du des der die und von van del com org www net inc mr dr jr".split()  # noqa: SIM905
)
SEPARATOR = " · "  # between the parts of a group's name
_LEADER_LENGTH = 28
_MOST_LOOKED_AT = 300  # members of each group
_LEAST_WORD_SHARE, _LEAST_VALUE_SHARE = 0.15, 0.6  # of a group's members
_LEAST_LIFT = 2.0  # times as common as outside the group


def name_groups(nodes: Nodes, rows: np.ndarray, groups: np.ndarray, standing: np.ndarray) -> tuple[str, ...]:
    """What sets each group apart, and then its leading member; or two members, if nothing does."""
    order = np.lexsort((-standing, groups))
    members = [own[:_MOST_LOOKED_AT] for own in np.split(rows[order], np.flatnonzero(np.diff(groups[order])) + 1)]
    names = [nodes.names_at(own) for own in members]
    words, values = [list(map(_words_of, own)) for own in names], _attribute_values(nodes, members)
    everywhere = Counter(chain.from_iterable(member for group in (*words, *values) for member in group))
    total, traits = sum(map(len, members)), []
    tries = len(members) * sum(count >= 3 for count in everywhere.values())
    for own_words, own_values in zip(words, values, strict=True):
        told = _telling(own_words, everywhere, total, tries, _LEAST_WORD_SHARE, 3)
        value = _telling(own_values, everywhere, total, tries, _LEAST_VALUE_SHARE, 1)
        traits.append(shorten(", ".join(list({text.casefold(): text for text in (*told, *value)}.values())[:3]), 40))
    leaders = [[shorten(name, _LEADER_LENGTH) for name in own] for own in names]
    titles = list(map(_title, traits, leaders))
    for alike in _alike(titles):  # a member whose name the others lack tells them apart
        times = Counter(name for group in alike for name in set(leaders[group]))
        for group in alike:
            titles[group] = _title(traits[group], sorted(leaders[group], key=lambda name: times[name] > 1))
    for alike in _alike(titles):  # or else the end of a long name does, or an id
        ids = nodes.ids_at([members[group][0] for group in alike])
        for group, leader in zip(
            alike, short_labels([names[group][0] for group in alike], ids, _LEADER_LENGTH), strict=True
        ):
            titles[group] = _title(traits[group], [leader, *leaders[group][1:]])
    times = Counter(titles)
    return tuple(title if times[title] == 1 else f"{title} ({number})" for number, title in enumerate(titles))


def _title(trait: str, leaders: list[str]) -> str:
    """Its two parts differ if they can, so that a group is not named just like one of its accounts."""
    first = trait or leaders[0]
    others = [name for name in leaders if name.casefold() != first.casefold()] or leaders[0 if trait else 1 :]
    return SEPARATOR.join([first, *others[:1]])


def _alike(texts: Sequence[str]) -> list[list[int]]:
    """The positions of each text that occurs more than once."""
    places = defaultdict(list)
    for at, text in enumerate(texts):
        places[text].append(at)
    return [own for own in places.values() if len(own) > 1]


def is_name_of(part: str, name: str) -> bool:
    """Whether a part of a group's name is this account's name."""
    return part.casefold() == shorten(name, _LEADER_LENGTH).casefold()


def _words_of(name: str) -> dict[str, str]:
    """Its words and pairs of words, by their lower case."""
    found = _WORD.findall(name[:120])
    words = [word for word in found if word.lower() not in _COMMON and (len(word) > 2 or word.isupper())]
    pairs = [f"{first} {second}" for first, second in pairwise(found) if first in words and second in words]
    return {text.casefold(): text for text in (*words, *pairs)}


def _attribute_values(nodes: Nodes, members: list[np.ndarray]) -> list[list[dict[str, str]]]:
    rows = np.concatenate(members)
    described: list[dict[str, str]] = [{} for _ in rows]
    table = (
        pa.table({})
        if nodes.attributes is None
        else nodes.attributes.select(range(min(nodes.attributes.num_columns, 30)))
    )
    for name, column in zip(table.column_names, table.columns, strict=True):
        if name != "list_status" and not pa.types.is_floating(column.type):
            for own, value in zip(described, column.take(rows).to_pylist(), strict=True):
                if value is not None:
                    speaks_for_itself = (
                        isinstance(value, str) and len(value) > 3 and value.lower() not in ("true", "false")
                    )
                    own[f"{name}={value}"] = str(value) if speaks_for_itself else f"{name} {value}"
    ends = np.cumsum([0, *map(len, members)])
    return [described[start:stop] for start, stop in pairwise(ends)]


def _telling(
    members: list[dict[str, str]], everywhere: Counter[str], total: int, tries: int, least: float, most: int
) -> list[str]:
    """What many members have and few others do. Each must tell of members that the earlier ones did not."""
    counts, scores = Counter(chain.from_iterable(members)), {}
    for key in [key for key, count in counts.items() if count >= 3]:
        inside, outside = counts[key] / len(members), (everywhere[key] - counts[key]) / max(total - len(members), 1)
        if inside >= least and inside >= _LEAST_LIFT * outside:
            if inside < 0.5 and _surprise(counts[key], len(members), everywhere[key] / total) < math.log(tries):
                continue  # among so many words and groups, some group has five Johns by chance
            scores[key] = (inside - outside) * (1.25 if " " in key else 1)  # Air Force, rather than Air
    chosen: list[str] = []
    covered: set[int] = set()
    for key in sorted(scores, key=lambda key: (-scores[key], key)):
        holders = {at for at, member in enumerate(members) if key in member}
        if len(chosen) < most and len(holders - covered) >= max(least * len(members), len(holders) / 2):
            chosen.append(members[min(holders)][key])
            covered |= holders
    return chosen


def _surprise(count: int, size: int, rate: float) -> float:
    """Minus the logarithm of the chance of so many in a group of this size, by Chernoff's bound."""
    share = count / size
    return count * math.log(share / rate) + (size - count) * math.log((1 - share) / (1 - rate))


def short_labels(names: Sequence[str], ids: Sequence[object] | None, limit: int) -> list[str]:
    """Names that would be cut to the same text lose their middle instead. Namesakes get the end of any id."""
    names = [" ".join(name.split()) for name in names]
    labels = [shorten(name, limit) for name in names]
    for own in _alike(labels):
        shared = commonprefix([names[at] for at in own])  # noqa: RUF071 - not paths
        start = max(shared.rfind(" ") + 1, len(shared) - limit // 4)
        for at in own:
            if len(names[at]) > limit and start > limit // 2:
                labels[at] = f"{names[at][: limit // 2 - 1]}…{shorten(names[at][start:], limit // 2)}"
    if ids is None:
        return labels
    times = Counter(labels)
    return [
        label if times[label] == 1 else f"{label} (id {str(node)[-8:]})"
        for label, node in zip(labels, ids, strict=True)
    ]
