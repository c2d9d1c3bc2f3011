"""Labels from a CSV file, however it was saved."""

from explorer.ego.label import Label
from explorer.errors import InputError
from explorer.graph.ids import id_reference
from explorer.graph.report import Report
from explorer.graph.types import NodeRef, PathLike
from explorer.io.cells.layout import detect_layout
from explorer.io.cells.values import check_not_rounded
from explorer.io.containers.finding import find_parts
from explorer.io.containers.text import Block, read_text
from explorer.io.options import Options
from explorer.io.write import unguard_formula

_SPELLINGS = {
    **dict.fromkeys(("yes", "y", "true", "1"), "yes"),
    **dict.fromkeys(("no", "n", "false", "0"), "no"),
    "skip": "skip",
}


def read_label_table(
    path: PathLike, observer: NodeRef | None, circle: str, encoding: str | None = None
) -> dict[Label, str]:
    """The labels of a table with the columns id, label and, optionally, observer and circle; and each one's place."""
    part = find_parts(path, Report())[0]
    report = Report()
    block = Block(read_text(part, Options(encoding=encoding).encoding, report).encode(), 1)
    report.announce_warnings(stacklevel=3)
    layout = detect_layout(block, Options(comments=""), part.name, Report(), ragged=True)
    rows = list(layout.rows(block, Report()))
    headed = next((at for at, row in enumerate(rows[:20]) if {"label", "answer"} & set(map(str.lower, row.cells))), -1)
    headings = [cell.lower() for cell in rows[headed].cells] if headed >= 0 else ["id", "label"]
    seen: dict[tuple[str, str, str], tuple[Label, str]] = {}
    for row in rows[headed + 1 :]:
        place = f"{part.name}, line {row.line}"
        cells = dict(zip(headings, map(unguard_formula, row.cells), strict=False))
        node = next((cells[name] for name in ("id", "node", "friend", "user", "account") if cells.get(name)), None)
        answer = _SPELLINGS.get(cells.get("label", cells.get("answer", "")).lower())
        owner = cells.get("observer") or (None if observer is None else id_reference(observer))
        if node is None or answer is None or owner is None:
            raise InputError(
                f"{place}: expected an observer, an id and an answer of yes, no or skip, not {row.text!r}."
            )
        check_not_rounded((node, owner), place)
        label = Label(owner, cells.get("circle") or circle, node, answer)
        earlier, earlier_place = seen.setdefault(label.key, (label, place))
        if earlier.answer != answer:
            raise InputError(
                f"Contradictory answers for {node}: {earlier.answer} in {earlier_place}, {answer} in line {row.line}."
            )
    return dict(seen.values())
