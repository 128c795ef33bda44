"""Nearest sites, and the problem that they cap, against all distances in float64."""

import itertools
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from ruwsm_core import FacilityLocation, InputError, maximize, solving, upper_bound
from ruwsm_core.algorithms.contract import Settings
from ruwsm_core.algorithms.registry import ALGORITHMS
from ruwsm_core.common.pace import Pace
from ruwsm_core.instances.instance import Instance
from ruwsm_core.instances.limits import Limits
from ruwsm_core.objectives.facility import geometry, neighbours, savings, tables
from ruwsm_core.objectives.facility.neighbours import index_of
from strategies import seeds
from support import run, runs, ruwsm, solve

SHAPES = ["plain", "clustered", "far from the origin", "far apart", "duplicates", "nearly equal", "outlier", "grid"]


def awkward_points(rng, shape, count, columns):
    points, groups = rng.standard_normal((count, columns)), rng.integers(3, size=count)
    centres = rng.standard_normal((3, columns))[groups]
    if shape == "outlier":
        points[0] *= 10.0 ** rng.integers(5, 40)
    return {
        "clustered": centres + 0.2 * points,
        "far from the origin": 1e9 + points,
        "far apart": 10.0 ** rng.uniform(2, 9) * centres + points,
        "duplicates": centres,
        "nearly equal": centres + 1e-7 * points,
        "grid": 1.0 + (points > 0),
    }.get(shape, points)


@pytest.mark.parametrize("shape", SHAPES)
@given(seed=seeds, columns=st.sampled_from([1, 3, 11, 40, 384]), has_reach=st.booleans())
def test_the_nearest_sites_are_exact(shape, seed, columns, has_reach):
    rng = np.random.default_rng(seed)
    points = awkward_points(rng, shape, 90, columns)
    points /= np.abs(points).max()
    sites, customers = points[: rng.integers(1, 70)], points[50:]
    distances, count = cdist(customers, sites), int(rng.integers(1, len(sites) + 2))
    reach = np.median(distances) * 1.000001 + 1e-100 if has_reach else np.inf
    ids, lengths = index_of(sites).nearest(customers, count, reach)
    padded = np.column_stack((np.where(distances < reach, distances, np.inf), np.full(len(customers), np.inf)))
    np.testing.assert_allclose(lengths, np.sort(padded)[:, :count], rtol=1e-13)
    np.testing.assert_allclose(lengths, np.take_along_axis(padded, ids.astype(int), 1), rtol=1e-13)
    assert all(len(set(row)) == len(row) for row in (row[row < len(sites)] for row in ids))
    i, j, lengths = index_of(sites).within(customers, reach)
    assert sorted(zip(j, i, strict=True)) == sorted(zip(*np.nonzero(distances <= reach), strict=True))
    np.testing.assert_allclose(lengths, distances[j, i], rtol=1e-13)
    assert index_of(sites).most_within(customers, reach) >= len(lengths)


class Case(NamedTuple):
    f: FacilityLocation
    distances: np.ndarray
    weights: np.ndarray
    radius: float
    neighbours: int
    costs: np.ndarray
    limits: dict

    def cost(self, chosen, caps=np.inf):
        paid = np.minimum(self.distances[list(chosen)].min(axis=0, initial=self.radius), caps)
        return self.costs[list(chosen)].sum() + paid[self.weights > 0] @ self.weights[self.weights > 0]

    def allowed(self):
        n, limits = len(self.costs), self.limits
        for chosen in (
            set(s) for size in range(limits["max_size"] + 1) for s in itertools.combinations(range(n), size)
        ):
            is_listed_so = chosen >= set(limits["include"]) and not chosen & set(limits["exclude"])
            if is_listed_so and self.costs[list(chosen)].sum() <= limits["budget"]:
                yield chosen


def random_case(rng, shape):
    n, metric = int(rng.integers(2, 9)), rng.choice(["euclidean", "cosine"])
    points, scale = awkward_points(rng, shape, n + 12, rng.choice([2, 12, 100])), 2.0 ** rng.choice([-500, 0, 160])
    sites, customers = points[:n], points[n:] if (are_apart := rng.random() < 0.5) else points[:n]
    if metric == "cosine":  # 1 − cos itself would lose the digits of close pairs.
        distances = cdist(*(x / np.linalg.norm(x, axis=1)[:, None] for x in (sites, customers)), "sqeuclidean") / 2
    else:
        distances = cdist(sites, customers) * scale
    usual = np.median(distances) or distances.max() or 1.0
    weights = rng.choice([0, 1, 1, 2.5, 40], len(customers))
    weights[0], radius = 1, 1.01 * usual if rng.random() < 0.3 else None
    neighbours, costs = int(rng.integers(1, n + 1)), usual * rng.choice([0, 0.1, 2, 1e3]) * rng.uniform(1, 2, n)
    limits = {
        "max_size": int(rng.integers(1, n + 1)),
        "include": [0] * (rng.random() < 0.2),
        "exclude": [1] * (rng.random() < 0.2),
        "budget": costs[0] * rng.choice([1.001, 2.5, 100]),
    }
    options = {"metric": metric, "radius": radius, "neighbours": neighbours}
    f = FacilityLocation(scale * customers, weights, sites=scale * sites if are_apart else None, **options)
    return Case(f, distances, weights, radius or np.inf, neighbours, costs, limits)


