"""`Index.from_file` and `Index.from_batches`: from their arguments to sketches."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any, TypeAlias, TypeVar

from explorer.errors import InputError
from explorer.graph.nodes import Nodes
from explorer.graph.report import Report
from explorer.graph.types import GraphSource
from explorer.io.about_nodes.node_table import NodeTable, read_node_table
from explorer.io.containers.finding import files_on_disk, find_parts
from explorer.io.containers.parts import CannotSplit, Part
from explorer.io.folders import konect
from explorer.io.folders.plan import Plan, plan_reading
from explorer.io.formats import choice
from explorer.io.joining import describe_nodes, join_node_tables
from explorer.io.options import Options
from explorer.io.outcome import warn_of_zeros
from explorer.runtime.files import check_not_an_input
from explorer.sketch.building.streamed.census import likely_accounts
from explorer.sketch.building.streamed.checkpoint import Checkpoint
from explorer.sketch.building.streamed.follows import Source, Stream, with_direction
from explorer.sketch.building.streamed.splitting import for_workers
from explorer.sketch.building.streamed.streaming import Run, sketch_stream
from explorer.sketch.settings import Settings, Sketches

Outcome = TypeVar("Outcome")
BatchSource: TypeAlias = Iterable[object] | Callable[[], Iterable[object]]
"""Tables or (followers, accounts) pairs of arrays, or a function that gives them."""


class Batches:
    """An iterable of batches, or a function that makes one."""

    def __init__(self, batches: BatchSource) -> None:
        self._batches = batches
        self.can_repeat = callable(batches) or iter(batches) is not batches

    def __call__(self) -> Iterable[object]:
        return self._batches() if callable(self._batches) else self._batches


@dataclass
class Job:
    """A streamed build whose data has been found and looked at. `node_table` is the option ``nodes``."""

    stream: Stream
    run: Run
    report: Report
    plan: Plan
    likely_accounts: int | None
    node_table: Any
    node_id: Any
    node_name: Any

    def __post_init__(self) -> None:
        self._inputs = tuple(self.report.inputs)

    def sketch(self, how: Callable[[Stream], Outcome]) -> Outcome:
        """With the files cut up among the workers, if there are any and that can be done."""
        if self.run.client is not None:
            with suppress(CannotSplit):
                return how(for_workers(self.stream, self.run.client))
            self.report.note("A file could not be cut safely into stretches, so one worker read all of it.")
        return how(self.stream)

    def named(self, nodes: Nodes, described: list[NodeTable]) -> Nodes:
        """With their names and attributes. This completes the report."""
        options, report = self.stream.options, self.report
        tables = join_node_tables(described, report)
        tables += konect.read_entities(self.plan.entities, nodes, options, report)
        if self.node_table is not None:
            tables.append(read_node_table(self.node_table, nodes, self.node_id, options, report))
        named = describe_nodes(nodes, tables, self.node_name, report)
        warn_of_zeros(options, report)
        report.announce_warnings(stacklevel=4)
        return replace(named, inputs=self._inputs)

    def sketches(self) -> Sketches:
        sketches, described = self.sketch(
            lambda stream: sketch_stream(stream, self.report, self.run, self.likely_accounts)
        )
        return replace(sketches, nodes=self.named(sketches.nodes, described))

    def remove_checkpoint(self) -> None:
        """Once the index is safe."""
        Checkpoint(self.run.checkpoint, self.stream).remove()


def open_job(source: GraphSource | Batches, settings: Settings, run: Run, reading: Mapping[str, Any]) -> Job:
    reading = dict(reading)
    nodes, node_id, node_name = (reading.pop(name, None) for name in ("nodes", "node_id", "node_name"))
    known = [each.name for each in fields(Options) if each.name != "as_before"]
    if unknown := [name for name in reading if name not in known]:
        raise InputError(f"A streamed build has no option {unknown[0]!r}. Its reading options are: {', '.join(known)}.")
    options, report = Options(**reading), Report("stream")
    sources: tuple[Source, ...]
    plan = Plan([])
    if isinstance(source, Batches):
        if settings.min_followers > 1 and not source.can_repeat:
            raise InputError("min_followers reads the batches twice. Give a list, or a function that makes them.")
        sources = (source,)
        options = replace(options, format=options.format or "edges")  # one small batch is no evidence of anything
    elif choice.is_object(source):
        sources = (Batches([source]),)
    else:
        plan = plan_reading(source, options, report)
        sources = tuple(plan.edges)
        if nodes is None and plan.nodes:
            nodes = plan.nodes
    if isinstance(nodes, str | os.PathLike):
        report.inputs += files_on_disk(find_parts(nodes, Report()))
    for output in filter(None, (run.limits.disk, run.checkpoint)):
        check_not_an_input(output, report.inputs)
    stream, opening = with_direction(Stream(sources, options, settings, plan.lists))
    report.note(f"{'Directed' if stream.settings.directed else 'Undirected'} (option: directed=).")
    accounts = likely_accounts(stream, opening) if isinstance(sources[0], Part) else None
    return Job(stream, run, report, plan, accounts, nodes, node_id, node_name)
