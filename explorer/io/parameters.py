"""Parameters as people type them."""

from ast import literal_eval

from explorer.graph.types import Parameter


def parse_value(text: str) -> Parameter:
    """A number, a list of numbers, True, False or None; anything else stays text."""
    try:
        value = literal_eval(text.strip().capitalize())
    except (ValueError, SyntaxError, MemoryError, RecursionError, TypeError):
        return text.strip()
    if isinstance(value, list | tuple) and all(isinstance(each, int | float) for each in value):
        return list(value)
    return value if isinstance(value, int | float | None) else text.strip()
