"""The two small networks behind the first ranking. ``python -m benchmarks.fit_auto`` writes their weights."""

import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

FITTED_FILE = Path(__file__).with_name("fitted.json")
Features = dict[str, np.ndarray]  # by name, with a value for each item


class Network(NamedTuple):
    """One hidden layer of rectified units beside a linear term. `hidden` has a column for each of `features`."""

    features: tuple[str, ...]
    hidden: np.ndarray
    offsets: np.ndarray
    output: np.ndarray
    linear: np.ndarray

    def __call__(self, features: Features) -> np.ndarray:
        """A number for each item. Features are matched to their weights by name."""
        if unmatched := features.keys() ^ set(self.features):
            raise RuntimeError(f"The code and {FITTED_FILE.name} differ in these features: {sorted(unmatched)}.")
        values = np.array([features[name] for name in self.features], np.float32)
        units = self.hidden @ values
        units += self.offsets[:, None]
        return self.output @ np.maximum(units, 0, out=units) + self.linear @ values

    def to_json(self) -> dict[str, Any]:
        def rounded(values: np.ndarray) -> list[Any]:
            return values.astype(float).round(5).tolist()

        weights = zip(self.features, rounded(self.linear), rounded(self.hidden.T), strict=True)
        return {
            "offsets": rounded(self.offsets),
            "output": rounded(self.output),
            "features": {name: {"linear": linear, "hidden": hidden} for name, linear, hidden in weights},
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Network":
        weights = stored["features"].values()
        return cls(
            features=tuple(stored["features"]),
            hidden=np.array([own["hidden"] for own in weights], np.float32).T.copy(),
            offsets=np.array(stored["offsets"], np.float32),
            output=np.array(stored["output"], np.float32),
            linear=np.array([own["linear"] for own in weights], np.float32),
        )


class Fitted(NamedTuple):
    """`rank_model` says how far to move a node's log rank, and `size_model` how likely a size is the best cut."""

    rank_model: Network
    size_model: Network


def read_fitted(path: Path) -> Fitted:
    stored = json.loads(path.read_text())
    return Fitted(*(Network.from_json(stored[name]) for name in Fitted._fields))


@cache
def shipped() -> Fitted:
    return read_fitted(FITTED_FILE)
