"""`auto`: many candidate communities, a small learned judge of them, and their consensus.

The judge is a two-layer network that predicts a candidate's F1 from its shape alone. It was fitted on generated graphs
only, by ``python -m benchmarks.fit_auto``, which must be run again whenever `proposals` changes.
"""

import json
from functools import cache
from pathlib import Path

import numpy as np

from explorer.graph.errors import check_range
from explorer.local.proposals import propose
from explorer.local.query import Found, Query

JUDGE_FILE = Path(__file__).with_name("auto_judge.json")
Layers = list[tuple[np.ndarray, np.ndarray]]


@cache
def _stored_judge() -> Layers:
    return [(np.array(weights), np.array(offsets)) for weights, offsets in json.loads(JUDGE_FILE.read_text())["layers"]]


def judge(features: np.ndarray, layers: Layers) -> np.ndarray:
    for weights, offsets in layers[:-1]:
        features = np.maximum(features @ weights + offsets, 0)
    return (features @ layers[-1][0] + layers[-1][1])[:, 0]


def consensus(
    seeds: np.ndarray, flat: np.ndarray, ends: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray, int]:
    """Nodes by the weight of the candidates that hold them, and the cut with the best expected F1 against those."""
    nodes, node = np.unique(flat, return_inverse=True)
    holds = np.zeros((len(weights), len(nodes)))
    holds[np.arange(len(weights)).repeat(np.diff(ends)), node] = 1
    confidence = (weights @ holds).round(9)
    confidence[nodes.searchsorted(seeds)] = 2
    order = (-confidence).argsort(kind="stable")
    hits = holds[:, order[len(seeds) :]].cumsum(axis=1)
    expected = weights @ (hits / (np.arange(1, hits.shape[1] + 1) + (np.diff(ends) - len(seeds))[:, None]))
    return nodes[order], np.minimum(confidence[order], 1), len(seeds) + int(np.append(0, expected).argmax())


def auto(query: Query, *, temperature: float = 0.04) -> Found:
    """A consensus of block models and diffusions at many scales. A score is the member's confidence, from 0 to 1.

    A candidate whose predicted F1 is `temperature` below the best counts 1/e as much.
    """
    flat, starts, features, work = propose(query.space, query.seeds, query.random_state, query.max_work)
    predicted = judge(features, _stored_judge())
    weights = np.exp((predicted - predicted.max()) / check_range("temperature", temperature, 1e-3, 10))
    order, confidence, size = consensus(query.seeds, flat, starts, weights / weights.sum())
    return Found(order, size, work, confidence)
