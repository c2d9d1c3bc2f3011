"""The table of seeded methods, which the library, the command line and the widgets all read, and `detect`."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from explorer.errors import InputError, and_more, check_choice, check_count, check_parameters, listed
from explorer.graph.graph import Graph, weights_ignored, why_no_friends
from explorer.graph.nodes import Nodes, as_list
from explorer.graph.types import Evidence, NodeRefs
from explorer.local import block_models, by_sketches, diffusions, lemon, neighbourhoods
from explorer.local.audiences import SketchedAudiences
from explorer.local.auto.method import auto
from explorer.local.community import Community
from explorer.local.query import MAX_WORK, Found, Query
from explorer.sketch.index import Index
from explorer.sketch.signatures import WEIGHTED

DIRECTION_IGNORED = "Edge directions were ignored."
NOBODY_JOINED = "Nobody joined the seeds."


@dataclass(frozen=True)
class Method:
    """An entry of `METHODS`. `defaults` lists its parameters, and `summary` says in a line what it does."""

    title: str
    run: Callable[..., Found]
    defaults: Mapping[str, Any]
    summary: str
    needs_index: bool = False


def _described(
    title: str, run: Callable[..., Any], *, needs_index: bool = False, like: Callable[..., object] | None = None
) -> Method:
    parameters = inspect.signature(like or run).parameters.values()
    defaults = {each.name: each.default for each in parameters if each.default is not each.empty}
    summary = (inspect.getdoc(like or getattr(run, "func", run)) or "").partition("\n")[0]
    return Method(title, run, defaults, summary, needs_index)


METHODS: dict[str, Method] = {
    "auto": _described("Auto", auto),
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
    """Make your own function a method of `detect`, `expand`, the evaluations and the Compare tab.

    Parameters
    ----------
    name
        What to call it in ``method=``.
    function
        Called as ``function(graph, seeds, **parameters)`` with the seeds' ids. It returns the members' ids, best first,
        or a dict of their scores. Its arguments that have defaults are its parameters.
    title
        What to call it on screen.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.add_method("friends", lambda graph, seeds: graph.neighbors(seeds[0]))
    >>> ex.detect(ex.datasets.karate(), [17], "friends").ids
    (17, 6, 7)
    >>> del ex.METHODS["friends"]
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
    graph: Graph | Index,
    seeds: NodeRefs,
    method: str = "auto",
    *,
    negatives: NodeRefs = (),
    exclude: NodeRefs = (),
    evidence: Evidence = (),
    random_state: int = 0,
    max_work: int = MAX_WORK,
    index: Index | None = None,
    **parameters: Any,
) -> Community:
    """The community of one seed or many, seeds included.

    Parameters
    ----------
    graph
        A Graph or an Index. An index without its graph serves "auto", "ms" and "ac".
    seeds
        Ids or names of accounts that belong.
    method
        One of `METHODS`. "auto" uses direction and weights; the methods that walk the graph ignore both.
    negatives
        Accounts that do not belong. "auto" learns from them; the others just leave them out.
    exclude
        Accounts to leave out, with no effect on the rest.
    evidence
        Columns of the node table that "auto" may use beside the links: text, categories, numbers or vectors. It learns
        how far to trust each. None is used unasked.
    random_state
        Fixes any random choices.
    max_work
        A query stops after about this many edge visits, and then says so.
    index
        The graph's index, for the methods that use signatures. Without it, they build one when they first need it.
    **parameters
        The method's own, as listed in ``METHODS[method].defaults``.

    Returns
    -------
    Community
        The members, with the longer ranking that they were cut from.

    References
    ----------
    van Laarhoven, *Generative models for local network community detection*.

    Examples
    --------
    >>> import explorer as ex
    >>> sorted(ex.detect(ex.datasets.karate(), [17], "asbm"))
    [1, 6, 7, 17]
    """
    at_hand, index, nodes = unpack(graph, index)
    method = check_choice("method", method, METHODS)
    entry = METHODS[method]
    check_parameters(method, parameters, entry.defaults)
    rows, no, excluded = labelled_rows(nodes, seeds, negatives, exclude)
    random_state, max_work = check_count("random_state", random_state, 0), check_count("max_work", max_work)
    columns = evidence_columns(graph, evidence, method)
    query = Query(at_hand, rows, random_state, max_work, index, no, excluded, columns)
    barred = np.concatenate([no, excluded])
    found = _without(entry.run(query, **parameters), barred)
    labels = {name: tuple(nodes.ids_at(own)) for name, own in (("negatives", no), ("exclude", excluded)) if len(own)}
    labels |= {"evidence": columns} if columns else {}
    return Community(
        nodes=nodes,
        rows=found.order[: found.size],
        method=method,
        parameters={**entry.defaults, **parameters, **labels, "random_state": random_state},
        columns={} if found.scores is None else {"score": found.scores[: found.size]},
        notes=_notes(query, nodes, method, found),
        graph=at_hand,
        n_seeds=len(rows),
        order=found.order,
        work_limit_reached=found.work > max_work,
        default_size=found.size,
        barred=barred,
        size_distribution=found.size_distribution,
        audiences=found.audiences,
        order_confidence=None if found.size_distribution is None else found.scores,
        misfit_rows=found.misfits,
        posterior=found.posterior,
    )


