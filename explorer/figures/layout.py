"""Making a map from grouped nodes, and placing its nodes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from explorer.errors import InputError, check_count
from explorer.figures.edge_sums import node_sums
from explorer.figures.force_atlas import force_atlas, is_as_clear, turned_towards
from explorer.figures.grouping import find_groups
from explorer.figures.map_data import MapData
from explorer.figures.naming import name_groups
from explorer.figures.overriding import with_overrides
from explorer.figures.style import earlier_positions, inherited_styles, scaled_sizes
from explorer.figures.tethers import tethers
from explorer.figures.thinning import strongest
from explorer.graph.nodes import Nodes
from explorer.runtime import progress
from explorer.runtime.arrays import frozen

MOST_NODES = 12_000
_CROWDED = 400  # nodes, from which the smallest would be specks on a screen
_PULLING_EDGES = 8  # of each node. With all its weak edges too, the layout is one ball.


def check_drawable(count: int) -> None:
    """Refuse a map of more accounts than anyone could read."""
    if count > MOST_NODES:
        raise InputError(f"A map of {count:,} accounts cannot be read; the limit is {MOST_NODES:,}. Ask for fewer.")


def _seeds_of_ranking(columns: Mapping[str, np.ndarray]) -> np.ndarray | None:
    """Which nodes are seeds, if the others stand in the order in which those led to them."""
    return columns["seed"] if "closest_seed" in columns else None


def place_nodes(
    edges: np.ndarray,
    weights: np.ndarray,
    groups: np.ndarray,
    known: np.ndarray | None,
    random_state: int,
    is_seed: np.ndarray | None = None,
) -> np.ndarray:
    """Near the `known` places, unless that leaves the groups more tangled than starting again would."""
    if len(groups) > _CROWDED:
        progress.announce("Laying the map out")
    pulling = strongest(edges, weights, _PULLING_EDGES)
    springs = [(edges[pulling], weights[pulling])]
    if is_seed is not None:
        strength = node_sums(*springs[0], len(groups))
        springs.append(tethers(edges, weights, strength, groups, is_seed))
    edges, weights = (np.concatenate(each) for each in zip(*springs, strict=True))
    if known is None or np.isnan(known[:, 0]).all():
        return force_atlas(edges, weights, groups, None, random_state)
    warm, fresh = (force_atlas(edges, weights, groups, start, random_state) for start in (known, None))
    return warm if is_as_clear(warm, fresh, groups) else turned_towards(fresh, known)


def _strength_name(weights: np.ndarray, edge_meaning: str | None) -> str:
    """What the weights at a node add up to. Real links, which have no `edge_meaning`, weigh by shared neighbours."""
    if (weights == 1).all():
        return "lines that meet there"
    return "links here, weighted by shared neighbours" if edge_meaning == "" else "total similarity to the rest"


def lay_out(
    nodes: Nodes,
    rows: np.ndarray,
    edges: np.ndarray,
    weights: np.ndarray,
    groups: np.ndarray,
    *,
    method: str,
    group_names: Sequence[str] | None = None,
    styles: Sequence[int] | None = None,
    columns: Mapping[str, np.ndarray] | None = None,
    positions: np.ndarray | None = None,
    previous: MapData | None = None,
    random_state: int = 0,
    **more: Any,
) -> MapData:
    """Place, size, name and colour grouped nodes, keeping to `previous` where they were in it."""
    check_drawable(len(rows))
    strength = node_sums(edges, weights, len(rows))
    earlier = earlier_positions(nodes, rows, previous)
    if positions is None:
        known = None if previous is None else np.where(earlier[:, None] >= 0, previous.positions[earlier], np.nan)
        positions = place_nodes(edges, weights, groups, known, random_state, _seeds_of_ranking(columns or {}))
    if group_names is None:
        standing = node_sums(edges, weights, len(rows), within=groups)
        # A seed leads its group only if it is typical of it.
        is_typical = standing >= (np.bincount(groups, standing) / np.bincount(groups))[groups]
        leads = (columns or {}).get("seed", False) & is_typical
        group_names = name_groups(
            nodes, rows, groups, np.where(leads, np.inf, standing * np.log(2 + nodes.popularity[rows]))
        )
    if styles is None:
        styles = inherited_styles(groups, earlier, previous)
    placing = {
        "group": groups,
        "group_name": np.array(group_names, object)[groups],
        "x": positions[:, 0],
        "y": positions[:, 1],
    }
    picture = MapData(
        nodes=nodes,
        rows=rows,
        method=method,
        columns={**(columns or {}), **placing},
        edges=frozen(edges),
        weights=frozen(weights),
        group_names=tuple(group_names),
        styles=tuple(styles),
        sizes=scaled_sizes(np.log1p(strength)),
        size_name=_strength_name(weights, more.get("edge_meaning")),
        size_values=frozen(strength),
        diameter_range=MapData.diameter_range if len(rows) <= _CROWDED else (21, 29),
        **more,
    )
    return picture if previous is None else with_overrides(picture, previous.overrides)


def with_layout(picture: MapData, places: np.ndarray) -> MapData:
    """With every node in a new place."""
    return replace(picture, columns={**picture.columns, "x": places[:, 0], "y": places[:, 1]})


def laid_out_again(picture: MapData, random_state: int = 0) -> MapData:
    random_state = check_count("random_state", random_state, 0)
    places = place_nodes(
        picture.edges, picture.weights, picture.groups, None, random_state, _seeds_of_ranking(picture.columns)
    )
    moved = {
        account: place for account, place in picture.overrides.positions.items() if account not in picture.references
    }
    scale = picture.diameter_range[1] / MapData.diameter_range[1] if picture.group_sizes else 1
    return with_layout(replace(picture, overrides=replace(picture.overrides, positions=moved)), places * scale)


def inside_group(picture: MapData, group: int) -> MapData:
    members = np.flatnonzero(picture.groups == picture.check_group(group))
    inside = np.isin(picture.edges, members).all(axis=1)
    edges, weights = np.searchsorted(members, picture.edges[inside]), picture.weights[inside]
    grouping, random_state = picture.parameters.get("grouping", "walktrap"), picture.parameters.get("random_state", 0)
    return lay_out(
        picture.nodes,
        picture.rows[members],
        edges,
        weights,
        find_groups(len(members), edges, weights, grouping, random_state),
        method=picture.method,
        columns={name: values[members] for name, values in picture.columns.items()},
        random_state=random_state,
        parameters=picture.parameters,
        edge_threshold=picture.edge_threshold,
        graph=picture.graph,
        edge_meaning=picture.edge_meaning,
        shows_links=picture.shows_links,
        colored_by=picture.colored_by,
        data_name=picture.data_name,
        evidence=picture.evidence,
        reasons=picture.reasons,
        title=f"Inside {picture.group_names[group]}",
    )
