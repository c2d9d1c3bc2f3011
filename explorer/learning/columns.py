"""A column of the node table as a matrix with a row for each account: text, categories, numbers or vectors."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.errors import InputError, plural
from explorer.graph.nodes import Nodes, holds_vectors
from explorer.graph.words import split_words
from explorer.learning.embeddings import centred, tf_idf

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_WORDS_OF_A_CATEGORY = 4  # at the most; longer values are sentences, even if many accounts have the same
_RANGES = 8  # that numbers are put in


class Terms(NamedTuple):
    """`matrix` has unit rows of tf-idf weights, and a column for each of `names`: a word, a value or a range."""

    matrix: "csr_array"
    names: list[str]


class _Counts(NamedTuple):
    owners: np.ndarray
    terms: np.ndarray
    amounts: np.ndarray
    names: list[str]


def read_column(nodes: Nodes, name: str) -> Terms | np.ndarray:
    """Its terms or, for a column of vectors, those as unit rows. An account with no value has a row of zeros."""
    column = nodes.column(name)
    if holds_vectors(column):
        return centred(_vectors(column, nodes, name))
    if pa.types.is_integer(column.type) or pa.types.is_floating(column.type):
        parts = [_whole_values(column.cast(pa.large_string())), _ranges(column)]
    else:
        texts = column.cast(pa.large_string())
        words = split_words(texts)
        parts = [_Counts(words.owners, words.numbers, np.ones(len(words.owners)), words.vocabulary)]
        parts.append(_whole_values(texts, unless_among=set(words.vocabulary)))
    return _shared_terms(parts, len(column))


def _whole_values(texts: pa.Array, unless_among: set[str] | None = None) -> _Counts:
    """Each value as one term, if the column is one of categories. Thus "New York" is more than "new" and "york"."""
    encoded = pc.dictionary_encode(pc.utf8_trim_whitespace(texts))
    numbers = encoded.indices.fill_null(-1).to_numpy()
    owners = np.flatnonzero(numbers >= 0)
    if len(encoded.dictionary) > len(owners) / 2:
        return _Counts(owners[:0], owners[:0], np.ones(0), [])
    names = encoded.dictionary.to_pylist()
    is_new = np.array(
        [0 < len(name.split()) <= _WORDS_OF_A_CATEGORY and name.lower() not in (unless_among or ()) for name in names],
        bool,
    )
    owners = owners[is_new[numbers[owners]]]
    return _Counts(owners, numbers[owners], np.ones(len(owners)), names)


def _ranges(column: pa.Array) -> _Counts:
    """A number is shared between the two quantiles around it, so that near numbers are alike and outliers harmless."""
    values = column.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    owners = np.flatnonzero(np.isfinite(values))
    if not len(owners):
        return _Counts(owners, owners, np.ones(0), [])
    marks = np.unique(np.quantile(values[owners], np.linspace(0.02, 0.98, _RANGES), method="nearest"))
    places = np.interp(values[owners], marks, np.arange(len(marks)))
    below, names = places.astype(int), [f"about {mark:.6g}" for mark in marks]
    terms = np.concatenate([below, np.minimum(below + 1, len(marks) - 1)])
    return _Counts(np.tile(owners, 2), terms, np.concatenate([1 - (places - below), places - below]), names)


def _shared_terms(parts: list[_Counts], accounts: int) -> Terms:
    """Without the terms that only one account has, or that all have: those make no two accounts more alike."""
    from scipy.sparse import csr_array, hstack

    blocks = [csr_array((each.amounts, (each.owners, each.terms)), (accounts, len(each.names))) for each in parts]
    counts, names = hstack(blocks, format="csr"), [name for each in parts for name in each.names]
    counts.eliminate_zeros()
    counts.data = np.where(counts.data > 1, 1 + np.log(counts.data), counts.data)  # repeating a word adds little
    holders = np.bincount(counts.indices, minlength=len(names))
    kept = np.flatnonzero((holders > 1) & (holders < accounts))
    return Terms(tf_idf(counts[:, kept]), [names[at] for at in kept.tolist()])


def _vectors(column: pa.Array, nodes: Nodes, name: str) -> np.ndarray:
    owners = np.flatnonzero(column.is_valid())
    cells = pc.utf8_split_whitespace(
        pc.utf8_trim_whitespace(pc.replace_substring_regex(column.drop_null(), r'[][(),;"]', " "))
    )
    lengths = pc.list_value_length(cells).to_numpy()
    usual = int(np.bincount(lengths).argmax())
    if len(odd := np.flatnonzero(lengths != usual)):
        raise InputError(
            f"The column {name!r} holds vectors of {usual} numbers, but that of {nodes.describe(owners[odd[0]])} has "
            f"{plural(int(lengths[odd[0]]), 'number')}. Mend it, or leave the cell empty."
        )
    try:
        values = pc.list_flatten(cells).cast(pa.float32()).to_numpy().reshape(-1, usual)
    except pa.ArrowInvalid as error:
        raise InputError(f"The column {name!r} holds vectors, but not only numbers. {error}.") from None
    vectors = np.zeros((len(column), usual), np.float32)
    vectors[owners] = np.where(np.isfinite(values).all(axis=1, keepdims=True), values, 0)
    return vectors
