"""pandas, NumPy, networkx and igraph objects as input, and the result as a table."""

import dataclasses
import json
import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import reference
import ruwsm_core as ruwsm
import strategies

FRAME = pd.DataFrame({"x": [1.0, 0, 5, 2], "y": [3.0, 9, 0, 2], "cost": [9, 0.1, 0.2, 9]})


@pytest.mark.parametrize("index", [range(4), list("abcd"), [7, 3, 5, 1]])
def test_a_sorted_frame_keeps_each_rows_cost_and_name(index):
    frame = FRAME.set_axis(index)
    ordered = frame.sort_values("y")
    for costs in (ordered["cost"], frame["cost"], frame[["cost"]], ordered["cost"].to_numpy()):
        result = ruwsm.maximize(ruwsm.AOptimalDesign(ordered[["x", "y"]]), costs, "roi")
        assert (result.labels, result.selected) == ([index[2], index[1]], [0, 3])
        assert result.cost == pytest.approx(0.3)
    f = ruwsm.AOptimalDesign(ordered[["x", "y"]])
    assert index[0] in ruwsm.maximize(f, frame["cost"], "roi", include=index[0]).labels


def test_positions_still_serve_for_a_frame_with_names():
    f = ruwsm.AOptimalDesign(FRAME[["x", "y"]].set_axis(list("abcd")))
    assert ruwsm.maximize(f, FRAME["cost"], "roi", exclude=[1]).labels == ["c"]


def test_repeated_labels_are_not_aligned_by_guess():
    frame = FRAME.set_axis(list("abab"))
    f = ruwsm.AOptimalDesign(frame[["x", "y"]])
    assert ruwsm.maximize(f, frame["cost"], "roi").selected == [1, 2]
    with pytest.raises(ruwsm.InputError, match="labels repeat"):
        ruwsm.maximize(f, frame["cost"][::-1])


def test_weights_and_a_prior_go_by_column_name():
    table = pd.DataFrame({"x": [1, 0], "y": [0, 1]})
    assert list(ruwsm.Coverage(table, pd.Series({"y": 5, "x": 2})).singletons()) == [2, 5]
    prior = pd.DataFrame(np.diag([9.0, 1]), index=["y", "x"], columns=["y", "x"])
    named, plain = (ruwsm.AOptimalDesign(table, prior=given, standardize=False) for given in (prior, np.diag([1, 9])))
    assert list(named.singletons()) == list(plain.singletons())


def test_a_crosstab_is_aligned_by_label():
    f = ruwsm.VertexCover(pd.crosstab(pd.Series(["a", "b"]), pd.Series(["b", "c"])))
    assert (f.labels, list(f.singletons())) == (["a", "b", "c"], [2, 2, 1])
    assert list(ruwsm.VertexCover(pd.DataFrame([[0, 1], [0, 0]], columns=["p", "q"])).singletons()) == [2, 1]


def test_frames_that_are_not_labelled_by_node_are_not_aligned():
    for labels in (
        {"columns": [1, 2, 3]},
        {"index": list("abc"), "columns": list("ABC")},
        {"columns": [0.0, 1.0, 2.0]},
    ):
        assert list(ruwsm.VertexCover(pd.DataFrame(np.eye(3, k=1), **labels)).singletons()) == [2, 2, 1]
    with pytest.raises(ruwsm.InputError, match="for a list of arcs"):
        ruwsm.VertexCover(pd.DataFrame({"source": [1, 2, 3], "target": [2, 3, 4]}))


@pytest.mark.parametrize("include", [pd.Series([0, 0, 1, 0]), FRAME.x > 1, FRAME, {2: True}])
def test_a_mask_is_not_taken_for_labels(include):
    with pytest.raises(ruwsm.InputError, match="not a mask"):
        ruwsm.maximize(len, [1] * 4, include=include)


