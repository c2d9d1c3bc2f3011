"""The outline of a group on a map. It goes around the group's own members, and around nobody else."""

import numpy as np
from contourpy import contour_generator
from matplotlib.path import Path
from scipy.ndimage import distance_transform_edt, gaussian_filter
from scipy.spatial import KDTree

_MOST_CELLS = 160  # along the longer side of a group
_BRIDGED = 2.5  # gaps are closed up to about twice this many times the usual distance between members


def outline(xy: np.ndarray, is_own: np.ndarray, pad: float) -> Path:
    """`pad` is how far it keeps from a member's middle, where no other node is near."""
    own, tree = xy[is_own], KDTree(xy[is_own])
    spacing = float(np.quantile(tree.query(own, 2)[0][:, 1], 0.75)) if len(own) > 1 else 0.0
    swell = pad + _BRIDGED * spacing
    low, high = own.min(axis=0) - swell - pad, own.max(axis=0) + swell + pad
    cell = float((high - low).max()) / _MOST_CELLS
    across, down = (np.arange(start, stop + cell, cell) for start, stop in zip(low, high, strict=True))
    grid = np.stack(np.meshgrid(across, down), axis=-1)
    to_own = tree.query(grid)[0]
    # Swollen and then shrunk again, the members run together into one shape.
    depth = gaussian_filter(distance_transform_edt(to_own <= swell) * cell - (swell - pad), 1.5)
    depth = np.maximum(depth, pad - to_own)
    if not is_own.all():
        to_others = KDTree(xy[~is_own]).query(grid)[0]
        depth = np.minimum(depth, 0.8 * to_others - to_own)
    rings = contour_generator(across, down, depth, line_type="Separate").lines(0.0)
    return Path.make_compound_path(*(Path(np.asarray(ring), closed=True) for ring in rings))
