"""LSH band tables as one array: ``links[account, band]`` is the next account in that bucket, round in a ring.

Seeds are always accounts of the index, so a query starts inside its buckets and needs no keys and no search.
"""

import numpy as np
from numpy import uint32, uint64
from numpy.typing import ArrayLike

from explorer.errors import InputError, check_count
from explorer.graph.adjacency import checked_rows
from explorer.runtime.arrays import frozen
from explorer.runtime.hashing import mix
from explorer.runtime.jit import kernel
from explorer.runtime.lanes import prefetch
from explorer.runtime.progress import Advance
from explorer.runtime.threads import in_order

BANDS_AT_ONCE = 16  # one cache line of links
_MOST_STEPS = 1_000_000


def retrieval_probability(jaccard: ArrayLike, bands: int = 500, rows: int = 2) -> np.ndarray:
    """The chance that one seed's buckets hold an account: 1 - (1 - J^rows)^bands.

    Parameters
    ----------
    jaccard
        The account's similarity J to the seed: one value or many.
    bands
        The number of band tables.
    rows
        The hashes in each band.

    Returns
    -------
    ndarray
        A chance for each similarity.

    Examples
    --------
    >>> import explorer as ex
    >>> round(float(ex.retrieval_probability(0.1)), 3)
    0.993
    """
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
def _cell(key: np.uint64, size: int) -> np.uint64:
    """Fibonacci hashing into a table whose size is a power of two."""
    return ((key * uint64(0x9E3779B97F4A7C15)) >> uint64(32)) & uint64(size - 1)


@kernel
def band_keys(signatures: np.ndarray, rows: int, first: int, last: int) -> np.ndarray:
    """Each account's slots in the bands `first` to `last`, as one number a band. The last column is for `_link`."""
    n = len(signatures)
    keys = np.zeros((last - first, n + 1), uint64)
    for account in range(n):
        for slot in range(first * rows, last * rows + 15, 16):
            prefetch(signatures, (account + 16) * signatures.shape[1] + slot)
        own = signatures[account, first * rows : last * rows]
        for band in range(last - first):
            if rows == 2:
                keys[band, account] = uint64(own[2 * band]) << uint64(32) | uint64(own[2 * band + 1])
                continue
            key = uint64(0)
            for slot in range(band * rows, (band + 1) * rows):
                key = mix(key) + uint64(own[slot])
            keys[band, account] = key
    return keys


@kernel
def _link(keys: np.ndarray) -> np.ndarray:
    """A ring through the accounts of each key, for each row of `keys`.

    `heads` is an open hash table of each bucket's first account, and a later account is spliced in just behind it.
    """
    n = keys.shape[1] - 1
    size = 16
    while size < 4 * n:
        size *= 2
    heads, rings = np.empty(size, uint32), np.empty((len(keys), n), np.int32)
    for band in range(len(keys)):
        key_of, ring = keys[band], rings[band]
        heads[:] = n
        for account in range(n):
            key_of[n] = key = key_of[account]  # an empty cell then looks like a match, which saves a branch
            cell = _cell(key, size)
            prefetch(heads, _cell(key_of[min(account + 16, n)], size))
            while key_of[heads[cell]] != key:
                cell = (cell + uint64(1)) & uint64(size - 1)
            heads[cell] = head = min(heads[cell], uint32(account))
            ring[account] = account
            ring[account], ring[head] = ring[head], account
    return rings


@kernel
def _link_bands(signatures: np.ndarray, rows: int, first: int, last: int, links: np.ndarray) -> None:
    """Fill the columns `first` to `last` of `links`."""
    rings = _link(band_keys(signatures, rows, first, last))
    for account in range(len(signatures)):
        prefetch(links, (account + 16) * links.shape[1] + first)
        prefetch(links, (account + 16) * links.shape[1] + last - 1)
        for band in range(first, last):
            links[account, band] = rings[band - first, account]


def ring_of(keys: np.ndarray) -> np.ndarray:
    """One band's column of the links, from each account's key in it."""
    return _link(np.append(keys, uint64(0))[None])[0]


def build_links(signatures: np.ndarray, bands: int, rows: int, advance: Advance | None = None) -> np.ndarray:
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
    """Go round every seed's ring in every band. Gives the accounts met, how often each was, and whether steps ran out.

    Walk w stands at the account ``at[w]`` in ``band_of[w]``. A seed has -1 hits, and ends a walk.
    """
    n, bands = links.shape
    hits = np.zeros(n, np.int16)
    at, band_of = np.empty(len(seeds) * bands, np.int32), np.empty(len(seeds) * bands, np.int32)
    for number, seed in enumerate(seeds):
        hits[seed] = -1
        for band in range(bands):
            at[number * bands + band], band_of[number * bands + band] = links[seed, band], band
    found, count, walking = np.empty(min(n, most_steps + len(at)) + 1, np.int64), 0, len(at)
    # All rings advance together: their cache misses overlap, and a huge bucket cannot starve the others.
    while walking and most_steps > 0:
        most_steps -= walking
        still = 0
        for walk in range(walking):
            account, band = at[walk], band_of[walk]
            # The rest of the ring is the next seed's to walk. The range check guards against a damaged file.
            if account < 0 or account >= n or hits[account] < 0:
                continue
            found[count] = account
            count += hits[account] == 0
            hits[account] = min(hits[account] + 1, 32767)
            at[still], band_of[still] = account, band
            prefetch(links, account * bands + band)
            still += 1
        walking = still
        for walk in range(walking):
            at[walk] = links[at[walk], band_of[walk]]
    return found[:count], hits, walking > 0


def bucket_mates(links: np.ndarray, seeds: np.ndarray, most: int) -> tuple[np.ndarray, bool]:
    """The accounts that share a bucket with a seed, ascending, and whether there were too many to return them all.

    Of more than `most`, those that share the most buckets are kept.
    """
    found, hits, cut_short = _walk(links, checked_rows(seeds, len(links)), _MOST_STEPS)
    if len(found) > most:
        found, cut_short = found[np.argpartition(-(hits[found].astype(np.int64) << 32) + found, most)[:most]], True
    found.sort()
    return found, cut_short
