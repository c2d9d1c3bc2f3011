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
_MOST_APART = 10  # seeds; each costs a query of its own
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


def _together(query: Query, temperature: float) -> Found:
    flat, starts, features, work = propose(query.space, query.seeds, query.random_state, query.max_work)
    predicted = judge(features, _stored_judge())
    weights = np.exp((predicted - predicted.max()) / temperature)
    order, confidence, size = consensus(query.seeds, flat, starts, weights / weights.sum())
    return Found(order, size, work, confidence)


def _side_by_side(seeds: np.ndarray, each: list[Found], work: int) -> Found:
    nodes = np.concatenate([found.order for found in each])
    confidence = np.concatenate([np.asarray(found.scores) for found in each])
    is_member = np.concatenate([np.arange(len(found.order)) < found.size for found in each])
    best_first = np.lexsort((-confidence, ~is_member, ~np.isin(nodes, seeds)))
    kept = best_first[np.sort(np.unique(nodes[best_first], return_index=True)[1])]
    return Found(nodes[kept], int(is_member[kept].sum()), work, confidence[kept])


def auto(query: Query, *, temperature: float = 0.04) -> Found:
    """A consensus of block models and diffusions at many scales. A score is the member's confidence, from 0 to 1.

    A candidate whose predicted F1 is `temperature` below the best counts 1/e as much. Seeds of which none lies in
    another's community get their communities side by side: one that held them all would be mostly strangers.
    """
    temperature = check_range("temperature", temperature, 1e-3, 10)
    seeds, each, work = query.seeds, [], 0
    for at in range(len(seeds) if 1 < len(seeds) <= _MOST_APART else 0):
        alone = _together(query._replace(seeds=seeds[at : at + 1], max_work=max(query.max_work - work, 1)), temperature)
        work += alone.work
        if work > query.max_work or np.isin(seeds, alone.order[: alone.size]).sum() > 1:
            break
        each.append(alone)
    if len(each) == len(seeds):
        return _side_by_side(seeds, each, work)
    found = _together(query._replace(max_work=max(query.max_work - work, 1)), temperature)
    return found._replace(work=work + found.work)
