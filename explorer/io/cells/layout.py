"""Working out how a text table is laid out: comments, separator, title rows and header."""

import re
from collections import Counter
from dataclasses import replace

from explorer.errors import shorten
from explorer.graph.questions import choice
from explorer.graph.report import Report
from explorer.io.cells.header import MOST_TITLE_ROWS, Header, find_header, usual_width
from explorer.io.cells.headings import is_heading
from explorer.io.cells.rows import Layout, Row, is_number, without_dict
from explorer.io.containers.text import BLOCK_SIZE, Block
from explorer.io.options import EmptyFile, Options

SEPARATORS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", " ": "spaces"}
_SAMPLE_LINES = 2000
_NEVER = "(?!)"


def sample_lines(block: Block) -> list[tuple[int, str]]:
    """The first lines of a block, and enough more to get past a long run of comments."""
    start = re.match(rb"(?:[#%][ \t][^\n]*\n|\n)*+", block.data).end()  # type: ignore[union-attr]
    lines = block.data.split(b"\n", _SAMPLE_LINES + block.data.count(b"\n", 0, start))[:-1]
    n_comments = block.data.count(b"\n", 0, start)
    enough = n_comments + 3 * MOST_TITLE_ROWS
    if len(lines) > _SAMPLE_LINES // 2 + enough and _are_pairs_of_numbers(lines[n_comments:]):
        lines = lines[:enough]
    return [(number, line.decode()) for number, line in enumerate(lines, block.first_line)]


def _are_pairs_of_numbers(lines: list[bytes]) -> bool:
    """Then a few of them say as much as all, which matters for a folder of a thousand parts."""
    shapes = set(b"\n".join(lines).translate(None, b"0123456789").split(b"\n"))
    return len(shapes) == 1 and shapes.pop() in (b" ", b"\t", b",", b";", b"|")


def comment_pattern(lines: list[tuple[int, str]], markers: str | None, report: Report) -> re.Pattern[str]:
    """``#`` and ``%`` start comments, but ``#hashtag`` and ``%C3%85land`` can be ids."""
    if markers is not None:
        return re.compile(rf"\s*[{re.escape(markers)}]" if markers else _NEVER)
    texts = [text for _, text in lines if text.strip() and not re.match(r"\s*[#%](\s|$)", text)]
    tagged = [bool(re.match(r'\s*"?#\w', text)) for text in texts]
    plain = [text for text, tag in zip(texts, tagged, strict=True) if not tag]
    only_numbers = bool(plain) and sum(re.search(r"[^\W\d]", text) is None for text in plain) >= 0.9 * len(plain)
    hashtags = not only_numbers and (
        sum(tagged) > len(texts) / 2 or sum(bool(re.search(r'[\s,;|]"?#\w', text)) for text in texts) > len(texts) / 10
    )
    if hashtags:
        report.note("Words such as #tag were read as ids; only '# ' starts a comment (option: comments=).")
    hash_comment = r"#+(\s|$)" if hashtags else "#"
    quoted = r'"#\s(?!(?:[^"]|"")*+"[\s,;|]+[^\s,;|])'  # as a spreadsheet saves a comment: with no cell after it
    return re.compile(rf"\s*({hash_comment}|{quoted}|%(?![0-9A-F]{{2}})|//\s|```)")


def detect_layout(block: Block, options: Options, place: str, report: Report, *, ragged: bool = False) -> Layout:
    """The layout that the start of a file shows. `ragged` is for lists whose lines differ in length by design."""
    lines = sample_lines(block.from_line(1 + (options.skip_rows or 0)))
    is_whole = len(block.data) < BLOCK_SIZE / 5 and lines[-1:] != [] and lines[-1][0] == block.data.count(b"\n")
    separator = options.separator
    if lines and (declared := re.fullmatch(r'"?sep=([\t -!#-~])"?\W*', lines[0][1], re.I)):
        separator, lines = separator or declared[1], lines[1:]
    comment = comment_pattern(lines, options.comments, report)
    quote = _choose_quote(lines, comment)
    separator = separator or _choose_separator(lines, Layout(",", comment, quote), ragged)
    layout = Layout(separator, comment, quote)
    rows = list(layout.split(lines, Report()))
    if not rows:
        hint = " If ids start with # or %, pass comments=''." if any(text.strip() for _, text in lines) else ""
        raise EmptyFile(f"{place} is empty: it has no rows of data.{hint}")
    header = Header(0, None) if ragged else find_header(rows, options)
    for row in rows[: header.at]:
        report.note(f"Line {row.line} was skipped as a title: {shorten(row.text)!r} (option: skip_rows=).")
    top, rows = rows[header.at], rows[header.at + (header.cells is not None) :]
    if not rows:
        raise EmptyFile(
            f"{place} has a header ({shorten(top.text)!r}) and no rows. If that is data, pass header=False."
        )
    start = top.line + (top.text.count("\n") + 1 if header.cells else 0)
    preamble = tuple(text for number, text in lines if number < start and comment.match(text))
    report.comment_lines += len(preamble)
    names = header.cells
    width = len(names) if names else usual_width(rows)
    if names is None and options.header is not False and not ragged:
        names = commented_header(preamble, layout, width)
    if names and separator != " " and _is_indexed(rows, width):
        width = usual_width(rows)
    report.note(f"Separator: {SEPARATORS.get(separator, repr(separator))}.")
    report.settings.setdefault("separator", separator)
    if not ragged:
        _report_header(names, header.is_guess, place, report)
    return replace(
        layout,
        first_data_line=start,
        header=tuple(names) if names else None,
        width=width,
        sample=tuple(rows),
        preamble=preamble,
        is_whole=is_whole,
    )


