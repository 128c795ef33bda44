"""Facility location against brute force, in exact arithmetic where the scales are extreme."""

import itertools
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import ruwsm_core as ruwsm
from ruwsm_core.algorithms.contract import Settings
from ruwsm_core.algorithms.registry import ALGORITHMS
from ruwsm_core.instances.instance import Instance
from ruwsm_core.instances.limits import Limits
from ruwsm_core.instances.protocol import Attempt
from ruwsm_core.solving import solve
from strategies import seeds


class Case(NamedTuple):
    cells: np.ndarray
    """Distances, with infinity for "cannot serve", or benefits."""
    weights: np.ndarray
    table: str
    radius: float | None
    is_sparse: bool
    costs: np.ndarray
    limits: Limits
    unit: float
    rules: tuple = ()

    def objective(self):
        listed = np.nonzero(np.isfinite(self.cells))
        matrix = sparse.coo_array((self.cells[listed], listed), self.cells.shape) if self.is_sparse else self.cells
        return ruwsm.FacilityLocation(matrix, self.weights, table=self.table, radius=self.radius)

    def solve(self, algorithm):
        instance = Instance(self.objective(), self.costs, self.limits, self.unit)
        return solve(instance, ALGORITHMS[algorithm], Settings(), bounded=True, detailed=True)

    def allowed(self):
        n, limits = len(self.costs), self.limits
        for chosen in (list(s) for size in range(n + 1) for s in itertools.combinations(range(n), size)):
            is_listed_so = set(limits.include) <= set(chosen) and not set(limits.exclude) & set(chosen)
            is_listed_so &= all(low <= len({*chosen} & {*own}) <= high for own, low, high in self.rules)
            if is_listed_so and len(chosen) <= limits.max_size and self.costs[chosen].sum() <= limits.budget:
                yield chosen

    def outcome(self, chosen):
        """How many are unserved, and the total cost of the rest. For benefits, 0 and minus the profit."""
        unserved, total = 0, sum(map(Fraction, self.costs[chosen]))
        for column, weight in zip(self.cells[chosen].T, self.weights, strict=True):
            paid = -max([0, *column]) if self.table == "benefits" else min([self.radius or math.inf, *column])
            if paid == math.inf:
                unserved += weight > 0
            else:
                total += Fraction(self.unit) * Fraction(weight) * Fraction(paid)
        return unserved, total


@st.composite
def cases(draw, wild=False):
    rng, n, m = np.random.default_rng(draw(seeds)), draw(st.integers(1, 7)), draw(st.integers(1, 9))
    table, is_whole = draw(st.sampled_from(["distances", "distances", "benefits"])), draw(st.booleans())

    def amounts(*shape):
        return rng.integers(0, 9, shape).astype(float) if is_whole else rng.uniform(0, 9, shape)

    scale = draw(st.sampled_from([1, 1, 2.0**-100, 1e40]))
    cells, weights = scale * amounts(n, m), amounts(m) if draw(st.booleans()) else np.ones(m)
    costs = scale * amounts(n) * draw(st.sampled_from([0, 0.25, 1, 4, 1000]))
    if wild:
        cells[rng.random((n, m)) < 0.3] *= draw(st.sampled_from([1e7, 1e30]))
        costs *= rng.choice([1, draw(st.sampled_from([1e-12, 1e12]))], n)
        weights *= rng.choice([1, draw(st.sampled_from([1, 1e9]))], m)
    is_missing, radius = rng.random((n, m)) < draw(st.sampled_from([0, 0.3, 0.7])), None
    is_missing[0, 0], weights[0] = False, weights[0] or 1
    if table == "benefits":
        cells = np.where(is_missing, -np.inf, cells - 2 * scale)
    else:
        cells[is_missing], radius = np.inf, draw(st.sampled_from([None, None, 4 * scale, 1e20**wild * 20 * scale]))
    roles = rng.choice(3, n, p=draw(st.sampled_from([(1, 0, 0), (0.6, 0.2, 0.2)])))
    include, exclude = np.flatnonzero(roles == 1), np.flatnonzero(roles == 2)
    budget = costs[include].sum() + costs.sum() * 0.377 if draw(st.booleans()) else math.inf
    max_size = len(include) + draw(st.sampled_from([math.inf, math.inf, 0, 1, 2, 3]))
    limits, unit = Limits(budget, max_size, include, exclude), draw(st.sampled_from([1.0, 1.0, 0.3]))
    case = Case(cells, weights, table, radius, draw(st.booleans()), costs, limits, unit)
    for _ in range(draw(st.sampled_from([0, 0, 2, 4]))):
        sets, own = list(case.allowed()), np.flatnonzero(rng.random(n) < 0.5)
        count = len({*own} & {*sets[rng.integers(len(sets))]})
        rule = own, *[(count, math.inf), (0, count), (count, count)][rng.integers(3)]
        case = case._replace(limits=case.limits.with_rule(n, *rule), rules=(*case.rules, rule))
    return case


