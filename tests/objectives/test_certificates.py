"""Bounds and `exact` against brute force in rational arithmetic, over the whole range of accepted input."""

import functools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

import reference
import ruwsm_core as ruwsm
import strategies
from ruwsm_core.errors import RunError
from ruwsm_core.instances.instance import Instance
from ruwsm_core.instances.knapsack import collect
from ruwsm_core.instances.limits import Limits
from ruwsm_core.instances.protocol import Attempt, Relaxation
from ruwsm_core.objectives.coverage import bound as coverage_bound
from ruwsm_core.objectives.coverage import merging
from support import ROOT, solve


@st.composite
def extreme_designs(draw):
    """From signals lost in the noise to the strongest accepted, with rows that nearly repeat and skewed priors."""
    rng, n, d = np.random.default_rng(draw(strategies.seeds)), draw(st.integers(2, 6)), draw(st.integers(1, 4))
    rows = rng.standard_normal((n, d)) * 10.0 ** -rng.integers(draw(st.sampled_from([1, 6])), size=(n, 1))
    if draw(st.booleans()):
        rows[1] = rows[0] * (1 + 10.0 ** -rng.integers(3, 17) * rng.standard_normal(d))
    turn = np.linalg.qr(rng.standard_normal((d, d)))[0]
    prior = turn * 10.0 ** rng.uniform(-draw(st.sampled_from([1, 13])), 0, d) @ turn.T
    prior = (np.eye(d) if draw(st.booleans()) else prior + prior.T) * draw(st.sampled_from([1, 1e-80, 1e80]))
    sigma, strength = draw(st.sampled_from([1, 1e-40, 1e40])), draw(st.sampled_from([9e9, 1e8, 1e4, 1, 1e-6, 1e-30]))
    rows *= sigma * np.sqrt(strength / np.linalg.norm(prior, 2) / np.square(rows).sum(axis=1).max())
    f = functools.cache(reference.exact_design(rows, prior, sigma**2))
    shares = rng.choice([0, 1e-9, 1, 1 - 1e-9], n) if draw(st.booleans()) else rng.uniform(0, 1.1, n)
    costs = [Fraction(float(f(frozenset([e]))) * shares[e]) for e in range(n)]
    return strategies.Instance(ruwsm.AOptimalDesign(rows, prior=prior, sigma=sigma, standardize=False), f, costs)


@st.composite
def extreme_coverages(draw):
    """Weights of very different sizes, and costs that nearly cancel them."""
    rng, n = np.random.default_rng(draw(strategies.seeds)), draw(st.integers(2, 7))
    matrix, span = rng.random((n, 9)) < 0.35, draw(st.sampled_from([0, 6, 12, 20, 60]))
    weights = (
        rng.uniform(1, 2, 9) * 10.0 ** (span * rng.integers(3, size=9) / 2) * draw(st.sampled_from([1, 1e-90, 1e30]))
    )
    shares = 1 - rng.choice([0, 1e-15, 1e-9, 0.5, 1], n) if draw(st.booleans()) else rng.uniform(0.2, 0.9, n)
    f = functools.cache(reference.coverage(matrix, list(map(Fraction, weights))))
    return strategies.Instance(ruwsm.Coverage(matrix, weights), f, list(map(Fraction, matrix @ weights * shares)))


@pytest.mark.parametrize("kind", [extreme_designs(), extreme_coverages()], ids=["design", "coverage"])
@given(st.data())
def test_nothing_false_is_proven_at_any_scale(kind, data):
    instance, limits = data.draw(st.one_of(st.tuples(kind, st.just({})), strategies.limited(kind)))
    (objective, f, costs), best = instance, instance.best(**limits)
    assert ruwsm.upper_bound(objective, costs, **limits) >= best
    exact = ruwsm.maximize(objective, costs, "exact", effort=0, **limits)
    # The figures of a set are rounded, so "optimal" speaks of the set, and allows for the last bits of its sums.
    slack = 1e-9 * abs(best) + 1e-14 * float(f(frozenset(range(len(costs)))))
    assert reference.profit(f, costs, exact.selected) + Fraction(exact.upper_bound - exact.objective + slack) >= best
    assert not exact.stopped


@given(extreme_designs())
def test_the_stated_rounding_covers_the_error_of_every_score(instance):
    n, objective = len(instance.costs), instance.objective
    for chosen in reference.subsets(range(n)):
        selected = np.array(sorted(chosen), np.int64)
        for score in (objective.score(selected), objective.scores(selected[None])[0]):
            assert abs(Fraction(score) - instance.f(chosen)) <= objective.rounding(selected)


