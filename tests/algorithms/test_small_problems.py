"""The default proves a small problem's optimum, and spends no more on it than it says."""

import numpy as np
import pytest
from hypothesis import given

import reference
import ruwsm_core as ruwsm
import strategies
from hard_instances import KINDS, hard_instance
from ruwsm_core.algorithms import enumeration
from ruwsm_core.instances.instance import Instance
from ruwsm_core.instances.limits import Limits
from support import ROOT, solve


@pytest.mark.parametrize("kind", KINDS)
def test_the_default_proves_the_optimum_of_hard_instances(kind):
    assert {hard_instance(kind, seed, most_elements=12).solve() for seed in range(10)} == {(True, True)}


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "own function"])
def test_the_same_with_too_many_sets_to_score_them_at_once(kind):
    hard = next(hard for seed in range(0, 500, 5) if len((hard := hard_instance(kind, seed, 15)).costs) == 15)
    assert hard.solve() == (True, True)


def test_two_of_fourteen_depots():
    flags = ["--table", "distances", "--cost-column", "cost", "--max-size", 2]
    answer = solve("facility_location", ROOT / "tests/data/inputs/two_of_fourteen.csv", *flags)
    assert answer["names"] == ["s0", "s7"]
    assert (answer["total_cost"], answer["total_cost_bound"]) == pytest.approx((33_658.55,) * 2)


def test_two_of_110_columns_that_are_useless_alone():
    rng = np.random.default_rng(0)
    x, y = rng.normal(size=(60, 110)), rng.normal(size=60)
    x[:, 70] = x[:, 30] + 0.01 * (y + 0.1 * rng.normal(size=60))
    plain, result = (ruwsm.maximize(ruwsm.Regression(x, y), 0, max_size=2, effort=effort) for effort in (0, None))
    assert plain.selected != result.selected == [30, 70] and result.optimal and not plain.optimal


@pytest.mark.parametrize(("n", "most_evaluations"), [(12, 2**12), (16, 2**16), (17, 500)])
def test_a_quick_own_function_is_proven_up_to_sixteen_elements(n, most_evaluations):
    f = ruwsm.Coverage(np.random.default_rng(0).random((n, 40)) < 0.15).value
    result = ruwsm.maximize(f, [3] * n)
    assert result.evaluations <= most_evaluations and result.optimal == (n <= 16)
    assert ruwsm.maximize(f, [3] * n, effort=0).evaluations < 500


@given(strategies.limited(strategies.coverages(most=9)))
def test_enumeration_meets_each_allowed_set_once(case):
    (objective, _, costs), limits = case
    lists = {name: np.array(limits[name], np.int64) for name in ("include", "exclude")}
    instance = Instance(objective, np.array(costs, float), Limits(**limits | lists))
    met = sorted(row for table in enumeration._allowed_sets(instance) for row in table.tolist())
    assert met == sorted(map(sorted, reference.allowed(costs, **limits)))
    assert enumeration.has_at_most(instance, len(met)) and not enumeration.has_at_most(instance, len(met) - 1)