@pytest.mark.filterwarnings("ignore:the table is read as points")
@pytest.mark.parametrize("shape", SHAPES)
@given(seed=seeds, algorithm=st.sampled_from(["refine", "exact", "greedy"]))
def test_the_cost_is_true_and_the_bound_holds_without_the_caps(shape, seed, algorithm):
    case = random_case(np.random.default_rng(seed), shape)
    # Directions that differ in their ninth digit are themselves known to only seven.
    close = 1e-5 if "cos" in case.f.aim.assumed[0] and shape not in ("plain", "clustered") else 1e-11
    noise = 1e-28 * (close > 1e-6)
    result = maximize(case.f, case.costs, algorithm, **case.limits)
    total, least, best = result.details["total_cost"], result.certificate.bound, min(map(case.cost, case.allowed()))
    assert total == pytest.approx(case.cost(result.selected), rel=close, abs=noise)
    assert case.f.total_cost(result.selected, case.costs) == total
    assert least is None or least <= best * (1 + close) + noise
    assert not result.optimal or total <= best * (1 + 1e-9 + close) + noise
    is_capped = case.neighbours < len(case.costs)
    assert ("cap each distance" in result.question) == is_capped
    if is_capped:
        caps = np.sort(case.distances, axis=0)[case.neighbours]
        assert result.details["capped_cost"] == pytest.approx(case.cost(result.selected, caps), rel=close, abs=noise)
        picks, chosen = result.to_frame(), set(result.selected)
        totals = [case.cost(picks.index[: size + 1]) for size in range(len(picks))]
        assert picks.total_cost.tolist() == pytest.approx(totals, rel=close, abs=noise)
        losses = [case.cost(chosen - {e}) - case.cost(chosen) for e in picks.index]
        assert picks.loss_if_dropped.tolist() == pytest.approx(losses, rel=close, abs=close * total + noise)


def clusters(count, columns=30):
    return awkward_points(np.random.default_rng(0), "clustered", count, columns)


def true_cost(points, chosen):
    return cdist(points[chosen], points).min(axis=0).sum()


def test_optimal_is_said_only_if_the_true_cost_meets_the_bound():
    points = clusters(60)
    whole, enough, few = (maximize(FacilityLocation(points, neighbours=k), 0, max_size=3) for k in (None, 30, 2))
    assert whole.optimal and enough.optimal and enough.selected == whole.selected and "neighbours" not in whole.question
    assert not few.optimal and few.certificate.bound < whole.certificate.bound
    assert few.assignments().distance.sum() == pytest.approx(true_cost(points, few.selected))
    assert upper_bound(FacilityLocation(points, neighbours=2), 0, max_size=3) >= few.objective


@pytest.mark.parametrize("options", [{}, {"radius": 1.6}, {"neighbours": 40}])
def test_a_time_limit_ends_the_building_and_leaves_a_true_answer(monkeypatch, options):
    monkeypatch.setattr(neighbours, "_MOST_ROWS_AT_A_TIME", 64)
    monkeypatch.setattr(geometry, "_TERMS_AT_A_TIME", 1)
    f = FacilityLocation(points := clusters(200), **options)
    distances, shown = np.minimum(cdist(points, points), options.get("radius", np.inf)), []
    with monkeypatch.context() as patch:
        patch.setattr(savings, "table_of", lambda *given: tables.table_of(*given[:-1], Pace(seconds_left=lambda: 0.0)))
        instance = Instance(f, np.zeros(200), Limits(max_size=3))
        hurried = solving.solve(instance, ALGORITHMS["refine"], Settings(time_limit=60), show=shown.append)
    assert hurried.stopped and not hurried.optimal and "leave out 136 customers for lack of time" in hurried.question
    assert hurried.details["total_cost"] == pytest.approx(distances[hurried.selected].min(axis=0).sum())
    assert shown[0].text == "preparing" and len(hurried.selected) == 3
    patient = maximize(f, 0, max_size=3)
    assert not patient.stopped and "lack of time" not in patient.question
    assert 0 < hurried.certificate.bound < patient.certificate.bound <= hurried.details["total_cost"]