def check_truth(case, result):
    """The set is described rightly, and no allowed set beats a bound. Returns its outcome and the best one."""
    outcomes, (unserved, total) = [case.outcome(chosen) for chosen in case.allowed()], case.outcome(result.selected)
    assert result.selected in list(case.allowed())
    if case.table == "benefits":
        assert result.objective == pytest.approx(-total, rel=0, abs=1e-13 * (result.utility + result.cost))
        assert result.upper_bound >= -min(outcomes)[1] * (1 - 2e-9 * np.sign(-min(outcomes)[1]))
        return (unserved, total), min(outcomes)
    details = result.details
    assert details["total_cost"] == pytest.approx(total, rel=1e-13, abs=0)
    assert case.radius or len(details["unserved"]) == unserved
    assert details.get("unserved_bound", 0) <= min(outcomes)[0]
    assert details["total_cost_bound"] * (1 - 1e-14) <= min(cost for left, cost in outcomes if left <= unserved)
    assert not result.optimal or (unserved, total * (1 - Fraction(1e-9))) <= min(outcomes)
    return (unserved, total), min(outcomes)


@given(cases(), seeds)
def test_gains_follow_additions_and_removals(case, seed):
    f, rng, chosen = case.objective(), np.random.default_rng(seed), set()
    # Ceilings that cut through the offers are the harder case.
    if case.table == "distances" and seed % 2:
        f._market = f._market._replace(ceilings=f._market.ceilings / 4, constant=f._market.constant / 4)
    cells = np.where(case.weights > 0, case.cells, 0) * case.weights * (-1 if case.table == "benefits" else 1)

    def value(rows):
        return (f._market.ceilings - np.vstack([f._market.ceilings, cells[sorted(rows)]]).min(axis=0)).sum()

    def margins():
        return np.array([value(chosen | {e}) - value(chosen - {e}) for e in range(f.n)])

    state, noise = f.start_editable(), 1e-12 * value(range(f.n))
    for e in rng.integers(f.n, size=12).tolist():
        before, is_added = margins(), e not in chosen
        chosen ^= {e}
        (state.add_all if is_added else state.remove_all)([e])
        after, outside, growing = margins(), np.setdiff1d(range(f.n), list(chosen)).astype(int), f.start()
        growing.add_all(np.array(list(chosen), int))
        assert f.value(chosen) == pytest.approx(value(chosen), rel=0, abs=noise)
        assert [state.compute_gains([v])[0] for v in outside] == pytest.approx(after[outside], rel=0, abs=noise)
        assert growing.compute_gains(outside) == pytest.approx(after[outside], rel=0, abs=noise)
        changed = {v for v in range(f.n) if v != e and (v in chosen) == is_added and abs(after[v] - before[v]) > noise}
        assert changed <= set(state.get_affected().tolist())


@given(cases(), st.sampled_from(["greedy", "roi", "refine"]))
def test_bounds_hold(case, algorithm):
    check_truth(case, case.solve(algorithm))


@given(cases())
def test_exact_serves_the_most_and_then_costs_the_least(case):
    result = case.solve("exact")
    (unserved, total), (fewest, least) = check_truth(case, result)
    assert unserved == fewest and total == pytest.approx(least, rel=1e-9, abs=0)
    if case.table == "distances":
        assert result.details.get("unserved_bound", 0) == unserved and (result.optimal or unserved)
        assert result.details["total_cost_bound"] == pytest.approx(
            least, rel=1e-6, abs=1e-8 * result.utility * unserved
        )


@given(cases(), seeds)
def test_the_integer_program_finds_the_best_from_any_start(case, seed):
    instance = Instance(case.objective(), case.costs, case.limits)
    instance = Instance(instance.objective.fitted_to(instance), case.costs, case.limits)
    sets = [np.array(chosen, int) for chosen in case.allowed()]
    proof = instance.objective.exact_method(instance, Attempt())(sets[seed % len(sets)])
    best, noise = (
        max(map(instance.profit, sets)),
        1e-9 * (instance.objective.measure.of_profit(0) or instance.objective.singletons().sum()),
    )
    assert best <= proof.bound <= best + noise + 1e-9 * case.costs.sum()
    assert instance.profit(proof.selected) == pytest.approx(best, rel=0, abs=noise)


@given(cases(wild=True), st.sampled_from(["refine", "exact"]))
def test_nothing_is_false_where_amounts_differ_by_many_digits(case, algorithm):
    (unserved, _), (fewest, _) = check_truth(case, case.solve(algorithm))
    assert algorithm != "exact" or unserved == fewest
