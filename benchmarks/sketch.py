"""Signatures, band tables and queries beside rensa and datasketch, at 1,000 hashes and 500 bands."""

import argparse
import heapq
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
import psutil
from rensa import RMinHash, RMinHashLSH

import explorer as ex
from benchmarks.common import heading, in_new_process, planted_sets, ratio, seconds
from explorer.sketch.bands import build_links

HASHES, BANDS, ACCOUNTS, COMMUNITY = 1000, 500, 20_000, 200


def signature_times(size: int, accounts: int) -> None:
    members = np.random.default_rng(0).integers(0, 2**63, size * accounts, dtype=np.uint64)
    indptr = np.arange(accounts + 1, dtype=np.uint64) * size
    theirs = seconds(lambda: RMinHash.digest_matrix_from_flat_token_hashes(members, indptr, HASHES, 1), 7)
    print(seconds(lambda: ex.signatures(indptr, members, hashes=HASHES), 7), theirs)


def signature_rate(size: int, accounts: int, target: float) -> None:
    for threads in ("1", "2"):
        code = f"from benchmarks.sketch import signature_times; signature_times({size}, {accounts})"
        ours, theirs = in_new_process(code, EXPLORER_THREADS=threads, RAYON_NUM_THREADS=threads)
        millions = size * accounts / 1e6
        rates = f"{millions / ours:,.0f} against {millions / theirs:,.0f} million follows/s"
        ratio(
            f"Signature rate over rensa's, sets of {size:,}, threads: {threads}", theirs / ours, rates, at_least=target
        )


def peer_query(seeds: list[int], sketches: list[Any], lookup: Callable[[Any], Any]) -> list[int]:
    own = [sketches[seed] for seed in seeds]
    candidates = {account for sketch in own for account in lookup(sketch)} - set(seeds)
    return heapq.nlargest(100, candidates, key=lambda account: sum(map(sketches[account].jaccard, own)))


@numba.njit
def equal_slots(digests: np.ndarray, candidates: np.ndarray, seeds: np.ndarray) -> np.ndarray:
    totals = np.zeros(len(candidates), np.int64)
    for at, candidate in enumerate(candidates):
        for seed in seeds:
            equal = np.int32(0)
            for slot in range(digests.shape[1]):
                equal = np.int32(equal + (digests[candidate, slot] == digests[seed, slot]))
            totals[at] += equal
    return totals


def rensa_queries(sketches: list[Any], lsh: Any) -> dict[str, Callable[[list[int]], Any]]:
    """The ways open to its user. It has no call that scores many candidates at once."""
    digests = np.array([sketch.digest() for sketch in sketches], np.uint32)

    def candidates(seeds: list[int]) -> np.ndarray:
        found = set().union(*lsh.query_all([sketches[seed] for seed in seeds])) - set(seeds)
        return np.fromiter(found, np.int64, len(found))

    def by_numpy(seeds: list[int]) -> np.ndarray:
        found = candidates(seeds)
        own, equal = digests[found], np.zeros((len(found), HASHES), np.uint8)
        for seed in seeds:
            equal += (own == digests[seed]).view(np.uint8)
        return found[np.argsort(equal.sum(axis=1))[-100:]]

    def by_numba(seeds: list[int]) -> np.ndarray:
        found = candidates(seeds)
        return found[np.argsort(equal_slots(digests, found, np.array(seeds)))[-100:]]

    return {
        "its own jaccard": lambda seeds: peer_query(seeds, sketches, lsh.query),
        "numpy": by_numpy,
        "a numba kernel": by_numba,
    }


def tables_and_queries(with_datasketch: bool) -> None:
    indptr, members = planted_sets(ACCOUNTS, COMMUNITY, 500)
    index = ex.Index.from_arrays(indptr, members, hashes=HASHES, bands=BANDS)
    queries = [list(range(first, first + 30)) for first in range(0, ACCOUNTS, ACCOUNTS // 20)]

    def per_query(query: Callable[[list[int]], Any], repeats: int = 3) -> float:
        return seconds(lambda: [query(seeds) for seeds in queries], repeats) / len(queries)

    ms = per_query(lambda seeds: index.expand(seeds, size=100).ids, 15)
    small = index.compact()
    compact = per_query(lambda seeds: small.expand(seeds, size=100).ids, 15)
    ac = per_query(lambda seeds: index.expand(seeds, size=100, method="ac").ids, 15)
    tables = seconds(lambda: build_links(index.signatures, BANDS, 2))

    sets = np.split(members, indptr[1:-1])
    sketches = RMinHash.from_token_sets([[str(member) for member in own] for own in sets], HASHES, 1)

    def rensa_tables() -> Any:
        lsh = RMinHashLSH(0.01, HASHES, BANDS)
        lsh.insert_many(sketches)
        return lsh

    theirs = seconds(rensa_tables, 2, warm=False)
    ratio("Band tables: speed over rensa's", theirs / tables, f"{tables:.3f} s against {theirs:.1f} s", at_least=10)
    ways = {name: per_query(query, 7) for name, query in rensa_queries(sketches, rensa_tables()).items()}
    for name, theirs in ways.items():
        ratio(f"MS query: speed over rensa's, scored by {name}", theirs / ms, f"{theirs * 1e3:.1f} ms")
    theirs = min(ways.values())
    ratio("MS query: speed over the quickest of those", theirs / ms, f"{ms * 1e3:.2f} ms", at_least=8)
    ratio("The same on the compact index", theirs / compact, f"{compact * 1e3:.2f} ms", at_least=20)
    ratio("AC query: time over MS", ac / ms, f"{ac * 1e3:.2f} ms", at_most=10)
    if with_datasketch:
        from datasketch import LeanMinHash, MinHashLSH

        # It gets our signatures, so that both find the same candidates; hashing is not what is timed here.
        lean = [LeanMinHash(seed=1, hashvalues=row, scheme="affine32") for row in index.signatures]
        before = psutil.Process().memory_info().rss
        other = MinHashLSH(num_perm=HASHES, params=(BANDS, 2))
        for account, sketch in enumerate(lean):
            other.insert(account, sketch)
        grown, own = psutil.Process().memory_info().rss - before, index.data.links.nbytes
        ratio(
            "Band tables: datasketch's memory over ours",
            grown / own,
            f"{own / 1e6:.0f} against {grown / 1e6:,.0f} MB",
            at_least=20,
        )
        theirs = per_query(lambda seeds: peer_query(seeds, lean, other.query))
        ratio("MS query: speed over datasketch's", theirs / ms, f"{theirs * 1e3:.0f} ms", at_least=40)


def accuracy() -> None:
    """Pairs with J = 1/3. The error is given over that of independent hashes, sqrt(J(1 - J)/K)."""
    independent = np.sqrt(2 / 9 / HASHES)
    for size in (2, 20, 200, 2000, 20_000, 10**6, 10**7):
        members = np.concatenate([np.arange(size), np.arange(size) + size // 2])
        pairs = (ex.signatures([0, size, 2 * size], members, random_state=seed) for seed in range(400))
        errors = np.array([(a == b).mean() for a, b in pairs]) - 1 / 3
        bias = f"bias {errors.mean():+.4f} ± {errors.std() / 20:.4f}"
        ratio(f"Error over independent hashes', sets of {size:,}", errors.std() / independent, bias, at_most=1.1)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out datasketch and the accuracy table")
    quick = parser.parse_args().quick
    heading("Sketches")
    for case in ((20_000, 2000, 1.5), (500, 20_000, 1), (20, 20_000, 1)):
        signature_rate(*case)
    tables_and_queries(not quick)
    if not quick:
        accuracy()
