"""The learner's parts, against numerical integration, dense linear algebra and scikit-learn."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.special import ndtr
from scipy.stats import rankdata
from sklearn.feature_extraction.text import TfidfVectorizer

import explorer as ex
from explorer.learning import embeddings, measuring
from explorer.learning.classifier import fit_classifier
from explorer.learning.columns import read_column
from explorer.learning.model import Model
from explorer.learning.weights import shipped_weights
from explorer.local.size_distribution import expected_f1


def nodes_with(cells):
    ids = np.arange(len(cells))
    return ex.read_graph(np.column_stack([ids, ids + 1])[:-1], nodes=pd.DataFrame({"id": ids, "bio": cells})).nodes


@pytest.mark.parametrize("seed", range(5))
def test_the_classifier_against_importance_sampling(seed):
    random = np.random.default_rng(seed)
    places, means, is_yes = random.normal(size=(6, 2)), random.normal(0, 0.5, 6), random.random(5) < 0.5
    covariance = 1.5 * np.exp(-((places[:, None] - places) ** 2).sum(axis=2) / 2)
    draws = random.multivariate_normal(means, covariance, 200_000)
    likelihoods = 0.02 + 0.96 * ndtr(np.where(is_yes, 1, -1) * draws[:, :5])
    fitted = fit_classifier(means[:5], covariance[:5, :5], is_yes, 0.02)
    mean, variance = fitted.predict(means, covariance.diagonal(), covariance[:, :5])
    exact = np.average(draws, axis=0, weights=likelihoods.prod(axis=1))
    assert mean == pytest.approx(exact, abs=0.05)
    assert variance == pytest.approx(np.average((draws - exact) ** 2, 0, likelihoods.prod(axis=1)), abs=0.08)
    without_first = np.average(draws[:, 0], weights=likelihoods[:, 1:].prod(axis=1))
    assert fitted.held_out_mean[0] == pytest.approx(without_first, abs=0.05)


def test_many_answers_that_all_surprise_the_prior_are_believed_and_one_is_not():
    alike = np.full((20, 20), 2.0) + 0.01 * np.eye(20)
    assert fit_classifier(np.full(20, -7.0), alike, np.ones(20, bool), 0.02).held_out_mean.min() > 0
    all_yes, one_no = (fit_classifier(np.zeros(20), alike, np.arange(20) >= noes, 0.02) for noes in (0, 1))
    trusting = fit_classifier(np.zeros(20), alike, np.arange(20) >= 1, 1e-9)
    assert all_yes.held_out_mean[5] > one_no.held_out_mean[5] > trusting.held_out_mean[5]


def test_the_main_directions_against_a_dense_decomposition():
    random = np.random.default_rng(0)
    matrix = (random.normal(size=(300, 80)) * 0.9 ** np.arange(80)) @ np.linalg.qr(random.normal(size=(200, 80)))[0].T
    found = embeddings.main_directions(csr_array(matrix.astype(np.float32)), lambda _: None)
    overlaps = np.abs((np.linalg.svd(matrix)[2][:30].T * found[:, :30]).sum(axis=0))
    assert overlaps == pytest.approx(1, abs=0.01)


def test_terms_against_scikit_learn():
    random = np.random.default_rng(0)
    texts = [" ".join(f"w{word}" for word in random.zipf(1.5, 8) % 40) for _ in range(60)]
    theirs = TfidfVectorizer(min_df=2, max_df=59, sublinear_tf=True).fit_transform(texts)
    ours = read_column(nodes_with(texts), "bio").matrix
    assert (ours @ ours.T).toarray() == pytest.approx((theirs @ theirs.T).toarray(), abs=1e-5)


def test_near_numbers_are_alike_whatever_the_outliers():
    matrix = read_column(nodes_with([*np.linspace(0.5, 99.5, 100), 1e12, None]), "bio").matrix
    likeness = (matrix @ matrix.T).toarray()
    assert likeness[50, 52] > 0.9 > likeness[50, 60] > likeness[50, 90] == 0
    assert likeness[99, 100] > 0.9 and not likeness[101].any()


def test_a_category_is_more_than_its_words():
    matrix = read_column(nodes_with(["New York", "York New", "Leeds", "New York"] * 3), "bio").matrix
    likeness = (matrix @ matrix.T).toarray()[0]
    assert likeness[3] == pytest.approx(1) and 0.9 > likeness[1] > likeness[2] == 0


def test_a_vector_of_another_length_is_named():
    with pytest.raises(ex.InputError, match="'bio' holds vectors of 2 numbers, but that of 30 has 3"):
        read_column(nodes_with([[0.5, 1.5]] * 30 + [[0.5, 1.5, 2.5]]), "bio")


@pytest.fixture(scope="module")
def posterior(network):
    return ex.detect(network, [3, 4, 5], negatives=[700, 800], evidence=["bio"]).posterior


def test_cosines_and_ranks_against_dense_matrices(posterior):
    measurer, everyone = posterior.measurer, np.arange(len(posterior.accounts))
    measured = measurer.measure(everyone)
    for view, cosines, log_ranks in zip(measurer.views, measured.cosines, measured.log_ranks[1:], strict=True):
        dense = view.matrix.toarray() if view.kind == "terms" else view.vectors
        assert cosines == pytest.approx(dense @ dense[measurer.labelled].T, abs=1e-5)
        exact = np.log(rankdata(-(dense @ dense[measurer.yes].sum(axis=0)).round(5)))
        assert np.quantile(np.abs(log_ranks - exact)[view.is_known], 0.99) < 0.15
        assert (log_ranks == measured.log_ranks[0])[~view.is_known].all()


def test_a_sample_tells_the_ranks_among_accounts_that_were_not_looked_at(network, posterior, monkeypatch):
    monkeypatch.setattr(measuring, "_FEW", 10)
    whole, everyone = posterior.measurer, np.arange(len(posterior.accounts))
    prior = measuring.Prior(everyone[:100], np.zeros(100), 4.0, 1.0)
    sampled = measuring.Measurer(whole.accounts, whole.views[:2], prior, whole.yes, whole.labelled[3:])
    assert len(sampled.near) < 110
    errors = sampled.measure(everyone).log_ranks[1:] - whole.measure(everyone).log_ranks[1:3]
    assert np.quantile(np.abs(errors), 0.95) < 0.15


def test_the_model_reads_each_stored_weight_and_no_other(posterior):
    class Watched(dict):
        def __getitem__(self, name):
            read.add(name)
            return super().__getitem__(name)

    read, stored, labelled = set(), shipped_weights()["learner"], posterior.measurer.measure_labelled()
    Model(Watched(stored), posterior.task, labelled).predict(labelled)
    assert read == set(stored)


@given(st.lists(st.booleans(), min_size=1, max_size=12), st.integers(1, 3))
def test_expected_f1_is_f1_when_all_is_certain(is_member, known):
    from sklearn.metrics import f1_score

    truth = [True] * known + is_member
    exact = [f1_score(truth, np.arange(len(truth)) < known + cut) for cut in range(len(is_member) + 1)]
    assert expected_f1(np.array(is_member, float), known) == pytest.approx(exact)
