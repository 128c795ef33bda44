"""Solves a small instance of every kind by every algorithm, so that all kernels that real data needs are compiled."""

import warnings
from collections.abc import Iterator

import numpy as np

from ..algorithms.registry import ALGORITHMS
from ..api import maximize
from ..common.concurrency import Progress
from ..common.resources import Resources
from ..data.convert import as_graph
from ..data.labels import index_labels
from ..data.tables.integer_table import parse_integer_table
from ..instances.protocol import Objective
from ..objectives.coverage.objective import Coverage
from ..objectives.coverage.vertex_cover import VertexCover
from ..objectives.design.objective import AOptimalDesign, DOptimalDesign
from ..objectives.facility.objective import FacilityLocation
from ..objectives.influence.objective import SampledSpread
from ..objectives.influence.options import Sampling
from ..objectives.regression.objective import Regression

_N = 24
_SECONDS = 0.3
"""For each search. Compiling does not count."""


def _objectives() -> Iterator[Objective]:
    """At least one for each type of state, and for each way to prepare one."""
    rng = np.random.default_rng(0)
    graph, points = rng.random((_N, _N)) < 0.15, rng.normal(size=(_N, 20))
    yield from (VertexCover(graph), VertexCover(graph, rng.random(_N)), Coverage(rng.random((_N, 2000)) < 0.2))
    yield (spread := SampledSpread(as_graph(graph, None), None, Sampling(), 0, Resources(many_runs=False)))
    spread.holdout([0])
    yield from (FacilityLocation(points), FacilityLocation(points, neighbours=3), FacilityLocation(points, radius=6))
    yield FacilityLocation(rng.choice([1, 2, 3, 1e30, np.inf], (_N, _N)), table="distances")
    yield from (AOptimalDesign(points[:, :3]), DOptimalDesign(points[:, :3]))
    yield Regression(rng.normal(size=(60, _N)), rng.normal(size=60))


def rehearse(progress: Progress) -> None:
    columns = parse_integer_table(b"1 2\n2 3\n", 0, " ", 2)
    index_labels(*columns)  # type: ignore[misc]
    objectives = list(_objectives())
    with warnings.catch_warnings(action="ignore"):
        for done, f in enumerate(objectives):
            progress("compiling", done, len(objectives))
            costs = f.singletons().min() * np.linspace(0.05, 0.3, f.n) + 0.001
            for name in ALGORITHMS:
                maximize(f, costs, name, max_size=4, time_limit=_SECONDS, progress=False).to_frame()
            rules = {"groups": np.arange(f.n) % 3, "at_most": 3, "budget": 6 * costs.mean()}
            for limits in ({}, rules):
                maximize(f, costs, time_limit=_SECONDS, progress=False, **limits)
    progress("compiling", len(objectives), len(objectives))
