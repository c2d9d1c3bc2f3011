"""What the learner believes after one set of answers."""

from collections.abc import Sequence

import numpy as np

from explorer.graph.results import best_first
from explorer.learning.accounts import Accounts
from explorer.learning.measuring import Measurer, Prior, distinct, is_among
from explorer.learning.model import Model, Prediction, Task
from explorer.learning.views import DenseView
from explorer.learning.weights import shipped_weights
from explorer.runtime.threads import one_blas_thread

MOST_LABELS = 300  # of each kind. More would add little but time, so they are thinned.
_ACCOUNTS_AT_ONCE = 2048  # their covariances stay in the processor's cache
_WORTH_OPENING = 0.04  # the chance from which a sampled account's cell is looked into
_FEWEST_OPENED, _OPENED_A_MEMBER = 2000, 2.5
# The chance that the other answers give to a misfit. That for a yes is lower, as a true yes may lie far from the rest.
_MISFIT_YES, _MISFIT_NO = 0.02, 0.08


class Posterior:
    """`candidates` are the unlabelled accounts that may belong, best first, with their `chances` and `variances`.

    All are numbers of `accounts`. They are those near the yeses, and those like any sampled account that may belong.
    So the work grows with the community, and not with the data. A circle is a far larger share of one person's friends
    than a community is of a graph, so `among_friends` the model has other weights.
    """

    def __init__(
        self,
        accounts: Accounts,
        prior: Prior,
        yes: np.ndarray,
        no: np.ndarray,
        columns: Sequence[str] = (),
        *,
        among_friends: bool = False,
    ) -> None:
        self.accounts, self.columns, views = accounts, tuple(columns), accounts.views(columns)
        self._all_labelled = np.sort(np.concatenate([yes, no]))
        with one_blas_thread():
            self.measurer = measurer = Measurer(accounts, views, prior, thinned(yes), thinned(no))
            is_yes = np.arange(len(measurer.labelled)) < len(measurer.yes)
            kinds, log_accounts = tuple(view.kind for view in views), float(np.log(len(measurer.side)))
            # Where the links say nothing of the yeses, a column need not agree with them to be trusted.
            homophilies = tuple(view.homophily if len(prior.rows) else 1.0 for view in views)
            self.task = Task(kinds, homophilies, is_yes, log_accounts, prior.log_size, prior.size_doubt)
            weights = shipped_weights()["learner among friends" if among_friends else "learner"]
            labelled = measurer.measure_labelled()
            self.model = Model(weights, self.task, labelled)
            self.yes_log_ranks = self.model.trust @ labelled.log_ranks[:, is_yes]  # each by the other yeses
            first = self._open(distinct(np.concatenate([measurer.near, measurer.sample])))
            found = self.predict(first)
            more = self._like_the_likely(first, found.chances)
            chances, variances = map(np.concatenate, zip(found, self.predict(more), strict=True))
        order = best_first(chances)
        self.candidates = np.concatenate([first, more])[order]
        self.chances, self.variances = chances[order].astype(float), variances[order]

    def predict(self, some: np.ndarray) -> Prediction:
        """For any unlabelled accounts."""
        with one_blas_thread():
            starts = range(0, max(len(some), 1), _ACCOUNTS_AT_ONCE)
            parts = [self.model.predict(self.measurer.measure(some[at : at + _ACCOUNTS_AT_ONCE])) for at in starts]
        return Prediction(*map(np.concatenate, zip(*parts, strict=True)))

    @property
    def misfits(self) -> np.ndarray:
        """The labelled accounts whose answer the other answers speak clearly against, the least likely first."""
        is_yes, held_out = self.task.is_yes, self.model.held_out
        agreement = np.where(is_yes, held_out, 1 - held_out)
        yeses_agree = np.median(held_out[is_yes]) > 0.5  # or none of them stands out by failing to
        is_misfit = agreement < np.where(is_yes, _MISFIT_YES * yeses_agree, _MISFIT_NO)
        return self.measurer.labelled[is_misfit][np.argsort(agreement[is_misfit], kind="stable")]

    @property
    def trust(self) -> dict[str, float]:
        """Each column's share of the blend. The links have the rest."""
        shares = list(zip(self.measurer.views, self.model.trust[1:].tolist(), strict=True))
        return {name: sum(share for view, share in shares if view.column == name) for name in self.columns}

    def _open(self, some: np.ndarray) -> np.ndarray:
        """Those that have no label, and of which anything is known."""
        is_known = np.any([view.is_known[some] for view in self.measurer.views], axis=0)
        return some[(is_known | (self.accounts.link_counts[some] > 0)) & ~is_among(some, self._all_labelled)]

    def _like_the_likely(self, seen: np.ndarray, chances: np.ndarray) -> np.ndarray:
        """The accounts not yet `seen` in the cells of the likeliest sampled accounts."""
        measurer, sample = self.measurer, self.measurer.sample
        is_seen, of_sample = is_among(sample, seen), np.isin(sample, measurer.yes).astype(np.float32)
        of_sample[is_seen] = chances[seen.searchsorted(sample[is_seen])]
        likely = best_first(of_sample)[: np.count_nonzero(of_sample >= _WORTH_OPENING)]
        if not len(likely):
            return likely
        dense = [at for at, view in enumerate(measurer.views) if isinstance(view, DenseView)]
        view = measurer.views[max(dense, key=lambda at: self.model.trust[at + 1])]
        assert isinstance(view, DenseView)
        cells = self.accounts.cells(view, measurer.side)
        members = of_sample[likely].sum() * len(measurer.side) / len(sample)
        sizes = cells.indptr[likely + 1] - cells.indptr[likely]
        likely = likely[sizes.cumsum() - sizes < max(_FEWEST_OPENED, _OPENED_A_MEMBER * members)]
        more = np.sort(cells.indices[cells.entries(likely)[1]])
        return self._open(more[~is_among(more, seen)])


def thinned(rows: np.ndarray) -> np.ndarray:
    return rows if len(rows) <= MOST_LABELS else rows[np.linspace(0, len(rows) - 1, MOST_LABELS).astype(int)]
