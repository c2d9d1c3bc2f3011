"""ForceAtlas2 (Jacomy et al. 2014) for pictures of up to a few thousand nodes, with a warm start."""

import math

import numpy as np

from explorer.runtime.jit import kernel

SPACING = 30.0  # the least distance between nodes, in the units of the layout
BETWEEN_GROUPS = 0.25  # an edge's pull, beside one inside a group
_PULL_A_MASS = 2.5
_HOLD = 25  # times gravity, towards a node's place in the map before
_WIDE = 1.7  # gravity is this much stronger upright, as screens and pages are wide


@kernel
def _relax(
    xy: np.ndarray,
    edges: np.ndarray,
    weights: np.ndarray,
    mass: np.ndarray,
    anchors: np.ndarray,
    hold: np.ndarray,
    rounds: int,
) -> None:
    """Move `xy` along the forces: repulsion by `mass`, the edges' pull, gravity, and `hold` towards `anchors`.

    As in the paper, a node slows down when its force swings from round to round.
    """
    n = len(xy)
    x, y = xy[:, 0], xy[:, 1]
    force, before, swing = np.zeros((n, 2)), np.zeros((n, 2)), np.zeros(n)
    speed = 0.05
    for _ in range(rounds):
        for i in range(n):
            fx = fy = 0.0
            for j in range(n):
                dx, dy = x[i] - x[j], y[i] - y[j]
                push = mass[j] / (dx * dx + dy * dy + 1e-6)
                fx, fy = fx + dx * push, fy + dy * push
            force[i, 0] = mass[i] * (fx - x[i] + hold[i] * (anchors[i, 0] - x[i]))
            force[i, 1] = mass[i] * (fy - _WIDE * y[i] + hold[i] * (anchors[i, 1] - y[i]))
        for at in range(len(edges)):
            i, j = edges[at, 0], edges[at, 1]
            fx, fy = weights[at] * (x[j] - x[i]), weights[at] * (y[j] - y[i])
            force[i, 0], force[i, 1] = force[i, 0] + fx, force[i, 1] + fy
            force[j, 0], force[j, 1] = force[j, 0] - fx, force[j, 1] - fy
        all_swing = all_traction = 0.0
        for i in range(n):
            swing[i] = math.hypot(force[i, 0] - before[i, 0], force[i, 1] - before[i, 1])
            all_swing += mass[i] * swing[i]
            all_traction += mass[i] * math.hypot(force[i, 0] + before[i, 0], force[i, 1] + before[i, 1]) / 2
        speed = min(0.3 * all_traction / (all_swing + 1e-9), 1.5 * speed, 1.0)
        for i in range(n):
            step = speed / (1 + math.sqrt(speed * swing[i])) / mass[i]
            step = min(step, 2 / (math.hypot(force[i, 0], force[i, 1]) + 1e-9))
            x[i], y[i] = x[i] + step * force[i, 0], y[i] + step * force[i, 1]
        force, before = before, force


@kernel
def _separate(xy: np.ndarray, spacing: float) -> None:
    """Push apart any two nodes that are nearer than `spacing`, until hardly any are."""
    for _ in range(60):
        worst = 0.0
        for i in range(len(xy)):
            for j in range(i):
                dx, dy = xy[i, 0] - xy[j, 0], xy[i, 1] - xy[j, 1]
                if dx * dx + dy * dy < spacing * spacing:
                    distance = np.sqrt(dx * dx + dy * dy) + 1e-9
                    shift = 0.55 * (spacing - distance) / distance
                    xy[i, 0], xy[i, 1] = xy[i, 0] + shift * dx, xy[i, 1] + shift * dy
                    xy[j, 0], xy[j, 1] = xy[j, 0] - shift * dx, xy[j, 1] - shift * dy
                    worst = max(worst, spacing - distance)
        if worst < 0.05 * spacing:
            return


