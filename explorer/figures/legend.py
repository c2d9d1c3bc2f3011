"""The legend and the size key of a figure. Each is laid out first, so that its height is known, and drawn later."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from explorer.figures.sheet import GAP, MUTED, Sheet
from explorer.figures.typesetting import Font

_BETWEEN = 10.0  # entries
_MOST_ROWS = 24
_MOST_LINES = 3  # of one entry


class Entry(NamedTuple):
    """`draw` paints the sample, which is `reach` wide on either side of the x and y that it is given."""

    text: str
    draw: Callable[[float, float], None]
    reach: float = 4.0
    is_round: bool = True  # as high as it is wide


class _Placed(NamedTuple):
    entry: Entry | None
    lines: list[str]
    x: float
    middle: float  # of its first line


class Legend:
    """Blocks of entries, one under the other."""

    def __init__(self, sheet: Sheet, width: float) -> None:
        self._sheet, self._width, self._font = sheet, width, sheet.font
        self._placed: list[_Placed] = []
        self.height = 0.0

    def add_columns(self, entries: Sequence[Entry], heading: str = "") -> None:
        """In as many columns as fit, to be read downwards. A long entry wraps."""
        if not entries:
            return
        self._start_block(heading)
        is_beside = self._width < self._sheet.width  # then one column will do, if it is not too long
        widest = self._width if is_beside or self._sheet.is_narrow else (self._width - _BETWEEN) // 2
        needs = [min(self._need(entry), widest) for entry in entries]
        for rows in range(min(len(entries), _MOST_ROWS) if is_beside else 1, len(entries) + 1):
            widths = [max(needs[start : start + rows]) for start in range(0, len(entries), rows)]
            if sum(widths) + _BETWEEN * (len(widths) - 1) <= self._width:
                break
        x, bottom = 0.0, self.height
        for start, width in zip(range(0, len(entries), rows), widths, strict=True):
            down = self.height
            for entry in entries[start : start + rows]:
                lines = _wrapped(entry.text, self._font, widest - _indent(entry))
                self._placed.append(_Placed(entry, lines, x, down + self._font.line_height / 2))
                down += len(lines) * self._font.line_height + 1
            x, bottom = x + width + _BETWEEN, max(bottom, down)
        self.height = bottom

    def add_row(self, *runs: tuple[str, Sequence[Entry]]) -> None:
        """Runs of short entries, each after its heading. A run starts a new line rather than be split."""
        if not any(entries for _, entries in runs):
            return
        self._start_block("")
        tallest = max(2 * entry.reach for _, entries in runs for entry in entries if entry.is_round)
        pitch, x = max(self._font.line_height, tallest) + 1, 0.0
        for heading, entries in (run for run in runs if run[1]):
            parts: list[tuple[Entry | None, str, float]] = [
                (None, line, self._font.width(line)) for line in self._font.wrap(heading, self._width, most=2)
            ]
            parts += [
                (each, self._font.cut(each.text, self._width - _indent(each)), self._need(each)) for each in entries
            ]
            if x and x + sum(need + GAP for *_, need in parts) - GAP > self._width:
                x, self.height = 0.0, self.height + pitch
            for entry, text, need in parts:
                is_key_apart = (
                    entry is entries[0] and x + sum(self._need(each) + GAP for each in entries) > self._width + GAP
                )
                if x and (is_key_apart or x + need > self._width):
                    x, self.height = 0.0, self.height + pitch
                self._placed.append(_Placed(entry, [text], x, self.height + pitch / 2))
                x += need + GAP
            x += _BETWEEN
        self.height += pitch

    def draw(self, left: float, top: float) -> None:
        for entry, lines, x, middle in self._placed:
            first = top + middle - self._font.line_height / 2
            if entry is None:
                self._sheet.write_lines(lines, left + x, first, self._font, MUTED, role="legend")
            else:
                entry.draw(left + x + entry.reach, top + middle)
                self._sheet.write_lines(lines, left + x + _indent(entry), first, self._font, role="legend")

    def _need(self, entry: Entry) -> float:
        return _indent(entry) + self._font.width(entry.text)

    def _start_block(self, heading: str) -> None:
        self.height += GAP / 2
        if lines := _wrapped(heading, self._font, self._width):
            self._placed.append(_Placed(None, lines, 0.0, self.height + self._font.line_height / 2))
            self.height += len(lines) * self._font.line_height + 1


def _indent(entry: Entry) -> float:
    return 2 * entry.reach + 2.5


def _wrapped(text: str, font: Font, width: float) -> list[str]:
    """Too long a text loses its middle, as a count or a score stands at its end."""
    lines = font.wrap(text, width)
    if len(lines) <= _MOST_LINES:
        return lines
    return [*lines[: _MOST_LINES - 2], font.cut(f"{lines[_MOST_LINES - 2]}…", width), lines[-1]]
