"""`Index.from_file` and `Index.from_batches`: from their arguments to sketches."""

from dataclasses import fields, replace
from typing import Any

from explorer.graph.errors import InputError
from explorer.graph.report import Report
from explorer.io import formats
from explorer.io.node_table import read_node_table
from explorer.io.options import Options
from explorer.io.parts import find_parts
from explorer.io.read import describe_nodes, join_node_tables, sort_parts
from explorer.runtime.files import PathLike
from explorer.sketch.build import Settings, Sketches
from explorer.sketch.checkpoint import Checkpoint
from explorer.sketch.follows import Stream, with_direction
from explorer.sketch.streaming import Limits, sketch_stream


class Batches:
    """An iterable of batches, or a function that makes one."""

    def __init__(self, batches: Any) -> None:
        self._batches = batches
        self.can_repeat = callable(batches) or iter(batches) is not batches

    def __call__(self) -> Any:
        return self._batches() if callable(self._batches) else self._batches


def sketch_source(
    source: Any,
    settings: Settings,
    limits: Limits,
    *,
    client: Any = None,
    checkpoint: PathLike | None = None,
    unique_rows: bool = False,
    show: bool = True,
    nodes: Any = None,
    node_id: Any = None,
    node_name: Any = None,
    **reading: Any,
) -> tuple[Sketches, Report, Checkpoint]:
    known = [each.name for each in fields(Options)]
    for name in set(reading) - set(known):
        raise InputError(f"A streamed build has no option {name!r}. Its reading options are: {', '.join(known)}.")
    options, report = Options(**reading), Report("stream")
    if isinstance(source, Batches):
        if settings.min_followers > 1 and not source.can_repeat:
            raise InputError("min_followers reads the batches twice. Give a list, or a function that makes them.")
        sources: tuple[Any, ...] = (source,)
    elif formats.is_object(source):
        sources = (Batches([source]),)
    else:
        parts, own_nodes, _ = sort_parts(find_parts(source, report), report)
        sources, nodes = tuple(parts), own_nodes or None if nodes is None else nodes
    stream = with_direction(Stream(sources, options, settings))
    report.note(f"{'Directed' if stream.settings.directed else 'Undirected'} (option: directed=).")
    saved = Checkpoint(checkpoint, stream)
    sketches, described = sketch_stream(stream, report, limits, client, saved, unique_rows, show)
    tables = join_node_tables(described, report)
    if nodes is not None:
        tables.append(read_node_table(nodes, sketches.nodes, node_id, options, report))
    return replace(sketches, nodes=describe_nodes(sketches.nodes, tables, node_name, report)), report, saved
