"""What a column of the node table said about one account."""

from typing import NamedTuple

from explorer.errors import listed, shorten


class Reason(NamedTuple):
    """`trust` is the column's share in the ranking, from 0 to 1. The words, or values, are the weightiest first."""

    column: str
    trust: float
    words_for: tuple[str, ...]
    words_against: tuple[str, ...]

    @property
    def words(self) -> str:
        """``for: bebop, swing · against: rugby``"""
        sides = (("for", self.words_for), ("against", self.words_against))
        return " · ".join(f"{side}: {listed([shorten(word, 30) for word in words])}" for side, words in sides if words)

    def __str__(self) -> str:
        return " · ".join(filter(None, [f"{self.column} ({self.trust:.0%} of the ranking)", self.words]))
