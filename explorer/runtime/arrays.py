"""Arrays as kernels want them."""

import numpy as np


def frozen(array: np.ndarray) -> np.ndarray:
    """A read-only view. Kernels always get read-only inputs, so that each is compiled for one type only."""
    view = np.asarray(array).view()
    view.setflags(write=False)
    return view
