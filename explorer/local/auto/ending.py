"""Where along a ranking the community ends: the features by which each size is judged."""

import numpy as np

from explorer.local.auto.evidence import Evidence
from explorer.local.auto.ranking import Ranked
from explorer.local.auto.region import TINY, Region
from explorer.runtime.jit import kernel

_EVERY_SIZE_TO = 60  # beyond this, one size is tried in each step of `_STEP`
_STEP = 1.04
_LOOK_AROUND = (0.5, 0.8, 1.25, 2.0)  # a curve at a size is compared with itself at these multiples of it


def size_features(
    region: Region, evidence: Evidence, ranked: Ranked, order: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The sizes worth trying, and a column of features for each."""
    n, counts, n_seeds = len(order), np.arange(1, len(order) + 1), region.n_seeds
    place, back = np.full(len(region.rows), n), np.zeros((3, n))
    place[order] = counts - 1
    _ties_back(region, order, place, back)
    plain_back, close_back, loyalty = back
    plain, close = region.plain_strength[order].astype(float), region.close_strength[order].astype(float)
    plain_cut = _normalised_cut(plain_back, plain, region.plain_total)
    close_cut = _normalised_cut(close_back, close, region.close_total)
    usual_weight = region.plain.mean() + TINY if len(region.plain) else 1
    inside_degree = (2 * plain_back.cumsum() / usual_weight + 0.5) / counts
    sizes = _sizes_to_try(close_cut, n_seeds)
    at = sizes - 1

    # Curves describe each prefix of the order, and singles each node of it.
    cuts = [plain_cut, close_cut, np.log(close_cut + 0.02)]
    curves = np.array([*cuts, loyalty.cumsum() / counts, np.log(inside_degree)])
    close_walk, _, likeness = evidence.nearness[:, order]
    singles = [
        plain_back / (plain + TINY),
        close_back / (close + TINY),
        np.log(region.degrees[order] + 1),
        *(np.log(nearness / (nearness.max() + TINY) + 1e-3) for nearness in (close_walk, likeness)),
        ranked.scores[order],
    ]
    clannish = np.log(close.cumsum() / (plain.cumsum() + TINY) + 1e-3)
    in_core = evidence.core[order].cumsum() - n_seeds
    like_core = 2 * in_core[at] / np.maximum(sizes - n_seeds + in_core[-1], 1)
    shape = [
        np.log(sizes),
        1 / (sizes - n_seeds + 1),
        np.sqrt(plain.cumsum()[at] / (region.plain_total + TINY)),
        np.minimum(inside_degree[at] / np.maximum(sizes - 1, 1), 1),  # density
        sizes == n,
        clannish[at] - clannish[-1],
        like_core,
        like_core**8,
        like_core**2 * evidence.core_density,
        np.log(np.gradient(sizes) / sizes) if len(sizes) > 1 else np.zeros(1),  # how many sizes this one stands for
    ]
    features = [
        curves[:-1, at],  # not the inside degree itself, by which the network would tell one graph from another
        *_changes(curves, sizes, n_seeds),
        *_depths(np.array(cuts), at),
        *_steps(np.array(singles), sizes, n_seeds),
        np.array(shape),
        _label_features(region, ranked, sizes),
    ]
    return sizes, np.concatenate(features, dtype=np.float32)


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


def _changes(curves: np.ndarray, sizes: np.ndarray, n_seeds: int) -> list[np.ndarray]:
    """How much higher the curves are at nearby sizes."""
    step = np.maximum(sizes // 15, 1)
    nearby = [sizes - step, sizes + step, *(np.round(sizes * factor).astype(int) for factor in _LOOK_AROUND)]
    return [curves[:, np.clip(other, n_seeds, curves.shape[1]) - 1] - curves[:, sizes - 1] for other in nearby]


def _depths(curves: np.ndarray, at: np.ndarray) -> list[np.ndarray]:
    """How far the curves are above their lowest so far, and their lowest anywhere."""
    lowest = np.minimum.accumulate(curves[:, at], axis=1)
    return [curves[:, at] - lowest, curves[:, at] - lowest[:, -1:]]


def _steps(values: np.ndarray, sizes: np.ndarray, n_seeds: int) -> list[np.ndarray]:
    """How the nodes just after each size differ from those just before it, over a short and a long reach."""
    sums = np.concatenate([np.zeros((len(values), 1)), values.cumsum(axis=1)], axis=1)
    n, steps = values.shape[1], []
    for reach in (np.maximum(sizes // 15, 1), np.maximum(sizes // 3, 2)):
        first, last = np.maximum(sizes - reach, np.minimum(n_seeds, sizes - 1)), np.minimum(sizes + reach, n)
        before = (sums[:, sizes] - sums[:, first]) / (sizes - first)
        after = (sums[:, last] - sums[:, sizes]) / np.maximum(last - sizes, 1)
        steps += [np.where(last > sizes, np.clip(after - before, -3, 3), 0), before[:2]]
    return steps


def _label_features(region: Region, ranked: Ranked, sizes: np.ndarray) -> np.ndarray:
    """How well each size explains the labels, if a member's chance falls around it sharply, or slowly."""
    yes = ranked.levels[: region.n_seeds if region.n_seeds > 1 else 0, None]
    no = ranked.levels[region.n_seeds : region.n_labelled, None]
    level, features = np.log(sizes + 0.5).astype(np.float32), []
    for sharpness, slip in ((8.0, 0.05), (2.0, 0.03)):
        both = np.zeros(len(sizes))
        for margins in (level - yes, no - level):
            chance = slip + (1 - 2 * slip) * (1 + np.tanh(sharpness * margins / 2)) / 2
            fit = np.log(chance).sum(axis=0)
            fit = np.maximum(fit - fit.max(), -15)
            features += [fit, chance.sum(axis=0) / max(len(margins), 1)]
            both += fit
        features.append(both - both.max())
    # Seeds that were drawn at random are likelier to come from a small set.
    span = level - (yes.mean() if len(yes) else level)
    features += [np.clip(span, -3, 4), np.clip(level - (np.median(no) if len(no) else level), -3, 3)]
    return np.concatenate([features, region.context(len(sizes))])
