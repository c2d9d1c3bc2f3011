"""One answer about one account."""

from typing import NamedTuple


class Label(NamedTuple):
    """Ids are text. An `answer` of None takes a label back; an empty `node` just names a circle."""

    observer: str
    circle: str
    node: str
    answer: str | None

    @property
    def key(self) -> tuple[str, str, str]:
        """What the answer is about."""
        return self.observer, self.circle, self.node