@given(strategies.limited(extreme_coverages()))
def test_the_integer_program_alone_proves_nothing_false(case):
    (objective, _, costs), limits = case
    lists = {name: np.array(limits[name], np.int64) for name in ("include", "exclude")}
    instance, told = Instance(objective, np.array(costs, float), Limits(**limits | lists)), []
    proof = objective.exact_method(instance, Attempt(tell=told.append))(lists["include"])
    assert min(each.bound for each in (*told, proof)) >= case[0].best(**limits) and not proof.stopped
    assert frozenset(proof.selected.tolist()) in reference.allowed(costs, **limits)


@given(strategies.seeds, st.sampled_from([1e5, 1e6, 1e8]))
def test_sets_that_cost_almost_exactly_the_budget_do_not_mislead_the_solver(seed, unit):
    rng = np.random.default_rng(seed)
    matrix, weights = rng.random((7, 8)) < 0.35, rng.integers(1, 4, 8) * unit
    costs = rng.integers(1, 4, 7) * unit + rng.integers(3, size=7)
    budget, objective = costs[:2].sum() - rng.integers(3), ruwsm.Coverage(matrix, weights)
    best = strategies.Instance(objective, reference.coverage(matrix, weights), costs).best(budget=budget)
    instance = Instance(objective, costs, Limits(budget))
    proof = objective.exact_method(instance, Attempt())(instance.limits.include)
    assert instance.profit(proof.selected) <= best <= proof.bound <= best + 1e-8 * unit


def test_a_budget_that_misled_the_solver():
    matrix = [
        [0, 0, 0, 0, 1, 1, 1, 1],
        [0] * 8,
        [1, 0, 1, 1, 0, 0, 1, 0],
        [1, 1, 1, 0, 0, 1, 0, 0],
        [0, 0, 1, 0, 0, 1, 1, 0],
    ]
    f = ruwsm.Coverage(matrix, np.array([3, 2, 2, 2, 2, 3, 1, 1]) * 1e6)
    result = ruwsm.maximize(f, [2000002, 2000002, 1000001, 2000000, 3000002], "exact", budget=3000002)
    assert result.objective == result.upper_bound == 9_999_999


@given(strategies.limited(strategies.coverages(most=9)))
def test_the_shortcuts_for_large_instances_keep_the_bound_valid(case):
    instance, limits = case
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(coverage_bound, "_SHORTCUTS_FROM_ENTRIES", 0)
        patch.setattr(coverage_bound, "_SIMPLEX_WORK", 0)
        patch.setattr(coverage_bound, "_WELL_COVERED", 1)
        assert ruwsm.upper_bound(instance.objective, instance.costs, **limits) >= instance.best(**limits)


@given(strategies.seeds, st.sampled_from([np.inf, 0, 3]), st.sampled_from([np.inf, 0, 2, 5]))
def test_collecting_under_limits_reaches_the_linear_program(seed, budget, max_size):
    rng = np.random.default_rng(seed)
    surplus, costs = rng.normal(1, 1, 12), rng.choice([0, 0.5, 1, 1.3], 12)
    instance = Instance(ruwsm.Coverage(np.eye(12)), costs, Limits(budget, max_size))
    bounds = [(0, int(e in instance.candidates)) for e in range(12)]
    relaxed = -optimize.linprog(-surplus, [costs, np.ones(12)], np.minimum([budget, max_size], 99), bounds=bounds).fun
    assert collect(instance, surplus).bound == pytest.approx(relaxed, abs=1e-7)


@given(strategies.coverages(most=9))
def test_items_whose_fingerprints_collide_are_not_merged(instance):
    whole = Instance(instance.objective, np.array(instance.costs, float))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(merging, "fingerprint_items", lambda covers, tokens, items: np.zeros(items, np.int64))
        assert instance.objective.exact_method(whole, Attempt())(whole.limits.include).bound == instance.best()


def test_precise_measurements():
    inputs = ROOT / "tests/data/inputs"
    flags = ["--costs", inputs / "precise_costs.csv", "--sigma", 1e-4, "--algorithm", "exact", "--effort", 0]
    answer = solve("a_optimal", inputs / "precise_rows.csv", *flags)
    assert (answer["selected"], round(answer["objective"], 2)) == ([1, 2, 5, 6, 9], 3.94)
    assert answer["upper_bound"] == answer["objective"]


def test_a_bound_below_a_found_set_is_an_internal_error(monkeypatch):
    monkeypatch.setattr(ruwsm.Coverage, "relax", lambda *_: Relaxation(0.5))
    for name in ("refine", "exact"):
        with pytest.raises(RunError, match="internal error"):
            ruwsm.maximize(ruwsm.Coverage(np.eye(2)), 0.5, name)
