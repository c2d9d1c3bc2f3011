"""`Index.from_file(compact=True)`: a compact index, without the full one on the way."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from explorer.runtime.arrays import frozen
from explorer.runtime.files import as_path
from explorer.sketch.building.streamed.assembly import Assembly
from explorer.sketch.building.streamed.from_files import Job
from explorer.sketch.building.streamed.passes import sketch_in_passes
from explorer.sketch.building.streamed.streaming import note_estimates
from explorer.sketch.index_data import Stored
from explorer.sketch.settings import Sketches
from explorer.sketch.stored import index_file


def build_compact(job: Job) -> tuple[Sketches, np.ndarray, Stored]:
    """The sketches and band tables. If the job has a place on disk, they are written there and mapped from it."""
    run, out, settings = job.run, job.run.limits.disk, job.stream.settings.compacted()
    with _scratch_folder(job) as scratch:
        passes, described = job.sketch(lambda stream: sketch_in_passes(stream, job.report, run, scratch))
        joined = Assembly(passes, settings)
        note_estimates(job.report, joined.counts_exact)
        nodes, stored = job.named(joined.nodes, described), Stored(joined.audience(), None)
        signatures, links = joined.signatures(), joined.links(scratch, run.show)
        if out is None:
            large = signatures.whole(), frozen(links.whole())
        else:
            index_file.write_index(out, nodes, joined.counts_exact, settings, signatures, links, job.report, stored)
            on_disk, mapped_links, _, stored = index_file.load_index(out, verify=False)
            large = on_disk.signatures, mapped_links
    return Sketches(nodes, large[0], joined.counts_exact, settings), large[1], stored


@contextmanager
def _scratch_folder(job: Job) -> Iterator[Path]:
    """Beside the checkpoint, where it stays after a failure so that the build can resume."""
    if job.run.checkpoint is None:
        with tempfile.TemporaryDirectory() as temporary:
            yield Path(temporary)
        return
    folder = as_path(f"{job.run.checkpoint}-passes")
    folder.mkdir(exist_ok=True)
    try:
        yield folder
        for path in [*folder.glob("pass-*-of-*"), folder / "links"]:
            path.unlink()
    finally:
        with suppress(OSError):  # it is not empty
            folder.rmdir()