def separated(xy: np.ndarray, spacing: float) -> np.ndarray:
    """A copy in which hardly any two nodes are nearer than `spacing`."""
    xy = np.array(xy, float, order="C")
    _separate(xy, spacing)
    return xy


def force_atlas(
    edges: np.ndarray, weights: np.ndarray, groups: np.ndarray, known: np.ndarray | None = None, random_state: int = 0
) -> np.ndarray:
    """Positions for the nodes of `groups`. Those with a place in `known` (NaN elsewhere) are held near it.

    This is the strong-gravity variant, which keeps separate components in view. Edges inside a group pull harder.
    """
    n = len(groups)
    random = np.random.default_rng(random_state)
    mass = 1 + np.sqrt(np.bincount(edges.ravel(), minlength=n))
    pull = weights * np.where(groups[edges[:, 0]] == groups[edges[:, 1]], 1.0, BETWEEN_GROUPS)
    pull = pull * _PULL_A_MASS * mass.sum() / max(pull.sum(), 1e-12)
    # The forces balance at a radius near sqrt(total mass); this scale gives each node about the same room.
    scale = 1.9 * SPACING * np.sqrt(max(n, 0.6 * n + 20) / mass.sum())
    placed = np.zeros(n, bool) if known is None else ~np.isnan(known[:, 0])
    angles = 2 * np.pi * groups / (groups.max(initial=0) + 1)
    xy = np.sqrt(mass.sum()) * (
        0.5 * np.column_stack([np.cos(angles), np.sin(angles)]) + 0.1 * random.normal(size=(n, 2))
    )
    if known is not None and placed.any():
        xy[placed] = known[placed] / scale
        _start_beside_neighbours(xy, placed, edges, pull, random)
    rounds = 80 if placed.mean() > 0.7 or n > 600 else 200
    _relax(xy, edges.astype(np.int64), pull, mass, xy.copy(), placed * _HOLD * placed.mean() ** 2, rounds)
    xy *= scale
    _separate(xy, SPACING)
    return xy


def _start_beside_neighbours(
    xy: np.ndarray, placed: np.ndarray, edges: np.ndarray, pull: np.ndarray, random: np.random.Generator
) -> None:
    ends, others = np.concatenate([edges, edges[:, ::-1]]).T
    weights = np.tile(pull, 2) * placed[others]
    total = np.bincount(ends, weights, len(xy))
    new = ~placed & (total > 0)
    for axis in (0, 1):
        xy[new, axis] = np.bincount(ends, weights * xy[others, axis], len(xy))[new] / total[new]
    xy[new] += 0.3 * random.normal(size=(int(new.sum()), 2))


def tangle(xy: np.ndarray, groups: np.ndarray) -> tuple[float, float]:
    """The share of each node's nearest others that are of another group, and its distance inside over outside."""
    at = np.arange(0, len(xy), len(xy) // 300 + 1)
    distances, is_same = np.hypot(*(xy[at, None] - xy).T).T, groups[at, None] == groups
    if is_same.all() or len(xy) < 8:
        return 0.0, 0.0
    nearest = np.argpartition(distances, 5, axis=1)[:, :6]
    return 1 - float(np.take_along_axis(is_same, nearest, 1).mean()), distances[is_same].mean() / distances[
        ~is_same
    ].mean()


def is_as_clear(warm: np.ndarray, fresh: np.ndarray, groups: np.ndarray) -> bool:
    """Within what two fresh layouts differ by."""
    (warm_strangers, warm_spread), (fresh_strangers, fresh_spread) = tangle(warm, groups), tangle(fresh, groups)
    return warm_strangers <= fresh_strangers + 0.015 and warm_spread <= 1.1 * fresh_spread


def turned_towards(xy: np.ndarray, known: np.ndarray) -> np.ndarray:
    """The mirror image that lies nearest to the known places. Any other turn would waste a wide screen."""
    placed = ~np.isnan(known[:, 0])
    return xy * np.where((xy[placed] * known[placed]).sum(axis=0) < 0, -1, 1)