def test_a_column_of_costs_among_the_features_gets_a_warning():
    with pytest.warns(UserWarning, match=r"'cost'\) is used as a feature.*pass keep='cost'"):
        ruwsm.AOptimalDesign(FRAME)


def test_masked_and_missing_values_are_refused():
    masked = np.ma.masked_equal([[1, -9999], [2, 3]], -9999)
    for build in (ruwsm.AOptimalDesign, ruwsm.Coverage, lambda m: ruwsm.maximize(len, m[0])):
        for values in (masked, pd.DataFrame([[1, 2], [None, 3]], dtype="Int64")):
            with pytest.raises(ruwsm.InputError, match=r"(?i)nan"):
                build(values)


def test_igraph_and_degrees_agree_with_networkx():
    theirs = nx.relabel_nodes(nx.gnm_random_graph(20, 40, seed=1), lambda v: 50 - v)
    other = igraph.Graph.TupleList(theirs.edges)
    for graph, view in ((other, other.degree), (other, other.degree()), (theirs, theirs.degree)):
        result = ruwsm.maximize(ruwsm.VertexCover(graph), view, "roi")
        assert result.cost == sum(theirs.degree[v] for v in result.labels) > 0
        assert result.utility == len({*result.labels, *nx.node_boundary(theirs, result.labels)})


@given(strategies.limited(strategies.instances | strategies.complementary()))
def test_the_table_of_picks_follows_the_definitions(case):
    (objective, f, costs), limits = case
    result = ruwsm.maximize(objective, costs, "roi", **limits)
    table = result.to_frame()
    order, rows = list(table.label), []
    assert sorted(order) == result.selected and order[: len(limits["include"])] == limits["include"]
    for i, e in enumerate(order):
        gain, running = (
            f(frozenset(order[: i + 1])) - f(frozenset(order[:i])),
            reference.profit(f, costs, order[: i + 1]),
        )
        rows.append(
            [i + 1, e, costs[e], gain, running, result.objective - reference.profit(f, costs, set(order) - {e})]
        )
    assert list(table) == ["order", "label", "cost", "gain", "running_profit", "loss_if_dropped"]
    np.testing.assert_allclose(table.to_numpy(float), np.reshape(rows, (-1, 6)), atol=1e-8)


def test_a_result_prints_briefly_and_travels_without_its_f():
    result = ruwsm.maximize(lambda chosen: len(chosen), [0.5] * 500, "roi", gamma=1)
    assert str(result).endswith("9, … 500 in all], objective=250, utility=500, cost=250)")
    assert pickle.loads(pickle.dumps(result)) == result
    assert ruwsm.Result(**json.loads(json.dumps(vars(result)))) == ruwsm.Result(**dataclasses.asdict(result)) == result
    assert "the best for its cost, 1, adds 1 and costs 20" in str(ruwsm.maximize(len, [30, 20]))


@pytest.mark.parametrize("include", [[0, 0, 1], (1, 0, 0), [True, False, False]])
def test_a_plain_list_can_be_a_mask_too(include):
    with pytest.raises(ruwsm.InputError, match="not a mask"):
        ruwsm.maximize(len, [2] * 3, "roi", include=include)
    assert ruwsm.maximize(len, [2] * 2, "roi", include=[0, 1]).selected == [0, 1]


@pytest.mark.parametrize("f", [len, ruwsm.Coverage(np.eye(4))])
def test_a_sorted_series_beside_an_f_that_goes_by_position_gets_a_warning(f):
    with pytest.warns(UserWarning, match=r"\.sort_index\(\).*\.to_numpy\(\)"):
        assert ruwsm.maximize(f, FRAME.sort_values("cost").cost, "roi").selected == [1, 2]


def test_a_sorted_series_beside_a_frame_gets_none(recwarn):
    assert ruwsm.maximize(ruwsm.Coverage(pd.DataFrame(np.eye(4))), FRAME.cost.sort_values(), "roi").selected == [1, 2]
    assert not recwarn