def _report_header(names: list[str] | None, is_guess: bool, place: str, report: Report) -> None:
    report.settings.setdefault("header", names is not None)
    if names is None:
        report.note("No header: the first row is data (header=True overrides).")
        return
    listed = shorten(", ".join(names), 200)
    report.note(f"Header: {listed} (header=False reads it as data).")
    if is_guess:
        report.warn(
            f"The first row of {place} ({listed}) was taken for a header, as its words never occur again.",
            choice("It is a header", header=True),
            choice("It is an edge", header=False),
        )


def _choose_quote(lines: list[tuple[int, str]], comment: re.Pattern[str]) -> str:
    """An apostrophe, if it opens and closes the first cell of every line but a header."""
    texts = [text for _, text in lines[:200] if text.strip() and not comment.match(text)]
    is_quoted = [re.match(r"\s*'[^'].*'(\s*$|[\s,;|])", text[:10_000]) is not None for text in texts]
    return "'" if any(is_quoted) and all(is_quoted[1:]) else '"'


def _is_indexed(rows: list[Row], width: int) -> bool:
    """Every row is wider than the header, whose last cells are then just empty."""
    return all(len(row.cells) > width for row in rows)


def _choose_separator(lines: list[tuple[int, str]], layout: Layout, ragged: bool) -> str:
    """The first of `SEPARATORS` that splits about as many lines evenly as any other does."""
    lines = [(number, without_dict(text)[:10_000]) for number, text in lines if not layout.comment.match(text)][:300]
    split = {separator: list(replace(layout, separator=separator).split(lines, Report())) for separator in SEPARATORS}
    named = [
        each
        for each, rows in split.items()
        if rows and [cell.lower() for cell in rows[0].cells[:2]] == ["source", "target"]
    ]
    if len(named) == 1 and all(len(row.cells) > 1 for row in split[named[0]]):  # whatever the ids hold
        return named[0]
    spaced = [row.cells for row in split[" "]]
    if sum(len(cells) > 1 and all(is_number(c) or c[:1] == "{" for c in cells) for cells in spaced) > 0.8 * len(spaced):
        same = [row.cells == cells for row, cells in zip(split["\t"], spaced, strict=False) if is_number(cells[0])]
        return "\t" if all(same) and any(len(row.cells) > 1 for row in split["\t"]) else " "

    def evenness(separator: str) -> float:
        widths = Counter(row.text.count(separator) > 0 and max(len(row.cells), 2) for row in split[separator])
        if separator == " ":
            widths = Counter(len(cells) > 1 and len(cells) for cells in spaced)
        several = [count for width, count in widths.items() if width]
        even, any_split = max(several, default=0), sum(several)
        return (any_split if ragged else (even + any_split) / 2) / max(len(split[separator]), 1)

    scores = {separator: evenness(separator) for separator in SEPARATORS}
    for separator in ",;|":  # one that is only ever inside quotes separates nothing
        is_inside = all(len(row.cells) == 1 and row.text.count(layout.quote) > 2 for row in split[separator])
        if scores[" "] and is_inside:
            scores[separator] = 0
    marked = max(score for separator, score in scores.items() if separator != " ")
    if not marked and not scores[" "]:
        return ","
    if marked < 0.5 * scores[" "]:
        return " "
    return next(separator for separator, score in scores.items() if score >= 0.85 * marked)


def commented_header(preamble: tuple[str, ...], layout: Layout, width: int, known: int = 2) -> list[str] | None:
    """SNAP and others name the columns in the last comment. So many of them must be `known` headings."""
    for text in preamble[-1:]:
        for separator in (layout.separator, " "):
            bare = Layout(separator, re.compile(_NEVER))
            for row in bare.split([(0, text.strip().lstrip("#% "))], Report()):
                if len(row.cells) == width and sum(map(is_heading, row.cells)) >= min(known, width):
                    return row.cells
    return None
