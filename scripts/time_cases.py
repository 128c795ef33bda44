"""Time the compiled work of the installed ruwsm, for bench_beside.py.

It prints the names of its cases as JSON. For each name that it then reads, it does that work once and prints the
seconds. Earlier versions run this file too, so it keeps to the released interface wherever it can.
"""

import functools
import json
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import ruwsm_core as ruwsm
from ruwsm_core.data import registry

Case = tuple[str, Callable[[], float]]
"""A name, and a function that does the work once and returns its seconds."""


def _load(name: str) -> Any:
    return registry.fetch(registry.entry_named(name))


def _time_call(function: Callable[..., object], *arguments: Any, **keywords: Any) -> Callable[[], float]:
    def run() -> float:
        started = time.perf_counter()
        function(*arguments, **keywords)
        return time.perf_counter() - started

    return run


def _time_algorithms(name: str, f: Any, costs: Any, algorithms: str, **limits: Any) -> Iterator[Case]:
    """Yield a case for each algorithm, which takes the seconds that its result reports."""

    def run(algorithm: str) -> float:
        effort = 300 if algorithm == "refine" else None
        return ruwsm.maximize(f, costs, algorithm, progress=False, effort=effort, **limits).seconds

    for algorithm in algorithms.split():
        yield f"{name}: {algorithm}", functools.partial(run, algorithm)


def list_graph_cases() -> Iterator[Case]:
    graph = _load("gnutella31")
    cover = ruwsm.VertexCover(graph)
    costs = 1.0 + np.maximum(graph.out_degrees() - 6, 0)
    yield from _time_algorithms("cover, Gnutella31", cover, costs, "up roi udg threshold_roi up_rescan greedy refine")
    algorithms = "roi_eager distorted_greedy stochastic_distorted_greedy"
    yield from _time_algorithms("cover, Gnutella31, 300 picks", cover, costs, algorithms, max_size=300)
    rules = {"groups": np.arange(graph.n) % 50, "at_most": 20, "budget": 2000}
    yield from _time_algorithms("cover, Gnutella31, rules", cover, costs, "up refine", **rules)
    yield "cover, Gnutella31: bound", _time_call(ruwsm.upper_bound, cover, costs)
    yield "cover, Gnutella31, rules: bound", _time_call(ruwsm.upper_bound, cover, costs, **rules)
    weighted = ruwsm.VertexCover(graph, np.random.default_rng(0).uniform(0, 2, graph.n))
    yield from _time_algorithms("weighted cover, Gnutella31", weighted, costs, "up roi")

    graph = _load("gnutella08")
    yield "RR sampler, independent cascade", _time_call(ruwsm.Influence, graph, samples=10**6)
    yield "RR sampler, linear threshold", _time_call(ruwsm.Influence, graph, samples=10**6, model="lt")
    yield "RR sampler, probability 0.1", _time_call(ruwsm.Influence, graph, samples=10**5, probability=0.1)
    spread = ruwsm.Influence(graph)
    costs = np.where(graph.out_degrees() == 0, 1.0, 0.1 * graph.out_degrees() ** 1.2)
    yield from _time_algorithms("profit, Gnutella08", spread, costs, "up roi roi_eager udg refine")
    yield "profit, Gnutella08: bound", _time_call(ruwsm.upper_bound, spread, costs)


def list_table_cases() -> Iterator[Case]:
    rows = _load("segment").values
    for name, design in (("A", ruwsm.AOptimalDesign(rows, prior="random")), ("D", ruwsm.DOptimalDesign(rows))):
        costs = 0.1 * design.singletons()
        yield from _time_algorithms(f"{name}-optimal design, Segment", design, costs, "up roi udg up_rescan refine")

    places = ruwsm.FacilityLocation(rows)
    yield from _time_algorithms("facility location, Segment", places, 2000, "up roi udg refine")
    yield "facility location, Segment: bound", _time_call(ruwsm.upper_bound, places, 2000)

    rng = np.random.default_rng(0)
    points = rng.normal(size=(8000, 64))
    yield "nearest neighbours", _time_call(lambda: ruwsm.FacilityLocation(points, neighbours=50).singletons())

    def make_regression(n_rows: int, n_columns: int) -> Any:
        columns = rng.normal(size=(n_rows, n_columns)) @ rng.normal(size=(n_columns, n_columns))
        target = columns[:, :10].sum(axis=1) + 30 * rng.normal(size=n_rows)
        return ruwsm.Regression(columns, target)

    yield from _time_algorithms("regression, 300 columns", make_regression(2000, 300), 1e-4, "up greedy refine")
    yield from _time_algorithms("regression, branch and bound", make_regression(500, 50), 0, "exact", max_size=7)

    amounts = rng.random(300)
    yield from _time_algorithms("a Python function", lambda s: amounts[list(s)].sum() ** 0.5, amounts / 9, "up udg")


if __name__ == "__main__":
    cases = dict([*list_graph_cases(), *list_table_cases()])
    print(json.dumps(list(cases)), flush=True)
    with threadpool_limits(1, user_api="blas"):
        for line in sys.stdin:
            print(cases[line.strip()](), flush=True)
