"""ForceAtlas2 (Jacomy et al. 2014) for pictures of up to ten thousand nodes or so, with a warm start."""

import math
from functools import partial

import numpy as np

from explorer.runtime import progress
from explorer.runtime.jit import kernel
from explorer.runtime.threads import split_range

SPACING = 30.0  # the least distance between nodes, in the units of the layout
BETWEEN_GROUPS = 0.25  # an edge's pull, beside one inside a group
_PULL_A_MASS = 2.5
_HOLD = 25  # times gravity, towards a node's place in the map before
_WIDE = 1.7  # gravity is this much stronger upright, as screens and pages are wide
_MANY = 600  # nodes. More get fewer rounds, in single precision, which is twice as quick
_BLOCK, _GLANCE, _WORTH_A_THREAD = 256, 128, 300  # nodes


def _relax(
    xy: np.ndarray,
    edges: np.ndarray,
    weights: np.ndarray,
    mass: np.ndarray,
    anchors: np.ndarray,
    hold: np.ndarray,
    rounds: int,
) -> None:
    """Move `xy` along the forces: repulsion by `mass`, the edges' pull, gravity, and `hold` towards `anchors`."""
    precision = np.float64 if len(xy) <= _MANY else np.float32
    bodies, pushes = np.empty((3, len(xy)), precision), np.empty((2, len(xy)), precision)
    bodies[2], softening, speed = mass, precision(1e-6), 0.05
    force, before = np.zeros_like(xy), np.zeros_like(xy)
    for _ in range(rounds):
        if len(xy) > 5 * _MANY:
            progress.announce("Laying the map out")  # a chance to cancel
        bodies[:2] = xy.T
        split_range(partial(_repel, bodies, softening, pushes), len(xy), smallest=_WORTH_A_THREAD)
        speed = _move(xy, pushes.astype(float), edges, weights, mass, anchors, hold, force, before, speed)
        force, before = before, force


@kernel
def _repel(bodies: np.ndarray, softening: np.floating, pushes: np.ndarray, first: int, last: int) -> None:
    """The push of all nodes on these. `bodies` has the rows x, y and mass.

    The inner loop runs over the nodes that are pushed, so that the processor does several at once while each sum
    keeps its order, and so its rounding, on any machine.
    """
    for start in range(first, last, _BLOCK):
        own = slice(start, min(start + _BLOCK, last))
        x, y = bodies[0, own].copy(), bodies[1, own].copy()
        push_x, push_y = np.zeros_like(x), np.zeros_like(y)
        for j in range(bodies.shape[1]):
            other_x, other_y, other_mass = bodies[0, j], bodies[1, j], bodies[2, j]
            for i in range(len(x)):
                dx, dy = x[i] - other_x, y[i] - other_y
                push = other_mass / (dx * dx + dy * dy + softening)
                push_x[i] += dx * push
                push_y[i] += dy * push
        for i in range(len(x)):
            pushes[0, start + i], pushes[1, start + i] = push_x[i], push_y[i]


@kernel
def _move(
    xy: np.ndarray,
    pushes: np.ndarray,
    edges: np.ndarray,
    weights: np.ndarray,
    mass: np.ndarray,
    anchors: np.ndarray,
    hold: np.ndarray,
    force: np.ndarray,
    before: np.ndarray,
    speed: float,
) -> float:
    """One round, which gives the next one's speed. As in the paper, a node slows down when its force swings."""
    n = len(xy)
    x, y, swing = xy[:, 0], xy[:, 1], np.empty(n)
    for i in range(n):
        force[i, 0] = mass[i] * (pushes[0, i] - x[i] + hold[i] * (anchors[i, 0] - x[i]))
        force[i, 1] = mass[i] * (pushes[1, i] - _WIDE * y[i] + hold[i] * (anchors[i, 1] - y[i]))
    for at in range(len(edges)):
        u, v = np.uint64(edges[at, 0]), np.uint64(edges[at, 1])
        fx, fy = weights[at] * (x[v] - x[u]), weights[at] * (y[v] - y[u])
        force[u, 0], force[u, 1] = force[u, 0] + fx, force[u, 1] + fy
        force[v, 0], force[v, 1] = force[v, 0] - fx, force[v, 1] - fy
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
    return speed


@kernel
def _separate(xy: np.ndarray, spacing: float) -> None:
    """Push apart any two nodes that are nearer than `spacing`, until hardly any are."""
    x, y = xy[:, 0].copy(), xy[:, 1].copy()
    for _ in range(60):
        worst = 0.0
        for i in range(len(x)):
            for start in range(0, i, _GLANCE):
                stop, near = min(start + _GLANCE, i), 0
                for j in range(np.uint64(start), np.uint64(stop)):  # done several at once, and mostly finds none
                    near += (x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2 < spacing * spacing
                for k in range(start, stop if near else start):
                    dx, dy = x[i] - x[k], y[i] - y[k]
                    if dx * dx + dy * dy < spacing * spacing:
                        distance = np.sqrt(dx * dx + dy * dy) + 1e-9
                        shift = 0.55 * (spacing - distance) / distance
                        x[i], y[i] = x[i] + shift * dx, y[i] + shift * dy
                        x[k], y[k] = x[k] - shift * dx, y[k] - shift * dy
                        worst = max(worst, spacing - distance)
        if worst < 0.05 * spacing:
            break
    for i in range(len(x)):
        xy[i, 0], xy[i, 1] = x[i], y[i]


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
    rounds = 80 if placed.mean() > 0.7 or n > _MANY else 200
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
