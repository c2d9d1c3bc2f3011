"""Working out how a text table is laid out: comments, separator, title rows and header."""

import re
from collections import Counter
from dataclasses import replace

from explorer.graph.errors import shorten
from explorer.graph.report import Report
from explorer.io.cells.columns import is_heading
from explorer.io.cells.rows import Layout, Row, is_number, is_numeric
from explorer.io.containers.text import Block
from explorer.io.options import EmptyFile, Options

SEPARATORS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", " ": "spaces"}
_SAMPLE_LINES = 2000
_MOST_TITLE_ROWS = 20
_NEVER = "(?!)"


def sample_lines(block: Block) -> list[tuple[int, str]]:
    """The first lines of a block, and enough more to get past a long run of comments."""
    start = re.match(rb"(?:[#%][ \t][^\n]*\n|\n)*+", block.data).end()  # type: ignore[union-attr]
    lines = block.data.split(b"\n", _SAMPLE_LINES + block.data.count(b"\n", 0, start))[:-1]
    enough = block.data.count(b"\n", 0, start) + 3 * _MOST_TITLE_ROWS
    if len(lines) > enough and _is_one_shape_of_numbers(lines[enough // 2 :]):
        lines = lines[:enough]
    return [(number, line.decode()) for number, line in enumerate(lines, block.first_line)]


def _is_one_shape_of_numbers(lines: list[bytes]) -> bool:
    """Then a few of them say as much as all, which matters for a folder of a thousand parts."""
    shapes = set(b"\n".join(lines).translate(None, b"0123456789").split(b"\n"))
    return len(shapes) == 1 and not shapes.pop().strip(b" \t,;|")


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
    return re.compile(rf'\s*({hash_comment}|"#\s|%(?![0-9A-F]{{2}})|//\s|```)')


def detect_layout(block: Block, options: Options, place: str, report: Report, *, ragged: bool = False) -> Layout:
    """The layout that the start of a file shows. `ragged` is for lists whose lines differ in length by design."""
    lines = sample_lines(block.from_line(1 + (options.skip_rows or 0)))
    separator = options.separator
    if lines and (declared := re.fullmatch(r'"?sep=([\t -!#-~])"?\W*', lines[0][1], re.I)):
        separator, lines = separator or declared[1], lines[1:]
    comment = comment_pattern(lines, options.comments, report)
    separator = separator or _choose_separator(lines, comment, ragged)
    layout = Layout(separator, comment)
    rows = list(layout.split(lines, Report()))
    if not rows:
        hint = " If ids start with # or %, pass comments=''." if any(text.strip() for _, text in lines) else ""
        raise EmptyFile(f"{place} is empty: it has no rows of data.{hint}")
    if not ragged:
        rows, header = _find_header(rows, options, report)
    else:
        header = None
    start = header.line + header.text.count("\n") + 1 if header else rows[0].line
    if not rows:
        raise EmptyFile(
            f"{place} has a header ({shorten(header.text if header else '')!r}) and no rows. If that is data, "
            "pass header=False."
        )
    preamble = tuple(text for number, text in lines if number < start and comment.match(text))
    report.comment_lines += len(preamble)
    headings = header.cells if header else None
    width = len(headings) if headings else _usual_width(rows)
    if headings is None and options.header is not False and not ragged:
        headings = _commented_header(preamble, layout, width)
    report.note(f"Separator: {SEPARATORS.get(separator, repr(separator))}.")
    if not ragged:
        report.note(
            f"Header: {shorten(', '.join(headings), 200)} (header=False reads it as data)."
            if headings
            else "No header: the first row is data (header=True overrides)."
        )
    return replace(
        layout,
        first_data_line=start,
        header=tuple(headings) if headings else None,
        width=max(width, _usual_width(rows)) if headings and separator != " " and _is_indexed(rows, width) else width,
        sample=tuple(rows),
        preamble=preamble,
    )


def _is_indexed(rows: list[Row], width: int) -> bool:
    """Every row is wider than the header, whose last cells are then just empty."""
    return all(len(row.cells) > width for row in rows)


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (width > 1 and widths[width] * 10 >= len(rows), widths[width], width == 2))


def _choose_separator(lines: list[tuple[int, str]], comment: re.Pattern[str], ragged: bool) -> str:
    """The first of `SEPARATORS` that splits about as many lines evenly as any other does."""
    lines = [(number, text[:10_000]) for number, text in lines if not comment.match(text)][:300]
    split = {separator: list(Layout(separator, comment).split(lines, Report())) for separator in SEPARATORS}
    spaced = [row.cells for row in split[" "]]
    if sum(len(cells) > 1 and all(is_number(c) or c[:1] == "{" for c in cells) for cells in spaced) > 0.8 * len(spaced):
        all_tabs = [row.cells for row in split["\t"]] == spaced
        return "\t" if all_tabs else " "

    def evenness(separator: str) -> float:
        widths = Counter(row.text.count(separator) > 0 and max(len(row.cells), 2) for row in split[separator])
        if separator == " ":
            widths = Counter(len(cells) > 1 and len(cells) for cells in spaced)
        several = [count for width, count in widths.items() if width]
        even, any_split = max(several, default=0), sum(several)
        return (any_split if ragged else (even + any_split) / 2) / max(len(split[separator]), 1)

    scores = {separator: evenness(separator) for separator in SEPARATORS}
    marked = max(score for separator, score in scores.items() if separator != " ")
    if not marked and not scores[" "]:
        return ","
    if marked < 0.5 * scores[" "]:
        return " "
    return next(separator for separator, score in scores.items() if score >= 0.85 * marked)


def _find_header(rows: list[Row], options: Options, report: Report) -> tuple[list[Row], Row | None]:
    """The data rows and the header, leaving out any title rows above them."""
    width = _usual_width(rows)
    head = rows[: 1 if options.skip_rows is not None else _MOST_TITLE_ROWS]
    titles = next((at for at, row in enumerate(head) if not _is_title(row, width)), 0)
    found = None
    if options.header is not False:
        found = next((at for at in range(len(head)) if _names_columns(rows, at, width)), None)
        found = _last_words_above_numbers(rows, len(head), width) if found is None else found
    if found is None and options.header:
        found = titles
    for row in rows[: titles if found is None else found]:
        report.note(f"Line {row.line} was skipped as a title: {shorten(row.text)!r} (option: skip_rows=).")
    return (rows[titles:], None) if found is None else (rows[found + 1 :], rows[found])


def _is_title(row: Row, width: int) -> bool:
    """Prose above the table. A short row of plain ids is not a title but a bad line, and is reported as one."""
    filled = [cell for cell in row.cells if cell]
    if len(filled) == 1 and width > 1:
        return " " in filled[0] or len(filled[0]) > 12
    return len(row.cells) > width + 1 and not any(map(is_number, filled[:2]))


def _names_columns(rows: list[Row], at: int, width: int) -> bool:
    cells = [cell for cell in rows[at].cells if cell]
    if len(rows[at].cells) < width or len(cells) < min(width, 2) or any(map(is_number, cells)):
        return False
    known = [cell for cell in cells if is_heading(cell)]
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


def _has_roles(headings: list[str]) -> bool:
    return sum(bool(re.match("source|target|follow", heading.lower())) for heading in headings) >= 2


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


def _commented_header(preamble: tuple[str, ...], layout: Layout, width: int) -> list[str] | None:
    """SNAP and others name the columns in the last comment."""
    for text in preamble[-1:]:
        for separator in (layout.separator, " "):
            bare = Layout(separator, re.compile(_NEVER))
            for row in bare.split([(0, text.strip().lstrip("#% "))], Report()):
                if len(row.cells) == width and sum(map(is_heading, row.cells)) >= min(2, width):
                    return row.cells
    return None
