"""The bounds of docs/algorithms.md against brute force."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import reference
import ruwsm_core as ruwsm
import strategies
from ruwsm_core.algorithms.distorted import distorted
from ruwsm_core.algorithms.watch import Watch
from ruwsm_core.objectives.instance import Instance
from ruwsm_core.objectives.noise import Noisy

submodular = st.one_of(strategies.coverages(), strategies.influences())


def optimum_parts(f, costs):
    best = reference.optimum(f, costs)
    return f(best), sum(costs[e] for e in best)


def lower_bound(f, costs, factor):
    utility, cost = optimum_parts(f, costs)
    return factor * utility - cost - cost * math.log(utility / cost) / factor if cost else 0


def most_up_calls(n, gamma, epsilon):
    return n + n * (1 + math.log(n / (gamma * epsilon)) / epsilon)


def cheaper(instance, factor):
    """The bounds say something only where utility is well above cost."""
    return instance._replace(costs=[cost * factor for cost in instance.costs])


discounts = st.sampled_from([1, 0.1, 0.01])


@pytest.mark.parametrize("name", ["up", "threshold_roi"])
@given(st.builds(cheaper, submodular, discounts), strategies.epsilons)
def test_bound_for_submodular_f(name, instance, epsilon):
    result = ruwsm.maximize(instance.objective, instance.costs, name, epsilon=epsilon)
    assert result.objective >= lower_bound(instance.f, instance.costs, 1 - epsilon) - 1e-9


@given(st.builds(cheaper, strategies.instances, discounts))
def test_roi_bound_at_the_true_ratio(instance):
    gamma = reference.submodularity_ratio(instance.f, len(instance.costs))
    result = ruwsm.maximize(instance.objective, instance.costs, "roi", gamma=gamma)
    assert result.objective >= lower_bound(instance.f, instance.costs, gamma) - 1e-9


@given(st.builds(cheaper, st.one_of(strategies.coverages(most=4), strategies.designs(most=4)), discounts))
def test_udg_bound_over_every_sequence_of_draws(instance):
    n, costs = len(instance.costs), np.array(instance.costs, float)
    gamma = float(reference.submodularity_ratio(instance.f, n))
    all_draws, f = np.array(list(itertools.product(range(n), repeat=n)))[..., None], instance.objective
    sets = [distorted(Instance(f, costs), f.start(), draws, n, gamma, Watch()).selected for draws in all_draws]
    utility, cost = optimum_parts(instance.f, costs)
    mean = np.mean([reference.profit(instance.f, costs, chosen) for chosen in sets])
    assert mean >= (1 - math.exp(-gamma)) * utility - cost - 1e-9


@given(strategies.instances, strategies.epsilons, st.sampled_from([1, 0.3]))
def test_call_limits(instance, epsilon, gamma):
    n = len(instance.costs)
    tau = max(gamma, *(instance.f(frozenset([e])) / instance.costs[e] for e in range(n)))
    limits = {
        "up": most_up_calls(n, gamma, epsilon),
        "threshold_roi": n + n * (1 + math.log(tau / gamma) / epsilon),
        "roi": n * (n + 1) / 2,
        "roi_eager": n * (n + 1) / 2,
        "udg": n,
    }
    for name, limit in limits.items():
        assert (
            ruwsm.maximize(instance.objective, instance.costs, name, epsilon=epsilon, gamma=gamma).oracle_calls <= limit
        )


@given(
    st.builds(cheaper, submodular, discounts), strategies.epsilons, st.sampled_from([1e-3, 0.05, 1]), strategies.seeds
)
def test_up_bound_under_an_approximate_oracle(instance, epsilon, delta, seed):
    n, costs = len(instance.costs), instance.costs
    _, cost = optimum_parts(instance.f, costs)
    assume(cost > 0)
    result = ruwsm.maximize(Noisy(instance.objective, delta, seed), costs, "up", epsilon=epsilon, gamma=1)
    loss = 2 * delta * (cost / min(costs) + n + 1 + n * (1 - epsilon) * max(costs) / cost)
    truth = reference.profit(instance.f, costs, result.selected)
    assert truth >= lower_bound(instance.f, costs, 1 - epsilon) - loss - 1e-9
    assert result.oracle_calls <= most_up_calls(n, 1, epsilon)


def test_up_bound_fails_without_diminishing_returns():
    def f(chosen):
        k = len(chosen - {3})
        return 4 * k if 3 in chosen else min(k, 1)

    costs = [1e-4] * 4
    assert reference.submodularity_ratio(f, 4) == 0.25
    assert lower_bound(f, costs, 0.25 * 0.9) == pytest.approx(2.68, abs=0.005)
    assert ruwsm.maximize(f, costs, "up", epsilon=0.1, gamma=0.25).objective == pytest.approx(0.9999)
    assert ruwsm.maximize(f, costs, "roi", gamma=0.25).objective == pytest.approx(11.9996)
