"""Coverage where every item is worth more than any element costs, so that only the cover's cost matters."""

import numpy as np
import pytest
from hypothesis import given
from scipy import optimize

import reference
import ruwsm_core as ruwsm
import strategies
from ruwsm_core.instances.instance import Instance
from ruwsm_core.instances.limits import Limits
from ruwsm_core.objectives.coverage import bound as coverage_bound

WORTHS = [101, 1e6, 1e8]


def set_cover(columns, rows, density):
    rng = np.random.default_rng(0)
    return rng.random((columns, rows)) < density, rng.integers(100, 10_000, columns) / 100


@pytest.mark.parametrize("worth", WORTHS)
@pytest.mark.parametrize(("steps", "max_size"), [(3000, None), (1, None), (3000, 9)])
def test_the_bound_on_the_cost_is_near_the_linear_relaxation(monkeypatch, worth, steps, max_size):
    """One step of the primal-dual method leaves all to the simplex method."""
    monkeypatch.setattr(coverage_bound, "_MOST_STEPS", steps)
    matrix, costs = set_cover(600, 80, 0.2)
    rows, ceilings = np.vstack((-1.0 * matrix.T, np.ones(600))), np.append(-np.ones(80), max_size or 600)
    relaxed = optimize.linprog(costs, rows, ceilings, bounds=(0, 1)).fun
    least = 80 * worth - ruwsm.upper_bound(ruwsm.Coverage(matrix, worth), costs, max_size=max_size)
    assert 0.98 * relaxed <= least <= relaxed + 1e-6


@pytest.mark.parametrize("worth", WORTHS)
@pytest.mark.parametrize("budget", [None, 500])
def test_the_default_proves_the_cheapest_cover_to_the_cent(worth, budget):
    matrix, costs = set_cover(200, 60, 0.1)
    covering = optimize.LinearConstraint(matrix.T, lb=1)
    least = optimize.milp(costs, constraints=covering, integrality=1, options={"mip_rel_gap": 0}).fun
    result = ruwsm.maximize(ruwsm.Coverage(matrix, worth), costs, budget=budget)
    assert result.cost == pytest.approx(least) and result.utility == 60 * worth
    assert (
        result.upper_bound - result.objective
        < 0.005
        < ruwsm.upper_bound(ruwsm.Coverage(matrix, worth), costs) - result.objective
    )


@given(strategies.limited(strategies.coverages(most=8)))
def test_no_set_exceeds_the_bound_of_an_element_that_it_holds(case):
    (objective, f, costs), limits = case
    lists = {name: np.array(limits[name], np.int64) for name in ("include", "exclude")}
    instance = Instance(objective, np.array(costs, float), Limits(**limits | lists))
    bounds = objective.relax(instance, lambda: lists["include"], lambda: False).bounds_with
    for chosen in reference.allowed(costs, **limits):
        assert all(reference.profit(f, costs, chosen) <= bounds[e] for e in chosen - set(limits["include"]))
