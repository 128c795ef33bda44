import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import reference
import ruwsm_core as ruwsm
import strategies
from ruwsm_core.common import ceilings
from ruwsm_core.objectives.noise import Noisy
from support import paper_data


def with_free_elements(instance, seed):
    free = np.random.default_rng(seed).random(len(instance.costs)) < 0.15
    return instance._replace(costs=np.where(free, 0, instance.costs).tolist())


def assert_chain(f, instance):
    roi, refine, exact = (ruwsm.maximize(f, instance.costs, name) for name in ("roi", "refine", "exact"))
    assert roi.objective <= refine.objective + 1e-12
    assert refine.objective == pytest.approx(instance.best(), abs=1e-9)
    assert exact.objective == pytest.approx(instance.best(), abs=1e-9)
    assert exact.upper_bound == pytest.approx(exact.objective)
    assert not refine.stopped and not exact.stopped


@pytest.mark.parametrize("kind", [strategies.coverages(most=9), strategies.influences(), strategies.designs()])
@given(st.data(), strategies.seeds)
def test_roi_refine_brute_force_exact_and_bound_are_in_order(kind, data, seed):
    instance = with_free_elements(data.draw(kind), seed)
    assert_chain(instance.objective, instance)
    assert instance.best() <= ruwsm.upper_bound(instance.objective, instance.costs) + 1e-12


@given(strategies.instances)
def test_the_order_holds_for_a_plain_function(instance):
    assert_chain(instance.f, instance)
    assert ruwsm.maximize(instance.f, instance.costs, effort=0).upper_bound is None


@given(strategies.coverages(), strategies.seeds)
def test_the_order_holds_for_what_a_noisy_oracle_shows(instance, seed):
    noisy = Noisy(instance.objective, 0.3, seed)
    assert_chain(noisy, instance._replace(f=noisy.value))


@given(st.one_of(strategies.coverages(most=20), strategies.designs(most=15)), st.sampled_from([0, 3, None]))
def test_no_add_drop_or_swap_improves_on_refine(instance, effort):
    result = ruwsm.maximize(instance.objective, instance.costs, effort=effort)
    chosen, others = set(result.selected), set(range(len(instance.costs))) - set(result.selected)
    for dropped, added in itertools.product([None, *chosen], [None, *others]):
        neighbour = (chosen | {added}) - {dropped, None}
        assert reference.profit(instance.f, instance.costs, neighbour) <= result.objective + 1e-8


@pytest.mark.parametrize("p", [0.5, 1])
def test_refine_is_not_below_roi_under_either_tie_rule(p):
    f = ruwsm.AOptimalDesign(paper_data("housing").values, prior="random")
    greedy = [ruwsm.maximize(f, p * f.singletons(), "roi", ties=rule).objective for rule in ("index", "cheapest")]
    assert ruwsm.maximize(f, p * f.singletons(), effort=100).objective >= max(greedy) > min(greedy)


def test_refine_counts_every_gain_that_it_asks_for():
    asked = []

    class Modular:
        def gain(self, e):
            asked.append(e)
            return 3 - e

        def add(self, e):
            pass

    # ROI: 4 singletons and 1 update. One pass: the 2 outsiders, and for each of 2 members its own gain on leaving and
    # on coming back, and 2 swaps.
    result = ruwsm.maximize(Modular(), [1.5] * 4, gamma=1, effort=0)
    assert result.oracle_calls == 5 + 2 + 2 * 4 > result.evaluations == len(asked)


@pytest.mark.parametrize("seed", range(3))
def test_enumeration_beyond_one_walk(seed):
    rng = np.random.default_rng(seed)
    matrix, weights, costs = rng.random((13, 20)) < 0.25, rng.random(20), rng.uniform(0.2, 1.5, 13)
    f = ruwsm.Coverage(matrix, weights)
    assert ruwsm.maximize(f.value, costs, "exact").selected == ruwsm.maximize(f, costs, "exact").selected


@pytest.mark.parametrize("scale", [1e-9, 1e9])
@given(strategies.seeds)
def test_the_integer_program_does_not_depend_on_units(scale, seed):
    rng = np.random.default_rng(seed)
    matrix, weights, costs = rng.random((9, 12)) < 0.4, rng.random(12), rng.uniform(0.3, 1.5, 9)
    best = reference.optimum(reference.coverage(matrix, weights), costs)
    assert ruwsm.maximize(ruwsm.Coverage(matrix, weights * scale), costs * scale, "exact").selected == sorted(best)


