"""What a reader decided and what it dropped."""

from dataclasses import dataclass, field
from typing import NamedTuple

from explorer.graph.errors import plural, shorten

MOST_BAD_LINES_KEPT = 1000


class BadLine(NamedTuple):
    file: str
    line: int
    reason: str
    text: str

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}: {self.reason}: {self.text!r}"


@dataclass(repr=False)
class Report:
    """`bad_lines` holds the first thousand of the `n_bad_lines`. `self_loops` counts nodes linked to themselves."""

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
        return [plural(count, what) for what, count in counts.items() if count]

    def __repr__(self) -> str:
        lines = [f"{self.source}: {plural(self.rows, 'row')} read", *(f"- {text}" for text in self.decisions)]
        lines.append(f"- Dropped: {', '.join(self.dropped()) or 'nothing'}.")
        lines += [f"  {bad}" for bad in self.bad_lines[:20]]
        if self.n_bad_lines > 20:
            lines.append("  … more in report.bad_lines")
        if self.credit:
            lines.append(f"- Credit: {self.credit}")
        return "\n".join(lines)
