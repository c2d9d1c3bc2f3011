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
from explorer.local.query import Found, Query, Space
from explorer.runtime.jit import kernel

JUDGE_FILE = Path(__file__).with_name("auto_judge.json")
Layers = list[tuple[np.ndarray, np.ndarray]]


@cache
def _stored_judge() -> Layers:
    return [(np.array(weights), np.array(offsets)) for weights, offsets in json.loads(JUDGE_FILE.read_text())["layers"]]


def judge(features: np.ndarray, layers: Layers) -> np.ndarray:
    for weights, offsets in layers[:-1]:
        features = np.maximum(features @ weights + offsets, 0)
    return (features @ layers[-1][0] + layers[-1][1])[:, 0]


@kernel
def consensus(
    space: Space, seeds: np.ndarray, flat: np.ndarray, starts: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray, int]:
    """Nodes by the weight of the candidates that hold them, and the cut with the best expected F1 against those."""
    confidence, place, count = space.value, space.residual, 0
    for at, weight in enumerate(weights):
        for node in flat[starts[at] : starts[at + 1]]:
            space.touched[count] = node
            count += confidence[node] == 0
            confidence[node] += weight + 1e-12
    confidence[seeds] = 2
    nodes = np.sort(space.touched[:count])
    nodes = nodes[np.argsort(-confidence[nodes], kind="mergesort")]
    scores = np.minimum(confidence[nodes], 1)
    place[nodes] = np.arange(count)
    expected, others = np.zeros(count), np.maximum(np.arange(count) + 1 - len(seeds), 1)
    for at, weight in enumerate(weights):
        if weight > 1e-4:
            members, hits = flat[starts[at] : starts[at + 1]], np.zeros(count)
            for node in members:
                hits[int(place[node])] = confidence[node] < 2
            expected += weight * np.cumsum(hits) / (others + len(members) - len(seeds))
    confidence[nodes], place[nodes] = 0, 0
    return nodes, scores, max(int(np.argmax(expected)) + 1, len(seeds))


def auto(query: Query, *, temperature: float = 0.04) -> Found:
    """A consensus of block models and diffusions at many scales. A score is the member's confidence, from 0 to 1.

    A candidate whose predicted F1 is `temperature` below the best counts 1/e as much.
    """
    flat, starts, features, work = propose(query.space, query.seeds, query.random_state, query.max_work)
    predicted = judge(features, _stored_judge())
    weights = np.exp((predicted - predicted.max()) / check_range("temperature", temperature, 1e-3, 10))
    order, confidence, size = consensus(query.space, query.seeds, flat, starts, weights / weights.sum())
    return Found(order, size, work, confidence)
