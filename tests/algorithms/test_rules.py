"""Overlapping rules on groups against brute force."""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import optimize

import reference
import ruwsm_core as ruwsm
import strategies
from ruwsm_core.instances.instance import Instance
from ruwsm_core.instances.knapsack import collect, forfeits
from ruwsm_core.instances.limits import Limits
from ruwsm_core.instances.protocol import Attempt
from ruwsm_core.instances.rules import Group, Rules
from ruwsm_core.result import instance_of

KINDS = {
    "coverage": strategies.coverages(most=9),
    "influence": strategies.influences(),
    "design": strategies.designs(),
    "facility": strategies.facilities(),
    "own": strategies.complementary(most=8),
}


@pytest.mark.parametrize("kind", KINDS)
@given(st.data())
def test_searches_bounds_and_proofs_hold_under_rules(kind, data):
    instance, limits = data.draw(strategies.ruled(KINDS[kind]))
    best, allowed = instance.best(**limits), reference.allowed(instance.costs, **limits)
    plain, exact = (
        ruwsm.maximize(instance.objective, instance.costs, name, effort=0, **limits) for name in ("refine", "exact")
    )
    assert [exact.objective, exact.upper_bound] == pytest.approx([best] * 2, abs=1e-8)
    assert {frozenset(plain.selected), frozenset(exact.selected)} <= set(allowed)
    if kind != "own":
        assert best - 1e-12 <= min(plain.upper_bound, ruwsm.upper_bound(instance.objective, instance.costs, **limits))
    # From the worst start, so that the objective's own method has all to do.
    posed = instance_of(exact)
    if method := posed.objective.exact_method(posed, Attempt()):
        worst = min(allowed, key=lambda chosen: reference.profit(instance.f, instance.costs, chosen))
        proof = method(np.array(sorted(worst), np.int64))
        assert frozenset(proof.selected.tolist()) in allowed
        assert [posed.profit(proof.selected), proof.bound] == pytest.approx([best] * 2, abs=1e-6)


@given(strategies.ruled(KINDS["coverage"], is_feasible=False))
def test_rules_are_refused_exactly_if_no_set_meets_them(case):
    (objective, _, costs), limits = case
    if allowed := reference.allowed(costs, **limits):
        assert frozenset(ruwsm.maximize(objective, costs, "up", **limits).selected) in allowed
    else:
        with pytest.raises(ruwsm.InputError, match=r"no set meets the rules|breaks the rule"):
            ruwsm.maximize(objective, costs, "up", **limits)


@given(strategies.ruled(KINDS["coverage"]), strategies.seeds)
def test_no_allowed_set_collects_more_than_the_bound_whatever_the_tolls(case, seed):
    (objective, _, costs), limits = case
    instance, rng = instance_of(ruwsm.maximize(objective, costs, "greedy", **limits)), np.random.default_rng(seed)
    amounts = rng.standard_normal(len(costs)) * 10.0 ** rng.integers(-3, 9)
    for start in (None, rng.standard_normal(len(instance.limits.rules.least) + 2)):
        bound, _, surplus, _ = collect(instance, amounts, start)
        lost = np.where(np.isin(np.arange(len(costs)), instance.candidates), forfeits(instance, surplus), 0)
        for chosen in map(list, reference.allowed(costs, **limits)):
            assert math.fsum(amounts[chosen]) <= bound - lost[chosen].max(initial=0.0)


@given(strategies.seeds)
def test_tolls_come_near_the_linear_program(seed):
    rng, n = np.random.default_rng(seed), 300
    members = [
        np.flatnonzero(codes == g) for codes in (rng.integers(20, size=n), rng.integers(4, size=n)) for g in set(codes)
    ]
    least, most = np.zeros(len(members)), np.full(len(members), 2.0)
    least[-4:], most[-4:] = 5, np.inf
    rules, amounts = Rules.of(n, members, least, most, [Group("g", "")] * len(least)), rng.standard_normal(n) - 0.5
    instance = Instance(ruwsm.Coverage(np.eye(n)), np.ones(n), Limits(max_size=25, rules=rules))
    rows = [optimize.LinearConstraint(rules.members, least, most), optimize.LinearConstraint(np.ones(n), 0, 25)]
    solved = optimize.milp(-amounts, constraints=rows, bounds=(0, 1))
    assume(solved.success)
    assert -solved.fun - 1e-7 <= collect(instance, amounts).bound <= -solved.fun * 1.01


def test_an_own_algorithm_is_held_to_the_rules():
    f, rules = ruwsm.Coverage(np.eye(4)), {"groups": ["a", "a", "b", "b"], "at_most": 1, "at_least": 1}
    with pytest.warns(UserWarning) as caught:
        assert ruwsm.maximize(f, [1, 1, 3, 2], lambda f, costs: [1, 0], **rules).selected == [1, 3]
    assert ["leave out 1" in str(caught[0].message), "adds 1" in str(caught[1].message)] == [True, True]


@given(st.lists(st.sets(st.integers(0, 5), min_size=1, max_size=3), min_size=1, max_size=90))
def test_each_rule_joins_the_latest_layer_that_it_does_not_overlap(groups):
    expected = []
    for rule, members in enumerate(groups):
        apart = [layer for layer in expected if not any(members & groups[other] for other in layer)]
        if apart:
            apart[-1].append(rule)
        else:
            expected.append([rule])
    members = [np.array(sorted(own)) for own in groups]
    rules = Rules.of(6, members, [0] * len(groups), [1] * len(groups), [Group(None, "")] * len(groups))
    assert [layer.tolist() for layer in rules.layers] == expected


def test_one_element_with_a_hundred_rivals_gives_way_to_them():
    f = ruwsm.Coverage(np.eye(101), [50] + [2] * 100)
    result = ruwsm.maximize(f, 1, rivals=[(0, e) for e in range(1, 101)], groups=["a"] * 101, at_least=1)
    assert (result.selected, result.objective, result.optimal) == (list(range(1, 101)), 100, True)
