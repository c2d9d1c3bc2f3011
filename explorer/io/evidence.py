"""The one way in which the reader weighs evidence: each reading of a table gets the points of the signs it shows."""

from collections.abc import Callable, Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

Reading = TypeVar("Reading")
CLEAR_LEAD = 3  # points; a smaller lead is a close call


class Sign(NamedTuple, Generic[Reading]):
    """A row of a table of evidence. `name` finishes a sentence about a reading, for messages."""

    points: int
    name: str
    shows_in: Callable[[Reading], object]


class Weighed(NamedTuple, Generic[Reading]):
    reading: Reading
    signs: list[Sign[Reading]]

    @property
    def points(self) -> int:
        return sum(sign.points for sign in self.signs)

    @property
    def reasons(self) -> str:
        """The two that count most."""
        strongest = sorted(self.signs, key=lambda sign: -sign.points)[:2]
        return " and ".join(sign.name for sign in strongest if sign.points > 0)

    @property
    def objection(self) -> str:
        return min(self.signs, key=lambda sign: sign.points).name


def weigh(readings: Iterable[Reading], evidence: Sequence[Sign[Reading]]) -> list[Weighed[Reading]]:
    """The readings that something speaks for, best first. Equals keep their order."""
    weighed = []
    for reading in readings:
        if signs := [sign for sign in evidence if sign.points > 0 and sign.shows_in(reading)]:
            signs += [sign for sign in evidence if sign.points < 0 and sign.shows_in(reading)]
            weighed.append(Weighed(reading, signs))
    return sorted(weighed, key=lambda each: -each.points)


def contenders(ranked: Sequence[Weighed[Reading]]) -> list[Weighed[Reading]]:
    """The best reading, and those that come close to it. If there is only one, it is a clear winner."""
    return [each for each in ranked if ranked[0].points - each.points < CLEAR_LEAD]
