"""A ranking split into bands, from which a spot check draws."""

from typing import NamedTuple

import numpy as np

_INSIDE_ENDS = (0.4, 0.75, 1)  # as shares of the list without its seeds
_OUTSIDE_ENDS = (1.25, 1.5, 2, 3, 4, 6, 9, 16, 32, 64)  # as multiples of the list
_FADING = 0.25  # far bands get fewer draws for each doubling of rank, as few there belong
# Of 40 answers 26 go inside, which is the fewest whose exact interval is always narrower than 0.35.
_INSIDE_SHARE = 0.65


class Bands(NamedTuple):
    """After the seeds come bands of these `sizes`. The first `n_inside` make up the list; the last may be unranked."""

    n_seeds: int
    n_inside: int
    sizes: tuple[int, ...]

    @property
    def inside(self) -> int:
        """How many accounts of the list are not seeds."""
        return sum(self.sizes[: self.n_inside])

    @property
    def edges(self) -> np.ndarray:
        """How many accounts come before each band, seeds included, and then how many there are in all."""
        return self.n_seeds + np.cumsum([0, *self.sizes])


def depth_for(size_of_list: int) -> int:
    """How far the ranking is followed. Beyond that, all accounts form one band."""
    return _OUTSIDE_ENDS[-1] * size_of_list


def bands_of(n_seeds: int, size_of_list: int, ranked: int, everyone: int) -> Bands:
    inside = np.unique(np.ceil(np.array([0, *_INSIDE_ENDS]) * (size_of_list - n_seeds))) + n_seeds
    outside = np.minimum(np.ceil(np.array(_OUTSIDE_ENDS) * size_of_list), ranked)
    edges = np.unique([*inside, *outside, ranked, everyone]).astype(np.int64)
    return Bands(n_seeds, len(inside) - 1, tuple(np.diff(edges).tolist()))


def draw_places(bands: Bands, size: int, random: np.random.Generator) -> np.ndarray:
    """Places in the ranking, in random order: evenly from the list, and outside it most densely near its end."""
    edges, room = bands.edges[bands.n_inside :], np.array(bands.sizes[bands.n_inside :], np.int64)
    from_inside = min(bands.inside, max(round(_INSIDE_SHARE * size), size - int(room.sum())))
    places = [bands.n_seeds + random.choice(bands.inside, from_inside, replace=False)]
    counts = _shared_out(min(size - from_inside, int(room.sum())), -np.diff(edges**-_FADING), room)
    for start, width, count in zip(edges[:-1], room, counts, strict=True):
        places.append(start + random.choice(width, count, replace=False))
    return random.permutation(np.concatenate(places))


def _shared_out(total: int, weights: np.ndarray, room: np.ndarray) -> np.ndarray:
    """Whole numbers about in proportion to `weights` (Sainte-Laguë's rule), none larger than its `room`."""
    counts = np.zeros(len(room), np.int64)
    for _ in range(total):
        counts[np.where(counts < room, weights / (counts + 0.5), -1).argmax()] += 1
    return counts
