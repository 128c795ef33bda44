import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

import ruwsm_core as ruwsm
import strategies
from ruwsm_core.instances.instance import Instance
from ruwsm_core.instances.limits import Limits
from ruwsm_core.objectives.coverage import bound as coverage
from ruwsm_core.objectives.design import bound as design
from ruwsm_core.objectives.design.runs import Runs


@given(strategies.seeds, st.sampled_from([10, 3000]))
def test_the_coverage_bound_is_never_below_the_linear_program_and_converges_to_it(seed, steps):
    rng = np.random.default_rng(seed)
    matrix, weights, costs = rng.random((25, 40)) < 0.12, rng.random(40), rng.uniform(0, 2, 25)
    constraints = np.hstack((-1.0 * matrix.T, np.eye(40)))
    relaxed = -optimize.linprog(np.append(costs, -weights), constraints, np.zeros(40), bounds=(0, 1)).fun
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(coverage, "_MOST_STEPS", steps)
        patch.setattr(coverage, "_SIMPLEX_WORK", 0)
        bound = ruwsm.upper_bound(ruwsm.Coverage(matrix, weights), costs)
    assert relaxed - 1e-7 <= bound <= (relaxed * 1.002 if steps > 10 else np.inf)


@given(strategies.designs())
def test_each_design_bound_is_valid_alone(case):
    instance, whitened = Instance(case.objective, np.array(case.costs)), case.objective._criterion
    assert design.rank_bound(whitened.explained(instance.candidates), instance, 0.0) >= case.best() - 1e-9
    assert design.concave_bound(whitened, Runs(instance, 1), lambda: False)[0] >= case.best() - 1e-9


@given(strategies.seeds, st.sampled_from([ruwsm.AOptimalDesign, ruwsm.DOptimalDesign]), st.sampled_from([0.1, 10]))
def test_the_few_planes_for_very_many_sites_are_valid(seed, kind, sigma):
    f = kind(np.random.default_rng(seed).standard_normal((5, 7)), table="snapshots", sigma=sigma)
    runs = Runs(Instance(f, np.zeros(7), Limits(max_size=2)), 1)
    best = max(map(f.value, itertools.combinations(range(7), 2)))
    assert best <= design._few_planes(f._criterion, runs, np.array([0, 1]), lambda: False) < np.inf


def test_subadditivity_is_not_assumed_for_other_priors():
    # Each row alone measures mostly the uncertain direction's neighbour; together they pin it down.
    f = ruwsm.AOptimalDesign([[0.05, 1.0], [0.0, 1.0]], prior=np.diag([100.0, 10.0]), sigma=0.01, standardize=False)
    costs = f.singletons()
    assert ruwsm.upper_bound(f, costs) >= f.value([0, 1]) - costs.sum() > 50
