"""Which words of an account's columns counted for it, and which against."""

import numpy as np

from explorer.graph.reasons import Reason
from explorer.graph.results import best_first
from explorer.learning.posterior import Posterior
from explorer.learning.views import DenseView, SparseView

_MOST_FOR, _MOST_AGAINST = 5, 3
_WORTH_NAMING = 0.15  # of the effect of the account's weightiest word


def reasons_for(posterior: Posterior, account: int) -> tuple[Reason, ...]:
    """A reason for each column. A column of vectors has no words, so its reason gives only the trust in it."""
    return tuple(
        Reason(column, trust, *_words(posterior, column, account)) for column, trust in posterior.trust.items()
    )


def _words(posterior: Posterior, column: str, account: int) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """A word's effect is its part in the account's likeness to the other yeses, less that to the noes."""
    measurer, trust = posterior.measurer, posterior.model.trust[1:]
    views = {
        view.kind: (view, share) for view, share in zip(measurer.views, trust, strict=True) if view.column == column
    }
    if "terms" not in views:
        return (), ()
    (terms, terms_share), (topics, topics_share) = views["terms"], views["topics"]
    assert isinstance(terms, SparseView) and isinstance(topics, DenseView) and topics.loadings is not None
    is_other, is_yes = measurer.labelled != account, posterior.task.is_yes
    yes, no = is_yes & is_other, ~is_yes & is_other
    signs = yes / max(yes.sum(), 1) - no / (no.sum() + 3)
    own = terms.terms.matrix[[account]]
    by_terms = (terms.terms.matrix[measurer.labelled].T @ signs)[own.indices]
    by_topics = topics.loadings[own.indices] @ (signs @ topics.of(measurer.labelled))
    effects = own.data * (terms_share * by_terms + topics_share * by_topics)
    least = _WORTH_NAMING * np.abs(effects).max(initial=0)

    def strongest(signed: np.ndarray, most: int) -> tuple[str, ...]:
        return tuple(terms.terms.names[own.indices[at]] for at in best_first(signed, most) if signed[at] > least)

    return strongest(effects, _MOST_FOR), strongest(-effects, _MOST_AGAINST)
