"""`auto` from query to answer."""

import numpy as np

from explorer.graph.errors import check_range
from explorer.local.auto.by_audience import region_by_audience
from explorer.local.auto.by_links import region_by_links
from explorer.local.auto.choice import audiences_for, has_ties
from explorer.local.auto.fitted import shipped
from explorer.local.auto.nearness import measure_nearness
from explorer.local.auto.ranking import rank
from explorer.local.auto.region import Region
from explorer.local.auto.shares import fair_order
from explorer.local.auto.sizes import size_features
from explorer.local.outlook import Outlook
from explorer.local.query import Found, Query

_FITTED_TEMPERATURE = 0.04
_MOST_LABELS = 300  # of each kind. More would add little but time, so they are thinned.


def auto(query: Query, *, temperature: float = _FITTED_TEMPERATURE) -> Found:
    """Walks and shared audiences, sharpened at every scale. It learns from yes and no; scores are confidences.

    A `temperature` above the default spreads the doubt about the community's size, and one below narrows it.
    """
    sharpness = _FITTED_TEMPERATURE / check_range("temperature", temperature, 1e-3, 10)
    audiences = audiences_for(query.graph_at_hand, query.sketches, query.seeds)
    seeds, negatives = (_thinned(rows[has_ties(query, audiences, rows)]) for rows in (query.seeds, query.negatives))
    others, added, weights, work = np.empty(0, np.int64), np.zeros(1, int), np.ones(1), 0
    if len(seeds):
        if audiences is None:
            region, work = region_by_links(query.graph, seeds, negatives, query.max_work)
        else:
            region = region_by_audience(audiences, seeds, negatives)
        if len(region.rows) > region.n_labelled:
            others, added, logits = _assess(region, query.random_state)
            weights = np.exp((logits - logits.max()) * sharpness)
    is_kept = ~np.isin(others, np.concatenate([query.seeds, query.negatives, query.excluded]))
    outlook = Outlook.of(np.append(0, is_kept.cumsum())[added], weights)
    scores = np.concatenate([np.ones(len(query.seeds)), outlook.confidence(int(is_kept.sum()))])
    order = np.concatenate([query.seeds, others[is_kept]])
    return Found(order, len(query.seeds) + outlook.cuts[0], work, scores, outlook, audiences)


def _thinned(rows: np.ndarray) -> np.ndarray:
    return rows if len(rows) <= _MOST_LABELS else rows[np.linspace(0, len(rows) - 1, _MOST_LABELS).astype(int)]


def _assess(region: Region, random_state: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The unlabelled rows best first, some counts of them, and how likely each count is to be the best cut."""
    fitted, nearness = shipped(), measure_nearness(region, random_state)
    ranked = rank(region, nearness, fitted.rank_model)
    order = fair_order(region, nearness, ranked)
    sizes, features = size_features(region, nearness, ranked, order)
    return region.rows[order[region.n_seeds :]], sizes - region.n_seeds, fitted.size_model(features).astype(float)
