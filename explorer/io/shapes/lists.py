"""Evidence that a row holds more than one edge: an adjacency list, nominations, or a list inside a cell."""

import re
from collections import Counter, defaultdict

from explorer.errors import first_few
from explorer.graph.questions import Choice, Question, choice
from explorer.graph.report import Report
from explorer.io.cells import headings
from explorer.io.cells.column import NOTHING, Column
from explorer.io.cells.lists import BRACKETED, BRACKETS, INTERACTION, split_list
from explorer.io.cells.sample import Sample
from explorer.io.options import Options
from explorer.io.shapes.shape import Shape

_ENDS_OF_AN_EDGE = frozenset(
    ("node", "id", "vertex", "user", "account", "v", "x", "n", "end", "actor", "person", "name")
)
_ASKED_FOR = frozenset(("friend", "nomination", "nominee", "nom", "choice", "alter", "advice", "contact", "partner"))
_MOSTLY = 0.5


def is_adjacency_list(sample: Sample) -> bool:
    """Lines of different lengths, whose later cells are nodes too."""
    rows = [row for row in sample.rows[: sample.n_first] if not any(cell.startswith(("#", "{")) for cell in row[1:])]
    widths = Counter(map(len, rows))
    if sample.header or len(widths) < 2 or max(widths) < 3:
        return False
    leaders, later = {row[0] for row in rows}, [cell for row in rows for cell in row[2:]]
    if any(re.fullmatch(r"\d*[.,]\d+", cell) for cell in later):
        return False
    each_leads_once = len(leaders) >= 0.95 * len(rows)
    n_longer = sum(count for width, count in widths.items() if width > 2)
    if each_leads_once and len(widths) >= 3 and n_longer > 0.2 * len(rows) and max(widths.values()) <= 0.8 * len(rows):
        if (
            sample[0].kind == "integer"
            or sum(cell in leaders for cell in later) > len(later) / 5
            or not sample.is_whole
        ):
            return True
        raise Question(
            f"{sample.place} has lines of many lengths, whose later words seldom start a line. It may be prose, or "
            "lists of things, and no graph.",
            choice("Each line is an account and its neighbours", format="adjacency"),
        )
    nodes = leaders.union(row[1] for row in rows if len(row) > 1)
    are_nodes = sum(cell in nodes for cell in later) >= _MOSTLY * len(later)
    is_a_short_row_or_two = min(widths) > 2 or (n_longer > 0.8 * len(rows) and len(widths) == 2)
    could_be_weights = sample[2].is_numeric and (not each_leads_once or n_longer < 0.2 * len(rows)) and len(widths) < 4
    if are_nodes and not is_a_short_row_or_two and not could_be_weights:
        at = next(at for at, row in enumerate(sample.rows) if len(row) > 2)
        raise Question(
            f"{sample.place}, line {sample.lines[at]}: {sample.rows[at][2]!r} could be a neighbour or a property of "
            "the edge.",
            choice("Each line is an account and its neighbours", format="adjacency"),
            choice("Each line is one edge", format="edges"),
        )
    return False


def find_interactions(sample: Sample) -> Shape | None:
    """Cytoscape's edge table names each edge ``a (knows) b``, and has no column for either end."""
    for column in sample.columns():
        is_a_name = column.heading.lower() in ("name", "shared name") and column.cells
        if is_a_name and all(INTERACTION.fullmatch(cell[:1000]) for cell in column.cells):
            return Shape("interactions", source=column.at, targets=(column.at,))
    return None


def find_nominations(sample: Sample, options: Options) -> tuple[Column, list[Column]] | None:
    """A row for each person, with columns such as ``friend1, friend2, friend3`` that name others."""
    columns = [column for column in sample.columns() if column.kind in ("integer", "text", "empty", "decimal")]
    people = [column for column in columns if column.is_unique and len(column.cells) == len(sample.rows)]
    people = [column for column in people if column.can_hold_ids or column.at == 0]
    if options.source_column is not None:
        people = [sample.find("source_column", options.source_column)]
    if options.format == "nominations":
        return _as_asked(sample, people, columns, is_given=options.source_column is not None)
    for person in people[:3]:
        questions = _questions(person, columns)
        if len(questions) > 1:
            raise Question(
                f"{sample.place} looks like a survey with a row for each person, and with several questions.",
                *(_choice_of(sample, f"Map {name!r}", person, own) for name, own in list(questions.items())[:6]),
            )
        for name, own in questions.items():
            if len(own) > 2 or set(name.split()) & _ASKED_FOR:
                return person, own
            if name.split()[-1:] != [] and name.split()[-1] not in _ENDS_OF_AN_EDGE and not person.is_counter:
                raise _nominations_or_edges(sample, person, own)
        others = [each for each in columns if each is not person and _names_people(each, person)]
        if not questions and len(others) > 1 and person.kind == "text" and len(sample.rows) > 3:
            raise _nominations_or_edges(sample, person, others)
    return None


def _as_asked(
    sample: Sample, people: list[Column], columns: list[Column], *, is_given: bool
) -> tuple[Column, list[Column]]:
    """Unless headings or the user say otherwise, people come before those whom they name."""
    leading = [each for each in people if is_given or each.at < sample.width - 1]
    person = next((each for each in people if _questions(each, columns)), (leading or [sample[0]])[0])
    named = [column for own in _questions(person, columns).values() for column in own]
    alike = [each for each in columns if each.at > person.at and _names_people(each, person)]
    places = range(person.at + 1, sample.width) or range(person.at)
    return person, named or alike or [sample[at] for at in places]


