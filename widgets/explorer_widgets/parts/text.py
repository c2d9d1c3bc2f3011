"""Values as short text, and the few pieces of HTML that the tabs write. Everything passed in is escaped."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import chain, repeat
from typing import Any

from explorer.figures.scene import as_text


def span(text: str, style: str = "ce-muted") -> str:
    return f'<span class="{style}">{escape(text)}</span>'


def preformatted(text: str) -> str:
    return f'<pre class="ce-code">{escape(text)}</pre>'


def grid(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    def line(tag: str, cells: Sequence[Any]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(as_text(cell))}</{tag}>" for cell in cells) + "</tr>"

    return f'<table class="ce-grid">{line("th", headings)}{"".join(line("td", row) for row in rows)}</table>'


def keys(entries: Iterable[tuple[str, str]], shapes: Iterable[str] = ()) -> str:
    """A legend of (colour, text)."""
    listed = (
        f'<span><span class="ce-swatch ce-{shape}" style="background:{colour}"></span>{escape(text)}</span>'
        for (colour, text), shape in zip(entries, chain(shapes, repeat("ellipse")), strict=False)
    )
    return f'<div class="ce-keys">{"".join(listed)}</div>'
