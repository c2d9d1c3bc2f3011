"""Running the ticked methods, and not running one again while its inputs stay the same."""

import time
from typing import Any, NamedTuple

from explorer.graph.types import Id
from explorer.local.community import Community
from explorer.local.methods import METHODS, detect
from explorer.runtime import progress
from explorer_widgets.session import Session
from explorer_widgets.tabs.compare.choice import Chosen


class Run(NamedTuple):
    inputs: tuple[object, ...]
    community: Community
    seconds: float


class Runs:
    """`latest` holds each method's own answer. The user may move the cut of one of them."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.latest: dict[str, Run] = {}
        self._moved: Community | None = None
        self._moved_to = 0

    def move_cut(self, name: str, size: int) -> None:
        self._moved, self._moved_to = self.latest[name].community, size

    def answers(self, chosen: Chosen, seeds: tuple[Id, ...], negatives: tuple[Id, ...]) -> dict[str, Community]:
        found = {}
        for name, parameters in chosen.items():
            found[name] = whole = self._run(name, seeds, negatives, parameters).community
            if whole is self._moved and self._moved_to != len(whole):
                found[name] = whole.cut(max(self._moved_to, len(seeds)))
        return found

    def _run(self, name: str, seeds: tuple[Id, ...], negatives: tuple[Id, ...], parameters: dict[str, Any]) -> Run:
        inputs = (seeds, negatives, parameters, METHODS[name])
        if name not in self.latest or self.latest[name].inputs != inputs:
            with progress.steps(f"Running {METHODS[name].title}", 1):
                for _ in range(1 if name in self.latest else 2):  # the first call also loads kernels
                    start = time.perf_counter()
                    community = detect(self._session.data, seeds, name, negatives=negatives, **parameters)
            self.latest[name] = Run(inputs, community, time.perf_counter() - start)
        return self.latest[name]
