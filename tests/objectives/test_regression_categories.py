"""Categories, coefficients and folds, against numpy.linalg.lstsq on indicator columns and brute force."""

import functools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
import ruwsm_core as ruwsm
import strategies
from reference import profit, subsets
from ruwsm_core.instances.feasibility import allowed_set
from ruwsm_core.instances.instance import Instance
from ruwsm_core.instances.limits import Limits
from ruwsm_core.objectives.regression import bound, branch_and_bound
from ruwsm_core.objectives.regression.root import root_of
from ruwsm_core.result import instance_of
from strategies import seeds, some_limits


def mixed_table(rng, p, rows=(5, 14, 80)):
    """With constants, copies, nested categories, and numbers that a category determines."""
    n, columns = rng.choice(rows), []
    for _ in range(p):
        codes = pd.factorize(columns[rng.integers(len(columns))])[0] % 6 if columns else rng.integers(3, size=n)
        fresh = [rng.standard_normal(n), pd.Categorical(rng.integers(rng.integers(2, 6), size=n))]
        copy = columns[-1] if columns else fresh[0]
        tied = [
            pd.Categorical(codes),
            pd.Categorical(codes // 2),
            codes**2.0,
            np.ones(n),
            pd.Categorical([7] * n),
            copy,
        ]
        columns.append(fresh[rng.integers(2)] if rng.random() < 0.6 else tied[rng.integers(6)])
    frame = pd.DataFrame({f"v{j}": column for j, column in enumerate(columns)})
    wide = design(frame, range(p))
    return frame, wide @ (rng.standard_normal(wide.shape[1]) * rng.choice([0, 1], wide.shape[1])) + rng.standard_normal(
        n
    )


def design(frame, chosen):
    columns = (frame.iloc[:, j] for j in sorted(chosen))
    blocks = (np.eye(len(own.cat.categories))[own.cat.codes] if own.dtype == "category" else own for own in columns)
    return np.column_stack((np.ones(len(frame)), *blocks))


def by_lstsq(frame, y):
    blocks = [design(frame, [j])[:, 1:] for j in range(frame.shape[1])]

    @functools.cache
    def value(chosen):
        x = np.column_stack((np.ones(len(y)), *(blocks[j] for j in chosen)))
        return 1 - np.square(y - x @ np.linalg.lstsq(x, y, 1e-11)[0]).mean() / y.var()

    return lambda chosen: value(frozenset(chosen))


def check_every_bound(instance, optimum, known, allowed):
    table = instance.objective._table
    root, least = root_of(table, instance), optimum - 1e-12
    assert bound._size_bound(table, instance, 1.0) >= least and bound._eigenvalue_bound(table, root, instance) >= least
    search = functools.partial(branch_and_bound.branch_and_bound, table, root, instance, known, bool)
    for work in (0, 1, 1e4, 5e4):
        assert search(work).bound >= least
    proof = search()
    assert not proof.stopped and frozenset(proof.selected.tolist()) in allowed
    assert (instance.profit(np.sort(proof.selected)), proof.bound) == pytest.approx((optimum,) * 2, abs=1e-8)


@given(seeds)
def test_values_and_gains_follow_lstsq_through_additions_and_removals(seed):
    frame, y = mixed_table(rng := np.random.default_rng(seed), 6)
    f, true, chosen = ruwsm.Regression(frame, y), by_lstsq(frame, y), set()
    state = f.start_editable()
    for e in np.repeat(rng.integers(6, size=8), rng.integers(1, 3, 8)).tolist():
        (state.remove_all if e in chosen else state.add_all)([e])
        chosen ^= {e}
        assert f.value(chosen) == pytest.approx(true(chosen), abs=1e-9)
        for v in set(range(6)) - chosen:
            assert state.compute_gains([v])[0] == pytest.approx(true(chosen | {v}) - true(chosen), abs=1e-9)


@given(seeds)
def test_bounds_and_proofs_hold_with_categories(seed):
    frame, y = mixed_table(rng := np.random.default_rng(seed), 7)
    f, true, (costs, limits, allowed) = ruwsm.Regression(frame, y), by_lstsq(frame, y), some_limits(rng, 7)
    optimum = max(profit(true, costs, s) for s in allowed)
    lists = (np.array(limits[key], np.int64) for key in ("include", "exclude"))
    instance = Instance(f, costs, Limits(limits["budget"], limits["max_size"], *lists))
    check_every_bound(instance, optimum, instance.limits.include, allowed)
    result = ruwsm.maximize(f, costs, "exact", effort=0, **limits)
    assert (result.objective, result.upper_bound) == pytest.approx((optimum,) * 2, abs=1e-8)


@st.composite
def regressions(draw):
    frame, y = mixed_table(rng := np.random.default_rng(draw(seeds)), 7)
    if rng.random() < 0.4:  # Twins are looked for only among numbers.
        frame = frame.astype(float).assign(v6=lambda own: 2 * own.v0)
    costs = rng.choice([0, 1e-4, 0.05, 0.6]) * (rng.random(7) if rng.random() < 0.6 else np.ones(7))
    f = ruwsm.Regression(frame.set_axis(range(7), axis=1), y)
    return strategies.Instance(f, by_lstsq(frame, y), costs.tolist())


@given(strategies.ruled(regressions()))
def test_bounds_and_proofs_hold_under_rules(case):
    (f, true, costs), limits = case
    allowed = reference.allowed(costs, **limits)
    optimum = max(profit(true, costs, s) for s in allowed)
    result = ruwsm.maximize(f, costs, "exact", effort=0, **limits)
    assert frozenset(result.selected) in allowed
    assert (result.objective, result.upper_bound) == pytest.approx((optimum,) * 2, abs=1e-8)
    check_every_bound(instance := instance_of(result), optimum, allowed_set(instance), allowed)


def test_a_group_may_need_constants_and_copies_at_a_loss():
    x, y = np.hsplit(np.random.default_rng(0).standard_normal((30, 3)), [2])
    f = ruwsm.Regression(np.column_stack((x, 3 * x[:, 0], np.ones((30, 2)))), y)
    result = ruwsm.maximize(f, [1, 5, 1, 2, 3], "exact", groups=list("aaaaa"), at_least=3)
    assert result.selected == [0, 2, 3] and result.optimal
    assert result.objective == pytest.approx(np.corrcoef(x[:, 0], y[:, 0])[0, 1] ** 2 - 4)


@pytest.mark.parametrize("rule", ["at_most", "at_least"])
def test_the_search_prunes_by_the_rules(rule):
    """Two of each group make 15⁴ sets of all 2²⁴. The useful columns are all in the first groups."""
    rng = np.random.default_rng(1)
    x = rng.standard_normal((200, 24))
    f, groups = ruwsm.Regression(x, x[:, :12].sum(axis=1) + rng.standard_normal(200)), np.arange(24) // 6
    limits = {"groups": groups, rule: 2} | ({"max_size": 8} if rule == "at_least" else {})
    instance = instance_of(ruwsm.maximize(f, 0, "greedy", **limits))
    root = root_of(f._table, instance)
    proof = branch_and_bound.branch_and_bound(f._table, root, instance, allowed_set(instance), bool, 1e7)
    assert not proof.stopped and np.bincount(groups[proof.selected]).tolist() == [2] * 4


@given(seeds)
def test_the_coefficients_give_the_fitted_values(seed):
    frame, y = mixed_table(rng := np.random.default_rng(seed), 4)
    frame, y = frame.assign(far=1e6 + 1e3 * rng.random(len(y))), 50 * y + 1000
    chosen = list(subsets(range(5)))[rng.integers(32)]
    result = ruwsm.maximize(ruwsm.Regression(frame, y), 2, "greedy", include=sorted(chosen))
    terms = dict(result.details["coefficients"])
    fitted = np.full(len(y), terms.pop("(intercept)"))
    for term, coefficient in terms.items():
        name, _, level = term.partition("=")
        fitted += coefficient * (frame[name] == int(level) if level else frame[name]).to_numpy()
    x = design(frame.assign(far=(frame.far - 1e6) / 1e3), chosen)
    assert fitted == pytest.approx(x @ np.linalg.lstsq(x, y, 1e-11)[0], 1e-7, 1e-5)


CARS = pd.DataFrame({"cylinders": [4, 6, 8, 4, 6, 8], "make": list("aabbba"), "mass": [1, 3, 2, 5, 4, 7.0]})
MILEAGE = np.array([10, 30, 11, 12, 33, 9.0])


def test_codes_are_a_category_if_their_type_or_the_caller_says_so():
    declared = CARS.astype({"cylinders": "category"})
    array = CARS[["mass", "cylinders"]].to_numpy()
    as_category, as_number = (by_lstsq(cars[["cylinders"]], MILEAGE)([0]) for cars in (declared, CARS))
    assert as_category > 0.9 > 0.1 > as_number
    assert ruwsm.Regression(declared, MILEAGE).value([0]) == pytest.approx(as_category)
    assert ruwsm.Regression(CARS, MILEAGE, categories="cylinders").value([0]) == pytest.approx(as_category)
    assert ruwsm.Regression(array, MILEAGE, categories=1).value([1]) == pytest.approx(as_category)
    assert ruwsm.Regression(declared, MILEAGE, keep="cylinders").value([0]) == pytest.approx(as_number)


def test_text_needs_no_cost_by_name_but_has_its_place_in_a_list():
    f = ruwsm.Regression(CARS, MILEAGE)
    with pytest.warns(UserWarning, match="text without a cost is not used: make"):
        result = ruwsm.maximize(f, {"mass": 0, "cylinders": 0})
    assert (result.selected, result.unused) == ([0, 2], ["make"])
    assert ruwsm.maximize(f, [1, 0, 1]).labels == ["make"]


def test_a_target_may_be_two_words():
    numbers = ruwsm.maximize(ruwsm.Regression(CARS, [0, 1, 0, 0, 1, 1]), 0)
    for y in (["no", "yes", "no", "no", "yes", "yes"], pd.Series(list("abaabb"), dtype="category")):
        assert ruwsm.maximize(ruwsm.Regression(CARS, y), 0).details == numbers.details
    with pytest.raises(ruwsm.InputError, match="two values, but has 3: a, b, c"):
        ruwsm.Regression(CARS, list("abcabc"))
    with pytest.raises(ruwsm.InputError, match="y holds nan in row 2"):
        ruwsm.Regression(CARS, ["a", "b", None, "a", "b", "b"])


def test_each_fold_redoes_the_selection_under_the_limits():
    """With a fold for each row, the answer does not depend on how they are dealt. One level has a single row."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.standard_normal((16, 4))).add_prefix("v")
    frame["kind"] = pd.Categorical([*rng.integers(3, size=15), 9])
    y, errors, choices = frame.v0.to_numpy() + frame.kind.cat.codes.to_numpy() + rng.standard_normal(16), [], set()
    for row in range(16):
        train, others = frame.drop(index=row), np.delete(y, row)
        choices.add(best := max((s for s in subsets([0, 2, 3, 4]) if len(s) <= 2), key=by_lstsq(train, others)))
        x, own = design(train, best), design(frame, best)[row]
        if row == 15 and 4 in best:
            own[-4:] = x[:, -4:].mean(axis=0)
        errors.append(y[row] - own @ np.linalg.lstsq(x, others, 1e-11)[0])
    result = ruwsm.maximize(ruwsm.Regression(frame, y, folds=16), 0, max_size=2, exclude="v1")
    assert len(choices) > 1 and 4 in best
    assert result.details["cv_r2"] == pytest.approx(1 - np.mean(np.square(errors)) / y.var())


def test_pure_noise_scores_about_nothing_on_held_out_rows():
    x, y = np.hsplit(np.random.default_rng(0).standard_normal((200, 401)), [400])
    result = ruwsm.maximize(ruwsm.Regression(x, y, folds=5), 0, max_size=5, effort=0)
    assert result.utility > 0.12 and -0.35 < result.details["cv_r2"] < 0.03


def test_a_fold_whose_other_rows_have_one_target_predicts_it():
    result = ruwsm.maximize(ruwsm.Regression(CARS, [0, 0, 0, 0, 0, 6], folds=6), 2)
    assert result.details["cv_r2"] == pytest.approx(1 - (5 * 1.2**2 + 36) / 30)
