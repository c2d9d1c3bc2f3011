"""What a user has changed by hand in a picture, kept in terms of accounts so that it outlasts that picture."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from explorer.figures.palette import check_colour


class GroupMark(NamedTuple):
    """A name or colour, and who was in the group that got it."""

    members: frozenset[str]
    name: str | None = None
    colour: str | None = None


@dataclass(frozen=True)
class Edits:
    """Accounts are given by `id_reference`. `colours` is by attribute, and then by value."""

    marks: tuple[GroupMark, ...] = ()
    positions: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    pinned: frozenset[str] = frozenset()
    colours: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def marks_by_group(self, accounts: Sequence[str], groups: np.ndarray) -> dict[int, GroupMark]:
        """A mark goes to the group that has most of its members that are here, if they are much of either."""
        sizes, claims = np.bincount(groups), []
        for age, mark in enumerate(self.marks):
            shared = np.bincount(groups[[account in mark.members for account in accounts]], minlength=1)
            best, count = int(shared.argmax()), int(shared.max())
            if count and count >= shared.sum() / 2 and count >= min(len(mark.members), sizes[best]) / 2:
                claims.append((count / (len(mark.members) + sizes[best] - count), age, best))
        return {group: self.marks[age] for _, age, group in sorted(claims)}

    def marking(self, accounts: Sequence[str], groups: np.ndarray, group: int, **changes: Any) -> "Edits":
        members = frozenset(account for account, own in zip(accounts, groups.tolist(), strict=True) if own == group)
        earlier = self.marks_by_group(accounts, groups).get(group)
        mark = (earlier or GroupMark(members))._replace(members=members, **changes)
        others = tuple(each for each in self.marks if each is not earlier)
        return replace(self, marks=(*others, mark) if mark.name or mark.colour else others)

    def plain(self) -> dict[str, Any]:
        return {
            "groups": [{**mark._asdict(), "members": sorted(mark.members)} for mark in self.marks],
            "positions": {account: list(place) for account, place in self.positions.items()},
            "pinned": sorted(self.pinned),
            "colours": {attribute: dict(own) for attribute, own in self.colours.items()},
        }

    @classmethod
    def from_plain(cls, plain: Mapping[str, Any]) -> "Edits":
        marks = (
            GroupMark(
                frozenset(each["members"]),
                each["name"] and str(each["name"]),
                each["colour"] and check_colour(each["colour"]),
            )
            for each in plain["groups"]
        )
        positions = {
            account: (float(x), float(y)) for account, (x, y) in plain["positions"].items() if math.isfinite(x + y)
        }
        colours = {
            name: {value: check_colour(colour) for value, colour in own.items()}
            for name, own in plain["colours"].items()
        }
        return cls(tuple(marks), positions, frozenset(plain["pinned"]), colours)