@pytest.mark.parametrize("columns", [2, 30])
@pytest.mark.parametrize("options", [{}, {"radius": 1.5}, {"neighbours": 20}])
def test_blocks_and_threads_change_nothing_and_are_counted(monkeypatch, columns, options):
    points, told = clusters(200, columns), []
    whole = FacilityLocation(points, **options).singletons()
    monkeypatch.setattr(neighbours, "_MOST_ROWS_AT_A_TIME", 64)
    monkeypatch.setattr(neighbours._Tree, "rows_at_a_time", 64)
    monkeypatch.setattr(geometry, "_TERMS_AT_A_TIME", 20_000)
    f = FacilityLocation(points, **options).built(Pace(3, lambda _, *counts: told.append(counts)))
    assert f.singletons().tolist() == whole.tolist() and len(told) > 2 and max(told) == (200, 200)


def test_the_command_and_a_run_give_true_costs():
    np.save("rows.npy", points := clusters(80).astype(np.float32))
    command = ("facility_location", "rows.npy", "--max-size", 2, "--neighbours", 3)
    answer = solve(*command, "--csv", "picks.csv", "--assignments", "served.csv")
    cost = pytest.approx(true_cost(points, list(map(int, answer["selected"]))))
    assert answer["total_cost"] == cost and answer["neighbours"] == 3 and not answer["optimal"]
    assert pd.read_csv("picks.csv").total_cost.iloc[-1] == cost and pd.read_csv("served.csv").distance.sum() == cost
    assert "more --neighbours may improve" in ruwsm("solve", *command).stdout
    keys = {"datasets": [{"path": "rows.npy"}], "options": {"neighbours": 3}, "sweeps": [{"max_size": [2]}]}
    run(problem="facility_location", algorithms=["refine", "greedy"], upper_bound=True, **keys)
    assert runs().total_cost[0] == cost and runs().total_cost_bound.max() <= answer["capped_cost"]


@pytest.mark.parametrize(("price", "limits"), [(0, {"max_size": 4}), (10, {}), (3, {"include": [0], "exclude": [1]})])
def test_few_picks_are_not_misled_by_the_caps(price, limits):
    points = np.random.default_rng(0).random((150, 2))
    best, capped = (maximize(FacilityLocation(points, neighbours=k), price, **limits) for k in (None, 4))
    misled = maximize(FacilityLocation(points, neighbours=4), price, "greedy", **limits)
    assert capped.certificate.value < 1.02 * best.certificate.value < misled.certificate.value


@pytest.mark.parametrize("usual_pairs", [30 * 300, 10**6])
def test_a_tight_group_larger_than_the_neighbours_gets_its_pick(monkeypatch, usual_pairs):
    monkeypatch.setattr(tables, "_USUAL_PAIRS", usual_pairs)
    points = np.random.default_rng(0).standard_normal((300, 20))
    points[:80] = 3 + 1e-3 * points[:80]
    f = FacilityLocation(points, neighbours=20)
    assert min(maximize(f, 0, "greedy", max_size=25).selected) >= 80
    assert sum(e < 80 for e in maximize(f, 0, max_size=25, effort=5).selected) == 1


@pytest.mark.parametrize(("algorithm", "is_capped"), [("greedy", False), ("refine", True)])
def test_only_a_search_gives_up_pairs_that_it_could_not_sort_in_time(monkeypatch, algorithm, is_capped):
    monkeypatch.setattr(geometry, "_SECONDS_TO_SORT_A_PAIR", 1e3)
    result = maximize(FacilityLocation(clusters(30)), 0, algorithm, max_size=3, time_limit=600)
    assert ("neighbours" in result.details) == result.stopped == is_capped


def test_huge_caps_do_not_let_the_empty_set_win():
    f = FacilityLocation([[0.0], [1], [2]], sites=[[1e30], [0], [1]], neighbours=2)
    assert maximize(f, [1, 5, 5], budget=1).selected == [0]


def test_an_empty_set_serves_nobody():
    result = maximize(FacilityLocation(clusters(9), neighbours=2), 5, budget=1)
    assert len(result.details["unserved"]) == result.details["unserved_bound"] == 9 and result.to_frame().empty
    assert FacilityLocation(clusters(9), 0, radius=1, neighbours=2).total_cost([], 0) == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"neighbours": count}, "must be a whole number, 1 or more") for count in (0, 2.5, True, "3")),
        ({"neighbours": 1, "table": "distances"}, "`neighbours` is for points"),
        ({"neighbours": 1, "within": 2}, "does not go with `neighbours`"),
        ({"neighbours": 1, "weights": 0}, "nobody can be served"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        FacilityLocation([[1, 2], [3, 4]], **options)
