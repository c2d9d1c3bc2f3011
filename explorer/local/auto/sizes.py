"""Where along a ranking the community ends: the features by which each size is judged."""

import numpy as np

from explorer.local.auto.fitted import Features
from explorer.local.auto.nearness import Nearness
from explorer.local.auto.ranking import Ranked
from explorer.local.auto.region import TINY, Region
from explorer.runtime.jit import kernel

_EVERY_SIZE_TO = 60  # beyond this, one size is tried in each step of `_STEP`
_STEP = 1.04
_LOOK_AROUND = (0.5, 0.8, 1.25, 2.0)  # a curve at a size is compared with itself at these multiples of it


def size_features(region: Region, nearness: Nearness, ranked: Ranked, order: np.ndarray) -> tuple[np.ndarray, Features]:
    """The sizes worth trying, and their features."""
    n, counts, n_seeds = len(order), np.arange(1, len(order) + 1), region.n_seeds
    place, back = np.full(len(region.rows), n), np.zeros((3, n))
    place[order] = counts - 1
    _ties_back(region, order, place, back)
    plain_back, close_back, share_back = back
    plain, close = region.plain_strength[order].astype(float), region.close_strength[order].astype(float)
    close_cut = _normalised_cut(close_back, close, region.close_total)
    usual_weight = region.plain.mean() + TINY if len(region.plain) else 1
    inside_degree = (2 * plain_back.cumsum() / usual_weight + 0.5) / counts
    sizes = _sizes_to_try(close_cut, n_seeds)
    at = sizes - 1

    # These describe each prefix of the order.
    cuts = {
        "plain cut": _normalised_cut(plain_back, plain, region.plain_total),
        "close cut": close_cut,
        "log close cut": np.log(close_cut + 0.02),
    }
    curves = cuts | {"mean share of ties inside": share_back.cumsum() / counts}
    # These describe each node of it.
    ties_back = {"plain ties back": plain_back / (plain + TINY), "close ties back": close_back / (close + TINY)}
    of_nodes = ties_back | {
        "log degree": np.log(region.degrees[order] + 1),
        "log close walk": _log_share_of_highest(nearness.values["close walk"][order]),
        "log likeness": _log_share_of_highest(nearness.values["likeness"][order]),
        "score": ranked.scores[order],
    }
    triangle_share = np.log(close.cumsum() / (plain.cumsum() + TINY) + 1e-3)
    in_core = nearness.core[order].cumsum() - n_seeds
    f1_with_core = 2 * in_core[at] / np.maximum(sizes - n_seeds + in_core[-1], 1)
    return sizes, {
        **{name: curve[at] for name, curve in curves.items()},
        # The inside degree counts only by its changes: by its value, the model would tell one graph from another.
        **_changes(curves | {"log inside degree": np.log(inside_degree)}, sizes, n_seeds),
        **_depths(cuts, at),
        **_steps(of_nodes, sizes, n_seeds, also_before=tuple(ties_back)),
        "log size": np.log(sizes),
        "one over the accounts added": 1 / (sizes - n_seeds + 1),
        "root share of all ties": np.sqrt(plain.cumsum()[at] / (region.plain_total + TINY)),
        "density": np.minimum(inside_degree[at] / np.maximum(sizes - 1, 1), 1),
        "is the whole region": sizes == n,
        "log triangle share, less the region's": triangle_share[at] - triangle_share[-1],
        "F1 with the core": f1_with_core,
        "is nearly the core": f1_with_core**8,
        "is near a dense core": f1_with_core**2 * nearness.core_density,
        "log share of sizes it stands for": np.log(np.gradient(sizes) / sizes) if len(sizes) > 1 else np.zeros(1),
        **_seed_features(region, ranked, sizes),
        **region.query_features(len(sizes)),
    }


def _log_share_of_highest(values: np.ndarray) -> np.ndarray:
    return np.log(values / (values.max() + TINY) + 1e-3)


@kernel
def _ties_back(region: Region, order: np.ndarray, place: np.ndarray, back: np.ndarray) -> None:
    """For each place in the order, its ties to earlier places: plain, close, and as shares of both ends' plain ties."""
    per_strength = 1 / (region.plain_strength + TINY)
    for position in range(len(order)):
        node = order[position]
        plain = close = others_share = 0.0
        for at in range(region.indptr[node], region.indptr[node + 1]):
            other = np.uint32(region.indices[np.uint64(at)])
            is_earlier = np.float32(place[other] < position)
            plain += is_earlier * region.plain[np.uint64(at)]
            close += is_earlier * region.close[np.uint64(at)]
            others_share += is_earlier * region.plain[np.uint64(at)] * per_strength[other]
        back[0, position], back[1, position] = plain, close
        back[2, position] = plain * per_strength[node] + others_share


