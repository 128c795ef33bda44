import math
from collections import Counter

import numpy as np
import pytest

import reference
import ruwsm_core as ruwsm
from ruwsm_core.common.resources import Resources
from ruwsm_core.data.generators import random_graph
from ruwsm_core.objectives.influence import rr_sample
from ruwsm_core.objectives.influence.cascade import reverse_cascade
from support import solve, write

ARCS = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 1), (3, 3), (4, 2), (2, 0), (1, 3)]
INDEGREES = Counter(v for _, v in ARCS)
COLUMN = dict(zip(ARCS, [0.5, 0.1, 0.6, 0.3, 0.4, 0.2, 0.25, 1.0, 0.05], strict=True))
SIZE = 400_000


@pytest.mark.parametrize("weights", [None, [3, 0, 1, 0.5, 2]])
@pytest.mark.parametrize(
    ("model", "probability"),
    [(model, p) for model in ("ic", "lt") for p in ("indegree", 0.3, 0, "weight")]
    + [("ic", 0.6), ("ic", 0.9), ("ic", 1)],
)
def test_spread_matches_exact_enumeration(model, probability, weights):
    by_name = {"indegree": {arc: 1 / INDEGREES[arc[1]] for arc in ARCS}, "weight": COLUMN}
    arcs, matrix = by_name.get(probability) or dict.fromkeys(ARCS, probability), np.zeros((5, 5))
    matrix[tuple(np.transpose(ARCS))] = list(COLUMN.values())
    f = ruwsm.Influence(matrix, weights, samples=SIZE, model=model, probability=probability)
    spread, weights = reference.cascade_spread if model == "ic" else reference.threshold_spread, weights or [1] * 5
    for seeds in ([0], [1], [3], [4], [0, 3], [1, 4]):
        exact, (estimate, error) = spread(arcs, seeds, weights), f.holdout(seeds)
        deviation = math.sqrt(max(exact * (sum(weights) - exact), 0) / SIZE)
        assert [f.value(seeds), estimate] == pytest.approx([exact] * 2, abs=4.5 * deviation + 1e-9)
        assert error == pytest.approx(deviation, rel=0.1, abs=1e-6)


@pytest.mark.parametrize("probability", [0.02, 0.05, 0.2])
def test_arcs_into_a_hub_are_live_independently(probability):
    star = np.zeros((51, 51))
    star[1:, 0] = 1
    f = ruwsm.Influence(star, [1] + [0] * 50, samples=SIZE, probability=probability)
    for count in (1, 10, 50):
        assert f.value(range(51 - count, 51)) == pytest.approx(1 - (1 - probability) ** count, abs=0.003)


def sample(threads, constant=None):
    cascade = reverse_cascade(random_graph(300, 1500, 2.5), "ic", constant, None, balanced=True)
    return rr_sample.Sample(cascade, 20_011, 7, Resources(threads), "sets")


@pytest.mark.parametrize("constant", [None, 0.5])
def test_the_sample_is_the_same_for_any_threads_and_batches(monkeypatch, constant):
    alone = sample(1, constant).index()
    assert set(alone.members) == set(range(20_011))
    monkeypatch.setattr(rr_sample, "_BATCH_ENTRIES", 100)
    np.testing.assert_equal(tuple(sample(3, constant).index()), tuple(alone))


@pytest.mark.parametrize("constant", [None, 0.5])
def test_streaming_counts_what_the_index_holds(constant):
    starts, members = sample(2, constant).index()
    assert sample(2, constant).count_meeting(np.arange(40)) == len(set(members[: starts[40]]))


def test_the_default_sample_size_and_an_independent_holdout():
    f = ruwsm.Influence(random_graph(100, 400))
    assert f._items == 2971  # ⌊300·(2·log 100 + log 2)⌋
    assert f.value(range(100)) == pytest.approx(100)
    assert f.value(range(10)) != f.holdout(range(10))[0]


def test_a_huge_sample_is_refused_from_the_pilot(monkeypatch):
    monkeypatch.setenv("RUWSM_SAMPLE_MEMORY_GB", "16")
    with pytest.raises(ruwsm.InputError, match=r"about 2,000 nodes each.*limit of 16 GB; lower `samples` to 5\d\d,"):
        ruwsm.Influence(random_graph(2000, 60_000), samples=10**8, probability=0.9)


def test_threshold_weights_above_one_are_refused():
    with pytest.raises(ruwsm.InputError, match=r"those of 2 add up to 1\.6"):
        ruwsm.Influence([[0, 0, 1], [0, 0, 1], [0, 0, 0]], model="lt", probability=0.8)


def test_costs_follow_the_out_degree():
    graph = write("g.txt", "".join(f"0 {v}\n" for v in range(1, 5)))
    answer = solve("profit", graph, "--lambda1", 0.5, "--lambda2", 0.5, "--algorithm", "roi")
    assert (answer["selected"], answer["utility"], answer["cost"]) == (["0"], 5, 1)
