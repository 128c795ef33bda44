import pickle
import re
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import ruwsm_core as ruwsm

SETS = [{1, 2, 3}, {3, 4}, {4, 5, 6}, {1}]
COSTS = [1, 1.5, 1, 0.2]


def covered(chosen):
    return len(set().union(*(SETS[e] for e in chosen)))


class Incremental:
    def __init__(self):
        self.seen = set()

    def gain(self, e):
        return len(SETS[e] - self.seen)

    def add(self, e):
        self.seen |= SETS[e]


@pytest.mark.parametrize("algorithm", ["refine", "exact", "up", "roi", "udg"])
def test_every_kind_of_f_gives_the_same_answer(algorithm):
    matrix, own = np.array([[j in items for j in range(7)] for items in SETS]), Incremental()
    kinds = [
        ruwsm.Coverage(matrix),
        ruwsm.Coverage(sparse.coo_matrix(matrix)),
        own,
        covered,
        lambda s: covered(s) + 100,
    ]
    results = [ruwsm.maximize(f, COSTS, algorithm, gamma=1) for f in kinds]
    assert len({(tuple(result.selected), result.utility) for result in results}) == 1
    assert results[0].utility == covered(results[0].selected)
    assert own.seen == set()


def test_gamma_is_guessed_for_a_users_function_unless_declared():
    assert (
        ruwsm.maximize(covered, COSTS, "roi").oracle_calls
        >= 9 * ruwsm.maximize(covered, COSTS, "roi_eager", gamma=1).oracle_calls
    )
    assert (
        ruwsm.maximize(covered, COSTS, "roi", gamma=1).oracle_calls
        < ruwsm.maximize(covered, COSTS, "roi_eager", gamma=1).oracle_calls
    )


@pytest.mark.parametrize("answer", [float("nan"), float("inf"), None, "3"])
def test_an_answer_that_is_no_number_is_an_error(answer):
    with pytest.raises(ruwsm.InputError, match=re.escape(f"f([1]) returned {answer!r}")):
        ruwsm.maximize(lambda s: answer if 1 in s else len(s), [1, 1])


def test_vertex_cover_matches_networkx():
    graph = nx.relabel_nodes(nx.gnp_random_graph(30, 0.1, seed=1, directed=True), lambda v: 100 - v)
    graph.add_edge(80, 80)
    weights = {v: v % 4 for v in graph}
    f, matrix = ruwsm.VertexCover(graph, weights), nx.to_scipy_sparse_array(graph, sorted(graph))
    result = ruwsm.maximize(f, {v: 1 + graph.out_degree(v) for v in graph})
    assert list(f.labels) == sorted(graph)
    assert result.utility == sum(weights[v] for v in {*result.labels, *nx.node_boundary(graph, result.labels)})
    assert result.cost == sum(1 + graph.out_degree(v) for v in result.labels)
    assert ruwsm.VertexCover(matrix, [weights[v] for v in f.labels]).value(result.selected) == result.utility


def test_an_undirected_graph_with_probabilities_on_its_edges():
    graph = nx.Graph([("b", "a", {"p": 1.0}), ("b", "c", {"p": 0.0})])
    f = ruwsm.Influence(graph, probability="p", samples=np.int64(30_000))
    assert f.singletons() == pytest.approx([2, 2, 1], abs=0.05)
    assert pickle.loads(pickle.dumps(f)).value([0]) == f.value([0])
    with pytest.raises(ruwsm.InputError, match="no attribute 'q'"):
        ruwsm.Influence(graph, probability="q")


def test_own_algorithm_is_counted():
    def first_fit(f, costs):
        for e in range(f.n):
            if f.gain(e) > costs[e]:
                f.add(e)
                yield e

    for f in (covered, ruwsm.Coverage([[j in items for j in range(7)] for items in SETS])):
        result = ruwsm.maximize(f, COSTS, first_fit)
        assert (result.selected, result.objective, result.oracle_calls) == ([0, 2], 4, 4)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"algorithm": "rio"}, "did you mean 'roi'"),
        ({"epsilon": 1}, "epsilon must be between 0 and 1"),
        ({"gamma": 0}, "gamma must be"),
        ({"ties": "first"}, "ties must be"),
        ({"seed": -1}, "seed must be"),
        ({"time_limit": 0}, "time_limit must be a positive"),
        ({"algorithm": "up", "effort": 1}, "effort must be None"),
        ({"effort": 1.5}, "effort must be a whole number"),
        ({"budget": -1}, "budget must be a number, 0 or more"),
        ({"max_size": 0.5}, "max_size must be a whole number"),
        ({"include": [5]}, "include names 5, which is no element"),
        ({"include": 0, "exclude": [0]}, "0 is in both `include` and `exclude`"),
        ({"include": [0, 1], "max_size": 1}, "names 2 elements, but `max_size` is 1"),
        ({"include": [0, 1], "budget": 1.5}, "costs 2, but `budget` is 1.5"),
        ({"algorithm": "distorted_greedy"}, "needs `max_size`"),
        ({"costs": [1, -2]}, "is -2.0 for 1"),
        ({"costs": [1, np.nan]}, "is nan for 1"),
        ({"costs": [1, 1, 1]}, "must hold 2 numbers"),
        ({"costs": {0: 1}}, "no entry for 1"),
        ({"costs": {0: 1, 1: 1, 7: 1}}, "names 7"),
        ({"f": 3}, "f must be"),
        ({"algorithm": lambda f, costs: [2]}, "indices from 0 to 1"),
        ({"algorithm": lambda f, costs: f.gain(-1)}, "-1 is no element"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(ruwsm.InputError, match=cause):
        ruwsm.maximize(**{"f": ruwsm.Coverage(np.eye(2)), "costs": [1, 1]} | arguments)


def test_the_library_neither_prints_nor_imports_the_cli_or_networkx():
    script = "import sys, ruwsm_core as r; r.maximize(r.VertexCover([[1]]), 1, 'up'); "
    script += "sys.exit(len({'ruwsm_cli', 'networkx'} & set(sys.modules)))"
    finished = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert (finished.returncode, finished.stdout, finished.stderr) == (0, b"", b"")


@pytest.mark.parametrize(
    ("f", "costs", "limits", "message"),
    [
        ("text", [1, 2], {}, "f must be an objective, an object with gain and add, or a function, not str"),
        (covered, [1, -2], {}, "costs must be from 0"),
        (covered, COSTS, {"include": 9}, "include names 9, which is no element"),
    ],
)
def test_upper_bound_checks_its_arguments_even_where_it_proves_nothing(f, costs, limits, message):
    with pytest.raises(ruwsm.InputError, match=message):
        ruwsm.upper_bound(f, costs, **limits)


def test_coverage_within_a_distance_says_that_it_has_no_total_cost():
    with pytest.raises(ruwsm.InputError, match=r"with `within`, .* has no total cost"):
        ruwsm.FacilityLocation([[0, 0], [1, 0], [5, 5]], within=2).total_cost([0], 1)
