"""Whether a text table has a header, and where: each rule is one kind of evidence."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations, takewhile
from typing import NamedTuple

from explorer.io.cells import headings
from explorer.io.cells.grids import tie_in
from explorer.io.cells.rows import Row, cell_at, is_date, is_number, is_numeric
from explorer.io.options import Options

MOST_TITLE_ROWS = 20
_ANSWERS = {"yes", "no", "true", "false"}
_FEWEST_TO_TELL_BY_RECURRENCE = 4  # rows


class Header(NamedTuple):
    """`at` is the header's place among the rows, or with no `cells` the first row of data."""

    at: int
    cells: list[str] | None
    is_guess: bool = False


def usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (width > 1 and widths[width] * 10 >= len(rows), widths[width], width == 2))


def find_header(rows: list[Row], options: Options) -> Header:
    width = usual_width(rows)
    head = range(min(len(rows), 1 if options.skip_rows is not None else MOST_TITLE_ROWS))
    first = next((at for at in head if not _is_title(rows[at], rows[at + 1 :], width)), 0)
    if options.header is False:
        return Header(first, None)
    for at in head[: first + 1]:
        if cells := _over_its_own_rows(rows[at].cells, rows[at + 1 :]):
            return Header(at, cells)
        if _heads_ragged_rows(rows[at].cells, rows[at + 1 :], width):
            return Header(at, rows[at].cells)
    for at in head[first + 1 : first + 3] if width > 4 else ():  # under a row that groups the columns
        if cells := _over_its_own_rows(rows[at].cells, rows[at + 1 :]):
            return Header(at, cells)
    found = next((at for at in head if _names_columns(rows, at, width)), None)
    if found is None and (cells := _with_an_empty_corner(rows[first].cells, rows[first + 1 :])):
        return Header(first, cells)
    found = _last_words_above_numbers(rows, len(head), width) if found is None else found
    if found is not None:
        return Header(found, rows[found].cells)
    if options.header or any(rule(rows[first].cells, rows[first + 1 :]) for rule in (_are_placeholders, _top_values)):
        return Header(first, rows[first].cells)
    if _is_unlike_the_rest(rows[first].cells, rows[first + 1 :], width):
        is_plain = sum(map(headings.is_column_word, rows[first].cells[:20])) > 1
        is_plain |= any(len(two[0]) > 1 and headings.are_twins(*two) for two in combinations(rows[first].cells[:8], 2))
        return Header(first, rows[first].cells, is_guess=not is_plain)
    return Header(first, None)


def _is_title(row: Row, below: list[Row], width: int) -> bool:
    """Prose above the table. A short row of plain ids is not a title but a bad line, and is reported as one."""
    filled = [cell for cell in row.cells if cell]
    if len(filled) == 1 and width > 1:
        return " " in filled[0] or len(filled[0]) > 12 or filled[0].endswith(":")
    return len(row.cells) > width + 1 and not any(map(is_number, filled[:2])) and not _starts_with_ids(filled, below)


def _starts_with_ids(cells: list[str], below: list[Row]) -> bool:
    """Most of its first words turn up below: it is a hub's line of an adjacency list, or an edge with a remark."""
    first = set(takewhile(lambda cell: not cell.startswith("#"), cells[:5]))
    return len(first.intersection(cell for row in below for cell in row.cells)) > max(1, len(first) / 2)


