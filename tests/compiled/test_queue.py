"""The bucket queue gives the order of a plain heap, at sizes where its bands, its sort and its heap all take part."""

import heapq
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ruwsm_core as ruwsm
import strategies
from ruwsm_core.algorithms._queue import PriorityQueue
from ruwsm_core.algorithms.comparisons import densities

COSTS = {
    "equal": lambda rng, n: np.ones(n),
    "few": lambda rng, n: rng.choice([0, 0.5, 1, 2], n),
    "close": lambda rng, n: 1 + 1e-9 * rng.random(n),
    "spread": lambda rng, n: 10 ** rng.uniform(-200, 1, n),
}


def up_on_a_heap(state, costs, gamma, epsilon):
    """Return the set of all picks, in order, and the calls."""
    n = len(costs)
    keys = densities(state.compute_gains(np.arange(n)), costs)
    heap = sorted((-key, e) for e, key in enumerate(keys) if key > gamma * (1 + 1e-10))
    picks, tries = [], np.zeros(n, int)
    while heap:
        negative_key, e = heapq.heappop(heap)
        tries[e] += 1
        (density,) = densities(state.compute_gains([e]), costs[[e]])
        if density >= max(gamma, (1 - epsilon) * -negative_key) * (1 - 1e-10):
            state.add_all([e])
            picks.append(e)
        elif tries[e] <= math.log(n / (gamma * epsilon)) / epsilon and density > gamma * (1 + 1e-10):
            heapq.heappush(heap, (-density, e))
    return picks, n + tries.sum()


@pytest.mark.parametrize("kind", COSTS)
@pytest.mark.parametrize("epsilon", [1e-6, 0.3])
def test_up_makes_the_picks_and_calls_that_it_would_on_a_heap(kind, epsilon):
    rng = np.random.default_rng(0)
    f = ruwsm.Coverage(rng.random((1500, 2000)) < rng.random((1500, 1)) / 100)
    costs = COSTS[kind](rng, f.n)
    picks, calls = up_on_a_heap(f.start(), costs, 1, epsilon)
    result = ruwsm.maximize(f, costs, "up", epsilon=epsilon)
    assert result.oracle_calls == calls
    assert result.selected == sorted(picks[: len(result.selected)])
    assert result.objective == pytest.approx(f.value(picks) - costs[picks].sum())


@pytest.mark.parametrize("kind", COSTS)
@given(strategies.seeds, st.booleans())
def test_lazy_and_eager_roi_agree_across_many_batches(kind, seed, is_weighted):
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 9, 500) if is_weighted else None
    f = ruwsm.Coverage(rng.random((700, 500)) < rng.random((700, 1)) ** 4, weights)
    costs = COSTS[kind](rng, f.n)
    lazy, eager = (ruwsm.maximize(f, costs, name) for name in ("roi", "roi_eager"))
    assert lazy.selected == eager.selected


def test_peek_begins_with_the_top_and_holds_only_keys_above_the_floor():
    keys = np.array([3.0, 1.0, np.inf, 3.0, 2.0])
    assert PriorityQueue(keys, 1.0, np.array([3, 0, 1, 2, 4])).peek().tolist() == [2, 3, 0, 4]
    assert PriorityQueue(keys, 0.0, np.arange(0)).peek().tolist() == []
