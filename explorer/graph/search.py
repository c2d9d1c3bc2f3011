"""Name search that ignores case and accents."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

# Letters that Unicode does not split into a base and an accent.
_PLAIN_LETTERS = {"ß": "ss", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "ς": "σ"}
_MOST_LINES_CHECKED = 20_000


def fold(texts: pa.Array) -> pa.Array:
    """Lower case, no accents, and single spaces for punctuation."""
    if not pc.all(pc.string_is_ascii(texts)).as_py():
        texts = pc.utf8_lower(pc.replace_substring_regex(pc.utf8_normalize(texts, "NFKD"), r"\p{Mn}+", ""))
        for letter, plain in _PLAIN_LETTERS.items():
            texts = pc.replace_substring(texts, letter, plain)
    spaced = pc.replace_substring_regex(pc.ascii_lower(texts), r"[\s\x00-\x1f_.,:;/()'’\"-]+", " ")
    return pc.utf8_trim_whitespace(spaced)


def fold_one(text: str) -> str:
    return fold(pa.array([text.encode(errors="replace").decode()], pa.large_string()))[0].as_py()


class NameSearch:
    """All folded names in one byte string, most followed first, so a scan can stop at its first few hits.

    A node's line is ``| name | alias |``, which makes whole-name and word-start matches plain substring searches.
    """

    def __init__(self, columns: Sequence[pa.Array], popularity: np.ndarray) -> None:
        self._order = np.argsort(-popularity.astype(np.int64), kind="stable")
        folded = [fold(column.fill_null("").take(self._order)) for column in columns]
        nothing, bar = pa.scalar("", pa.large_string()), pa.scalar(" \x01 ", pa.large_string())
        lines = pc.binary_join_element_wise(nothing, *folded, nothing, bar)
        self._starts = np.frombuffer(lines.buffers()[1], np.int64, len(lines) + 1) if len(lines) else np.zeros(1, int)
        self._text = lines.buffers()[2].to_pybytes()[: self._starts[-1]] if len(lines) else b""

    def find(self, query: str, limit: int) -> list[int]:
        """Rows that match: whole names first, then word starts, then any part, then the words in any order."""
        text = fold_one(query).encode()
        if not text:
            return []
        found: dict[int, None] = {}
        anywhere = list(islice(self._lines_with(text), limit))
        if anywhere:
            for pattern in (b"\x01 " + text + b" \x01", b" " + text):
                found.update(dict.fromkeys(islice(self._lines_with(pattern, anywhere[0]), limit)))
            found.update(dict.fromkeys(anywhere))
        words = text.split()
        if len(found) < limit and len(words) > 1:
            lines = islice(self._lines_with(max(words, key=len)), _MOST_LINES_CHECKED)
            with_all = (line for line in lines if all(word in self._line(line) for word in words))
            found.update(dict.fromkeys(islice(with_all, limit)))
        return [int(self._order[line]) for line in islice(found, limit)]

    def whole(self, name: str) -> list[int]:
        """Rows with exactly this name or alias, but for case and accents."""
        text = fold_one(name).encode()
        return [int(self._order[line]) for line in self._lines_with(b"\x01 " + text + b" \x01")] if text else []

    def close(self, query: str, limit: int = 5) -> list[int]:
        """Rows to offer for a name that matches nothing exactly."""
        if found := self.find(query, limit):
            return found
        text = fold_one(query)
        pool: dict[str, int] = {}
        for start in range(0, min(max(len(text) - 2, 1), 30), 2):
            for line in islice(self._lines_with(text[start : start + 3].encode() or b"\x00"), 100):
                for name in self._line(line).decode().split("\x01"):
                    for part in (name.strip(), *name.split()):
                        pool.setdefault(part, int(self._order[line]))
        return list(dict.fromkeys(pool[name] for name in get_close_matches(text, pool, limit, 0.6)))

    def _line(self, line: int) -> bytes:
        return self._text[self._starts[line] : self._starts[line + 1]]

    def _lines_with(self, pattern: bytes, first_line: int = 0) -> Iterator[int]:
        at = self._text.find(pattern, self._starts[first_line])
        while at >= 0:
            line = int(self._starts.searchsorted(at, "right")) - 1
            yield line
            at = self._text.find(pattern, self._starts[line + 1])
