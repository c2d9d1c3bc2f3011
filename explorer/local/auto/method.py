"""`auto` from query to answer: the first ranking and, once there is enough to learn from, the learner."""

from weakref import WeakKeyDictionary

import numpy as np

from explorer.errors import check_range
from explorer.learning.posterior import Posterior, thinned
from explorer.local.audiences import Audiences, SketchedAudiences
from explorer.local.auto.accounts import accounts_for
from explorer.local.auto.choice import audiences_for, has_ties
from explorer.local.auto.first_confidence import first_confidence
from explorer.local.auto.first_ranking import FEWEST_TO_OUTVOTE, FirstRanking, far_behind, first_ranking
from explorer.local.query import Found, Query
from explorer.local.size_distribution import F1_TOLERANCE, SizeDistribution, expected_f1
from explorer.runtime.threads import one_blas_thread

_MANY_YESES = 10
_FEW_EDGES, _FEW_ACCOUNTS = 2_000_000, 50_000  # up to here the learner is ready within a few seconds
_LEAST_TRUST = 0.15  # of all columns together
_FIRST_SIZE_COUNTS = (0.7, 0.5, 0.33, 0.2, 0.1)  # in the size, for the learner's first answers
_EXTENT_AS_PRIOR = 0.5  # after those the learner looks further afield, and a smaller region pays for the time
_F1_AS_TIE_BREAK = 0.2  # this much more expected F1 makes a size e times as likely
# A no leaves the first ranking as it was, so the last one is kept for each graph or index.
_last_ranking: "WeakKeyDictionary[object, tuple[object, FirstRanking]]" = WeakKeyDictionary()


def auto(query: Query, *, temperature: float = F1_TOLERANCE) -> Found:
    """Walks and shared audiences, and then a model fitted to your yes and no. Scores are confidences.

    A `temperature` above the default spreads the doubt about the community's size, and one below narrows it.
    """
    temperature = check_range("temperature", temperature, 1e-3, 10)
    audiences = audiences_for(query.graph_at_hand, query.sketches, query.seeds)
    linked = query.seeds[has_ties(query, audiences, query.seeds)]
    with one_blas_thread():
        if query.evidence and not len(query.negatives) and len(query.seeds) < _MANY_YESES:
            found = _first_answer_with_evidence(query, audiences, linked, temperature)
        elif _has_enough_to_learn_from(query, audiences, linked):
            found = _learn(query, audiences, linked, temperature)
        else:
            found = _first_answer(query, audiences, linked, temperature)
    return _with_seeds(query, found._replace(audiences=audiences))


def _has_enough_to_learn_from(query: Query, audiences: Audiences | None, linked: np.ndarray) -> bool:
    """A no, or a column. Many yeses will do too, unless preparing the learner would hold up a first map."""
    if query.evidence or (len(linked) and len(query.negatives)):
        return True
    if len(linked) < _MANY_YESES:
        return False
    if isinstance(audiences, SketchedAudiences):
        return len(audiences.index) <= _FEW_ACCOUNTS
    return query.graph.n_edges <= _FEW_EDGES


def _first_answer(query: Query, audiences: Audiences | None, seeds: np.ndarray, temperature: float) -> Found:
    return _cut_first_ranking(first_ranking(query, audiences, thinned(seeds), outvote=True), temperature)


def _first_answer_with_evidence(
    query: Query, audiences: Audiences | None, seeds: np.ndarray, temperature: float
) -> Found:
    """The learner's, with a seed that does not fit set aside. While no column has earned trust, the links' own."""
    found = _learn(query, audiences, seeds, temperature)
    assert found.posterior is not None
    if sum(found.posterior.trust.values()) < _LEAST_TRUST and len(seeds):
        return _first_answer(query, audiences, seeds, temperature)._replace(posterior=found.posterior)
    behind = found.posterior.accounts.rows[found.posterior.measurer.yes[far_behind(found.posterior.yes_log_ranks)]]
    misfits = (behind if len(behind) else found.misfits)[:1]
    if not len(misfits) or len(query.seeds) < FEWEST_TO_OUTVOTE:
        return found
    others = query._replace(seeds=np.setdiff1d(query.seeds, misfits))
    return _learn(others, audiences, np.setdiff1d(seeds, misfits), temperature)._replace(misfits=misfits)


def _cut_first_ranking(first: FirstRanking, temperature: float) -> Found:
    chances = first_confidence(first)
    order = np.argsort(-chances, kind="stable")
    # The size model looks for a clean border. Where it finds several, or none, the expected F1 decides among them.
    added, f1 = first.sizes.added, expected_f1(chances[order], 0)
    weights = first.sizes.chances * np.exp(f1[added] / _F1_AS_TIE_BREAK)
    sizes = SizeDistribution.of(added, (weights / weights.max()) ** (F1_TOLERANCE / temperature))
    return Found(first.rows[order], 0, first.work, chances[order], sizes, misfits=first.misfits)


def _learn(query: Query, audiences: Audiences | None, seeds: np.ndarray, temperature: float) -> Found:
    # The size moves from the first answer's to the learner's over a few answers, so that it does not leap.
    answers = len(query.negatives) + max(len(seeds) - _MANY_YESES + 1, 0)
    is_handing_over = not query.evidence and answers <= len(_FIRST_SIZE_COUNTS)
    extent = _EXTENT_AS_PRIOR if len(query.negatives) and not is_handing_over else 1.0
    first = _prior_ranking(query, audiences, thinned(seeds), extent)
    accounts = accounts_for(query.graph_at_hand, audiences)
    yes, no = accounts.numbers(query.seeds), accounts.numbers(query.negatives)
    posterior = Posterior(accounts, first.as_prior(), yes, no, query.evidence)
    sizes = SizeDistribution.of_chances(posterior.chances, len(yes), temperature)
    if is_handing_over:
        before = _cut_first_ranking(first, temperature).size_distribution
        assert before is not None
        share = _FIRST_SIZE_COUNTS[answers - 1]  # it gives way sooner upwards, as a first answer is often too small
        sizes = sizes.drawn_towards(before.cuts[0], share if before.cuts[0] > sizes.cuts[0] else share**2)
    rows, misfits = accounts.rows[posterior.candidates], accounts.rows[posterior.misfits]
    return Found(rows, 0, first.work, posterior.chances, sizes, misfits=misfits, posterior=posterior)


def _with_seeds(query: Query, found: Found) -> Found:
    """The seeds in front, and no barred account. An exclusion changes nothing else."""
    assert found.size_distribution is not None and found.scores is not None
    is_dropped = np.isin(found.order, np.concatenate([query.seeds, query.negatives, query.excluded]))
    sizes = found.size_distribution.without(is_dropped) if is_dropped.any() else found.size_distribution
    return found._replace(
        order=np.concatenate([query.seeds, found.order[~is_dropped]]),
        size=len(query.seeds) + sizes.cuts[0],
        scores=np.concatenate([np.ones(len(query.seeds)), found.scores[~is_dropped]]),
        size_distribution=sizes,
    )


def _prior_ranking(query: Query, audiences: Audiences | None, seeds: np.ndarray, extent: float) -> FirstRanking:
    data = audiences.index if isinstance(audiences, SketchedAudiences) else query.graph
    asked = (seeds.tobytes(), type(audiences), extent, query.random_state, query.max_work)
    kept = _last_ranking.get(data)
    if kept is None or kept[0] != asked:
        kept = _last_ranking[data] = asked, first_ranking(query, audiences, seeds, outvote=False, extent=extent)
    return kept[1]
