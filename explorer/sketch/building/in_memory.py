"""Building an index from data in memory."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
import pyarrow as pa

from explorer.errors import InputError
from explorer.graph import ids as id_columns
from explorer.graph.adjacency import Adjacency, offsets
from explorer.graph.graph import Graph
from explorer.graph.nodes import Nodes
from explorer.graph.types import Column, Id
from explorer.runtime import progress
from explorer.runtime.arrays import frozen
from explorer.sketch.building import from_datasketch
from explorer.sketch.building.tokens import count_distinct, node_tokens
from explorer.sketch.settings import Settings, Sketches, set_sizes, sets_of
from explorer.sketch.signatures import WEIGHTED, for_each_share, sketch_sets

if TYPE_CHECKING:
    from datasketch import MinHash, WeightedMinHash

MinHashes: TypeAlias = "Mapping[Id, MinHash | WeightedMinHash] | Iterable[MinHash | WeightedMinHash]"


def sketch_graph(graph: Graph, settings: Settings, weighted: bool, show: bool) -> Sketches:
    sets, sizes = sets_of(graph, settings.sets), set_sizes(graph, settings.sets, weighted)
    rows = settings.kept_rows(sizes)
    settings = replace(settings, directed=graph.directed, bipartite=graph.bipartite)
    settings.estimate(len(rows)).require()
    with progress.steps("Hashing followers", int(sizes[rows].sum()), unit="follows", show=show) as advance:
        if weighted:
            settings = replace(settings, scheme=WEIGHTED)
            signatures = from_datasketch.weighted_signatures(
                sets, rows, settings.hashes, settings.random_state, advance
            )
        else:
            tokens = node_tokens(graph.nodes)
            members = sets.indices if settings.min_followers == 1 else sets.indices[sets.entries(rows)[1]]
            signatures = sketch_sets(
                offsets(sizes[rows]), lambda a, b: tokens[members[a:b]], settings.hashes, settings.random_state, advance
            )
    everyone = replace(graph.nodes, popularity=sizes)
    return Sketches(everyone.take(rows), signatures, np.ones(len(rows), bool), settings, everyone)


def sketch_arrays(
    indptr: np.ndarray, members: np.ndarray, ids: Column | None, names: Column | None, settings: Settings, show: bool
) -> Sketches:
    settings.estimate(int((np.diff(indptr) >= settings.min_followers).sum())).require()
    sizes, wanted = np.zeros(len(indptr) - 1, np.int64), np.ones(len(indptr) - 1, bool)
    for_each_share(indptr, 1, lambda a, b: count_distinct(indptr[a : b + 1], members, wanted[a:b], sizes[a:b]))
    everyone, order = _in_id_order(ids, names, sizes)
    rows = settings.kept_rows(everyone.popularity)
    if ids is not None or settings.min_followers > 1:
        starts, entries = Adjacency(indptr, members).entries(order[rows])
        members = members[entries]
    else:
        starts = offsets(np.diff(indptr)[rows])
    with progress.steps("Hashing followers", len(members), unit="follows", show=show) as advance:
        signatures = sketch_sets(starts, lambda a, b: members[a:b], settings.hashes, settings.random_state, advance)
    return Sketches(everyone.take(rows), signatures, np.ones(len(rows), bool), settings, everyone)


def sketch_minhashes(
    minhashes: MinHashes,
    ids: Column | None,
    names: Column | None,
    counts: Column | None,
    bands: int | None,
    rows: int | None,
) -> Sketches:
    if isinstance(minhashes, Mapping):
        ids, minhashes = list(minhashes), minhashes.values()
    sketches = list(minhashes)
    if not sketches:
        raise InputError("Give at least one MinHash, as a dict from id to sketch.")
    for name, values in (("ids", ids), ("counts", counts)):
        _check_length(name, values, len(sketches))
    signatures, sizes = from_datasketch.stack_sketches(range(len(sketches)) if ids is None else list(ids), sketches)
    scheme, seed, hashes = from_datasketch.scheme_of(sketches[0])
    settings = replace(Settings.checked(hashes, bands, rows, seed, 1), scheme=scheme)
    everyone, order = _in_id_order(ids, names, sizes if counts is None else np.array(counts, np.int64) * (sizes > 0))
    kept = settings.kept_rows(everyone.popularity)
    return Sketches(
        everyone.take(kept), signatures[order[kept]], np.full(len(kept), counts is not None), settings, everyone
    )


def _check_length(name: str, values: Column | None, expected: int) -> None:
    if values is not None and len(values) != expected:
        raise InputError(f"{name} has {len(values):,} entries for {expected:,} accounts. Give one for each.")


def _in_id_order(ids: Column | None, names: Column | None, sizes: np.ndarray) -> tuple[Nodes, np.ndarray]:
    _check_length("ids", ids, len(sizes))
    _check_length("names", names, len(sizes))
    keys, (rows,) = id_columns.factorize([np.arange(len(sizes)) if ids is None else id_columns.id_column(ids)])
    if len(keys) < len(sizes):
        raise InputError(f"The id {keys[int(np.bincount(rows).argmax())]} is given twice. Each account needs its own.")
    order = np.argsort(rows)
    texts = None if names is None else pa.array([str(name) for name in names], pa.large_string()).take(order)
    return Nodes(keys, frozen(sizes[order]), names=texts), order
