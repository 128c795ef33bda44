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
from ruwsm_core.algorithms.distorted import run_rounds
from ruwsm_core.algorithms.watch import Watch
from ruwsm_core.instances.instance import Instance
from ruwsm_core.objectives.noise import Noisy

submodular = st.one_of(strategies.coverages(), strategies.influences())


def optimum_parts(f, costs, **limits):
    best = max(reference.allowed(costs, **limits), key=lambda chosen: reference.profit(f, costs, chosen))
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
    sets = [run_rounds(Instance(f, costs), f.start(), draws, n, gamma, Watch()).selected for draws in all_draws]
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
    assert ruwsm.maximize(f, costs, "up_rescan", gamma=0.25).objective == pytest.approx(11.9996)


@given(st.builds(cheaper, st.one_of(strategies.complementary(), strategies.designs()), discounts), strategies.epsilons)
def test_up_rescan_bound_with_complementary_elements(instance, epsilon):
    gamma = float(reference.submodularity_ratio(instance.f, len(instance.costs)))
    utility, cost = optimum_parts(instance.f, instance.costs)
    assume(cost > 0)
    bound = utility - cost - cost * math.log(utility / cost) / (gamma * (1 - epsilon))
    for given_gamma in (gamma, gamma / 3):
        result = ruwsm.maximize(instance.objective, instance.costs, "up_rescan", gamma=given_gamma, epsilon=epsilon)
        assert result.objective >= bound - 1e-9


@given(st.builds(cheaper, submodular, discounts), strategies.epsilons)
def test_up_rescan_makes_few_scans_of_submodular_f(instance, epsilon):
    n = len(instance.costs)
    tau = max(1, *(instance.f(frozenset([e])) / instance.costs[e] for e in range(n)))
    result = ruwsm.maximize(instance.objective, instance.costs, "up_rescan", epsilon=epsilon)
    assert result.oracle_calls <= 2 * n * (2 + math.log(tau) / epsilon)


def test_up_rescan_may_add_one_element_in_each_scan():
    # Only the next link of the chain gains anything.
    result = ruwsm.maximize(lambda s: min(set(range(31)) - s), [0.5] * 30, "up_rescan")
    assert (len(result.selected), result.oracle_calls) == (30, 30 * 31 // 2)


with_any_ratio = st.one_of(strategies.coverages(), strategies.complementary(), strategies.designs())


@given(st.builds(cheaper, with_any_ratio, discounts), st.integers(1, 4))
def test_guarantees_among_sets_of_limited_size(instance, k):
    objective, f, costs = instance
    gamma, (utility, cost) = float(reference.submodularity_ratio(f, len(costs))), optimum_parts(f, costs, max_size=k)
    free = [0] * len(costs)
    most = optimum_parts(f, free, max_size=k)[0]
    assert ruwsm.maximize(objective, free, "greedy", max_size=k).objective >= (1 - math.exp(-gamma)) * most - 1e-9
    result = ruwsm.maximize(objective, costs, "distorted_greedy", max_size=k, gamma=gamma)
    assert result.objective >= (1 - math.exp(-gamma)) * utility - cost - 1e-9


@given(st.builds(cheaper, submodular, discounts), st.integers(1, 4))
def test_cost_scaled_greedy_bound(instance, k):
    utility, cost = optimum_parts(instance.f, instance.costs, max_size=k)
    result = ruwsm.maximize(instance.objective, instance.costs, "cost_scaled_greedy", max_size=k)
    assert result.objective >= utility / 2 - cost - 1e-9


@given(st.builds(cheaper, strategies.coverages(most=4), discounts), st.integers(1, 2))
def test_stochastic_distorted_greedy_bound_over_every_sequence_of_draws(instance, k):
    (objective, f, costs), epsilon, n = instance, 0.4, len(instance.costs)
    count, whole = math.ceil(n / k * math.log(1 / epsilon)), Instance(objective, np.array(costs, float))
    all_draws = np.array(list(itertools.product(range(n), repeat=k * count))).reshape(-1, k, count)
    mean = np.mean([run_rounds(whole, objective.start(), draws, k, 1.0, Watch()).profit for draws in all_draws])
    utility, cost = optimum_parts(f, costs, max_size=k)
    assert mean >= (1 - 1 / math.e - epsilon) * utility - cost - 1e-9