def _over_its_own_rows(cells: list[str], below: list[Row]) -> list[str] | None:
    """A matrix: the first row lists the same names as the first column, after a corner that may be missing."""
    names = [row.cells[0] for row in below]
    most_repeats = 2 if len(cells) > 4 else 0  # a row that is there twice is a fault of a matrix, and is named later
    if len(names) < 2 or len(set(names)) < len(names) - most_repeats or len(cells) < 2:
        return None
    if cells[: len(names)] == names and all(len(row.cells) == len(cells) + 1 for row in below):
        return ["", *cells]
    is_clearly_a_corner = not cells[0] or (not is_number(cells[0]) and len(names) > 2)
    is_a_grid = all(len(cell) < 3 or is_number(cell) for row in below[:20] for cell in row.cells[1:])
    if is_clearly_a_corner and is_a_grid and cells[1 : len(names) + 1] == names:
        return cells
    # With totals, remarks or another order, most names are still shared, over what are mostly numbers.
    inner = [cell for row in below[:20] for cell in row.cells[1:100]]
    shares_names = len(set(names) & set(cells[1:])) > max(2, min(len(names), len(cells) - 1) / 2)
    is_apart = not any(is_number(cell) or cell in inner for cell in cells[1:4])
    holds_ties = sum(not math.isnan(tie_in(cell)) for cell in inner) > 0.7 * len(inner)
    return cells if is_clearly_a_corner and shares_names and is_apart and holds_ties else None


def _heads_ragged_rows(cells: list[str], below: list[Row], width: int) -> bool:
    """Most rows end early, as when few people name five friends, so the header looks like a long title."""
    if len(cells) <= width or not below or any(map(is_number, cells)) or not all(cells[1:]):
        return False
    stems = Counter(filter(None, map(headings.stem, cells[:50])))
    marks = {cell for row in below for cell in row.cells[1:]}
    is_named = sum(map(headings.is_heading, cells[:50])) > 1 or max(stems.values(), default=0) > 1
    is_ragged = len({len(row.cells) for row in below}) > 1 and max(len(row.cells) for row in below) <= len(cells)
    is_ticked = is_ragged and "" in marks and all(len(mark) < 2 or is_number(mark) for mark in marks)
    is_below = any(set(cells[:2]) & set(row.cells) for row in below) or _names_columns(below, 0, width)
    looks_like_data = is_named and any(headings.stem(cell) in stems for cell in below[0].cells)
    return (is_ticked or (is_named and is_ragged)) and not is_below and not looks_like_data


def _with_an_empty_corner(cells: list[str], below: list[Row]) -> list[str] | None:
    """R and pandas write the rows' names under no heading; `write.table` does not even leave a gap for it."""
    names = [row.cells[0] for row in below]
    if not below or len(cells) < 2 or not all(names) or len(set(names)) < len(names):
        return None
    if not cells[0] and len(cells) > 2 and all(cells[1:]):
        return cells
    is_one_short = len(below) > 1 and all(len(row.cells) == len(cells) + 1 for row in below)
    is_named = not any(map(is_number, cells)) and not any(set(cells[:2]) & set(row.cells[:3]) for row in below)
    return ["", *cells] if is_one_short and is_named and (len(cells) > 2 or all(map(is_number, names))) else None


def _are_placeholders(cells: list[str], below: list[Row]) -> bool:
    """``V1,V2`` or ``0,1``, unless the ids below are written in the same way."""
    if not below or not headings.are_placeholders(cells):
        return False
    prefix = cells[0].rstrip("0123456789").lower()
    return not any(cell.rstrip("0123456789").lower() == prefix for row in below for cell in row.cells[:2] if cell)


def _top_values(cells: list[str], below: list[Row]) -> bool:
    """Words, above a column of dates or of yes and no."""
    if len(below) < 2 or any(is_number(cell) or is_date(cell) for cell in cells):
        return False
    for at, cell in enumerate(cells[:20]):
        column = [cell_at(row.cells, at).lower() for row in below[:50]]
        is_answers = set(column) <= _ANSWERS and cell.lower() not in _ANSWERS
        if cell and (is_answers or all(is_date(cell_at(row.cells, at)) for row in below[:50])):
            return not any(set(cells[:2]) & set(row.cells[:2]) for row in below)
    return False


