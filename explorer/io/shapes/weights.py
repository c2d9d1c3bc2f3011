"""Which column says how strong a tie is, or whether there is one at all."""

from collections import Counter

from explorer.errors import InputError, first_few
from explorer.graph.questions import Question, choice
from explorer.graph.report import Report
from explorer.io.cells import headings
from explorer.io.cells.column import Column
from explorer.io.cells.rows import cell_at
from explorer.io.cells.sample import Sample
from explorer.io.options import Options

_NEARLY_ALL_PAIRS = 0.9


def choose_weight(sample: Sample, ends: list[Column], options: Options, report: Report) -> Column | None:
    if not isinstance(options.weight, bool | None):
        return sample.find("weight", options.weight)
    free = [each for each in sample.columns(int(sample.has_row_names)) if each not in ends and each.kind != "empty"]
    weight = _by_heading(free, options) if sample.is_named else _by_place(sample, free, ends, options, report)
    if options.weight is False:
        if weight and weight.is_numeric and (weight.numbers <= 0).any():
            report.warn(
                f"{sample.describe(weight)} of {sample.place} was ignored, so rows with 0 or less are links too.",
                choice("Keep only rows above 0", weight=sample.name(weight), where={"weight": (0, None)}),
            )
        return None
    if weight is None and len(ends) == 2:
        weight = _tie_column(sample, free, ends, options, report)
    if weight is None and options.weight:
        raise InputError(
            f"{sample.place} has no column of weights. Name one with weight=; it has: {first_few(sample.names, 20)}."
        )
    return weight


def _by_heading(free: list[Column], options: Options) -> Column | None:
    for column in free:
        if column.meaning in ("weight", "edgeweight"):
            return column
    return next(
        (each for each in free if each.meaning in headings.WEIGHT and (each.is_numeric or options.weight)), None
    )


def _by_place(
    sample: Sample, free: list[Column], ends: list[Column], options: Options, report: Report
) -> Column | None:
    """Numbers right after the two ids, unless they are times."""
    column = next((each for each in free if each.at > max(end.at for end in ends)), None)
    if column is None or not column.is_numeric:
        return None
    if options.weight is not None:
        return column
    numbers, use_them = column.numbers, choice("They are weights", weight=sample.name(column))
    if column.is_unix_time:
        report.note(f"{sample.name(column)!r} holds times, not weights.")
        return None
    if column.is_years or _is_elapsed_time(column) or not numbers.any():
        what = "times" if numbers.any() else "no weights"
        report.warn(f"{sample.describe(column)} of {sample.place} was taken to hold {what}.", use_them)
        return None
    return column


def _is_elapsed_time(column: Column) -> bool:
    """Many different values, spread out from 0. Counts crowd at their low end, and scores stay small."""
    numbers = column.numbers
    starts_at_zero = numbers[0] == 0 or (numbers[-1] > 1e6 and numbers[0] < numbers[-1] / 500)
    is_spread = len(column.values) > max(5, len(numbers) / 5) and numbers[len(numbers) // 2] > numbers[-1] / 10
    return starts_at_zero and is_spread and (numbers[-1] > 100 or column.is_counter)


def _tie_column(
    sample: Sample, free: list[Column], ends: list[Column], options: Options, report: Report
) -> Column | None:
    """A survey may list every pair, and say in another column which of them are tied."""
    with_absences = [
        column
        for column in free
        if (column.is_flag and len(column.values) == 2)
        or (column.is_numeric and ((column.numbers == 0).mean() > 0.1 or len(column.cells) < 0.9 * len(sample.rows)))
    ]
    filtered = {condition.column.casefold() for condition in options.conditions}
    if not with_absences or any(sample.name(column).casefold() in filtered for column in with_absences):
        return None
    lists_all = _lists_all_pairs(sample, ends)
    named = [each for each in with_absences if each.is_flag and set(headings.words(each.heading)[-1:]) & headings.TIE]
    choices = [
        choice(f"{sample.name(each)!r} says who is linked", weight=sample.name(each))
        if len(each.cells) == len(sample.rows)
        else choice(f"{sample.name(each)!r} says who is linked", weight=sample.name(each), where={"weight": (0, None)})
        for each in (with_absences if lists_all else named)[:6]
    ]
    if lists_all and len(with_absences) == 1 and len(with_absences[0].cells) == len(sample.rows):
        report.warn(
            f"{sample.place} lists every pair, so {sample.describe(with_absences[0])} was taken to say who is tied.",
            *choices,
        )
        return with_absences[0]
    choices.append(choice("Every row is a link", weight=False))
    if lists_all:
        raise Question(f"{sample.place} lists every pair, tied or not.", *choices)
    if named:
        raise Question(
            f"In {sample.place}, {sample.describe(named[0])} may say that some rows are not links.", *choices
        )
    return None


def _lists_all_pairs(sample: Sample, ends: list[Column]) -> bool:
    rows = sample.rows[: None if sample.is_whole else sample.n_first]
    pairs = {(cell_at(row, ends[0].at), cell_at(row, ends[1].at)) for row in rows}
    sources, targets = map(set, zip(*pairs, strict=True))
    if len(pairs) < 6:
        return False
    if sample.is_whole:
        n = len(sources | targets)
        is_full_grid = (
            len(pairs) >= _NEARLY_ALL_PAIRS * len(sources) * (len(targets) - 1) and min(len(sources), len(targets)) > 2
        )
        return is_full_grid or len({frozenset(pair) for pair in pairs}) >= _NEARLY_ALL_PAIRS * n * (n - 1) / 2 > 5
    # Of a long table only the first few people have been seen, but each is paired with the same others.
    for side, others in ((0, targets), (1, sources)):
        counts = sorted(Counter(pair[side] for pair in pairs).values())
        if len(counts) > 2 and counts[len(counts) // 2] >= _NEARLY_ALL_PAIRS * len(others):
            return True
    return False
