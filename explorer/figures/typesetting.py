"""Measuring and wrapping text for a figure. Lengths are in points."""

import warnings
from dataclasses import dataclass, replace
from functools import cache

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from explorer.io.write import printable

_SPARE = 1.02  # for kerning, and for the lean of italics
_LEADING = 1.25


@cache
def _letter_width(letter: str, families: tuple[str, ...], is_bold: bool) -> float:
    font = FontProperties(family=list(families), size=100, weight="bold" if is_bold else "normal")
    with warnings.catch_warnings(action="ignore"):  # `families_for` has told of missing letters once
        with_it, without = (
            text_to_path.get_text_width_height_descent(text, font, False)[0] for text in (f"|{letter}|", "||")
        )
    return (with_it - without) / 100


def one_line(text: str) -> str:
    return printable(" ".join(text.split()))


@dataclass(frozen=True)
class Font:
    families: tuple[str, ...]
    size: float
    is_bold: bool = False
    is_italic: bool = False

    @property
    def line_height(self) -> float:
        return _LEADING * self.size

    def bold(self) -> "Font":
        return replace(self, is_bold=True)

    def properties(self, scale: float) -> FontProperties:
        return FontProperties(
            family=list(self.families),
            size=self.size * scale,
            weight="bold" if self.is_bold else "normal",
            style="oblique" if self.is_italic else "normal",
        )

    def width(self, text: str) -> float:
        """From its letters' widths: laying out each text to measure it would be most of the cost of a figure."""
        return _SPARE * self.size * sum(_letter_width(letter, self.families, self.is_bold) for letter in text)

    def cut(self, text: str, width: float) -> str:
        """With an ellipsis, if it is too wide."""
        if self.width(text) <= width:
            return text
        return text[: self._letters_within(text, width - self.width("…"))].rstrip() + "…"

    def wrap(self, text: str, width: float, *, most: int | None = None) -> list[str]:
        """Lines end between words, at a line break, or inside a word that is wider than a line.

        With `most`, the last line is cut short if the text needs more, and so is a word of Latin letters.
        """
        lines: list[str] = []
        for paragraph in map(one_line, text.strip().splitlines()):
            while (fitting := self._letters_within(paragraph, width)) < len(paragraph):
                space = paragraph.rfind(" ", 0, fitting + 1)
                if len(lines) + 1 == most or (most and space < 0 and paragraph[:fitting].isascii()):
                    return [*lines, self.cut(paragraph, width)]
                end = space if space > 0 else fitting
                lines.append(paragraph[:end])
                paragraph = paragraph[end:].lstrip()
            lines += [paragraph] if paragraph else []
        return lines[:most]

    def wrap_evenly(self, text: str, width: float, most: int) -> list[str]:
        """For a label: two lines are made about equally long."""
        lines = self.wrap(text, width, most=most)
        if len(lines) != 2 or " ".join(lines) != text:
            return lines
        splits = [[text[:at], text[at + 1 :]] for at, letter in enumerate(text) if letter == " "]
        return min(splits, key=lambda halves: max(map(self.width, halves)))

    def _letters_within(self, text: str, width: float) -> int:
        """At least one, so that wrapping ends."""
        used = 0.0
        for at, letter in enumerate(text):
            used += self.width(letter)
            if used > width:
                return max(at, 1)
        return len(text)
