"""UCINET's DL language: full and half matrices, edge lists and node lists, of one mode or two."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from explorer.errors import InputError, first_few
from explorer.graph.ids import id_column
from explorer.graph.questions import Question, choice
from explorer.graph.report import Report
from explorer.io import limits
from explorer.io.cells import values
from explorer.io.containers.parts import Part
from explorer.io.containers.text import read_text
from explorer.io.edges import Edges, Link
from explorer.io.formats.records import from_links
from explorer.io.options import Options

_WORD = re.compile(r'"([^"\n]*)"|([^\s,=]+)')
_PHRASE = re.compile(
    r"(?:(row|col|column|matrix|level)[ \t]+)?labels?(?:[ \t]*(embedded)[ \t]*:?|[ \t]*:)"
    r"|(nr|nc|nm|n)\b[\s=,]*([0-9]{1,18})\b"
    r"|format[\s=,]*(\w+)|diagonal[\s=,]*(present|absent)",
    re.I,
)
_FORMATS = {
    **dict.fromkeys(("fullmatrix", "fm"), "full"),
    **dict.fromkeys(("upperhalf", "uh"), "upper"),
    **dict.fromkeys(("lowerhalf", "lh"), "lower"),
    **dict.fromkeys(("edgelist", "edgelist1", "el1", "edgelist2", "el2"), "edges"),
    **dict.fromkeys(("nodelist", "nodelist1", "nl1", "nodelist2", "nl2"), "nodes"),
}
_MISSING = ("na", ".", "-", "nan")


@dataclass
class _Header:
    sizes: dict[str, int] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)  # of "row", "col" and "matrix"
    embedded: set[str] = field(default_factory=set)
    format: str = "fullmatrix"
    has_diagonal: bool = True

    def size(self, side: str) -> int:
        return self.sizes.get(f"n{side[0]}", self.sizes.get("n", 0))

    @property
    def is_two_mode(self) -> bool:
        rows, columns = self.labels.get("row"), self.labels.get("col")
        are_unlike = rows is not None and columns is not None and _folded(rows) != _folded(columns)
        return self.format.endswith("2") or self.size("row") != self.size("col") or are_unlike


def _folded(labels: Iterable[str]) -> set[str]:
    return {label.casefold() for label in labels}


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def read_dl(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    text, name = read_text(part, options.encoding, report), part.name
    data = re.search(r"(?i)\bdata[ \t]*:", text)
    if data is None:
        raise InputError(f"{name} has no 'data:' line, so it is not a whole DL file. Mend it, or name its format=.")
    header = _read_header(text[: data.start()], name)
    layout, body = _FORMATS[header.format], text[data.end() :]
    limits.check_declared_nodes(
        max(header.size("row"), header.size("col"), header.sizes.get("nm", 0)), len(body) // 4, name
    )
    first_line = text.count("\n", 0, data.end()) + 1
    if layout in ("edges", "nodes"):
        matrices = _lists(body, header, name, first_line)
    else:
        matrices = _matrices(_words(body), header, name)
    if not options.as_before:
        matrices = _with_one_spelling(matrices, header, name, report)
    links = _one_relation(matrices, header, options, name)
    report.rows += len(links)
    edges, is_half = from_links(links, options, name, report), layout in ("upper", "lower")
    rows, columns = (id_column(_ids(header, side)) for side in ("row", "col"))
    yield replace(
        edges,
        weights=None if edges.weights is None or (edges.weights == 1).all() else edges.weights,
        directed=not header.is_two_mode and not is_half,
        directed_unless_mutual=True,
        both_ways=is_half,
        bipartite=header.is_two_mode,
        listed=rows,
        listed_targets=columns,
    )


def _read_header(text: str, name: str) -> _Header:
    """Labels run up to the next line that starts with a phrase, so that one of them may be called N."""
    header, at = _Header(), 0
    next_line = re.compile(rf"(?m)^[ \t]*(?={_PHRASE.pattern})", re.I)
    while phrase := _PHRASE.search(text, at):
        owner, embedded, size, count, layout, diagonal = (group and group.lower() for group in phrase.groups())
        at = phrase.end()
        sides = {None: ["row", "col"], "column": ["col"], "level": ["matrix"]}.get(owner, [owner])
        if size:
            header.sizes[size] = int(count)
        elif layout:
            header.format = layout
        elif diagonal:
            header.has_diagonal = diagonal == "present"
        elif embedded:
            header.embedded.update(sides)
        else:
            end = next_line.search(text, at)
            at = end.start() if end else len(text)
            lines = [line.strip() for line in text[phrase.end() : at].split("\n") if line.strip()]
            one_a_line = len(lines) == (header.sizes.get("nm") if sides == ["matrix"] else header.size(sides[0]))
            labels = [line.strip('",') for line in lines] if one_a_line else _words(" ".join(lines))
            header.labels.update(dict.fromkeys(sides, labels))
    if header.format not in _FORMATS:
        raise InputError(
            f"{name} is in the DL format {header.format}, which is not read. Export it as edgelist1 or fullmatrix."
        )
    for side in ("row", "col"):
        labels = header.labels.get(side, [])
        if not header.size(side) and side not in header.embedded:
            raise InputError(f"{name} does not say how many nodes it has. Add n=, or nr= and nc=.")
        if labels and not len(set(labels)) == len(labels) == header.size(side):
            raise InputError(
                f"{name} has {len(set(labels)):,} different labels for {header.size(side):,} nodes. Give each its own."
            )
    return header


def _ids(header: _Header, side: str) -> list[str]:
    other = None if header.is_two_mode else header.labels.get("col" if side == "row" else "row")
    if labels := header.labels.get(side, other):
        return labels
    return [] if side in header.embedded else [str(number) for number in range(1, header.size(side) + 1)]


def _lists(body: str, header: _Header, name: str, first_line: int) -> list[list[Link]]:
    """A line of ``!`` ends one relation."""
    matrices: list[list[Link]] = [[]]
    ids = {side: _ids(header, side) for side in ("row", "col")}

    def node(word: str, side: str) -> str:
        if side in header.embedded:
            return word
        if not re.fullmatch("[0-9]{1,18}", word) or not 1 <= int(word) <= len(ids[side]):
            raise InputError(
                f"{name}, line {number}: {word[:40]!r} is not a number from 1 to {len(ids[side]):,}. "
                "Mend it, or add 'labels embedded' to the header."
            )
        return ids[side][int(word) - 1]

    alone = []
    for number, line in enumerate(body.split("\n"), first_line):  # noqa: B007 - node() reports it
        words = _words(line)
        if words[:1] in (["!"], ["|"]):
            matrices.append([])
        elif len(words) == 1:
            alone.append(node(words[0], "row"))
        elif _FORMATS[header.format] == "nodes":
            matrices[-1] += [(node(words[0], "row"), node(other, "col"), {}) for other in words[1:]]
        elif words and not (words[2:] and words[2].lower() in _MISSING):
            matrices[-1].append(
                (node(words[0], "row"), node(words[1], "col"), {"weight": words[2]} if words[2:] else {})
            )
    if "row" in header.embedded and not header.labels:
        header.labels["row"] = alone
    return matrices[:-1] if len(matrices) > 1 and not matrices[-1] else matrices


def _matrices(words: list[str], header: _Header, name: str) -> list[list[Link]]:
    """The cells follow one another, wherever the lines break."""
    n_rows, n_columns, count = header.size("row"), header.size("col"), header.sizes.get("nm", 1)
    layout, skipped = _FORMATS[header.format], 0 if header.has_diagonal else n_rows
    cells = (n_rows * n_columns if layout == "full" else n_rows * (n_rows + 1) // 2) - skipped
    each = cells + n_rows * ("row" in header.embedded) + n_columns * ("col" in header.embedded)
    if len(words) != count * each or each <= 0 or (n_rows != n_columns and (skipped or layout != "full")):
        raise InputError(
            f"{name} has {len(words):,} values where its header calls for {count * each:,}. Mend one or the other."
        )
    stream = iter(words)
    matrices: list[list[Link]] = []
    for _ in range(count):
        if "col" in header.embedded:
            header.labels["col"] = [next(stream) for _ in range(n_columns)]
        names, entries = [], []
        for row in range(n_rows):
            names.append(next(stream) if "row" in header.embedded else "")
            for column in range(row if layout == "upper" else 0, row + 1 if layout == "lower" else n_columns):
                cell = next(stream) if column != row or header.has_diagonal else "0"
                if cell != "0" and cell.lower() not in _MISSING and values.parse_weight(cell) != 0:
                    entries.append((row, column, cell))
        if "row" in header.embedded:
            header.labels["row"] = names
        rows, columns = _ids(header, "row"), _ids(header, "col")
        matrices.append([(rows[row], columns[column], {"weight": cell}) for row, column, cell in entries])
    return matrices


def _with_one_spelling(matrices: list[list[Link]], header: _Header, name: str, report: Report) -> list[list[Link]]:
    """UCINET takes ``Ann`` and ``ANN`` for one label. Another program may not have, which ``n=`` then shows."""
    used = {
        side: [*header.labels.get(side, ()), *(str(link[end]) for links in matrices for link in links)]
        for end, side in enumerate(("row", "col"))
    }
    spelled: dict[str, dict[str, str]] = {}
    for sides in (["row"], ["col"]) if header.is_two_mode else (["row", "col"],):
        times, size = Counter(label for side in sides for label in used[side]), header.size(sides[0])
        usual = {label.casefold(): label for label in sorted(times, key=lambda label: (times[label], label))}
        spelling = {label: label if len(times) == size else usual[label.casefold()] for label in times}
        spelled |= dict.fromkeys(sides, spelling)
        count = len(set(spelling.values()))
        if count < len(times):
            report.note("Labels that differ only in letter case are one node, as in UCINET.")
        if size and count != size and header.embedded & set(sides):
            report.warn(f"{name} says that it has {size:,} nodes, but names {count:,}.")
    for side in spelled.keys() & header.labels.keys():
        header.labels[side] = [spelled[side][label] for label in header.labels[side]]
    return [[(spelled["row"][u], spelled["col"][v], data) for u, v, data in links] for links in matrices]


def _one_relation(matrices: list[list[Link]], header: _Header, options: Options, name: str) -> list[Link]:
    """Liking and disliking may be two matrices of one file, so they are never joined unasked."""
    titles = header.labels.get("matrix", [])
    titles = titles if len(titles) == len(matrices) else [str(number) for number in range(1, len(matrices) + 1)]
    is_chosen = any(each.column.lower() == "relation" for each in options.conditions)
    if len(matrices) > 1 and not is_chosen:
        raise Question(
            f"{name} holds {len(matrices)} relations: {first_few(titles, 20)}. A list of them reads several together.",
            *(choice(f"Open {title!r}", where={**(options.where or {}), "relation": title}) for title in titles[:10]),
        )
    if not is_chosen:
        return matrices[0]
    return [
        (u, v, {**data, "relation": title})
        for title, links in zip(titles, matrices, strict=True)
        for u, v, data in links
    ]
