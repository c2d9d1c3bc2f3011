"""From bytes in any encoding to blocks of whole UTF-8 lines that end in LF."""

import codecs
import re
import sys
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from explorer.errors import InputError
from explorer.graph.questions import Question
from explorer.graph.report import Report
from explorer.io import limits
from explorer.io.containers import code_pages
from explorer.io.containers.parts import Part

_LINE_END = ord("\n")
BLOCK_SIZE = 4 << 20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_GOOD_FIT = 0.8  # the share of words that must look right for a code page to be taken without asking


class Block(NamedTuple):
    data: bytes
    first_line: int

    def lines(self) -> list[str]:
        return self.data.decode().split("\n")[:-1]

    def from_line(self, line: int) -> "Block":
        skipped = line - self.first_line
        if skipped <= 0:
            return self
        pieces = self.data.split(b"\n", skipped)
        return Block(pieces[-1] if len(pieces) > skipped else b"", line)


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by byte-order mark or by where the zero bytes stand."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0:2000:2].count(0), head[1:2000:2].count(0)
    if max(even, odd) > min(len(head), 2000) / 8 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def read_blocks(
    part: Part, encoding: str | None, report: Report, *, size: int = BLOCK_SIZE, line: int = 1
) -> Iterator[Block]:
    checker = _Utf8Checker(part.name, report)
    rest = b""
    for chunk in _chunks(part, encoding, report, size):
        data = rest + chunk if rest else chunk
        held = b"\r" if chunk and data.endswith(b"\r") else b""  # its LF may be in the next chunk
        if b"\r" in data:
            data = data.removesuffix(held).replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if not chunk and data and not data.endswith(b"\n"):
            data = data.removesuffix(b"\x1a") + b"\n"
        if b"\0" in chunk:
            line += data.count(_LINE_END, 0, data.find(0))
            raise InputError(
                f"{part.name}, line {line}: this is not text (it holds a zero byte). "
                "Save it as CSV, or name its format= or encoding=."
            )
        if len(data) > limits.LONGEST_LINE and data.find(b"\n", 0, limits.LONGEST_LINE) < 0:
            raise InputError(
                f"{part.name}, line {line}: longer than the limit of {limits.LONGEST_LINE >> 20} MiB. "
                "Check that this is an edge list with one edge a line."
            )
        cut = _last_record_end(data) if chunk else len(data)
        rest = data[cut:] + held
        if cut:
            yield Block(checker.as_utf8(data[:cut], line), line)
            line += int(np.count_nonzero(np.frombuffer(data, np.uint8, cut) == _LINE_END))


def read_text(part: Part, encoding: str | None, report: Report) -> str:
    return b"".join(block.data for block in read_blocks(part, encoding, report)).decode()


def _last_record_end(data: bytes) -> int:
    """After the last line end, or an earlier one if that lies inside a quoted cell."""
    end = cut = data.rfind(b"\n") + 1
    if b'"' in data:
        quotes = data.count(b'"', 0, cut)
        for _ in range(100):
            if quotes % 2 == 0:
                return cut
            previous = data.rfind(b"\n", 0, cut - 1) + 1
            if not previous:
                break
            quotes, cut = quotes - data.count(b'"', previous, cut), previous
    return end


def _chunks(part: Part, encoding: str | None, report: Report, size: int) -> Iterator[bytes]:
    """Pieces of the file, recoded if the encoding is given or marked; an empty piece ends them."""
    with part.open() as stream:
        start, stop = part.span or (0, sys.maxsize)
        if start:
            stream.seek(start)
        left = stop - start
        chunk = stream.read(min(max(size, 4), left))
        encoding = encoding or wide_encoding(chunk)
        decoder = codecs.getincrementaldecoder(encoding)() if encoding else None
        if encoding:
            report.note(f"Encoding: {encoding}.")
            report.settings.setdefault("encoding", encoding)
        lines, mark = 1, codecs.BOM_UTF8
        while True:
            piece = chunk
            if decoder:
                try:
                    piece = decoder.decode(chunk, final=not chunk).encode()
                except UnicodeError as error:
                    before = chunk[: getattr(error, "start", 0)].count(b"\n")
                    raise InputError(
                        f"{part.name}, line {lines + before}: not valid {encoding}. Name the right encoding=."
                    ) from None
                lines += piece.count(b"\n")
            if piece := piece.removeprefix(mark):
                yield piece
            if not chunk:
                break
            left -= len(chunk)
            chunk, mark = stream.read(min(size, left)), b""
    yield b""


class _Utf8Checker:
    """Passes UTF-8 through. Anything else is recoded, with a warning, if its words show the code page."""

    def __init__(self, name: str, report: Report) -> None:
        self._name, self._report = name, report
        self._seen_utf8 = False
        self._guess: str | None = None

    def as_utf8(self, data: bytes, first_line: int) -> bytes:
        if data.isascii():
            return data
        try:
            if self._guess:
                return code_pages.decode(data, self._guess).encode()
            data.decode()
        except UnicodeDecodeError as error:
            line = first_line + data.count(b"\n", 0, error.start)
            self._guess = self._likely_code_page(data, f"{self._name}, line {line}")
            return self.as_utf8(data, first_line)
        self._seen_utf8 = True
        return data.replace(b"\n" + codecs.BOM_UTF8, b"\n")  # left by joining files

    def _likely_code_page(self, data: bytes, place: str) -> str:
        lenient = data.decode(errors="replace")
        if self._seen_utf8 or len(re.findall("[^\0-\x7f\ufffd]", lenient)) > 2 * lenient.count("\ufffd"):
            raise InputError(f"{place}: not valid UTF-8, though the rest is. Mend the line, or name the encoding=.")
        best, *others = code_pages.likely_readings(data)
        # These pair their bytes, so a wrong one could swallow a separator. The others change only letters.
        if self._guess or best.fit < _GOOD_FIT or best.encoding in code_pages.EAST_ASIAN:
            raise Question(
                f"{place}: not UTF-8, and the file does not say its encoding. Which of these reads rightly?",
                *(each.as_choice() for each in [best, *others[:4]]),
            )
        self._report.settings.setdefault("encoding", best.encoding)
        self._report.warn(
            f"{place} is not UTF-8, so its encoding was guessed: {code_pages.TITLES[best.encoding]}, "
            f"{best.encoding}, which gives {best.example}.",
            *(each.as_choice() for each in [best, *others[:2]] if each.fit >= _GOOD_FIT / 2),
        )
        return best.encoding


def decoded_head(part: Part, encoding: str | None, size: int = 1 << 16) -> str:
    """The start of a file, good enough to tell its format by, whatever its code page."""
    head = part.head(size)
    text = head.decode(encoding or wide_encoding(head) or "utf-8", "replace").lstrip("\ufeff")
    text = re.sub(r"\r+\n?", "\n", text)
    return text[: text.rfind("\n") + 1] if len(head) == size and "\n" in text else text + "\n"
