"""The estimators, as users of scikit-learn meet them."""

import doctest
import itertools
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.base import clone
from sklearn.compose import make_column_selector, make_column_transformer
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder
from sklearn.utils.estimator_checks import check_estimator

from ruwsm_core import InputError, maximize
from ruwsm_core.estimators import RepresentativeSampler, SubsetSelector, sampler, selector
from support import ROOT


@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
def test_the_sampler_keeps_the_best_rows_with_their_weights(metric):
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.standard_normal((14, 3)), index=rng.permutation(14), columns=["id", "cost", "weight"])
    y, weights = pd.Series(range(14), index=X.index), pd.Series(rng.random(14), index=X.index)
    fitted = RepresentativeSampler(3, metric=metric)
    kept, targets = fitted.fit_resample(X, y, sample_weight=weights)
    distances = cdist(X, X, metric)
    best = list(min(itertools.combinations(range(14), 3), key=lambda s: distances[list(s)].min(axis=0) @ weights))
    assert fitted.indices_.tolist() == targets.tolist() == best and kept.equals(X.iloc[best])
    assert fitted.weights_ == pytest.approx(np.bincount(distances[best].argmin(axis=0), weights))
    assert fitted.result_.optimal and list(fitted.feature_names_in_) == list(X.columns)


def test_the_sampler_is_an_estimator():
    X = np.random.default_rng(1).standard_normal((60, 20), np.float32)
    fitted = clone(RepresentativeSampler(5, algorithm="greedy")).set_params(neighbours=4)
    kept, nothing = fitted.fit_resample(X)
    assert kept.dtype == X.dtype and len(kept) == 5 and nothing is None and fitted.weights_.sum() == 60
    assert pickle.loads(pickle.dumps(fitted)).result_.details["neighbours"] == 4
    with pytest.raises(InputError, match="every row would be kept"):
        RepresentativeSampler(None).fit(X)
    with pytest.raises(ValueError, match="inconsistent numbers of samples"):
        fitted.fit_resample(X, [1, 2])
    outcome = doctest.testmod(sampler)
    assert outcome.attempted and not outcome.failed


def test_the_selector_is_an_estimator():
    check_estimator(SubsetSelector(), on_skip=None)
    outcome = doctest.testmod(selector)
    assert outcome.attempted and not outcome.failed


def rents():
    table = pd.read_csv(ROOT / "examples/rents.csv").sample(frac=1, random_state=0)
    return table.drop(columns="rent"), table.rent


def test_the_selector_keeps_names_and_whole_categories_in_a_search():
    X, y = rents()
    words = make_column_selector(dtype_exclude="number")
    encoder = make_column_transformer((OneHotEncoder(drop="first"), words), remainder="passthrough")
    pipeline = make_pipeline(SubsetSelector(), encoder, LinearRegression())
    search = GridSearchCV(pipeline, {"subsetselector__max_size": [1, 2]}, cv=3, error_score="raise").fit(X, y)
    fitted = search.best_estimator_[0]
    assert list(fitted.get_feature_names_out()) == ["district", "area"]
    assert fitted.transform(X).equals(X[["district", "area"]])
    assert search.score(X, y) == pytest.approx(fitted.result_.utility)


def test_the_selector_takes_prices_and_limits():
    X, y = rents()
    costs = dict.fromkeys(X, 1) | {"area": 40, "district": 9}

    def kept(**settings):
        return list(SubsetSelector(**{"unit_value": 1000} | settings).fit(X, y).get_feature_names_out())

    assert kept(costs=costs, budget=10) == kept(costs=list(costs.values()), budget=10) == ["district", "rooms"]
    assert kept(costs=pd.Series(costs).sort_index(), budget=49) == kept(price=50) == ["district", "area"]
    assert kept(max_size=2, include="pets", exclude=["area"]) == ["rooms", "pets"]
    assert kept(max_size=2, groups={"pets": "a", "built": "a"}, at_least=2) == ["built", "pets"]
    assert "district" not in kept(max_size=2, rivals=["area", "district"], exclude="rooms")
    for settings, message in (({"price": 1, "costs": costs}, "give one of them"), ({"unit_value": 0}, "positive")):
        with pytest.raises(InputError, match=message):
            kept(**settings)


def test_only_the_estimators_need_scikit_learn():
    code = "import sys; sys.modules['sklearn'] = None; from ruwsm_core import *; import ruwsm_core.estimators"
    assert "needs scikit-learn" in subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr


def test_the_sampler_passes_scikit_learns_checks():
    check_estimator(RepresentativeSampler(3, algorithm="greedy"), on_skip=None)


@pytest.mark.parametrize("module", [sampler, selector])
def test_random_state_may_be_none_or_a_generator(monkeypatch, module):
    seeds = []
    monkeypatch.setattr(module, "maximize", lambda *args, **kw: seeds.append(kw["seed"]) or maximize(*args, **kw))
    estimator = RepresentativeSampler if module is sampler else SubsetSelector
    X = np.random.default_rng(0).normal(size=(8, 3))
    generator = np.random.RandomState(1)
    for random_state in (None, np.int64(5), generator, generator, np.random.RandomState(1)):
        estimator(2, random_state=random_state).fit(X, X[:, 0])
    assert seeds[:2] == [0, 5]
    assert seeds[2] == seeds[4] != seeds[3]
    with pytest.raises(InputError, match="random_state must be"):
        estimator(2, random_state="1").fit(X, X[:, 0])


@pytest.mark.parametrize("text_type", [pl.String, pl.Categorical])
def test_the_selector_keeps_the_names_and_categories_of_a_polars_frame(text_type):
    table = pl.read_csv(ROOT / "examples/rents.csv").cast({"district": text_type})
    fitted = SubsetSelector(3, include="pets").fit(table.drop("rent"), table["rent"])
    like_pandas = SubsetSelector(3, include="pets").fit(*rents())
    assert fitted.result_.labels == list(fitted.get_feature_names_out()) == like_pandas.result_.labels
    assert fitted.result_.utility == pytest.approx(like_pandas.result_.utility)
    assert fitted.transform(table.drop("rent")).equals(table.select(like_pandas.result_.labels))


def test_the_sampler_keeps_the_names_of_a_polars_frame():
    table = pl.DataFrame({"east": [0, 1, 2, 9], "north": [0, 1, 2, 9]})
    fitted = RepresentativeSampler(2)
    kept, _ = fitted.fit_resample(table)
    assert kept.equals(table[[1, 3]])
    assert list(fitted.feature_names_in_) == ["east", "north"]


@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.coo_array, sparse.lil_array])
def test_the_selector_takes_a_sparse_matrix_and_the_sampler_refuses_one(kind):
    X = np.random.default_rng(0).integers(2, size=(30, 4))
    kept = SubsetSelector(1).fit_transform(kind(X), 3 * X[:, 2])
    assert np.array_equal(kept.toarray(), X[:, [2]])
    with pytest.raises(TypeError, match="dense data is required"):
        RepresentativeSampler(2).fit(kind(X))


def test_a_sparse_matrix_that_is_too_large_to_make_dense_is_refused():
    with pytest.raises(InputError, match="cells in X, once it is made dense, are more than the limit"):
        SubsetSelector(1).fit(sparse.eye_array(200_000), np.arange(200_000))
