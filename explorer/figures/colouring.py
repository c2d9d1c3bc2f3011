"""Colouring accounts by an attribute."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.figures import palette
from explorer.graph.nodes import Nodes, holds_vectors, is_prose

OTHER, UNKNOWN = "Other", "Unknown"
_MOST_KINDS = 2 * len(palette.COLOURS)
_MOST_NUMBERS_AS_KINDS = 12
_FAINT = "#C4C8CD"
# Headings are matched as words in lower case: "screenName" and "screen_name" are both "screen name".
_PERSONAL_HEADING = re.compile(
    r"(.* )?((screen|user|first|last|full|given|family|display|nick|sur) ?name|handle|login"
    r"|ur[il]|website|homepage|e ?mail|address|(tele)?phone( number)?)s?"
)
_ID_HEADING = re.compile(r"(.* )?((user|account|page|node|post|tweet|author|u|uu|gu)?id( str)?|key|name)|id .*")
_ADDRESS = r"(?i)^\s*([a-z][a-z0-9+.-]*://|www\.|mailto:|@\w|[^\s@]+@[^\s@]+\.[a-z]|[\w.-]+\.(com|org|net|edu|gov)\b)"
_MOST_LOOKED_AT = 100_000
_NEARLY_ALL = 0.8
_LEAST_LONG_ID = 10**10  # no count of people is as large


class Key(NamedTuple):
    """One entry of a legend."""

    name: str
    count: int  # type: ignore[assignment]
    colour: str
    shape: str = "ellipse"


class Colouring(NamedTuple):
    """`codes` gives each node's place in `keys`."""

    keys: tuple[Key, ...]
    codes: np.ndarray


def is_numeric(column: pa.ChunkedArray) -> bool:
    return pa.types.is_integer(column.type) or pa.types.is_floating(column.type)


def colourable(nodes: Nodes) -> list[str]:
    """The headings of the categories and measures. Ids, names, addresses, prose and vectors would tell nothing."""
    return [heading for heading in nodes.headings if _is_worth_colouring(heading, nodes.attribute(heading))]


