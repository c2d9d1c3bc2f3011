"""LSH band tables as one array: ``links[account, band]`` is the next account in that bucket, round in a ring.

Seeds are always accounts of the index, so a query starts inside its buckets and needs no keys and no search.
"""

from typing import Any

import numpy as np
from numpy import uint64

from explorer.graph.adjacency import frozen
from explorer.graph.errors import InputError, check_count
from explorer.runtime.jit import kernel
from explorer.runtime.threads import in_order
from explorer.sketch.signatures import mix

BANDS_AT_ONCE = 16  # one cache line of links
_MOST_STEPS = 1_000_000


def retrieval_probability(jaccard: Any, bands: int = 500, rows: int = 2) -> Any:
    """The chance that one seed retrieves an account with this similarity: 1 - (1 - J^rows)^bands."""
    return 1 - (1 - np.asarray(jaccard, float) ** rows) ** bands


def check_bands(hashes: int, bands: int | None, rows: int | None) -> tuple[int, int]:
    if bands is None:
        rows = check_count("rows", min(2, hashes) if rows is None else rows)
        bands = max(hashes // rows, 1)
    bands = check_count("bands", bands)
    rows = check_count("rows", max(hashes // bands, 1) if rows is None else rows)
    if bands * rows > hashes:
        raise InputError(f"{bands} bands of {rows} need {bands * rows} hashes, and there are {hashes}. Use fewer.")
    return bands, rows


@kernel
def _link_bands(signatures: np.ndarray, rows: int, first: int, last: int, links: np.ndarray) -> None:
    n = len(signatures)
    keys, rings = np.empty((last - first, n), uint64), np.empty((last - first, n), np.int32)
    for account in range(n):
        for band in range(first, last):
            key = uint64(signatures[account, band * rows])
            for slot in range(band * rows + 1, (band + 1) * rows):
                key = mix(key) + uint64(signatures[account, slot])
            keys[band - first, account] = key
    size = 16
    while size < 3 * n:
        size *= 2
    heads = np.empty(size, np.int32)
    for band in range(last - first):
        own, ring = keys[band], rings[band]
        heads[:] = -1
        for account in range(n):
            cell = np.int64((own[account] * uint64(0x9E3779B97F4A7C15)) >> uint64(32)) & (size - 1)
            while heads[cell] >= 0 and own[heads[cell]] != own[account]:
                cell = (cell + 1) & (size - 1)
            head = heads[cell]
            if head < 0:
                heads[cell] = ring[account] = account
            else:
                ring[account], ring[head] = ring[head], account
    for account in range(n):
        for band in range(first, last):
            links[account, band] = rings[band - first, account]


def build_links(signatures: np.ndarray, bands: int, rows: int, advance: Any = None) -> np.ndarray:
    links = np.empty((len(signatures), bands), np.int32)

    def link(first: int) -> int:
        last = min(first + BANDS_AT_ONCE, bands)
        _link_bands(frozen(signatures), rows, first, last, links)
        return last - first

    for done in in_order(link, range(0, bands, BANDS_AT_ONCE)):
        if advance:
            advance(done)
    return frozen(links)


@kernel
def _walk(links: np.ndarray, seeds: np.ndarray, most_steps: int) -> tuple[np.ndarray, np.ndarray, bool]:
    n, bands = links.shape
    hits = np.zeros(n, np.int16)
    hits[seeds] = -1
    at, band_of = np.empty(len(seeds) * bands, np.int32), np.empty(len(seeds) * bands, np.int32)
    for number, seed in enumerate(seeds):
        for band in range(bands):
            at[number * bands + band], band_of[number * bands + band] = links[seed, band], band
    found, count, walking = np.empty(min(n, most_steps + len(at)), np.int64), 0, len(at)
    # All rings advance together: their cache misses overlap, and a huge bucket cannot starve the others.
    while walking and most_steps > 0:
        most_steps -= walking
        still = 0
        for walk in range(walking):
            account, band = at[walk], band_of[walk]
            # The rest of the ring is the next seed's to walk. The range check guards against a damaged file.
            if account < 0 or account >= n or hits[account] < 0:
                continue
            if hits[account] == 0:
                found[count] = account
                count += 1
            hits[account] = min(hits[account] + 1, 32767)
            at[still], band_of[still] = links[account, band], band
            still += 1
        walking = still
    return found[:count], hits, walking > 0


def bucket_mates(links: np.ndarray, seeds: np.ndarray, most: int) -> tuple[np.ndarray, bool]:
    """The accounts that share a bucket with a seed, ascending, and whether there were too many to return them all.

    Of more than `most`, those that share the most buckets are kept.
    """
    found, hits, cut_short = _walk(links, frozen(seeds), _MOST_STEPS)
    if len(found) > most:
        found, cut_short = found[np.argpartition(-(hits[found].astype(np.int64) << 32) + found, most)[:most]], True
    found.sort()
    return found, cut_short