def unpack(data: Graph | Index, index: Index | None = None) -> tuple[Graph | None, Index | None, Nodes]:
    """The graph and the index, of which one may be missing, and the accounts that they know."""
    if isinstance(data, Index):
        index, graph = data, data.graph
        return graph, index, index.data.everyone if graph is None else graph.nodes
    if not isinstance(data, Graph):
        raise InputError(
            f"This needs a Graph or an Index, not {type(data).__name__}. Make one with explorer.read_graph(...)."
        )
    if index is not None and getattr(index, "graph", None) is not data:
        raise InputError(
            "That index was not built from this graph. Use Index.build(graph), or Index.open(path, graph=graph)."
        )
    return data, index, data.nodes


def labelled_rows(
    nodes: Nodes, seeds: NodeRefs, negatives: NodeRefs, exclude: NodeRefs
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The ascending rows of the seeds, the negatives, and those excluded accounts that are neither."""
    yes = np.sort(nodes.seed_rows(seeds))
    no, excluded = np.sort(nodes.rows(negatives, "negative")), nodes.rows(exclude, "excluded account")
    if len(no) and len(both := np.intersect1d(yes, no)):
        raise InputError(f"Contradictory answers: {nodes.describe(both[0])} is both a seed and a negative. Keep one.")
    return yes, no, np.setdiff1d(excluded, np.concatenate([yes, no])) if len(excluded) else excluded


def evidence_columns(data: Graph | Index, evidence: Evidence, method: str) -> tuple[str, ...]:
    """The columns as the node table heads them, each once. Their order makes no difference to the answer."""
    nodes, heading_of_names = unpack(data)[2], data.report.settings.get("node_name")
    columns = tuple(
        sorted({nodes.column_name("name" if name == heading_of_names else name) for name in as_list(evidence)})
    )
    if columns and method != "auto":
        raise InputError(f"Only auto can use evidence, and {method} cannot. Use auto, or leave evidence out.")
    return columns


def _without(found: Found, barred: np.ndarray) -> Found:
    if not len(barred):
        return found
    is_kept = ~np.isin(found.order, barred)
    scores = None if found.scores is None else found.scores[is_kept[: len(found.scores)]]
    return found._replace(order=found.order[is_kept], size=int(is_kept[: found.size].sum()), scores=scores)


def only_leaves_out(method: str) -> str:
    """The note for a method that is given noes but does not learn from them."""
    return f"{METHODS[method].title} only leaves out the accounts that have a no; Auto also learns from them."


def _notes(query: Query, nodes: Nodes, method: str, found: Found) -> tuple[str, ...]:
    graph, notes = query.graph_at_hand, list(found.notes)
    if graph is not None and graph.directed and method != "auto" and not METHODS[method].needs_index:
        notes.append(DIRECTION_IGNORED)
    is_unweighted = isinstance(found.audiences, SketchedAudiences) and found.audiences.index.settings.scheme != WEIGHTED
    if is_unweighted and graph is not None and graph.weighted:
        notes.append("These audiences are large, so they were compared by signature, without their weights.")
    if graph is not None and method in _BUILT_IN and method != "auto" and not METHODS[method].needs_index:
        notes += weights_ignored(graph)
    if len(query.negatives) and method != "auto":
        notes.append(only_leaves_out(method))
    if found.work > query.max_work:
        notes.append(f"The work limit of {query.max_work:,} edge visits was reached; this is the best found by then.")
    notes += _evidence_notes(query, found) + _misfit_notes(query, nodes, found)
    isolated = []
    if graph is not None:
        starts = graph.undirected.indptr
        isolated = [row for row in query.seeds.tolist() if starts[row] == starts[row + 1]]
        notes += [f"{why_no_friends(graph, row)}." for row in isolated[:3]]
    if found.size == len(query.seeds) > len(isolated):
        notes.append(NOBODY_JOINED)
    return tuple(notes)


def _evidence_notes(query: Query, found: Found) -> list[str]:
    if found.posterior is None or not query.evidence:
        return []
    used = {view.column for view in found.posterior.measurer.views}
    unused = [name for name in query.evidence if name not in used]
    notes = [f"Evidence: the links and {listed(query.evidence)}."]
    return notes + [f"The column {name} tells no accounts apart, so it had no effect." for name in unused]


def _misfit_notes(query: Query, nodes: Nodes, found: Found) -> list[str]:
    is_yes, notes = np.isin(found.misfits, query.seeds), []
    for rows, doubt in (
        (found.misfits[is_yes], "unlike the other seeds"),
        (found.misfits[~is_yes], "a no among members"),
    ):
        if len(rows):
            notes.append(f"Worth a second look, as {doubt}: {and_more(nodes.names_at(rows), 3)}.")
    return notes
