"""A large amount that all good sets share must not hide what differs between them. Checked in exact arithmetic."""

import functools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
import ruwsm_core as ruwsm
from strategies import seeds

KINDS = ["all items", "one item", "either item", "no costs", "included", "costs", "benefits"]


def instance_with(kind, large, rng):
    """The objective, f in fractions, the costs and the limits."""
    n, m = rng.integers(3, 8), rng.integers(3, 7)
    matrix, limits = rng.random((n, m)) < 0.5, {}
    weights, costs = rng.integers(1, 40, m) / 100, rng.integers(1, rng.choice([30, 3000]), n) / 100
    if kind == "all items":
        weights[:] = large
    elif kind == "either item":
        weights[:2], matrix[:, 1], limits = large, ~matrix[:, 0], {"max_size": 1}
    elif kind == "included":
        costs[0], limits = large, {"include": [0]}
    elif kind == "costs":
        weights[0], matrix[:, 0], costs = 3 * large, True, costs + large
    else:
        weights[0], matrix[:, 0] = large, True
    if kind == "no costs":
        costs, limits = 0 * costs, {"max_size": 2}
    f = functools.cache(reference.coverage(matrix, list(map(Fraction, weights))))
    if kind == "benefits":
        return ruwsm.FacilityLocation(matrix * weights, table="benefits"), f, costs, limits
    return ruwsm.Coverage(matrix, weights), f, costs, limits


@pytest.mark.parametrize("kind", KINDS)
@given(seeds, st.sampled_from([1, 1e6, 1e8, 1e10, 1e12]))
def test_no_better_set_hides_behind_a_constant(kind, seed, large):
    objective, f, costs, limits = instance_with(kind, large, np.random.default_rng(seed))
    profit = functools.partial(reference.profit, f, list(map(Fraction, costs)))
    best = max(map(profit, reference.allowed(costs, **limits)))
    for algorithm in ("refine", "exact"):
        result = ruwsm.maximize(objective, costs, algorithm, effort=0, **limits)
        assert result.upper_bound >= best - Fraction(4e-16 * (result.utility + result.cost))
        # Profits differ by whole cents.
        assert not result.optimal or best - profit(result.selected) < 0.005
    assert result.optimal


@pytest.mark.parametrize("worth", [1e8, 1e12, 1e20])
def test_the_cheapest_cover_of_precious_items(worth):
    f = ruwsm.Coverage([[1, 0, 1], [1, 1, 1], [0, 1, 0]], worth)
    result = ruwsm.maximize(f, [0.07, 0.17, 0.15], "exact")
    assert result.selected == [1] and result.upper_bound >= 3 * worth - 0.17
