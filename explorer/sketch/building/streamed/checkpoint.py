"""The saved state of a streamed build, from which it resumes."""

import time
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from explorer.errors import InputError
from explorer.graph.report import Report
from explorer.graph.types import PathLike
from explorer.io.containers.parts import Part
from explorer.io.options import Options
from explorer.sketch.building.streamed.follows import Stream
from explorer.sketch.stored.container import read_arrays, write_arrays

VERSION = 1
INTERVAL = 30.0  # seconds between saves, at the least


@dataclass
class Position:
    """How far a build has come: whole sources, then pieces of the next, with a checksum of those pieces.

    `report` covers the whole sources. A source that is read in part is read again, so it may have been mended.
    """

    sources: int = 0
    pieces: int = 0
    checksum: int = 0
    report: Report = field(default_factory=Report)


class Saved(NamedTuple):
    position: Position
    arrays: dict[str, np.ndarray]


class Checkpoint:
    """With no path, it keeps nothing."""

    def __init__(self, path: PathLike | None, stream: Stream, gate: np.ndarray | None = None) -> None:
        self.path, self._stream = None if path is None else Path(path).expanduser(), stream
        self._due = time.monotonic() + INTERVAL
        # A mended file may let other accounts through the gate, whose earlier follows were turned away.
        self._gate = 0 if gate is None else int(np.flatnonzero(gate >= stream.settings.min_followers).sum())

    def load(self) -> Saved | None:
        """The saved state, unless it was made with other settings or its finished files have changed."""
        if self.path is None or not self.path.exists():
            return None
        try:
            about, arrays, _ = read_arrays(self.path, "checkpoint", VERSION)
            position = Position(**about["position"] | {"report": Report.from_stored(about["position"]["report"])})
        except (InputError, KeyError, TypeError) as error:
            raise InputError(f"Cannot resume: {error} Remove {self.path} to start again.") from None
        return Saved(position, arrays) if about["work"] == self.describe(position.sources) else None

    def is_due(self) -> bool:
        return self.path is not None and time.monotonic() >= self._due

    def save(self, position: Position, arrays: dict[str, np.ndarray]) -> None:
        if self.path is not None:
            start = time.monotonic()
            write_arrays(
                self.path,
                "checkpoint",
                VERSION,
                {
                    "work": self.describe(position.sources),
                    "position": vars(position) | {"report": position.report.stored()},
                },
                arrays,
            )
            if INTERVAL:  # saving should take no more than a tenth of the time
                self._due = time.monotonic() + max(INTERVAL, 10 * (time.monotonic() - start))

    def remove(self) -> None:
        if self.path is not None:
            self.path.unlink(missing_ok=True)

    def describe(self, finished: int) -> dict[str, Any]:
        """All that must be the same for the work on so many sources to be of use."""
        stream = self._stream
        files = [each for each in stream.sources[:finished] if isinstance(each, Part)]
        defaults = asdict(Options(strict=stream.options.strict))
        options = {name: repr(value) for name, value in asdict(stream.options).items() if value != defaults[name]}
        if stream.options.bipartite is False:  # it was once the default
            del options["bipartite"]
        settings = {name: value for name, value in asdict(stream.settings).items() if name not in ("bands", "rows")}
        changed = [
            [
                each.name,
                each.packed_size,
                0 if each.content is not None else each.path.stat().st_mtime_ns,
                *(each.span or ()),
            ]
            for each in files
        ]
        share = {"share": list(stream.share)} if stream.share[1] > 1 else {}
        return {"settings": settings, "options": options, "gate": self._gate, "finished": changed, **share}