def _normalised_cut(back: np.ndarray, strength: np.ndarray, total: float) -> np.ndarray:
    """For each prefix, the ties that leave it over those that would by chance. 0 for a whole component."""
    volume = strength.cumsum()
    cut, rest = np.maximum(volume - 2 * back.cumsum(), 0), np.maximum(1 - volume / (total + TINY), 0)
    return np.where(rest > 1e-4, np.minimum(cut / (volume * rest + TINY), 1.2), 1.0)


def _sizes_to_try(cut: np.ndarray, n_seeds: int) -> np.ndarray:
    """Every small size, then the size of least cut in each step, and the whole order."""
    n, first_step = len(cut), n_seeds + _EVERY_SIZE_TO
    small = np.arange(min(n_seeds + 1, n), min(first_step, n) + 1)
    if n <= first_step:
        return small
    steps = (np.log(np.arange(first_step, n) / first_step) / np.log(_STEP)).astype(int)
    starts = np.flatnonzero(np.diff(steps, prepend=-1))
    lowest = np.flatnonzero(cut[first_step:] == np.minimum.reduceat(cut[first_step:], starts)[steps])
    lowest = lowest[np.diff(steps[lowest], prepend=-1) > 0]
    return np.unique(np.concatenate([small, first_step + lowest + 1, [n]]))


def _changes(curves: Features, sizes: np.ndarray, n_seeds: int) -> Features:
    """How much higher the curves are at nearby sizes."""
    step, values = np.maximum(sizes // 15, 1), np.array(list(curves.values()))
    nearby = {"a step back": sizes - step, "a step on": sizes + step}
    nearby |= {f"at {factor}x": np.round(sizes * factor).astype(int) for factor in _LOOK_AROUND}
    features: Features = {}
    for where, other in nearby.items():
        rises = values[:, np.clip(other, n_seeds, values.shape[1]) - 1] - values[:, sizes - 1]
        features |= {f"{name}: rise {where}": rise for name, rise in zip(curves, rises, strict=True)}
    return features


def _depths(curves: Features, at: np.ndarray) -> Features:
    lowest = {name: np.minimum.accumulate(curve[at]) for name, curve in curves.items()}
    return {
        **{f"{name}: above its lowest so far": curve[at] - lowest[name] for name, curve in curves.items()},
        **{f"{name}: above its lowest": curve[at] - lowest[name][-1] for name, curve in curves.items()},
    }


def _steps(of_nodes: Features, sizes: np.ndarray, n_seeds: int, also_before: tuple[str, ...]) -> Features:
    """How the nodes just after each size differ from those just before it, over a short and a long reach."""
    values = np.array(list(of_nodes.values()))
    sums = np.concatenate([np.zeros((len(values), 1)), values.cumsum(axis=1)], axis=1)
    n = values.shape[1]
    features: Features = {}
    for length, reach in (("short", np.maximum(sizes // 15, 1)), ("long", np.maximum(sizes // 3, 2))):
        first, last = np.maximum(sizes - reach, np.minimum(n_seeds, sizes - 1)), np.minimum(sizes + reach, n)
        before = (sums[:, sizes] - sums[:, first]) / (sizes - first)
        after = (sums[:, last] - sums[:, sizes]) / np.maximum(last - sizes, 1)
        steps = np.where(last > sizes, np.clip(after - before, -3, 3), 0)
        features |= {f"{name}: {length} step": step for name, step in zip(of_nodes, steps, strict=True)}
        means = dict(zip(of_nodes, before, strict=True))
        features |= {f"{name}: {length} mean before": means[name] for name in also_before}
    return features


def _seed_features(region: Region, ranked: Ranked, sizes: np.ndarray) -> Features:
    """How well each size explains where the seeds rank, if a member's chance falls around it sharply, or slowly."""
    seeds = ranked.levels[: region.n_seeds if region.n_seeds > 1 else 0, None]
    level, features = np.log(sizes + 0.5).astype(np.float32), {}
    for border, sharpness, slip in (("sharp", 8.0, 0.05), ("soft", 2.0, 0.03)):
        chance = slip + (1 - 2 * slip) * (1 + np.tanh(sharpness * (level - seeds) / 2)) / 2
        fit = np.log(chance).sum(axis=0)
        features[f"log likelihood of the seeds, {border} border"] = np.maximum(fit - fit.max(), -15)
        features[f"share of the seeds that fit, {border} border"] = chance.sum(axis=0) / max(len(seeds), 1)
    # Seeds that were drawn at random are likelier to come from a small set.
    features["log size, less the seeds' mean rank"] = np.clip(level - (seeds.mean() if len(seeds) else level), -3, 4)
    return features
