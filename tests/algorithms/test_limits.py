"""Budgets, sizes and lists against brute force."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
import ruwsm_core as ruwsm
import strategies
from ruwsm_core.algorithms.registry import ALGORITHMS

KINDS = {
    "coverage": strategies.coverages(most=9),
    "influence": strategies.influences(),
    "design": strategies.designs(),
    "own": strategies.complementary(),
}
with_and_without_rules = pytest.mark.parametrize(
    "limited", [strategies.limited, strategies.ruled], ids=["plain", "rules"]
)


@with_and_without_rules
@given(st.data())
def test_every_algorithm_returns_an_allowed_set(limited, data):
    (objective, f, costs), limits = data.draw(limited(st.one_of(KINDS["coverage"], strategies.complementary(most=8))))
    allowed = reference.allowed(costs, **limits)
    for name, algorithm in ALGORITHMS.items():
        if "max_size" in limits or not algorithm.needs_max_size:
            result = ruwsm.maximize(objective, costs, name, **limits)
            assert frozenset(result.selected) in allowed, name
            assert result.objective == reference.profit(f, costs, result.selected)


@pytest.mark.parametrize("kind", KINDS)
@given(st.data())
def test_roi_refine_brute_force_exact_and_bound_are_in_order(kind, data):
    instance, limits = data.draw(strategies.limited(KINDS[kind]))
    best = instance.best(**limits)
    roi, refine, exact = (
        ruwsm.maximize(instance.objective, instance.costs, name, **limits) for name in ("roi", "refine", "exact")
    )
    assert roi.objective - 1e-9 <= refine.objective <= best + 1e-9
    assert [exact.objective, exact.upper_bound] == pytest.approx([best] * 2, abs=1e-9)
    assert {frozenset(refine.selected), frozenset(exact.selected)} <= set(reference.allowed(instance.costs, **limits))
    if kind != "own":
        assert best - 1e-12 <= min(refine.upper_bound, ruwsm.upper_bound(instance.objective, instance.costs, **limits))


@with_and_without_rules
@given(st.data())
def test_no_allowed_add_drop_or_swap_improves_on_refine(limited, data):
    kinds = st.one_of(strategies.coverages(most=10), strategies.complementary(most=8))
    (objective, f, costs), limits = data.draw(limited(kinds))
    result, allowed = ruwsm.maximize(objective, costs, effort=0, **limits), set(reference.allowed(costs, **limits))
    for dropped, added in itertools.product([None, *result.selected], [None, *range(len(costs))]):
        neighbour = frozenset({*result.selected, added} - {dropped, None})
        assert neighbour not in allowed or reference.profit(f, costs, neighbour) <= result.objective


@pytest.mark.parametrize("name", ["roi", "greedy", "refine", "exact"])
def test_a_budget_is_met_to_the_last_cent_and_not_beyond(name):
    f = ruwsm.Coverage(np.eye(2), [1e7, 1e7])
    assert ruwsm.maximize(f, [0.1, 0.2], name, budget=0.3).selected == [0, 1]
    assert len(ruwsm.maximize(f, [5e6, 5e6 + 0.01], name, budget=1e7).selected) == 1


def test_exact_enumerates_many_elements_if_few_may_be_chosen():
    def f(chosen):
        return len(chosen) + 10 * ({17, 63} <= chosen)

    result = ruwsm.maximize(f, [0.5] * 100, "exact", max_size=2)
    assert (result.selected, result.upper_bound) == ([17, 63], 11)


def test_ranking_free_elements_by_density_gets_a_warning():
    f = ruwsm.Coverage(np.eye(3), [1, 2, 3])
    with pytest.warns(UserWarning, match="takes free elements in their order"):
        assert ruwsm.maximize(f, 0, "roi", max_size=1).selected == [0]


def test_an_own_algorithm_is_told_the_limits_and_held_to_them():
    f, told = ruwsm.Coverage(np.eye(5), [5, 4, 3, 2, 1]), []

    def mindful(f, costs, budget, max_size=99):
        told.extend([budget, max_size, f.value()])
        for e in filter(f.fits, range(f.n)):
            f.add(e)
            yield e
        told.extend([f.value(), f.value([0, 4])])

    result = ruwsm.maximize(f, 1, mindful, budget=3, include=3, exclude=0)
    assert (result.selected, result.oracle_calls, told) == ([1, 2, 3], 1, [3, 99, 2, 9, 6])
    with pytest.warns(UserWarning, match="leave out 3 elements"):
        assert ruwsm.maximize(f, 1, lambda f, costs: [4, 0, 2, 1, 3], max_size=2, exclude=0).selected == [2, 4]
