"""The two small networks that `auto` consults. ``python -m benchmarks.fit_auto`` writes their weights."""

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from explorer.runtime.threads import small_product

FITTED_FILE = Path(__file__).with_name("fitted.json")


class Network(NamedTuple):
    """One hidden layer of rectified units beside a linear term. It gives a number for each column of features."""

    hidden: np.ndarray
    offsets: np.ndarray
    output: np.ndarray
    linear: np.ndarray

    def __call__(self, features: np.ndarray) -> np.ndarray:
        units = small_product(self.hidden, features)
        units += self.offsets[:, None]
        return small_product(self.output, np.maximum(units, 0, out=units)) + small_product(self.linear, features)


class Fitted(NamedTuple):
    """`ranker` says how far to move a node's log rank, and `ender` how likely a size is to be the best cut."""

    ranker: Network
    ender: Network


@cache
def shipped() -> Fitted:
    stored = json.loads(FITTED_FILE.read_text())
    return Fitted(
        *(Network(*(np.array(stored[name][part], np.float32) for part in Network._fields)) for name in Fitted._fields)
    )
