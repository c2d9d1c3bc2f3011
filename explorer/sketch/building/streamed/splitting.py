"""Cutting large files into stretches, so that a cluster's workers can share one."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

from explorer.errors import InputError
from explorer.graph.report import Report
from explorer.io.containers.parts import Part
from explorer.io.containers.text import wide_encoding
from explorer.io.formats.choice import read_part
from explorer.io.options import Options
from explorer.runtime.cluster import worker_threads
from explorer.sketch.building.streamed.follows import Source, Stream

if TYPE_CHECKING:
    from distributed import Client

LEAST_STRETCH = 16 << 20  # bytes


def for_workers(stream: Stream, client: "Client") -> Stream:
    """One stretch for each worker thread, and no more: each sends back a signature for every account that it met."""
    threads = worker_threads(client)
    whole = sum(source.packed_size for source in stream.sources if isinstance(source, Part) and not source.members)
    sources: list[Source] = []
    for source in stream.sources:
        if isinstance(source, Part) and source.content is None and not source.members and stream.lists is None:
            count = min(math.ceil(threads * source.packed_size / max(whole, 1)), source.packed_size // LEAST_STRETCH)
            cuts = _cuts(source, stream.options, count) if count > 1 else []
            sources += [replace(source, span=span) for span in pairwise(cuts)] or [source]
        else:
            sources.append(source)
    return replace(stream, sources=tuple(sources))


def _cuts(part: Part, options: Options, count: int) -> list[int]:
    """Where the stretches start and end: at row groups of Parquet, or at the lines of a plain UTF-8 edge list."""
    report = Report()
    try:
        next(read_part(part, options, report), None)
    except InputError:  # it is told when the file's turn comes
        return []
    if report.settings.get("table") != "edges":
        return []
    if report.settings["format"] == "parquet":
        import pyarrow.parquet

        with part.open() as stream:
            groups = pyarrow.parquet.ParquetFile(stream).num_row_groups
        return sorted({groups * share // count for share in range(count + 1)})
    with part.path.open("rb") as file:
        head = file.read(4096)
        is_plain = head == part.head(4096) and not wide_encoding(head) and "encoding" not in report.settings
        if report.settings["format"] != "text" or not is_plain:
            return []
        cuts = {0, part.packed_size}
        for share in range(1, count):
            file.seek(part.packed_size * share // count)
            if file.readline(1 << 20).endswith(b"\n"):
                cuts.add(file.tell())
        return sorted(cuts)
