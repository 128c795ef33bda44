"""Facility location as users meet it: in Python, in `solve` and in a run."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

import published
from ruwsm_core import FacilityLocation, InputError, maximize, solving, upper_bound
from ruwsm_core.algorithms.contract import Algorithm, Settings
from ruwsm_core.instances.instance import Instance
from ruwsm_core.objectives.facility import geometry
from ruwsm_core.status import status_of
from support import run, runs, ruwsm, solve, write

DEPOTS = "depot,Ayr,Bath,Cork,Derby,Ely\nNorth,1,4.5,,9,\nSouth,,2,3,inf,\nWest,7,,,0,\n"
DISTANCES = ("facility_location", "d.csv", "--table", "distances")


def depots():
    return pd.read_csv(write("d.csv", DEPOTS), index_col=0)


@pytest.mark.parametrize(
    ("metric", "radius"), [("euclidean", None), ("euclidean", 1), ("cosine", None), ("cosine", 0.2)]
)
def test_points_with_duplicates_agree_with_scipy(metric, radius):
    rng = np.random.default_rng(0)
    points, weights = rng.standard_normal((30, 3))[rng.integers(30, size=40)], rng.random(40)
    f = FacilityLocation(points, weights, metric=metric, radius=radius)
    distances = np.minimum(cdist(points, points, metric), radius or np.inf)
    for chosen in ([3], [0, 5, 17, 39], range(40)):
        assert f.total_cost(chosen, 0.5) == pytest.approx(0.5 * len(chosen) + distances[chosen].min(axis=0) @ weights)
    result = maximize(f, 0, "exact")
    assert result.details["total_cost"] == result.details["total_cost_bound"] == 0


@pytest.mark.parametrize("scale", [1e-200, 1e90])
def test_distances_between_points_survive_any_scale(scale):
    f = FacilityLocation(scale * np.array([[0, 0], [3, 4]]))
    assert f.total_cost([0], 0) == pytest.approx(5 * scale, rel=1e-14, abs=0)


def test_greedy_is_the_textbook_one():
    points, chosen = np.random.default_rng(1).random((60, 2)), []
    distances = cdist(points, points)
    for _ in range(6):
        chosen.append(min(range(60), key=lambda e: distances[[*chosen, e]].min(axis=0).sum()))
    result = maximize(f := FacilityLocation(points), 0, "greedy", max_size=6)
    assert result.selected == sorted(chosen) and result.utility == f.value(chosen)


@pytest.mark.parametrize("algorithm", ["up", "cost_scaled_greedy", "exact"])
def test_no_price_makes_the_empty_set_win(algorithm):
    f = FacilityLocation([[0.0], [1.0], [3.0]])
    result = maximize(f, 1e9, algorithm, max_size=2)
    assert result.selected and result.objective <= upper_bound(f, 1e9, max_size=2)
    assert algorithm != "exact" or result.details["total_cost"] == result.details["total_cost_bound"] == 1e9 + 3


@pytest.mark.parametrize("limits", [{}, {"max_size": 8}])
def test_a_huge_distance_or_radius_swamps_nothing(limits):
    points = np.random.default_rng(2).random((25, 2))
    distances = np.where((near := cdist(points, points)) < 0.5, near, np.inf)
    plain = maximize(FacilityLocation(distances, table="distances"), 0.3, "exact", **limits)
    for options in ({"matrix": np.minimum(distances, 1e30)}, {"matrix": distances, "radius": 1e30}):
        result = maximize(FacilityLocation(table="distances", **options), 0.3, "exact", **limits)
        total, least = result.details["total_cost"], result.details["total_cost_bound"]
        assert result.optimal and total * (1 - 1e-9) <= least <= total == pytest.approx(plain.details["total_cost"])


def test_a_stored_zero_is_a_distance_and_an_absent_cell_is_none():
    f = FacilityLocation(sparse.csr_array(([0.0, 5.0, 1.0], ([0, 0, 1], [0, 1, 1]))), table="distances")
    assert [f.total_cost(chosen, 0) for chosen in ([], [0], [1], [0, 1])] == [math.inf, 5, math.inf, 1]


def test_frames_align_by_label_and_picks_show_the_total_cost():
    f = FacilityLocation(depots(), {"Ely": 1, "Derby": 1, "Cork": 2, "Bath": 1, "Ayr": 0}, table="distances")
    result = maximize(f, pd.Series({"West": 1, "South": 2, "North": 3}))
    assert result.labels == ["South", "West"] and result.details["unserved"] == ["Ely"]
    picks = result.to_frame()
    assert picks.total_cost.tolist() == [10, 11] and picks.unserved.tolist() == [2, 1]
    assert picks.loss_if_dropped.tolist() == [math.inf, math.inf] and picks.saving.isna().all()
    f = FacilityLocation(depots(), table="distances", radius=4)
    picks = maximize(f, 0.5).to_frame()
    assert picks.total_cost.tolist() == [f.total_cost(picks.index[:size], 0.5) for size in (1, 2, 3)]
    assert picks.saving.tolist() == list(-np.diff([f.total_cost(picks.index[:size], 0) for size in range(4)]))


@pytest.mark.parametrize(
    ("matrix", "options", "message"),
    [
        ([[1, 2], [0, 0]], {"metric": "cosine"}, "row 1 is all zeros"),
        ([[1, np.nan]], {}, "row 0, column 1: a coordinate"),
        ([[1, 2], [-1, 3]], {"table": "distances"}, "row 1, column 0: a distance must be from 0"),
        (sparse.csr_array([[0, 2], [0, -1]]), {"table": "distances"}, "row 1, column 1: a distance"),
        (sparse.coo_array(([1, 2], ([0, 0], [1, 1]))), {"table": "distances"}, "column 1: the cell is listed twice"),
        ([[np.inf]], {"table": "benefits"}, "a benefit must be at most"),
        ([[np.inf]], {"table": "distances"}, "nobody can be served"),
        ([1, 2], {}, "must have rows and columns"),
        ([[1]], {"table": "distance"}, "did you mean 'distances'"),
        ([[1]], {"table": "benefits", "radius": 1}, "`radius` caps distances"),
        ([[1]], {"table": "distances", "metric": "cosine"}, "`metric` is for points"),
        ([[1]], {"radius": 0}, "radius must be a positive number"),
        ([[1, 2]], {"table": "distances", "weights": [1]}, "weights must hold 2 numbers"),
    ],
)
def test_bad_input_is_named(matrix, options, message):
    with pytest.raises(InputError, match=message):
        FacilityLocation(matrix, **options)


def test_what_would_not_fit_is_capped_or_refused_and_a_radius_helps(monkeypatch):
    monkeypatch.setattr(geometry, "memory_bytes", lambda: 1e7)
    points = np.random.default_rng(0).random((2000, 2))
    for radius, count in ((None, 117), (1, 117), (0.05, None)):
        result = maximize(FacilityLocation(points, radius=radius), 0, "greedy", max_size=3)
        assert result.details.get("neighbours") == count
    for options, advice in (({"neighbours": 500}, "lower `neighbours`"), ({"within": 1}, "lower `within`")):
        with pytest.raises(InputError, match=advice):
            FacilityLocation(points, **options)
    assert FacilityLocation(points, radius=0.05).total_cost([], 0) == pytest.approx(100)


def test_solve_names_the_unserved_and_speaks_of_total_cost():
    depots()
    text = ruwsm("solve", *DISTANCES, "--price", 1e6).stdout
    assert "total cost 2,000,0" in text and "optimal" in text and "Ely" in text and "profit" not in text
    answer = solve(*DISTANCES, "--max-size", 1, "--algorithm", "exact", "--unit-value", 2)
    assert (answer["names"], answer["unserved"], answer["unserved_bound"]) == (["North"], ["Cork", "Ely"], 2)
    assert answer["total_cost"] == answer["total_cost_bound"] == 29
    assert "counted as 3 away" in ruwsm("solve", *DISTANCES, "--price", 1, "--radius", 3).stdout
    assert "`max_size`" in ruwsm("solve", *DISTANCES, code=2).stderr


def test_a_set_that_could_serve_more_is_not_called_optimal():
    write("d.csv", "site,a,b,c,d,e,f\nmiddle,,0,0,0,0,\nleft,0,0,0,,,\nright,,,,0,0,0\n")
    text = ruwsm("solve", *DISTANCES, "--max-size", 2, "--algorithm", "greedy").stdout
    assert "may serve more" in text and "optimal" not in text
    assert solve(*DISTANCES, "--max-size", 2, "--algorithm", "greedy")["optimal"] is False
    answer = solve(*DISTANCES, "--max-size", 2)
    assert answer["names"] == ["left", "right"] and answer["optimal"] is True


def test_neither_progress_nor_an_interrupted_result_shows_the_constant():
    def interrupted(instance, settings, watch):
        for chosen in (np.array([0]), np.array([0, 1])):
            watch.offer(chosen, instance.profit(chosen))
            watch.bound = instance.profit(np.array([0, 1])) + 2
            shown.append(status_of(instance, watch, 0).text)
        raise KeyboardInterrupt

    shown, f = [], FacilityLocation([[1, np.inf], [np.inf, 2]], table="distances")
    with pytest.raises(KeyboardInterrupt) as caught:
        solving.solve(Instance(f, np.ones(2)), Algorithm(interrupted), Settings())
    assert shown == ["least cost 2, unserved 1", "least cost 5, bound 3"]
    assert str(caught.value.result) == "Result(labels=[0, 1], total_cost=5, total_cost_bound=3, cost=2, stopped=True)"


def test_benefits_and_weights_from_files():
    write("b.csv", "site,a,b,c\nx,5,-2,\ny,4,0,1\n")
    write("w.csv", "customer,weight\nc,10\na,1\nb,7\n")
    answer = solve("facility_location", "b.csv", "--table", "benefits", "--weights", "w.csv", "--price", 2)
    assert (answer["names"], answer["objective"], answer["upper_bound"]) == (["y"], 12, 12)
    assert "total_cost" not in answer


def test_distances_that_are_read_as_points_draw_a_warning(caplog):
    write("d.csv", "town,a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n")
    assert solve(*DISTANCES, "--max-size", 1)["total_cost"] == 3 and "read as points" not in caplog.text
    assert "read as points" in ruwsm("solve", *DISTANCES[:2], "--max-size", 1).stderr


def test_a_set_that_pays_a_huge_distance_gets_a_true_bound_in_a_run():
    write("d.csv", "site,a,b\nleft,1,1e30\nright,1e30,1\nhub,3,3\n")
    keys = {"datasets": [{"path": "d.csv"}], "options": {"table": "distances"}, "sweeps": [{"price": [1]}]}
    run(problem="facility_location", algorithms=[{"name": "udg", "repeats": 40}], upper_bound=True, **keys)
    assert runs().total_cost.max() >= 1e30 and set(runs().total_cost_bound) == {4}


def test_numbered_customers_and_depots_are_not_taken_for_distances_in_silence():
    flags = ["--table", "distances", "--max-size", 1]
    arguments = ["facility_location", write("n.csv", "depot,1,2,3\nNorth,5,9,7\nSouth,8,6,9\n"), *flags]
    assert solve(*arguments)["total_cost"] == 21
    write("n.csv", "Lager,1,2,3\nNorth,5,9,7\nSouth,8,6,9\n")
    assert "may be a header or data" in ruwsm("solve", *arguments, code=2).stderr
    assert solve(*arguments, "--header")["total_cost"] == 21
    write("n.csv", "site,Ayr,Bath\n2002,8,6\n1001,5,9\n3003,2,2\n")
    assert solve(*arguments)["names"] == ["3003"]


def test_a_run_records_total_costs_also_under_noise():
    depots()
    keys = {"datasets": [{"path": "d.csv"}], "options": {"table": "distances"}, "algorithms": ["greedy"]}
    run(problem="facility_location", sweeps=[{"price": [2, 5000], "noise": [0, 0.01]}], upper_bound=True, **keys)
    table = runs()
    assert table.total_cost.tolist() == [12, 12, 10015, 10015]  # North and South, at the high price.
    assert (table.objective <= table.upper_bound).all()


@pytest.mark.parametrize(
    ("name", "algorithm", "gap"),
    [("cap131", "refine", 0.002), ("cap71", "exact", 1e-12), ("B1.1", "exact", 0), ("pmed4", "refine", 0.002)],
)
def test_published_optima(name, algorithm, gap):
    if not (found := [entry for entry in published.entries() if f"/{name}." in entry.file]):
        pytest.skip(f"{name} is not in RUWSM_BENCHMARK_DIR")
    total, bound = found[0].read().answer(algorithm)
    assert found[0].shortfall(total) == 0 and total * (1 - gap) <= bound <= total
