"""The learner's fitted numbers, by name. ``python -m benchmarks.fit_learner`` writes them."""

import json
from functools import cache
from pathlib import Path

WEIGHTS_FILE = Path(__file__).with_name("weights.json")
Weights = dict[str, float]


def read_weights(path: Path) -> dict[str, Weights]:
    """Those of the "first answer", of the "learner", and of the "learner among friends"."""
    stored = json.loads(path.read_text())
    return {part: weights for part, weights in stored.items() if part != "made_by"}


@cache
def shipped_weights() -> dict[str, Weights]:
    return read_weights(WEIGHTS_FILE)
