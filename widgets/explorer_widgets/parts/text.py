"""Values as short text, and the few pieces of HTML that the tabs write. Everything passed in is escaped."""

import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from explorer.graph.errors import shorten


def as_text(value: object) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        if abs(value) >= 1000:
            return f"{value:,.0f}"
        return f"{value:.3f}" if abs(value) >= 0.001 or not value else f"{value:.1e}"
    return f"{value:,}" if isinstance(value, int) else shorten(str(value), 300)


def span(text: str, style: str = "ce-muted") -> str:
    return f'<span class="{style}">{escape(text)}</span>'


def preformatted(text: str) -> str:
    return f'<pre class="ce-code">{escape(text)}</pre>'


def grid(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    def line(tag: str, cells: Sequence[Any]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(as_text(cell))}</{tag}>" for cell in cells) + "</tr>"

    return f'<table class="ce-grid">{line("th", headings)}{"".join(line("td", row) for row in rows)}</table>'


def keys(entries: Iterable[tuple[str, str]]) -> str:
    """A legend of (colour, text)."""
    listed = (
        f'<span><span class="ce-swatch" style="background:{colour}"></span>{escape(text)}</span>'
        for colour, text in entries
    )
    return f'<div class="ce-keys">{"".join(listed)}</div>'
