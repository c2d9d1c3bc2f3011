"""What a user has changed by hand on a map. It is stored in terms of accounts, so that it outlasts that map."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from explorer.figures.palette import check_colour


class GroupOverride(NamedTuple):
    """A name or colour, and who was in the group that got it."""

    members: frozenset[str]
    name: str | None = None
    colour: str | None = None


@dataclass(frozen=True)
class Overrides:
    """Accounts are given by `id_reference`. `colours` is by attribute, and then by value."""

    groups: tuple[GroupOverride, ...] = ()
    positions: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    pinned: frozenset[str] = frozenset()
    colours: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def by_group(self, accounts: Sequence[str], groups: np.ndarray) -> dict[int, GroupOverride]:
        """An override goes to the group that has most of its members that are here, if they are much of either."""
        sizes, claims = np.bincount(groups), []
        for age, override in enumerate(self.groups):
            shared = np.bincount(groups[[account in override.members for account in accounts]], minlength=1)
            best, count = int(shared.argmax()), int(shared.max())
            if count and count >= shared.sum() / 2 and count >= min(len(override.members), sizes[best]) / 2:
                claims.append((count / (len(override.members) + sizes[best] - count), age, best))
        return {group: self.groups[age] for _, age, group in sorted(claims)}

    def with_group(self, accounts: Sequence[str], groups: np.ndarray, group: int, **changes: Any) -> "Overrides":
        members = frozenset(account for account, own in zip(accounts, groups.tolist(), strict=True) if own == group)
        earlier = self.by_group(accounts, groups).get(group)
        override = (earlier or GroupOverride(members))._replace(members=members, **changes)
        others = tuple(each for each in self.groups if each is not earlier)
        return replace(self, groups=(*others, override) if override.name or override.colour else others)

    def plain(self) -> dict[str, Any]:
        return {
            "groups": [{**override._asdict(), "members": sorted(override.members)} for override in self.groups],
            "positions": {account: list(place) for account, place in self.positions.items()},
            "pinned": sorted(self.pinned),
            "colours": {attribute: dict(own) for attribute, own in self.colours.items()},
        }

    @classmethod
    def from_plain(cls, plain: Mapping[str, Any]) -> "Overrides":
        groups = (
            GroupOverride(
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
        return cls(tuple(groups), positions, frozenset(plain["pinned"]), colours)
