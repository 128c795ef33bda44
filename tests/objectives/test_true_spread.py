"""The true gap of `profit`, on a graph whose spread can be enumerated."""

import functools

import numpy as np
import pytest
from scipy import stats

import reference
import ruwsm_core as ruwsm
from ruwsm_core.objectives.influence.confidence import most_overestimate, most_underestimate
from support import ruwsm as command
from support import solve

ARCS = {(0, 1): 0.5, (0, 2): 0.3, (1, 2): 0.6, (2, 3): 0.4, (3, 1): 0.5, (4, 2): 0.7, (4, 0): 0.2}
MATRIX = np.array([[ARCS.get((u, v), 0) for v in range(5)] for u in range(5)])
WEIGHTS, COSTS = [3, 1, 1, 0.5, 2], [2.5, 0.8, 0.7, 0.6, 2.2]
spread = functools.cache(lambda chosen: reference.cascade_spread(ARCS, chosen, WEIGHTS))


@pytest.mark.parametrize("roots", ["balanced", "random"])
@pytest.mark.parametrize("limits", [{}, {"max_size": 1}])
def test_both_true_bounds_hold_at_the_stated_confidence(roots, limits):
    best = max(reference.profit(spread, COSTS, chosen) for chosen in reference.allowed(COSTS, **limits))
    held, sample_bound_held, widths = 0, 0, []
    for seed in range(100):
        f = ruwsm.Influence(MATRIX, WEIGHTS, samples=400, probability="weight", seed=seed, roots=roots)
        result = ruwsm.maximize(f, COSTS, effort=0, **limits)
        lower, upper = result.details["true_lower_bound"], result.details["true_upper_bound"]
        held += lower <= reference.profit(spread, COSTS, result.selected) and best <= upper
        sample_bound_held += best <= result.upper_bound
        widths.append(upper - lower)
    assert held >= 95 > sample_bound_held
    assert np.mean(widths) < 1.3  # Twice Hoeffding's 0.51, and the noise between the two samples.


@pytest.mark.parametrize("samples", [1, 10, 300])
@pytest.mark.parametrize("mean", [0.002, 0.05, 0.4, 0.5, 0.7, 0.99])
def test_the_deviations_against_the_binomial_distribution(samples, mean):
    shares, chances = np.arange(samples + 1) / samples, stats.binom.pmf(np.arange(samples + 1), samples, mean)
    assert chances @ [share - most_overestimate(share, samples, 0.025) > mean for share in shares] <= 0.025
    assert chances @ [share + most_underestimate(share, samples, 0.025) < mean for share in shares] <= 0.025


def test_balanced_roots_give_each_node_its_share():
    def estimates(roots):
        return ruwsm.Influence(np.zeros((5, 5)), WEIGHTS, samples=1500, roots=roots).singletons()

    assert estimates("balanced") == pytest.approx(WEIGHTS)
    assert estimates("random") != pytest.approx(WEIGHTS)


def true_gap(answer):
    return 100 * (1 - answer["true_lower_bound"] / answer["true_upper_bound"])


@pytest.mark.parametrize("flags", [[], ["--include", "1"]])
def test_gap_ends_at_once_where_there_is_no_profit(flags, caplog):
    answer = solve("profit", "tiny-hubs", "--price", 100, "--gap", 5, *flags)
    assert answer["stopped_by"] == "profit" and "no element pays" in answer["why_empty"]
    assert "inf %" not in caplog.text


def test_gap_enlarges_the_sample_until_it_is_certified():
    first, narrowed = solve("profit", "tiny-hubs"), solve("profit", "tiny-hubs", "--gap", 2)
    assert true_gap(narrowed) <= 2 < true_gap(first)
    assert narrowed["samples"] > first["samples"] and not narrowed["stopped"]


@pytest.mark.parametrize(
    ("flags", "cause"), [([], "memory"), (["--time-limit", 1e-3], "time"), (["--algorithm", "udg"], "search")]
)
def test_gap_says_what_it_reached_and_why_not_more(monkeypatch, flags, cause):
    monkeypatch.setenv("RUWSM_SAMPLE_MEMORY_GB", "0.005")
    answer = solve("profit", "tiny-bridge", "--lambda1", 0.5, "--gap", 0.01, *flags)
    assert (answer["stopped"], answer["stopped_by"]) == (True, cause) and true_gap(answer) > 0.01
    assert "short of --gap" in command("solve", "profit", "tiny-bridge", "--lambda1", 0.5, "--gap", 0.01, *flags).stdout
