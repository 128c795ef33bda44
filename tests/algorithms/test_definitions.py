"""The kernels against literal versions in exact arithmetic: the same sets and the same calls."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
import ruwsm_core as ruwsm
import strategies

GREEDY = ["up", "roi", "roi_eager", "threshold_roi"]


@pytest.mark.parametrize("name", GREEDY)
@given(strategies.coverages(most=14), strategies.epsilons, strategies.ties, st.sampled_from([1, 0.5]))
def test_matches_the_literal_version(name, instance, epsilon, ties, gamma):
    run = reference.Counted(instance.f, instance.costs, ties)
    expected = getattr(reference, name)(run, Fraction(gamma), Fraction(str(epsilon)))
    result = ruwsm.maximize(instance.objective, instance.costs, name, epsilon=epsilon, ties=ties, gamma=gamma)
    assert (result.selected, result.oracle_calls) == expected


@pytest.mark.parametrize("name", [*GREEDY, "up_rescan"])
@given(strategies.limited(strategies.coverages(most=14)), strategies.epsilons, strategies.ties)
def test_matches_the_literal_version_under_limits(name, case, epsilon, ties):
    (objective, f, costs), limits = case
    expected = getattr(reference, name)(reference.Counted(f, costs, ties, **limits), 1, Fraction(str(epsilon)))
    result = ruwsm.maximize(objective, costs, name, epsilon=epsilon, ties=ties, **limits)
    assert (result.selected, result.oracle_calls) == expected


@given(strategies.complementary(most=9), strategies.epsilons, strategies.ties)
def test_up_rescan_runs_once_at_the_lowest_guess(instance, epsilon, ties):
    run = reference.Counted(instance.f, instance.costs, ties)
    result = ruwsm.maximize(instance.f, instance.costs, "up_rescan", epsilon=epsilon, ties=ties)
    assert (result.selected, result.oracle_calls) == reference.up_rescan(run, 0.8**8, Fraction(str(epsilon)))


@pytest.mark.parametrize(("name", "factor"), [("greedy", 1), ("cost_scaled_greedy", 2)])
@given(strategies.limited(st.one_of(strategies.coverages(most=14), strategies.complementary())), strategies.ties)
def test_greedy_matches_the_literal_version(name, factor, case, ties):
    (objective, f, costs), limits = case
    expected = reference.greedy(reference.Counted(f, costs, ties, **limits), factor)
    assert ruwsm.maximize(objective, costs, name, ties=ties, **limits).selected == expected


@pytest.mark.parametrize("name", ["distorted_greedy", "stochastic_distorted_greedy"])
@given(strategies.limited(strategies.coverages(most=14)), strategies.ties, st.integers(1, 5), st.sampled_from([1, 0.5]))
def test_distorted_greedy_matches_the_literal_version(name, case, ties, k, gamma):
    (objective, f, costs), limits = case
    n, limits = len(costs), limits | {"max_size": len(limits["include"]) + k}
    draws = np.random.default_rng(0).integers(n, size=(k, int(np.ceil(n / k * np.log(10))))).tolist()
    looks = [range(n)] * k if name == "distorted_greedy" else draws
    result = ruwsm.maximize(objective, costs, name, ties=ties, gamma=gamma, **limits)
    run = reference.Counted(f, costs, ties, **limits)
    assert (result.selected, result.oracle_calls) == reference.distorted(run, Fraction(gamma), looks)


@given(strategies.coverages(), strategies.seeds, st.sampled_from([1, 0.5]))
def test_udg_matches_the_literal_version_on_the_same_draws(instance, seed, gamma):
    draws = np.random.default_rng(seed).integers(len(instance.costs), size=len(instance.costs)).tolist()
    result = ruwsm.maximize(instance.objective, instance.costs, "udg", seed=seed, gamma=gamma)
    assert (result.selected, result.oracle_calls) == reference.udg(instance.f, instance.costs, gamma, draws)


@pytest.mark.parametrize("name", [*GREEDY, "udg"])
@given(strategies.coverages())
def test_a_python_function_gets_the_same_answer_as_the_kernel(name, instance):
    compiled, plain = (ruwsm.maximize(f, instance.costs, name, gamma=1) for f in (instance.objective, instance.f))
    assert compiled == plain


@given(st.one_of(strategies.coverages(most=25), strategies.influences()), strategies.ties)
def test_lazy_and_eager_roi_pick_the_same_set(instance, ties):
    lazy, eager = (ruwsm.maximize(instance.objective, instance.costs, name, ties=ties) for name in ("roi", "roi_eager"))
    assert lazy.selected == eager.selected
    assert lazy.oracle_calls <= eager.oracle_calls


@pytest.mark.parametrize("name", GREEDY)
@given(strategies.designs())
def test_gamma_guess_keeps_the_best_of_nine_runs_and_adds_their_calls(name, instance):
    runs = [ruwsm.maximize(instance.objective, instance.costs, name, gamma=0.8**r) for r in range(9)]
    result = ruwsm.maximize(instance.objective, instance.costs, name)
    assert result.objective == pytest.approx(max(run.objective for run in runs))
    assert result.oracle_calls == sum(run.oracle_calls for run in runs)


def test_up_gives_up_on_an_element_after_too_many_tries():
    # At ε = 0.9 an element has 3 tries. Each pick cuts the last element's gain to a twentieth.
    own = [20.0**k / 2 for k in range(8, 0, -1)]

    def f(chosen):
        others = [e for e in chosen if e < 8]
        return int(sum(own[e] for e in others) + (8 in chosen) * 20.0 ** (8 - len(others)) / 4)

    expected = reference.up(reference.Counted(f, [1] * 9, "index"), 1, Fraction(9, 10))
    result = ruwsm.maximize(f, [1] * 9, "up", epsilon=0.9, gamma=1)
    assert (result.selected, result.oracle_calls) == expected == (list(range(8)), 9 + 8 + 3)


def test_densities_that_differ_by_rounding_are_ties():
    f = ruwsm.Coverage([[1, 0, 0], [0, 1, 1], [1, 1, 1]], [0.3, 0.1, 0.2])
    first = ruwsm.maximize(lambda s: max([0, *(f.value([e]) for e in s)]), [0.1, 0.1, 9], "roi", gamma=1)
    assert f.value([1]) > f.value([0])
    assert first.selected == [0]


@pytest.mark.parametrize("name", [*GREEDY, "refine", "exact"])
def test_free_elements_are_taken_if_they_gain_anything(name):
    f = ruwsm.Coverage([[1, 0, 0, 0], [0, 0, 0, 0], [0, 1, 1, 0], [0, 0, 0, 1]])
    result = ruwsm.maximize(f, [0, 0, 1, 5], name)
    assert (result.selected, result.objective) == ([0, 2], 2)
