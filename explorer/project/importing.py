"""A list from a file: one of our own exports, a table of answers, or plain ids and names."""

import math

from explorer.errors import InputError, UnknownNode, shorten
from explorer.graph.ids import id_reference
from explorer.graph.nodes import Nodes
from explorer.graph.report import Report
from explorer.graph.types import PathLike
from explorer.io.about_nodes.node_table import load_table
from explorer.io.cells.values import check_not_rounded, parse_weight
from explorer.io.containers.finding import find_parts
from explorer.io.containers.text import read_text
from explorer.io.options import Options
from explorer.io.write import suffix_of, unguard_formula
from explorer.project.state import references
from explorer.project.tables import MODEL
from explorer.store.records import Answer, ListRecord, Member

_ID_HEADINGS = ("id", "account", "node", "user", "handle", "name")
_ANSWER_HEADINGS = ("answer", "label", "member")
_SPELLINGS = {
    **dict.fromkeys(("yes", "y", "true", "1", "in"), "yes"),
    **dict.fromkeys(("no", "n", "false", "0", "out"), "no"),
    **{word: word for word in ("skip", "seed", "excluded", "")},
}


def with_file(record: ListRecord, path: PathLike, nodes: Nodes) -> ListRecord:
    """The list, filled from the file. An account that the data lacks is taken in too, and shows as missing."""
    name, rows = _rows_of(path, nodes)
    said: dict[str, str] = {}
    notes: dict[str, str] = {}
    chosen = []
    for number, cells in enumerate(rows, 1):
        place = f"{name}, row {number}"
        if not (text := next((cells[heading] for heading in _ID_HEADINGS if cells.get(heading)), "")):
            continue
        account = _reference(text, nodes, record, place)
        word = next((cells[heading] for heading in _ANSWER_HEADINGS if heading in cells), "yes")
        if (answer := _SPELLINGS.get(word.lower())) is None:
            raise InputError(f"{place}: expected yes, no or skip, not {shorten(word)!r}. Nothing was imported.")
        if cells.get("decided by", "").lower() == MODEL:
            confidence = parse_weight(cells.get("confidence", ""))
            chosen.append(Member(account, "auto", confidence if math.isfinite(confidence) else None))
        elif said.setdefault(account, answer) != answer:
            raise InputError(f"{place}: {text} is both {said[account]} and {answer}. Nothing was imported.")
        notes |= {account: cells["note"]} if cells.get("note") else {}
    answers: dict[str, Answer | None] = {
        account: answer  # type: ignore[misc]
        for account, answer in said.items()
        if answer in ("yes", "no", "skip")
    }
    seeds, excluded = (tuple(each for each in said if said[each] == word) for word in ("seed", "excluded"))
    filled = record.with_(seeds=seeds, answers=answers, excluded=excluded, notes=notes, kept=tuple(chosen) or None)
    if all(nodes.find_id(account) < 0 for account in filled.accounts):
        raise InputError(f"{name} names no account of this data. It needs ids or names, one to a row.")
    return filled


def _rows_of(path: PathLike, nodes: Nodes) -> tuple[str, list[dict[str, str]]]:
    """The file's name, and its cells by lower-case heading."""
    part = find_parts(path, Report())[0]
    is_text = suffix_of(path) not in ("xlsx", "parquet")
    text = read_text(part, Options().encoding, Report()) if is_text else ""
    first_line = text.lstrip().partition("\n")[0].lower()
    if is_text and not set(first_line.translate(str.maketrans(',;\t"\r', "     ")).split()) & set(_ID_HEADINGS):
        rows, unmatched = nodes.match(text)
        if {word.lower() for word in unmatched} & {"yes", "no"}:
            raise InputError(f"{part.name} seems to hold answers, but has no headings. Head its columns Id and Answer.")
        return part.name, [{"id": each} for each in (*map(id_reference, nodes.ids_at(rows)), *unmatched)]
    table, _ = load_table(path, Options(), Report(), nodes)
    headings = [heading.strip().lower() for heading in table.column_names]
    if not set(headings) & set(_ID_HEADINGS):
        raise InputError(
            f"{part.name} has no column headed Id, Account or Name. It has: {shorten(', '.join(headings))}."
        )
    columns = dict(reversed(list(zip(headings, table.columns, strict=True))))  # of two alike, the first counts
    lines = zip(*(column.to_pylist() for column in columns.values()), strict=True)
    return part.name, [dict(zip(columns, map(_as_text, line), strict=True)) for line in lines]


def _as_text(cell: object) -> str:
    return "" if cell is None else unguard_formula(str(cell).strip())


def _reference(text: str, nodes: Nodes, record: ListRecord, place: str) -> str:
    try:
        return references(nodes, [nodes.row(text)], record)[0]
    except UnknownNode:
        check_not_rounded([text], place)
        return text
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
