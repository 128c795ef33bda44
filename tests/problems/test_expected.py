"""Every row of tests/expected, through the same path as `ruwsm run`."""

import numpy as np
import pytest

import ruwsm_core as ruwsm
from support import expected, paper_data, run, runs, solve

UP = {"name": "up", "epsilon": [0.1, 0.2, 0.5]}


def beside_expected(problem, dataset, keys):
    wanted = expected(problem).query("dataset == @dataset")
    both = wanted.merge(runs(), on=["dataset", "algorithm", "epsilon", *keys], suffixes=("_expected", ""))
    assert len(both) == len(wanted) > 0
    return both


@pytest.mark.parametrize("dataset", ["eu-email", "protein"])
def test_vertex_cover(dataset):
    paper_data(dataset)
    searches = [{"name": "exact", "effort": 0}, {"name": "refine", "effort": 100}]
    algorithms = [UP, "roi", "roi_eager", {"name": "threshold_roi", "epsilon": 0.2}, *searches]
    run(datasets=dataset, sweeps={"q": list(range(1, 13))}, algorithms=algorithms)
    both = beside_expected("vertex_cover", dataset, ["q"])
    np.testing.assert_array_equal(both.objective, both.objective_expected)
    np.testing.assert_array_equal(both.oracle_calls, both.oracle_calls_expected)
    objectives = runs().pivot_table(index="q", columns="algorithm", values="objective")
    assert (objectives.refine / objectives.exact).mean() >= 0.99


@pytest.mark.parametrize("dataset", ["housing", "segment"])
def test_design(dataset):
    paper_data(dataset)
    run(problem="a_optimal", datasets=dataset, sweeps={"p": [i / 10 for i in range(1, 11)]}, algorithms=[UP, "roi"])
    both = beside_expected("a_optimal", dataset, ["p"])
    np.testing.assert_allclose(both.objective, both.objective_expected, rtol=0, atol=1e-5)
    np.testing.assert_array_equal(both.oracle_calls, both.oracle_calls_expected)


@pytest.mark.parametrize("dataset", ["gnutella08", "nethept"])
def test_profit(dataset):
    paper_data(dataset)
    wanted = expected("profit").query("dataset == @dataset")
    run(
        problem="profit",
        datasets=dataset,
        sweeps=wanted[["lambda1", "lambda2"]].to_dict("records"),
        algorithms=["roi", "up"],
        options={"roots": "random"},
    )
    roi, up = (runs().query(f"algorithm == '{name}'") for name in ("roi", "up"))
    np.testing.assert_allclose(roi.objective, wanted.roi_objective, rtol=0.01)
    np.testing.assert_allclose(roi.holdout_objective, wanted.roi_holdout_objective, rtol=0.01)
    np.testing.assert_allclose(up.oracle_calls, wanted["up_0.1_oracle_calls"], rtol=0.03)


@pytest.mark.parametrize(("dataset", "simulated"), [("gnutella08", 1673.3), ("nethept", 849.1)])
def test_spread_of_the_fifty_highest_degrees_matches_forward_simulation(dataset, simulated):
    graph = paper_data(dataset)
    # With this many sets, 1 % is over four standard errors.
    f, top = ruwsm.Influence(graph, samples=3_000_000), np.argsort(-graph.out_degrees(), kind="stable")[:50]
    assert [f.value(top), f.holdout(top)[0]] == pytest.approx([simulated] * 2, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "gap"),
    [
        (["profit", "gnutella08", "--lambda1", 1, "--lambda2", 1.2], 0.003),
        (["profit", "nethept", "--lambda1", 1], 0.015),
        (["a_optimal", "housing", "--p", 0.5], 0.025),
    ],
)
def test_solve_certifies_a_small_gap(arguments, gap):
    paper_data(arguments[1])
    answer = solve(*arguments, "--effort", 0)
    assert (1 - gap) * answer["upper_bound"] <= answer["objective"] <= answer["upper_bound"]


@pytest.mark.parametrize("dataset", ["eu-email", "protein"])
def test_limits(dataset):
    graph = paper_data(dataset)
    f, costs = ruwsm.VertexCover(graph), 1 + np.maximum(graph.out_degrees() - 6, 0)
    for row in expected("limits").query("dataset == @dataset").to_dict("records"):
        limits = {key: row[key] for key in ("budget", "max_size") if not np.isnan(row[key])}
        if row["algorithm"] != "exact":
            assert ruwsm.maximize(f, costs, row["algorithm"], **limits).objective == row["objective"], row
            continue
        exact, refine = (
            ruwsm.maximize(f, costs, "exact", effort=0, **limits),
            ruwsm.maximize(f, costs, effort=3000, **limits),
        )
        assert exact.objective == exact.upper_bound == row["objective"] <= refine.upper_bound, row
        assert refine.objective >= 0.99 * row["objective"], row


@pytest.mark.parametrize("row", list(expected("up_rescan").itertuples()), ids=lambda row: f"{row.dataset}-{row.Index}")
def test_up_rescan(row):
    paper_data(row.dataset)
    penalty = "q" if row.problem == "vertex_cover" else "p"
    run(
        problem=row.problem,
        datasets=row.dataset,
        sweeps={penalty: row.penalty},
        algorithms={"name": "up_rescan", "epsilon": row.epsilon},
    )
    assert (runs().objective[0], runs().oracle_calls[0]) == (pytest.approx(row.objective, abs=1e-5), row.oracle_calls)


@pytest.mark.parametrize("prior", ["identity", "random"])
def test_kicks_reach_the_best_known_design(prior):
    f = ruwsm.AOptimalDesign(paper_data("housing").values, prior=prior)
    best = expected("best_known").query("dataset == 'housing' and prior == @prior and p == 0.5").best_known.item()
    plain, kicked = (ruwsm.maximize(f, 0.5 * f.singletons(), effort=effort) for effort in (0, 500))
    assert plain.objective < kicked.objective >= 0.995 * best
    assert kicked == ruwsm.maximize(f, 0.5 * f.singletons(), effort=500)