def _names_columns(rows: list[Row], at: int, width: int) -> bool:
    cells = [cell for cell in rows[at].cells if cell]
    if len(rows[at].cells) < width or len(cells) < min(width, 2) or any(map(is_number, cells)):
        return False
    known = [cell for cell in cells if headings.is_heading(cell)]
    if len(known) < min(2, len(cells)) and [cell.lower() for cell in cells[:2]] not in (["u", "v"], ["i", "j"]):
        return False
    if at and (len(rows[at].cells) > width or sum(len(row.cells) == width for row in rows[:at]) > 3):
        return False
    # user1,user2 above user2,user3 is data.
    others = [row.cells for row in rows[at + 1 :] if row.cells != rows[at].cells]
    if any(set(known or cells[:2]) & set(row[:2]) for row in others) and not _has_roles(known):
        return False
    stems = {re.sub(r"\d+$", "", cell) for cell in cells[:2]}
    return not (others and all(re.fullmatch(r"\D+\d+", c) and re.sub(r"\d+$", "", c) in stems for c in others[0][:2]))


def _has_roles(cells: list[str]) -> bool:
    return sum(bool(re.match("source|target|follow", cell.lower())) for cell in cells) >= 2


def _last_words_above_numbers(rows: list[Row], most: int, width: int) -> int | None:
    """The last of the leading rows without a number, if below it some column holds only numbers."""
    wordy = 0
    while wordy < most and (len(rows[wordy].cells) != width or not any(map(is_number, rows[wordy].cells))):
        wordy += 1
    fits = [at for at in range(wordy) if len(rows[at].cells) >= width and not any(map(is_number, rows[at].cells))]
    if not fits or len(fits) > 3:
        return None
    row, below = rows[fits[-1]], rows[fits[-1] + 1 :]
    numeric = [is_numeric(below, at) and bool(row.cells[at]) for at in range(width)]
    if len(row.cells) > width + 1 and all(numeric) and len(row.text.split()) == len(row.cells):
        return None
    reappears = any(set(row.cells[:2]) & set(other.cells[:2]) for other in below if other.cells != row.cells)
    return fits[-1] if any(numeric) and not reappears else None


def _is_unlike_the_rest(cells: list[str], below: list[Row], width: int) -> bool:
    """Words that never occur again, and that read like headings or are written unlike every id."""
    if len(cells) < width or len(cells) < 2 or any(map(is_number, cells)) or not all(cells[:2]) or len(below) < 2:
        return False
    ids = [cell for row in below for cell in row.cells[:2] if cell]
    if set(cells) & {cell for row in below for cell in row.cells} or re.search(r"\d\d", cells[0] + cells[1]):
        return False
    like_headings = sum(map(headings.is_column_word, cells[:20]))
    if (
        like_headings
        > sum(sum(map(headings.is_column_word, row.cells[:20])) for row in below[:20]) / len(below[:20]) + 1
    ):
        return not _are_numbered_alike(cells, below[0].cells)
    are_a_pair = headings.are_twins(*cells[:2]) and not all(len(each) == 1 for each in ids)
    if _are_numbered_alike(cells, below[0].cells):
        return False
    if len(below) < _FEWEST_TO_TELL_BY_RECURRENCE:
        return are_a_pair and len(cells[0]) > 1
    are_akin = any(ours.lower()[:5] in theirs.lower() for ours, theirs in (cells[:2], cells[1::-1]) if len(ours) > 4)
    styles = set(map(_style, ids))
    is_written_apart = len(styles) <= 3 and not {_style(cells[0]), _style(cells[1])} & styles
    times = Counter(ids)
    all_recur = not any(all(times[cell] < 2 for cell in row.cells[:2]) for row in below)
    signs = (like_headings > 0 or are_akin) + is_written_apart + all_recur
    tops_classes = any(len({cell_at(row.cells, at) for row in below}) < len(below) / 8 for at in range(min(width, 20)))
    signs += 2 * (tops_classes and width > 2)
    return are_a_pair or signs > 1 or (is_written_apart and len(styles) == 1 and len(below) > 50)


def _are_numbered_alike(cells: list[str], others: list[str]) -> bool:
    return headings.stem(cells[0]) is not None and headings.stem(cells[0]) in map(headings.stem, others[:2])


def _style(text: str) -> tuple[bool, ...]:
    return text.islower(), text.isupper(), " " in text, "@" in text, "/" in text, any(map(str.isdigit, text))
