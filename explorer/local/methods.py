"""The table of seeded methods, which the library, the command line and the widgets all read, and `detect`."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from explorer.graph.errors import InputError, check_choice, check_count
from explorer.graph.graph import Graph, check_graph
from explorer.local import auto, block_models, by_sketches, diffusions, lemon, neighbourhoods
from explorer.local.community import Community
from explorer.local.query import Found, Query, space_of

if TYPE_CHECKING:
    from explorer.sketch.index import Index

MAX_WORK = 100_000_000  # edge visits: about a second


@dataclass(frozen=True)
class Method:
    title: str
    run: Callable[..., Found]
    defaults: Mapping[str, Any]
    summary: str
    needs_index: bool = False


def _described(title: str, run: Callable[..., Any], *, needs_index: bool = False, like: Any = None) -> Method:
    parameters = inspect.signature(like or run).parameters.values()
    defaults = {each.name: each.default for each in parameters if each.default is not each.empty}
    summary = (inspect.getdoc(like or getattr(run, "func", run)) or "").partition("\n")[0]
    return Method(title, run, defaults, summary, needs_index)


METHODS: dict[str, Method] = {
    "auto": _described("Auto", auto.auto),
    "asbm": _described("aSBM", block_models.asbm),
    "adcbm": _described("aDCBM", block_models.adcbm),
    "adcbm1k": _described("aDCBM1k", partial(block_models.adcbm, graph_size=1000)),
    "ppr": _described("PPR", diffusions.ppr),
    "hk": _described("Heat kernel", diffusions.heat_kernel),
    "yl": _described("Yang-Leskovec", diffusions.yang_leskovec),
    "lemon": _described("LEMON", lemon.lemon),
    "nearest": _described("Nearest 50", neighbourhoods.nearest),
    "bfs": _described("BFS", neighbourhoods.bfs),
    "ms": _described("MS", by_sketches.ms, needs_index=True),
    "ac": _described("AC", by_sketches.ac, needs_index=True),
}
_BUILT_IN = frozenset(METHODS)


def add_method(name: str, function: Callable[..., Any], *, title: str | None = None) -> None:
    """Make ``function(graph, seeds, **parameters)`` a method of `detect`, the evaluations and the Compare tab.

    It gets the seeds' ids and returns the members' ids, best first, or a dict of their scores. Its arguments that
    have defaults are its parameters.
    """
    if not isinstance(name, str) or name.lower() in _BUILT_IN or not callable(function):
        raise InputError(
            f"add_method needs a name that is not built in, and a function; it got {name!r} and {function!r}."
        )

    def run(query: Query, **parameters: Any) -> Found:
        nodes = query.graph.nodes
        answer = function(query.graph, nodes.ids_at(query.seeds), **parameters)
        scored = isinstance(answer, Mapping)
        rows = nodes.rows(sorted(answer, key=answer.get, reverse=True) if scored else answer, f"member from {name}")
        order = np.concatenate([query.seeds, rows[~np.isin(rows, query.seeds)]])
        by_row = {nodes.row(node): float(score) for node, score in answer.items()} if scored else {}
        scores = np.array([by_row.get(row, max(by_row.values())) for row in order.tolist()]) if by_row else None
        return Found(order, len(order), 0, scores)

    METHODS[name.lower()] = _described(title or name, run, like=function)


def detect(
    graph: Graph,
    seeds: Any,
    method: str = "auto",
    *,
    random_state: int = 0,
    max_work: int = MAX_WORK,
    index: "Index | None" = None,
    **parameters: Any,
) -> Community:
    """The community of one seed or many, seeds included. Direction and weights are ignored.

    `METHODS` lists the methods and their parameters. A query stops after about `max_work` edge visits, and then
    says so. "ms" and "ac" need `index`, which may also stand in for the graph that it was built from.

    >>> from explorer import datasets
    >>> sorted(detect(datasets.karate(), [17], "asbm").ids)
    [1, 6, 7, 17]
    """
    if not isinstance(graph, Graph):
        index, graph = graph, check_graph(getattr(graph, "graph", None) or graph)
    method = check_choice("method", method, METHODS)
    entry = METHODS[method]
    for name in parameters:
        if name not in entry.defaults:
            raise InputError(f"{method} has no parameter {name!r}. It has: {', '.join(entry.defaults) or 'none'}.")
    rows = graph.nodes.seed_rows(seeds)
    rows.sort()
    query = Query(
        graph,
        space_of(graph),
        rows,
        check_count("random_state", random_state, 0),
        check_count("max_work", max_work),
        index,
    )
    order, size, work, scores = entry.run(query, **parameters)
    notes: tuple[str, ...] = ()
    if graph.directed and not entry.needs_index:
        notes += ("Edge directions were ignored.",)
    if work > max_work:
        notes += (f"The work limit of {max_work:,} edge visits was reached; this is the best found by then.",)
    if size == len(rows):
        is_isolated = not len(graph.undirected.around(rows))
        notes += (f"{graph.why_no_friends(rows[0])}." if is_isolated else "Nobody joined the seeds.",)
    return Community(
        nodes=graph.nodes,
        rows=order[:size],
        method=method,
        parameters={**entry.defaults, **parameters, "random_state": random_state},
        columns={} if scores is None else {"score": scores[:size]},
        notes=notes,
        graph=graph,
        n_seeds=len(rows),
        order=order,
        work_limit_reached=work > max_work,
    )
