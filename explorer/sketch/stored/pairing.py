"""Pairing a stored index with the graph that it was built from."""

import warnings
from contextlib import suppress

from explorer.errors import InputError
from explorer.graph.graph import Graph
from explorer.graph.questions import GuessWarning, WarningWithChoices
from explorer.graph.types import PathLike
from explorer.io.stored import read_as_stored
from explorer.sketch.index_data import fits
from explorer.sketch.settings import Sketches


def graph_as_indexed(graph: Graph, sketches: Sketches, fingerprint: str | None, path: PathLike) -> Graph:
    """The graph, or its file as the release that built the index read it. A streamed index has no fingerprint."""

    def belongs(other: Graph) -> bool:
        return fingerprint in (None, other.fingerprint) and fits(sketches, other)

    if belongs(graph):
        return graph
    if graph.origin and "source" in graph.origin:
        with suppress(InputError):
            if belongs(earlier := read_as_stored(graph.origin, fingerprint)):
                problem = (
                    f"{path} was built when {graph.report.source} read as {earlier.n_edges:,} edges, and was opened on "
                    f"that graph. The graph given has {graph.n_edges:,}."
                )
                warnings.warn(GuessWarning(WarningWithChoices(problem)), stacklevel=3)
                return earlier
    hint = " If it kept the rows of weight 0, read the graph with keep_zeros=True." if graph.report.zero_weights else ""
    raise InputError(f"{path} was built from another graph. Open it without graph=, or build it again.{hint}")
