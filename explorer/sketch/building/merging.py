"""Two sets of sketches as one. A union's signature is the slot-wise minimum, so nothing is hashed again."""

import warnings
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.errors import InputError, plural
from explorer.graph import ids as id_columns
from explorer.graph.nodes import Nodes
from explorer.sketch.settings import Sketches
from explorer.sketch.signatures import EMPTY, WEIGHTED


def merge_sketches(old: Sketches, new: Sketches, *, disjoint: bool = False, replacing: bool = False) -> Sketches:
    """With `replacing`, an account in `new` forgets its followers in `old`.

    `disjoint` promises that none is in both.
    """
    for name in ("scheme", "hashes", "random_state", "sets", "bipartite"):
        if getattr(old.settings, name) != getattr(new.settings, name):
            values = f"{getattr(old.settings, name)!r} and {getattr(new.settings, name)!r}"
            raise InputError(f"These indexes differ in {name} ({values}). Build both with the same settings.")
    if old.settings.scheme == WEIGHTED:
        raise InputError("Weighted signatures cannot be merged. Build one index from all the edges.")
    settings = replace(old.settings, min_followers=max(old.settings.min_followers, new.settings.min_followers))
    everyone, places = _union(old.nodes, new.nodes)
    at_old, at_new = (_positions(len(everyone), place) for place in places)
    if replacing:
        at_old[at_new >= 0] = -1
    elif settings.min_followers > 1:
        _warn_of_lost_followers(old, new, at_old, at_new)
    first, second = (np.where(at >= 0, each.nodes.popularity[at], 0) for each, at in ((old, at_old), (new, at_new)))
    is_exact = ((at_old < 0) | old.counts_exact[at_old]) & ((at_new < 0) | new.counts_exact[at_new])
    counts, both = first + second, np.flatnonzero((at_old >= 0) & (at_new >= 0) & (not disjoint))
    for rows in np.array_split(both, len(both) // 4096 + 1):
        likeness = (old.signatures[at_old[rows]] == new.signatures[at_new[rows]]).mean(axis=1)
        counts[rows], is_exact[rows] = (
            np.maximum(np.round(counts[rows] / (1 + likeness)), np.maximum(first, second)[rows]),
            False,
        )
    kept = settings.kept_rows(counts)
    settings.estimate(len(kept)).require()
    signatures = np.empty((len(kept), settings.hashes), np.uint32)
    for start in range(0, len(kept), 4096):
        rows = kept[start : start + 4096]
        own = [
            np.where(at[rows, None] >= 0, each.signatures[at[rows]], np.uint32(EMPTY))
            for each, at in ((old, at_old), (new, at_new))
        ]
        signatures[start : start + 4096] = np.minimum(*own)
    nodes = _described(
        replace(everyone, popularity=counts), [(new.nodes, at_new), (old.nodes, _positions(len(everyone), places[0]))]
    )
    return Sketches(nodes.take(kept), signatures, is_exact[kept], settings)


def _warn_of_lost_followers(old: Sketches, new: Sketches, at_old: np.ndarray, at_new: np.ndarray) -> None:
    unsure = sum(int((at < 0).sum()) for each, at in ((old, at_old), (new, at_new)) if each.settings.min_followers > 1)
    if unsure:
        warnings.warn(
            f"{plural(unsure, 'account')} may have had followers that min_followers left out, so a fresh build could "
            "differ for them. Give their whole lists to refresh(), or merge indexes made with min_followers=1.",
            stacklevel=4,
        )


def _union(old: Nodes, new: Nodes) -> tuple[Nodes, list[np.ndarray]]:
    ids = id_columns.concatenate([old.keys, new.keys])
    is_first = np.concatenate([np.arange(len(each)) < each.split for each in (old, new)])
    _, (codes,) = id_columns.factorize([ids])
    _, firsts, same = np.unique(2 * codes.astype(np.int64) + is_first, return_index=True, return_inverse=True)
    keys, split, order = id_columns.sort_by_side(id_columns.take(ids, firsts), is_first[firsts])
    return Nodes(keys, np.zeros(len(keys), np.int64), split, inputs=old.inputs + new.inputs), np.split(
        np.argsort(order)[same], [len(old)]
    )


def _positions(count: int, places: np.ndarray) -> np.ndarray:
    positions = np.full(count, -1)
    positions[places] = np.arange(len(places))
    return positions


def _described(nodes: Nodes, sources: list[tuple[Nodes, np.ndarray]]) -> Nodes:
    """With the names and attributes of the first source that has them."""

    def first_known(columns: list[tuple[pa.Array, np.ndarray]]) -> pa.Array | None:
        taken = [column.take(pa.array(at, mask=at < 0)) for column, at in columns]
        same_type = len({column.type for column in taken}) == 1
        return (
            pc.coalesce(*(column if same_type else id_columns.as_text(column) for column in taken)) if taken else None
        )

    tables = [(each.attributes, at) for each, at in sources if each.attributes is not None]
    headings = dict.fromkeys(name for table, _ in reversed(tables) for name in table.column_names)
    columns = {
        name: first_known([(table[name], at) for table, at in tables if name in table.column_names])
        for name in headings
    }
    names = first_known([(each.names, at) for each, at in sources if each.names is not None])
    return replace(nodes, names=names, attributes=pa.table(columns) if columns else None)
