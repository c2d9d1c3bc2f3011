"""Passes over a stream that make no signatures: who could reach `min_followers`, and how many accounts there are."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy import uint64

from explorer.graph.report import Report
from explorer.io.containers.parts import Part
from explorer.io.edges import Edges
from explorer.runtime import progress
from explorer.runtime.arrays import frozen
from explorer.runtime.cluster import map_with_shared
from explorer.runtime.hashing import mix
from explorer.runtime.jit import kernel
from explorer.sketch.building.streamed.follows import GLIMPSE, Follows, Stream
from explorer.sketch.signatures import EMPTY, estimate_sizes, signatures

if TYPE_CHECKING:
    from distributed import Client

_BYTES_A_PLAIN_ROW, _BYTES_A_PACKED_ROW = 10, 2


@kernel
def _count(table: np.ndarray, tokens: np.ndarray, enough: int, reached: np.ndarray) -> int:
    """Count into two cells for each token, stopping at `enough`. Lists the tokens that are at `enough` or more."""
    mask, listed = uint64(len(table) - 1), 0
    for at, token in enumerate(tokens):
        hashed = mix(uint64(token))
        a, b = hashed & mask, (hashed >> uint64(32)) & mask
        count = min(min(table[a], table[b]) + 1, enough)
        table[a], table[b] = max(table[a], count), max(table[b], count)
        reached[listed] = token
        listed += count == enough and (at == 0 or listed == 0 or reached[listed - 1] != token)
    return listed


@kernel
def may_reach(table: np.ndarray, tokens: np.ndarray, enough: int) -> np.ndarray:
    """A count-min sketch never counts too few, so no account that deserves a place is turned away."""
    mask, passes = uint64(len(table) - 1), np.empty(len(tokens), np.bool_)
    for at, token in enumerate(tokens):
        hashed = mix(uint64(token))
        passes[at] = min(table[hashed & mask], table[(hashed >> uint64(32)) & mask]) >= enough
    return passes


@kernel
def is_in_share(tokens: np.ndarray, number: int, count: int) -> np.ndarray:
    """Whether each account is in this one of `count` equal shares."""
    is_in = np.empty(len(tokens), np.bool_)
    for at, token in enumerate(tokens):
        is_in[at] = (mix(~uint64(token)) >> uint64(32)) * uint64(count) >> uint64(32) == uint64(number)
    return is_in


def expected_rows(stream: Stream) -> int:
    """A generous guess from the files' sizes."""
    sizes = {(each.path, each.content is None or each.name): each for each in stream.sources if isinstance(each, Part)}
    rows = 0
    for part in sizes.values():
        is_plain_text = part.name.lower().endswith(part.plain_name) and not part.members and part.suffix != ".parquet"
        rows += part.packed_size // (_BYTES_A_PLAIN_ROW if is_plain_text else _BYTES_A_PACKED_ROW)
    return rows * (1 if stream.settings.directed else 2) or 10**9


def likely_accounts(stream: Stream, opening: list[Edges]) -> int:
    """A guess from the start of the data: the accounts there, and those still unseen.

    The unseen are counted by Chao's estimate or, if that is less, at the rate at which new ones were turning up.
    """
    seen = (follows.accounts for edges in opening for follows in stream.follows(edges, Report()))
    tokens = np.concatenate([*seen, np.empty(0, np.int64)])
    if sum(len(edges.sources) for edges in opening) < GLIMPSE or not len(tokens):
        return len(np.unique(tokens))
    _, visits = np.unique(tokens[np.append(True, tokens[1:] != tokens[:-1])], return_counts=True)
    once, twice = float((visits == 1).sum()), float((visits == 2).sum())
    unseen = min(once**2 / (2 * twice + 1e-9), once * max(expected_rows(stream) / len(tokens) - 1, 0))
    return int(len(visits) + unseen)


def _take_census(cells: int, stream: Stream) -> tuple[np.ndarray, np.ndarray]:
    table, sketch = np.zeros(cells, np.int32), np.full(4096, EMPTY, np.uint32)
    with progress.steps("Counting followers", None, unit="follows") as advance:
        for follows in stream.all_follows():
            reached = np.empty(len(follows.accounts) + 1, np.int64)
            listed = _count(table, frozen(follows.accounts), stream.settings.min_followers, reached)
            np.minimum(sketch, signatures([0, listed], reached[:listed], hashes=len(sketch))[0], out=sketch)
            advance(len(follows.accounts))
    return table, sketch


def take_census(stream: Stream, shares: list[Stream], client: "Client | None") -> tuple[np.ndarray, int]:
    """A table for `may_reach`, and about how many accounts pass it."""
    enough = stream.settings.min_followers
    cells = 1 << int(np.clip(np.ceil(np.log2(4 * expected_rows(stream) / enough + 1)), 12, 26)) if enough > 1 else 16
    table, sketch = np.zeros(cells, np.int32), np.full(4096, EMPTY, np.uint32)
    for own_table, own_sketch in (
        [_take_census(cells, stream)] if client is None else map_with_shared(_take_census, cells, shares, client)
    ):
        table, sketch = (
            np.minimum(table + own_table.astype(np.int64), enough).astype(np.int32),
            np.minimum(sketch, own_sketch),
        )
    accounts = 0.0 if (sketch == EMPTY).all() else estimate_sizes(sketch[None], np.zeros(1, np.int64))[0]
    if client is not None and enough > 1:  # an account may pass only with the shares added up; each fills two cells
        accounts = max(accounts, -cells / 2 * np.log(1 - (table >= enough).sum() / (cells + 1)))
    return table, round(accounts)


def recount(follows: Iterable[Follows], tokens: np.ndarray) -> np.ndarray:
    """The exact follower counts of a few accounts, whose follows are held in memory for this."""
    order, pairs = np.argsort(tokens), []
    for piece in follows:
        at = order[np.minimum(tokens.searchsorted(piece.accounts, sorter=order), len(tokens) - 1)]
        pairs.append(np.column_stack([at, piece.members])[tokens[at] == piece.accounts])
    accounts, members = np.concatenate(pairs).T
    order = np.lexsort((members, accounts))
    accounts, members = accounts[order], members[order]
    return np.bincount(
        accounts[np.append(True, (accounts[1:] != accounts[:-1]) | (members[1:] != members[:-1]))],
        minlength=len(tokens),
    )