def _names_people(column: Column, person: Column) -> bool:
    is_a_copy = column.cells == person.cells
    return column.share_in(person) >= _MOSTLY and not column.is_flag and not is_a_copy


def _questions(person: Column, columns: list[Column]) -> dict[str, list[Column]]:
    """Runs of numbered columns whose values are mostly the people of `person`."""
    by_stem = defaultdict(list)
    for column in columns:
        if column is not person and column.heading and (name := headings.stem(column.heading)):
            by_stem[name].append(column)
    questions = {}
    for name, own in by_stem.items():
        named = Column(-1, "", [cell for column in own for cell in column.cells])
        is_asked_for = bool(set(name.split()) & _ASKED_FOR)
        are_people = not named.is_flag and named.share_in(person) >= (0.01 if is_asked_for else _MOSTLY)
        are_people &= any(column.kind != "decimal" for column in own)
        is_a_scale = person.kind == "integer" and (
            len(named.values) <= 10 < len(person.values) / 2 or (not is_asked_for and _repeats_itself(own))
        )
        if len(own) > 1 and name != headings.stem(person.heading) and are_people and not is_a_scale:
            questions[name] = own
    return questions


def _repeats_itself(columns: list[Column]) -> bool:
    """Counts and ratings do. Nobody names the same friend twice."""
    rows = list(zip(*(column.cells for column in columns), strict=False))
    named = [[cell for cell in row if cell != "0" and cell not in NOTHING] for row in rows]
    return sum(len(set(row)) < len(row) for row in named) > len(rows) / 10


def _choice_of(sample: Sample, label: str, person: Column, named: list[Column]) -> Choice:
    return choice(label, source_column=sample.name(person), target_column=[sample.name(each) for each in named])


def _nominations_or_edges(sample: Sample, person: Column, named: list[Column]) -> Question:
    listed = first_few([repr(sample.name(each)) for each in named], 4)
    return Question(
        f"{sample.place} looks like a row for each person in {sample.name(person)!r}, who names others in {listed}.",
        _choice_of(sample, "Link each person to all of those", person, named),
        choice("Each row is one edge", format="edges"),
    )


def codes_for_nobody(sample: Sample, person: Column, named: list[Column], report: Report) -> frozenset[str]:
    """Surveys fill unused places with 0, -99 or 999."""
    seen = {value for column in named for value in column.values} - person.values
    codes = sorted(value for value in seen if re.fullmatch(r"0|-[0-9]+|9{2,}|none|nobody", value, re.I))
    if codes:
        report.warn(f"In {sample.place}, {' and '.join(codes[:5])} was taken to mean that nobody was named.")
    return frozenset([*codes, *(f"{code}.0" for code in codes), *(NOTHING - set(person.cells))])


def list_separator(sample: Sample, column: Column, other: Column, options: Options, report: Report) -> str:
    """What stands between several ids in a cell of this column, or nothing if each cell is one id."""
    if options.list_separator is not None:
        is_used = any(
            len(split_list(cell, options.list_separator)) != 1 for cell in column.cells if options.list_separator
        )
        return options.list_separator if is_used else ""
    if column.kind not in ("text", "prose"):
        return ""
    cells, together = column.cells, "\n".join(column.cells)
    n_bracketed = sum(BRACKETED.fullmatch(cell) is not None for cell in cells)
    if n_bracketed == len(cells) or (n_bracketed and 'c("' in together):
        return BRACKETS
    for separator in ("|", ";", ",", " "):
        if separator in together and _holds_lists(sample, column, other, separator, report):
            return separator
    return ""


def _holds_lists(sample: Sample, column: Column, other: Column, separator: str, report: Report) -> bool:
    """The pieces are ids elsewhere, and the cells as a whole are not. ``Doe, Jane`` is the other way round."""
    joined = {cell for cell in column.values if separator in cell.strip(separator)}
    singles = (column.values - joined) | other.values
    if not joined or sum(separator in value for value in other.values) > len(other.values) / 20:
        return False
    times = Counter(piece for cell in joined for piece in set(split_list(cell, separator)))
    are_ids = sum(piece in singles for piece in times) >= _MOSTLY * len(times)
    keep_whole = choice("Each cell is one id", list_separator="")
    split = choice(f"Split the cells at {separator!r}", list_separator=separator)
    looks = f"In {sample.place}, cells of {sample.name(column)!r} such as {min(joined)[:60]!r} look like lists"
    if are_ids and not joined & other.values and (separator != " " or len(joined) > len(column.values) / 5):
        report.warn(f"{looks}, and were split.", split, keep_whole)
        return True
    recur = sum(count > 1 or piece in singles for piece, count in times.items()) >= 0.2 * len(times)
    is_long = any(cell.count(separator) > 2 for cell in joined) and separator == ","
    are_tags = all(piece[0] in "@#" or "@" in piece or piece.isdigit() for piece in times)
    if len(joined) >= len(column.values) / 10 and (are_tags or (recur and (separator in "|;" or is_long))):
        raise Question(f"{looks}.", split, keep_whole)
    return False
