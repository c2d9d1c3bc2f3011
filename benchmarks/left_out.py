"""Weights that were fitted without one family of real graphs. The two fitting scripts leave them in ``build/``."""

import json
import multiprocessing
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

from benchmarks import suite
from benchmarks.common import quietly
from explorer.learning.weights import WEIGHTS_FILE, Weights, read_weights
from explorer.local.auto.fitted import FITTED_FILE, read_fitted
from explorer.runtime.files import write_bytes
from explorer.runtime.threads import thread_count

GENERATED, NONE_LEFT_OUT = "generated", "none"
FOLDS = (*suite.FAMILIES, NONE_LEFT_OUT)
FRIENDS_FAMILIES = ("renren", "facebook", "twitter")
_FOLDER = Path(__file__).parent.parent / "build" / "left-out"


def path_of(shipped: Path, family: str) -> Path:
    """With no family left out, or one that is in no fit, it is the shipped file itself."""
    families = (*suite.FAMILIES, *(FRIENDS_FAMILIES if shipped == WEIGHTS_FILE else ()))
    return _FOLDER / f"{family}-{shipped.name}" if family in families else shipped


def write(shipped: Path, family: str, text: str) -> None:
    _FOLDER.mkdir(parents=True, exist_ok=True)
    write_bytes(path_of(shipped, family), text.encode() + b"\n")


def write_weights(family: str, weights: dict[str, Weights]) -> None:
    rounded = {part: {name: round(value, 3) for name, value in own.items()} for part, own in weights.items()}
    write(WEIGHTS_FILE, family, json.dumps({"made_by": "python -m benchmarks.fit_learner", **rounded}, indent=1))


def _existing(shipped: Path, family: str) -> Path:
    if not (path := path_of(shipped, family)).exists():
        sys.exit(f"{path} is missing. Run benchmarks.fit_auto and then benchmarks.fit_learner.")
    return path


@contextmanager
def without(family: str, weights: dict[str, Weights] | None = None) -> Iterator[None]:
    """Let `auto` use only what was fitted without this family or, for the learner, these `weights`."""
    fitted = read_fitted(_existing(FITTED_FILE, family))
    weights = weights or read_weights(_existing(WEIGHTS_FILE, family))
    with (
        patch("explorer.local.auto.first_ranking.shipped", lambda: fitted),
        patch("explorer.local.auto.first_confidence.shipped_weights", lambda: weights),
        patch("explorer.learning.posterior.shipped_weights", lambda: weights),
    ):
        yield


def in_workers(work: Callable[..., Any], arguments: list[tuple[Any, ...]]) -> list[Any]:
    """The workers are forked, so they see what this process has in memory."""
    with multiprocessing.get_context("fork").Pool(thread_count()) as pool:
        return pool.starmap(partial(quietly, work), arguments, 1)