def _is_worth_colouring(heading: str, column: pa.ChunkedArray) -> bool:
    words = " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))).lower()
    if column.null_count == len(column) or is_prose(heading, column) or holds_vectors(column):
        return False
    values = column.drop_null()
    values = values.take(np.arange(0, len(values), len(values) // _MOST_LOOKED_AT + 1))
    counts = np.sort(pc.value_counts(values).field("counts").to_numpy())[::-1]
    if len(counts) == 1 and not column.null_count:
        return False
    is_varied = len(counts) > max(_NEARLY_ALL * len(values), 1)
    if _PERSONAL_HEADING.fullmatch(words) and (len(counts) > 2 or is_varied):
        return False  # but "has_url" is a yes or a no
    if _ID_HEADING.fullmatch(words) and (2 * len(counts) > len(values) or 2 * counts[:_MOST_KINDS].sum() < len(values)):
        return False  # but "party_id" and "country_name" are categories
    if is_numeric(column):
        return not (is_varied and pa.types.is_integer(column.type) and _look_like_ids(values.to_numpy(), column))
    is_address = pc.match_substring_regex(values.cast(pa.large_string()), _ADDRESS)
    return not is_varied and pc.mean(is_address).as_py() < 0.5


def _look_like_ids(sample: np.ndarray, column: pa.ChunkedArray) -> bool:
    """Whole numbers that differ may be a measure, unless they are huge or simply count the rows."""
    counts_the_rows = (
        len(column) > _MOST_NUMBERS_AS_KINDS and np.ptp(sample.astype(float)) < len(column) - column.null_count
    )
    return bool(np.median(sample) >= _LEAST_LONG_ID or (counts_the_rows and sample.min() in (0, 1)))


def colour_by(
    nodes: Nodes,
    attribute: str,
    rows: np.ndarray,
    chosen: Mapping[str, str],
    together: Sequence[tuple[Nodes, np.ndarray]] = (),
) -> Colouring:
    """Where it can be, a value's colour is set by the whole graph, so that it is the same in every picture.

    `together` holds the nodes and rows of all the pictures that stand side by side. They all get the same keys.
    """
    column, pooled, own = _pooled(nodes, attribute, rows, together)
    rows = np.union1d(pooled, own)
    counted = pc.value_counts(column.drop_null())
    if is_numeric(column) and (len(counted) > _MOST_NUMBERS_AS_KINDS and not _is_a_code(attribute, column)):
        labels, looks = _in_ranges(column, rows)
    else:
        labels = [UNKNOWN if value is None else str(value) for value in column.take(rows).to_pylist()]
        if len(counted) <= _MOST_KINDS:
            times = Counter({str(each["values"]): each["counts"] for each in counted.to_pylist()})
        else:
            times = Counter(dict(Counter(label for label in labels if label != UNKNOWN).most_common(_MOST_KINDS)))
        order = sorted(
            times, key=lambda label: (times[label] < times.total() / 20, len(label) * label.isdigit(), label)
        )
        looks = {label: (palette.colour(style), palette.shape(style)) for style, label in enumerate(order)}
    looks = {OTHER: (palette.NEUTRAL, "ellipse"), UNKNOWN: (_FAINT, "ellipse")} | looks
    labels = [label if label in looks else OTHER for label in labels]
    shown = sorted(filter(set(labels).__contains__, looks), key=lambda label: label in (OTHER, UNKNOWN))
    labels = [labels[at] for at in np.searchsorted(rows, own).tolist()]
    counts = Counter(labels)
    keys = tuple(Key(label, counts[label], chosen.get(label, looks[label][0]), looks[label][1]) for label in shown)
    return Colouring(keys, np.array([shown.index(label) for label in labels], int))


def _pooled(
    nodes: Nodes, attribute: str, rows: np.ndarray, together: Sequence[tuple[Nodes, np.ndarray]]
) -> tuple[pa.ChunkedArray, np.ndarray, np.ndarray]:
    """The attribute in all the graphs as one column, with the places in it of everyone drawn, and of `rows`."""
    together = [each for each in together if attribute.casefold() in map(str.casefold, each[0].headings)]
    graphs = list({id(each): each for each in [*(others for others, _ in together), nodes]}.values())
    columns = [each.attribute(attribute) for each in graphs]
    if len({column.type for column in columns}) > 1:
        kind = pa.float64() if all(map(is_numeric, columns)) else pa.large_string()
        columns = [column.cast(kind, safe=False) for column in columns]
    starts = dict(zip(map(id, graphs), np.cumsum([0, *map(len, graphs)]).tolist(), strict=False))
    pooled = np.concatenate([rows[:0], *(starts[id(others)] + drawn for others, drawn in together)])
    column = pa.chunked_array([chunk for each in columns for chunk in each.chunks], columns[0].type)
    return column, pooled, starts[id(nodes)] + rows


def _is_a_code(attribute: str, column: pa.ChunkedArray) -> bool:
    """Dorm 7 is not more than dorm 3."""
    words = ("community", "group", "class", "cluster", "department", "dorm", "major", "school", "value", "label", "gt")
    return pa.types.is_integer(column.type) and attribute.lower().endswith(words)


def _in_ranges(column: pa.ChunkedArray, rows: np.ndarray) -> tuple[list[str], dict[str, tuple[str, str]]]:
    """Fifths of the whole graph, each named by the least and the most that it holds."""
    everyone = column.drop_null().to_numpy().astype(float)
    cuts = np.unique(np.quantile(everyone, np.arange(1, 5) / 5, method="lower"))
    fifths, names = np.searchsorted(cuts, everyone), {}
    for fifth in np.unique(fifths).tolist():
        low, high = (f"{end:.6g}" for end in (everyone[fifths == fifth].min(), everyone[fifths == fifth].max()))
        names[fifth] = low if low == high else f"{low} to {high}"
    shades = np.linspace(0, len(palette.RISING) - 1, len(names)).round().astype(int)
    looks = {name: (palette.RISING[shade], "ellipse") for name, shade in zip(names.values(), shades, strict=True)}
    values = column.take(rows).to_pylist()
    return [UNKNOWN if value is None else names[int(np.searchsorted(cuts, value))] for value in values], looks
