"""Sketching a share of the accounts in each pass over the data, so that the full signatures are never all in memory.

A pass leaves a file with what a compact index needs of its accounts. `assembly` joins those files.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from explorer.graph.report import Report
from explorer.io.about_nodes.node_table import NodeTable
from explorer.io.containers.parts import Part
from explorer.runtime import resources
from explorer.runtime.resources import in_bytes
from explorer.runtime.threads import thread_count
from explorer.sketch import compact
from explorer.sketch.bands import BANDS_AT_ONCE, band_keys
from explorer.sketch.building.streamed import checkpoint as checkpoints
from explorer.sketch.building.streamed.checkpoint import Checkpoint
from explorer.sketch.building.streamed.follows import Stream
from explorer.sketch.building.streamed.streaming import Limits, Run, census_of, sketch_accounts
from explorer.sketch.coverage import least_and_holders
from explorer.sketch.memory import TooLarge
from explorer.sketch.settings import NoAccounts, Settings, Sketches
from explorer.sketch.stored.container import ArrayFile, Pieces, table_bytes, write_arrays

# Bytes for each account, beside its signature: its share of a batch of follows, its tallies and its id.
_WHILE_SKETCHING = 1600
_WHILE_JOINING, _WHILE_LINKING = 100, 60  # the second is on each thread
_FOR_READING = 400_000_000  # Python, the libraries and the reader's buffers
_NOT_WORTH_A_PASS = 100_000_000
_MOST_PASSES = 200
_ROWS_AT_ONCE = 8192


def passes_needed(settings: Settings, accounts: int, limits: Limits, can_repeat: bool) -> int:
    """So many that a pass takes no more memory than the finished index would, or than there is. Refuses if none do."""
    small = settings.compacted()
    index_bytes = accounts * (2 * small.hashes + 4 * small.bands)
    room = resources.available_memory() if limits.memory is None else limits.memory
    usable = max(room - _FOR_READING, room / 2, 1)
    sketching = accounts * (4 * settings.hashes + _WHILE_SKETCHING)
    fewest = max(math.ceil(sketching / usable), 1)
    joining = accounts * (_WHILE_JOINING + _WHILE_LINKING * thread_count()) + index_bytes * (limits.disk is None)
    about = f"A compact index of about {accounts:,} accounts"
    if joining > room:
        mend = "Give out=, which builds it on disk." if limits.disk is None else "Raise min_followers."
        raise TooLarge(f"{about} needs {in_bytes(joining)} of memory, and there is {in_bytes(max(room, 0))}. {mend}")
    if fewest > (_MOST_PASSES if can_repeat else 1):
        mend = "Allow more memory." if can_repeat else "Give a list of the batches, or a function that makes them."
        raise TooLarge(f"{about} needs {fewest:,} passes over the data to fit in {in_bytes(room)}. {mend}")
    return max(fewest, math.ceil(sketching / max(index_bytes, _NOT_WORTH_A_PASS))) if can_repeat else 1


def sketch_in_passes(
    stream: Stream, report: Report, run: Run, scratch: Path
) -> tuple[list[ArrayFile], list[NodeTable]]:
    """A file in `scratch` for each pass that found accounts, and what the data says about those."""
    gate, accounts = None, run.limits.accounts
    if stream.can_repeat and (accounts is None or stream.settings.min_followers > 1):
        gate, accounts = census_of(stream, run.client)
    count = max(_count_in_use(scratch), passes_needed(stream.settings, accounts or 0, run.limits, stream.can_repeat))
    _require_disk(stream.settings, accounts or 0, scratch)
    in_memory = replace(run, limits=Limits(memory=run.limits.memory))
    done: list[ArrayFile] = []
    described: list[NodeTable] = []
    empty: list[NoAccounts] = []
    for number in range(count):
        own = replace(stream, settings=replace(stream.settings, bands=0), share=(number, count))
        checkpoint, path = Checkpoint(run.checkpoint, own, gate), scratch / f"pass-{number + 1}-of-{count}"
        if earlier := _finished_earlier(path, checkpoint.describe(len(own.sources))):
            report.note(f"Resumed from {scratch}.")
            own_report = Report.from_stored(earlier.about["report"])
        else:
            try:
                sketches, tables = sketch_accounts(own, gate, own_report := Report(), in_memory, checkpoint)
            except NoAccounts as error:
                empty.append(error)
                continue
            # A function's batches could be others next time, and node tables are not stored.
            can_resume = not tables and all(isinstance(source, Part) for source in own.sources)
            work = checkpoint.describe(len(own.sources)) if can_resume else None
            about = {"work": work, "report": own_report.stored()}
            _save_pass(path, replace(sketches, settings=stream.settings), about, run.show)
            described += tables
            del sketches
        if not done:  # every pass reads the same rows
            report.absorb(own_report)
        done.append(ArrayFile(path, "checkpoint", checkpoints.VERSION))
    if not done:
        raise max(empty, key=lambda error: error.most)
    if count > 1:
        report.note(f"The accounts were sketched in {count} passes over the data.")
    return done, described


def _count_in_use(scratch: Path) -> int:
    """That of an interrupted build, whose finished passes are of use only if it stays the same."""
    counts = (path.name.rpartition("-")[2] for path in scratch.glob("pass-*-of-*"))
    return max(map(int, filter(str.isdecimal, counts)), default=0)


def _require_disk(settings: Settings, accounts: int, scratch: Path) -> None:
    small = settings.compacted()
    needed = accounts * max(2 * (2 * small.hashes + 4 * small.bands), 2 * small.hashes + 12 * small.bands)
    if needed > (free := resources.available_disk(scratch) + sum(path.stat().st_size for path in scratch.iterdir())):
        raise TooLarge(
            f"A compact index of about {accounts:,} accounts needs {in_bytes(needed)} of disk while it is built, twice "
            f"its final size, and {scratch.parent} has {in_bytes(free)}. Raise min_followers, or use another disk."
        )


def _finished_earlier(path: Path, work: object) -> ArrayFile | None:
    """A damaged file is made again."""
    try:
        earlier = ArrayFile(path, "checkpoint", checkpoints.VERSION)
        return earlier if earlier.about.get("work") == work and earlier.is_whole() else None
    except ValueError:
        return None


def _save_pass(path: Path, sketches: Sketches, about: dict[str, Any], show: bool) -> None:
    """The keys of the bands come from the full signatures, so the buckets are those that a full index would have."""
    full, nodes, small = sketches.signatures, sketches.nodes, sketches.settings.compacted()

    def compacted() -> Iterator[np.ndarray]:
        for first in range(0, len(full), _ROWS_AT_ONCE):
            yield compact.compact_signatures(full[first : first + _ROWS_AT_ONCE], small.scheme)

    def keys() -> Iterator[np.ndarray]:
        for first in range(0, small.bands, BANDS_AT_ONCE):
            yield band_keys(full, small.rows, first, min(first + BANDS_AT_ONCE, small.bands))[:, :-1].view(np.int64)

    least, holders = least_and_holders(full)
    arrays: dict[str, np.ndarray | Pieces] = {
        "ids": table_bytes(pa.table({"id": nodes.keys})),
        "followers": nodes.popularity.astype(np.int64),
        "followers_exact": sketches.counts_exact,
        "least": least,
        "holders": holders,
        "signatures": Pieces(np.dtype(np.uint16), (len(full), small.hashes), compacted()),
        "keys": Pieces(np.dtype(np.int64), (small.bands, len(full)), keys()),
    }
    write_arrays(path, "checkpoint", checkpoints.VERSION, about | {"split": nodes.split}, arrays, show=show)
