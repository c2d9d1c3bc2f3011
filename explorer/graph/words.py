"""Splitting text in any language into words, for search and for the learner."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.graph.adjacency import offsets
from explorer.graph.search import fold

# Thai, Lao, Myanmar, Khmer, Japanese, Chinese and Korean: scripts that have no spaces, or that glue endings on.
_UNSPACED = "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_SHORTEST_START = 4  # letters, from which the last word of a query may be unfinished
_UNSPACED_RUN = re.compile(f"([{_UNSPACED}]+)")
_FLAG_OR_SYMBOL = r"([\x{1F1E6}-\x{1F1FF}]{2}|\p{So})"


class Words(NamedTuple):
    """One entry for each time that a word occurs: text ``owners[i]`` holds the word ``vocabulary[numbers[i]]``."""

    owners: np.ndarray
    numbers: np.ndarray
    vocabulary: list[str]


def split_words(texts: pa.Array) -> Words:
    """Letter case and accents are ignored. An emoji is a word, and so is each pair of letters in an unspaced script."""
    texts = pc.utf8_lower(pc.utf8_normalize(texts.fill_null(""), "NFKC"))
    texts = pc.replace_substring_regex(texts, r"https?://(www\.)?|\x{FE0F}", " ")
    texts = pc.replace_substring_regex(texts, _FLAG_OR_SYMBOL, r" \1 ")
    pieces = pc.utf8_split_whitespace(pc.replace_substring_regex(texts, r"[^\p{L}\p{N}\p{M}\p{So}]+", " "))
    encoded = pc.dictionary_encode(pc.list_flatten(pieces))
    words_of_piece = pa.array(map(_words_in, encoded.dictionary.to_pylist()), pa.large_list(pa.large_string()))
    spellings = pc.dictionary_encode(pc.list_flatten(words_of_piece))
    numbered = pa.LargeListArray.from_arrays(words_of_piece.offsets, spellings.indices).take(encoded.indices)
    owners = pc.list_parent_indices(pieces).to_numpy()[pc.list_parent_indices(numbered).to_numpy()]
    # Spellings that differ only by accents are one word, which is shown as it was first met.
    folded = pc.dictionary_encode(_without_accents(spellings.dictionary)).indices.to_numpy()
    first_met = np.unique(folded, return_index=True)[1]
    return Words(owners, folded[pc.list_flatten(numbered).to_numpy()], spellings.dictionary.take(first_met).to_pylist())


def _words_in(piece: str) -> list[str]:
    if piece.isascii():
        return [piece] if piece else []
    words = []
    for part in filter(None, _UNSPACED_RUN.split(piece)):
        is_run = len(part) > 2 and _UNSPACED_RUN.match(part)
        words += [part[at : at + 2] for at in range(len(part) - 1)] if is_run else [part]
    return words


def _without_accents(words: pa.Array) -> pa.Array:
    """In the scripts of India and East Asia a mark is a vowel or changes the letter, so there it stays."""
    return pc.if_else(pc.match_substring_regex(words, r"^[\x{0}-\x{8FF}\x{1E00}-\x{1FFF}]+$"), fold(words), words)


class WordSearch:
    """Which nodes have each word in any of some columns of text."""

    def __init__(self, columns: Sequence[pa.Array]) -> None:
        words = split_words(pa.concat_arrays(columns))
        keys = _without_accents(pa.array(words.vocabulary, pa.large_string()))
        alphabetical = pc.sort_indices(keys).to_numpy()
        places = np.argsort(alphabetical)[words.numbers]
        self._keys = keys.take(alphabetical).to_pylist()
        self._starts = offsets(np.bincount(places, minlength=len(keys)))
        self._rows = (words.owners % len(columns[0]))[np.argsort(places)].astype(np.int32)

    def find(self, query: str) -> np.ndarray:
        """The ascending rows that have every word of the query."""
        spelled = split_words(pa.array([query.encode(errors="replace").decode()], pa.large_string())).vocabulary
        keys = _without_accents(pa.array(spelled, pa.large_string())).to_pylist()
        found = np.empty(0, np.int32)
        for at, key in enumerate(keys):
            is_start = (at == len(keys) - 1 and len(key) >= _SHORTEST_START) or _UNSPACED_RUN.match(key)
            first, last = (bisect_left(self._keys, key + end) for end in ("", "\U0010ffff" if is_start else "\0"))
            rows = np.unique(self._rows[self._starts[first] : self._starts[last]])
            found = np.intersect1d(found, rows, assume_unique=True) if at else rows
        return found
