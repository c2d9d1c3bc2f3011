"""What a reader decided and what it dropped."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from explorer.errors import plural, shorten
from explorer.graph.questions import Choice, GuessWarning, WarningWithChoices

_STORED = ("source", "rows", "self_loops", "repeats", "comment_lines", "n_bad_lines", "bad_lines", "credit", "observer")
_MOST_WARNINGS = 20  # a folder of a thousand parts could give one for each
MOST_BAD_LINES_KEPT = 1000
FIRST_ROWS = 6  # kept for a preview


class BadLine(NamedTuple):
    file: str
    line: int
    reason: str
    text: str

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}: {self.reason}: {self.text!r}"


@dataclass(repr=False)
class Report:
    """`bad_lines` holds the first thousand of the `n_bad_lines`. `self_loops` counts nodes linked to themselves.

    `warnings` are the guesses that could change the graph. `settings` holds what was decided, by the name of the
    option that would decide it, and `columns` what such options can choose from.
    """

    source: str = ""
    decisions: list[str] = field(default_factory=list)
    rows: int = 0
    self_loops: int = 0
    repeats: int = 0
    comment_lines: int = 0
    n_bad_lines: int = 0
    bad_lines: list[BadLine] = field(default_factory=list)
    credit: str = ""
    observer: str = ""  # whose 2-hop view this is, where the data says
    zero_weights: int = 0
    filtered: int = 0
    warnings: list[WarningWithChoices] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    columns: dict[str, list[str]] = field(default_factory=dict)
    examples: dict[str, list[str]] = field(default_factory=dict)  # some values of each column, to filter by
    first_rows: list[list[str]] = field(default_factory=list)  # of a table, as they stand in it
    first_edges: list[list[tuple[str, str]]] = field(default_factory=list)  # what each of those rows became
    inputs: list[Path] = field(default_factory=list)  # the files on disk that were read

    @classmethod
    def from_stored(cls, fields: Mapping[str, Any]) -> "Report":
        return cls(**{**fields, "bad_lines": [BadLine(*line) for line in fields["bad_lines"]]})

    def stored(self) -> dict[str, Any]:
        """What an index or a checkpoint keeps. Whatever their formats have no field for is kept as a decision."""
        remarks = [f"Warning: {warning}" for warning in self.warnings]
        remarks += [f"Dropped {text}." for text in self._left_out()]
        return {name: getattr(self, name) for name in _STORED} | {"decisions": self.decisions + remarks}

    def warn(self, problem: str, *choices: Choice) -> None:
        if len(self.warnings) < _MOST_WARNINGS and all(problem != warning.problem for warning in self.warnings):
            self.warnings.append(WarningWithChoices(problem, choices))

    def announce_warnings(self, stacklevel: int) -> None:
        for warning in self.warnings:
            warnings.warn(GuessWarning(warning), stacklevel=stacklevel + 1)

    def note(self, decision: str) -> None:
        if decision not in self.decisions:
            self.decisions.append(decision)

    def drop(self, file: str, line: int, reason: str, text: str) -> None:
        self.n_bad_lines += 1
        if len(self.bad_lines) < MOST_BAD_LINES_KEPT:
            self.bad_lines.append(BadLine(file, line, reason, shorten(text)))

    def absorb(self, other: "Report") -> None:
        for decision in other.decisions:
            self.note(decision)
        for warning in other.warnings:
            self.warn(warning.problem, *warning.choices)
        self.settings, self.columns = other.settings | self.settings, other.columns | self.columns
        self.zero_weights += other.zero_weights
        self.filtered += other.filtered
        self.observer = self.observer or other.observer
        self.rows += other.rows
        self.self_loops += other.self_loops
        self.repeats += other.repeats
        self.comment_lines += other.comment_lines
        self.n_bad_lines += other.n_bad_lines
        self.bad_lines += other.bad_lines[: MOST_BAD_LINES_KEPT - len(self.bad_lines)]

    def dropped(self) -> list[str]:
        counts = {
            "self-loop": self.self_loops,
            "repeated edge": self.repeats,
            "comment line": self.comment_lines,
            "bad line": self.n_bad_lines,
        }
        return [plural(count, what) for what, count in counts.items() if count] + self._left_out()

    def _left_out(self) -> list[str]:
        counts = {"of weight 0": self.zero_weights, "outside the filter": self.filtered}
        return [f"{plural(count, 'row')} {why}" for why, count in counts.items() if count]

    def __repr__(self) -> str:
        lines = [f"{self.source}: {plural(self.rows, 'row')} read", *(f"- {text}" for text in self.decisions)]
        lines += [f"- Warning: {warning}" for warning in self.warnings]
        lines.append(f"- Dropped: {', '.join(self.dropped()) or 'nothing'}.")
        lines += [f"  {bad}" for bad in self.bad_lines[:20]]
        if self.n_bad_lines > 20:
            lines.append("  … more in report.bad_lines")
        if self.credit:
            lines.append(f"- Credit: {self.credit}")
        return "\n".join(lines)
