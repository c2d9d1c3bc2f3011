"""How a figure is composed: its width, its words, and which of its parts are shown."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from numbers import Integral, Real
from types import UnionType
from typing import Any, TypedDict, Unpack

from explorer.errors import InputError, check_count, check_kind, shorten
from explorer.graph.ids import id_reference
from explorer.graph.types import NodeRefs

WIDTHS = {"column": 3.4, "page": 7.0, "slide": 40 / 3}
LABELS = ("fit", "seeds", "none")
NARROWEST, WIDEST = 2.0, 30.0
_MOST_LETTERS = {"title": 500, "caption": 3000, "source": 1000}


class FigureChanges(TypedDict, total=False):
    """The fields of `FigureOptions`, as keywords."""

    width: float | str
    title: str | None
    caption: str
    labels: str | int | NodeRefs
    group_names: bool | Iterable[str]
    legend: bool
    size_key: bool
    notes: bool
    source: bool | str


@dataclass(frozen=True, kw_only=True)
class FigureOptions:
    """How to compose a figure. Every ``figure`` and ``save`` takes one, or its fields as keywords.

    Parameters
    ----------
    width
        In inches, from 2 to 30; or "column" (3.4), "page" (7) or "slide" (13.33 by 7.5, with larger type).
    title
        None keeps the map's or chart's own, and "" leaves it out.
    caption
        Your own words, under the drawing.
    labels
        Which accounts of a map are named: "fit" for as many as can be read, "seeds", "none", a number for at most
        so many, or a list of ids or names. Pinned accounts are named too, except under "none" or a list.
    group_names
        Whether groups are named on a map, or a list of the names to show.
    legend
        Whether to say what the colours, shapes and lines stand for.
    size_key
        Whether to show what the sizes on a map stand for.
    notes
        Whether to say what a map's lines mean, and what it leaves out.
    source
        Whether to give the data, method and evidence, or your own words for that line.

    Examples
    --------
    >>> import explorer as ex
    >>> options = ex.FigureOptions(width="column", title="The club")
    >>> float(ex.community_map(ex.datasets.karate(), [1]).figure(options).get_figwidth())
    3.4
    """

    width: float | str = "page"
    title: str | None = None
    caption: str = ""
    labels: str | int | tuple[str, ...] = "fit"
    group_names: bool | tuple[str, ...] = True
    legend: bool = True
    size_key: bool = True
    notes: bool = True
    source: bool | str = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "width", _checked_width(self.width))
        object.__setattr__(self, "labels", _checked_labels(self.labels))
        object.__setattr__(self, "group_names", _checked_group_names(self.group_names))
        check_kind("title", "" if self.title is None else self.title, str, "text")
        check_kind("caption", self.caption, str, "text")
        if not isinstance(self.source, str):
            check_kind("source", self.source, bool, "True, False or text")
        for name in ("legend", "size_key", "notes"):
            check_kind(name, getattr(self, name), bool, "True or False")
        for name, most in _MOST_LETTERS.items():
            if isinstance(text := getattr(self, name), str) and len(text) > most:
                raise InputError(f"The {name} has {len(text):,} characters, and a figure has room for {most:,}.")

    @property
    def inches(self) -> float:
        """The width as a number."""
        return WIDTHS[self.width] if isinstance(self.width, str) else self.width

    def changed(self, **changes: Unpack[FigureChanges]) -> "FigureOptions":
        """Change some options.

        Parameters
        ----------
        **changes
            New values, by name.

        Returns
        -------
        FigureOptions
            The changed copy.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.FigureOptions().changed(width="column").inches
        3.4
        """
        known = [each.name for each in fields(self)]
        if unknown := [name for name in changes if name not in known]:
            raise InputError(f"A figure has no option {unknown[0]!r}. It has: {', '.join(known)}.")
        return replace(self, **changes)  # type: ignore[arg-type]

    def to_dict(self) -> dict[str, Any]:
        """The options as JSON can hold them.

        Returns
        -------
        dict
            Those that differ from the defaults. ``FigureOptions().changed(**that)`` gives them back.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.FigureOptions(width=5, labels=[1, 34]).to_dict()
        {'width': 5.0, 'labels': ['1', '34']}
        """
        given = {each.name: value for each in fields(self) if (value := getattr(self, each.name)) != each.default}
        return {name: list(value) if isinstance(value, tuple) else value for name, value in given.items()}


def options_from(options: FigureOptions | None, changes: FigureChanges) -> FigureOptions:
    """What a call of ``figure`` or ``save`` asks for."""
    if not isinstance(options, FigureOptions | None):
        raise InputError(f"options must be a FigureOptions, not {shorten(repr(options))}. Or write width=, title=, …")
    return (options or FigureOptions()).changed(**changes)


def _checked_width(width: object) -> float | str:
    if isinstance(width, str) and width.lower() in WIDTHS:
        return width.lower()
    if isinstance(width, Real) and NARROWEST <= float(width) <= WIDEST:
        return float(width)
    raise InputError(
        f"width must be {', '.join(map(repr, WIDTHS))} or from {NARROWEST:g} to {WIDEST:g} inches, not {width!r}."
    )


def _checked_labels(labels: object) -> str | int | tuple[str, ...]:
    if isinstance(labels, bool):
        return "fit" if labels else "none"
    if isinstance(labels, Integral):
        return check_count("labels", labels, 0)
    if isinstance(labels, str) and labels.lower() in LABELS:
        return labels.lower()
    if (accounts := _list_of(labels, str | Integral)) is not None:
        return tuple(dict.fromkeys(map(id_reference, accounts)))
    raise InputError(
        f"labels must be {', '.join(map(repr, LABELS))}, a number or a list of accounts, not {shorten(repr(labels))}."
    )


def _checked_group_names(names: object) -> bool | tuple[str, ...]:
    if isinstance(names, bool):
        return names
    if (given := _list_of(names, str)) is not None:
        return given
    raise InputError(f"group_names must be True, False or a list of names, not {shorten(repr(names))}.")


def _list_of(value: object, kind: type | UnionType) -> tuple[Any, ...] | None:
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | Mapping):
        return None
    items = tuple(value)
    return items if all(isinstance(each, kind) for each in items) else None
