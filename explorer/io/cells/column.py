"""What can be seen of one column of a table. Nothing here depends on the order of its rows."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from explorer.graph.conditions import unix_unit
from explorer.io.cells import headings
from explorer.io.cells.rows import is_date, is_number
from explorer.io.cells.values import WHOLE_FLOAT, YES_OR_NO

NOTHING = frozenset(("", "NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None", "-", "."))
_INTEGER = re.compile(r"-?[0-9]{1,30}")
_IN_A_LIST = re.compile(r"""[^|;,\[\]"' ][^|;,\[\]"']*""")
_MOST_CLASSES = 12


@dataclass(frozen=True, eq=False)
class Column:
    at: int
    heading: str  # empty if the table has no header, or only placeholders
    by_row: list[str]

    @cached_property
    def cells(self) -> list[str]:
        """Those that are not empty."""
        return list(filter(None, self.by_row))

    @cached_property
    def marks(self) -> np.ndarray:
        """For comparing columns row by row: a hash of each cell or of the first item of its list, or 0 if empty."""
        return np.array([hash(cell.partition(",")[0]) for cell in self.by_row], np.int64)

    @cached_property
    def meaning(self) -> str:
        return headings.meaning(self.heading)

    @cached_property
    def values(self) -> frozenset[str]:
        """Its distinct values, as ids would be read: ``2.0`` is ``2``."""
        return frozenset(cell.removesuffix(".0") for cell in self.cells) - NOTHING

    @cached_property
    def pieces(self) -> frozenset[str]:
        """Its values, and the items of any that are lists."""
        if not self.heading or self.kind not in ("text", "prose") or (self.kind == "prose" and not self.holds_lists):
            return self.values
        return self.values.union(_IN_A_LIST.findall("|".join(self.values)))

    @cached_property
    def holds_lists(self) -> bool:
        """A long list of handles has as many spaces as a sentence."""
        return all(cell[0] == "[" or all(word[0] in "@#" for word in cell.split()) for cell in self.cells)

    @cached_property
    def kind(self) -> str:
        """One of empty, yes or no, integer, decimal, date, prose and text. One cell in a hundred may be a fault."""
        cells = [cell[:400] for cell in self.cells if cell not in NOTHING]
        if not cells:
            return "text" if self.cells else "empty"
        tests = {
            "yes or no": lambda cell: cell.lower() in ("true", "false", "yes", "no"),
            "integer": lambda cell: _INTEGER.fullmatch(cell) or (WHOLE_FLOAT.fullmatch(cell) and float(cell) % 1 == 0),
            "decimal": is_number,
            "date": is_date,
        }
        for kind, test in tests.items():
            misfits = (cell for cell in cells if not test(cell))
            if not list(islice(misfits, len(cells) // 100, len(cells) // 100 + 1)):
                return kind
        return "prose" if sum(cell.count(" ") > 6 for cell in cells) > len(cells) / 3 else "text"

    @cached_property
    def is_numeric(self) -> bool:
        """Nearly all numbers. The few others are then faults to be reported, not a reason to ignore the column."""
        return self.kind in ("integer", "decimal") or len(self.numbers) >= 0.9 * len(self.cells) > 0

    @cached_property
    def numbers(self) -> np.ndarray:
        """In rising order."""
        return np.sort([float(cell.replace(",", ".")) for cell in self.cells if is_number(cell)])

    @cached_property
    def is_flag(self) -> bool:
        """Only 0 and 1, or yes and no."""
        return bool(self.values) and all(YES_OR_NO.get(value.lower(), value) in ("0", "1") for value in self.values)

    @cached_property
    def is_unique(self) -> bool:
        return len(set(self.cells)) == len(self.cells)

    @property
    def has_few_values(self) -> bool:
        """As classes and ratings have."""
        return len(self.values) <= min(_MOST_CLASSES, len(self.cells) / 3)

    @cached_property
    def is_counter(self) -> bool:
        """Row numbers. A sample from across a long table has a few gaps."""
        if self.kind != "integer" or len(self.numbers) < 3 or not self.is_unique or self.numbers[0] not in (0, 1):
            return False
        return (np.diff(self.numbers) != 1).sum() <= len(self.numbers) // 50

    @cached_property
    def is_unix_time(self) -> bool:
        """Long ids can lie in the same range, but are spread over far more than the years of one study."""
        if self.kind not in ("integer", "decimal") or not (ticks := unix_unit(self.numbers)):
            return False
        return self.numbers[-1] < 2.1e9 * ticks and (ticks < 10**9 or all(cell[-3:] == "000" for cell in self.values))

    @cached_property
    def is_time(self) -> bool:
        """Headed so, a Unix time, or counted in ticks of ten or more, as the seconds of a sensor are."""
        if headings.names_nodes(self.heading):
            return False
        if self.meaning in headings.TIME or self.is_unix_time:
            return True
        if (
            self.kind != "integer"
            or len(self.values) < 4
            or self.numbers[-1] > 2**53
            or not np.isfinite(self.numbers).all()
        ):
            return False
        return math.gcd(*map(int, np.diff(self.numbers))) >= 10

    @cached_property
    def digits(self) -> int:
        """How long its middle number is."""
        return len(f"{self.span[1]:.0f}") if self.kind == "integer" else 0

    @cached_property
    def span(self) -> np.ndarray:
        """Its least, middle and greatest number."""
        return np.percentile(self.numbers, (0, 50, 100))

    @property
    def is_years(self) -> bool:
        return self.kind == "integer" and self.numbers[0] >= 1800 and self.numbers[-1] <= 2100

    @property
    def can_hold_ids(self) -> bool:
        is_named_otherwise = self.heading and self.meaning in headings.NOT_AN_END | headings.WEIGHT
        is_a_measure = self.kind == "integer" and self.meaning in headings.MEASURES
        return self.kind in ("integer", "text") and not is_named_otherwise and not is_a_measure

    def share_in(self, other: "Column") -> float:
        return len(self.values & other.values) / max(len(self.values), 1)