@pytest.mark.parametrize("large", [1e6, 1e9, 1e10])
def test_a_profit_below_the_solvers_tolerance_still_gets_a_valid_bound(large):
    f = ruwsm.Coverage([[1, 0], [0, 1], [0, 1], [1, 0]], [large + 2, large + 3])
    result = ruwsm.maximize(f, large + np.array([1, 0, 1, 2]), "exact")
    assert result.objective == 4 <= result.upper_bound


def hard_coverage():
    return ruwsm.Coverage(np.random.default_rng(0).random((300, 1000)) < 0.02), 4


@pytest.mark.parametrize(("name", "seconds"), [("refine", 1e-9), ("exact", 1e-9), ("exact", 0.3)])
def test_a_time_limit_returns_the_best_so_far_with_a_bound(name, seconds):
    f, costs = hard_coverage()
    result = ruwsm.maximize(f, costs, name, time_limit=seconds)
    assert result.stopped
    assert ruwsm.maximize(f, costs, "roi").objective <= result.objective or seconds < 0.1
    assert ruwsm.maximize(f, costs, effort=0).objective < result.upper_bound


def test_stopped_enumeration_claims_no_bound():
    result = ruwsm.maximize(len, [0.5] * 12, "exact", time_limit=1e-9)
    assert (result.stopped, result.upper_bound, result.objective) == (True, None, 0)


def test_exact_refuses_what_is_too_large(monkeypatch):
    monkeypatch.setattr(ceilings, "MILP_ENTRIES", 1000)
    for f, costs in ((len, [1] * 21), hard_coverage()):
        with pytest.raises(ruwsm.InputError, match="use `refine`"):
            ruwsm.maximize(f, costs, "exact")


@pytest.mark.parametrize("seed", range(40))
def test_no_trade_of_one_for_two_or_two_for_one_improves_on_plain_local_search_under_a_budget(seed):
    rng = np.random.default_rng(seed)
    matrix, costs = np.hstack((np.eye(12), rng.random((12, 4)) < 0.2)), rng.integers(10, 60, 12)
    weights, budget = np.append(3 * costs + rng.integers(10, size=12), [5] * 4), costs.sum() // 3
    result, f = (
        ruwsm.maximize(ruwsm.Coverage(matrix, weights), costs, budget=budget, effort=0),
        reference.coverage(matrix, weights),
    )
    for flipped in itertools.combinations(range(12), 3):
        neighbour = set(result.selected) ^ set(flipped)
        if abs(len(neighbour) - len(result.selected)) == 1 and costs[list(neighbour)].sum() <= budget:
            assert reference.profit(f, costs, neighbour) <= result.objective


def least_total_distance(points):
    """By trying every pair."""
    distances = cdist(points, points)
    return min(np.minimum(row, distances).sum(axis=1).min() for row in distances)


def test_exact_uses_what_refine_proves_where_there_are_too_many_sets_to_enumerate(monkeypatch):
    monkeypatch.setattr(ceilings, "ENUMERATED_SETS", 1000)
    monkeypatch.setattr(ceilings, "MILP_ENTRIES", 1000)
    points = np.random.default_rng(0).random((150, 2))
    result = ruwsm.maximize(ruwsm.FacilityLocation(points), 0, "exact", max_size=2)
    assert result.optimal
    assert result.details["total_cost"] == pytest.approx(least_total_distance(points), rel=1e-12)


def test_exact_still_refuses_what_refine_leaves_open():
    f = ruwsm.AOptimalDesign(np.random.default_rng(0).normal(size=(60, 8)))
    with pytest.raises(ruwsm.InputError, match="sets that `exact` can enumerate; use `refine`"):
        ruwsm.maximize(f, 0, "exact", max_size=10, effort=1)


def test_exact_refuses_a_function_without_a_bound_before_it_evaluates_anything():
    asked = []
    with pytest.raises(ruwsm.InputError, match="sets that `exact` can enumerate"):
        ruwsm.maximize(asked.append, [1] * 30, "exact")
    assert asked == []
