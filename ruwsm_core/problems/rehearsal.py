"""Finds the kernels that real data will need, by solving small instances as plain Python, and compiles them."""

import functools
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ..algorithms import moves
from ..algorithms.registry import ALGORITHMS
from ..api import maximize
from ..common.concurrency import Progress
from ..common.resources import Resources
from ..data.convert import as_graph
from ..data.labels import index_labels
from ..data.tables.integer_table import parse_integer_table
from ..instances.protocol import Objective
from ..kernels import ahead, compiler, notice
from ..objectives.coverage.objective import Coverage
from ..objectives.coverage.vertex_cover import VertexCover
from ..objectives.design.objective import AOptimalDesign, DOptimalDesign
from ..objectives.facility.objective import FacilityLocation
from ..objectives.influence.objective import SampledSpread
from ..objectives.influence.options import Sampling
from ..objectives.regression.objective import Regression
from ..result import Result

_N = 16
_RANDOM = np.random.default_rng(0)
_GRAPH, _POINTS = _RANDOM.random((_N, _N)) < 0.25, _RANDOM.normal(size=(_N, 20))


def _spread() -> Objective:
    f = SampledSpread(as_graph(_GRAPH, None), None, Sampling(samples=320), 0, Resources(1, many_runs=False))
    f.holdout([0])
    return f


_SMALL: dict[str, Callable[[], Objective]] = {
    "vertex_cover": lambda: VertexCover(_GRAPH),
    "profit": _spread,
    "facility_location": lambda: FacilityLocation(_POINTS),
    "a_optimal": lambda: AOptimalDesign(_POINTS[:, :3]),
    "d_optimal": lambda: DOptimalDesign(_POINTS[:, :3]),
    "regression": lambda: Regression(_POINTS.T, _RANDOM.normal(size=20)),
    # With these, there is one for each type of state, and for each way to prepare one.
    "weights": lambda: VertexCover(_GRAPH, 1e6 ** _RANDOM.random(_N)),
    "long lists": lambda: Coverage(_RANDOM.random((_N, 40)) < 0.9),
    "neighbours": lambda: FacilityLocation(_POINTS, neighbours=3),
    "radius": lambda: FacilityLocation(_POINTS, radius=6),
    "penalties": lambda: FacilityLocation(_RANDOM.choice([1, 2, 3, 1e30, np.inf], (_N, _N)), table="distances"),
}


def _solve(f: Objective, algorithm: str, has_budget: bool) -> Result:
    costs = f.singletons().mean() * np.linspace(0.05, 0.3, f.n)
    options: dict[str, Any] = {"max_size": 3, "effort": 1 if ALGORITHMS[algorithm].searches else None}
    if has_budget:
        options |= {"budget": 2 * costs.mean(), "groups": np.arange(f.n) % 3, "at_most": 2}
    return maximize(f, costs, algorithm, progress=False, **options)


def _play(pieces: list[ahead.Piece]) -> list[Result]:
    build = functools.cache(lambda problem: _SMALL[problem]())
    with warnings.catch_warnings(action="ignore"):
        results = [_solve(build(p), a, has_budget) for p, a, has_budget in pieces if p in _SMALL and a in ALGORITHMS]
    ahead.expect(())  # Or these runs would get assistants of their own.
    return results


def compile_for(pieces: list[ahead.Piece]) -> None:
    """The searches take longest, so they go first. Then it works backwards, to meet the run halfway."""
    with compiler.rehearsal() as versions:
        _play(pieces)
    searches = [version for version in versions if version.kernel in (moves.search, moves.trade)]
    for version in (*searches, *reversed(versions)):
        version.compile(unless_taken=True)


def every_version() -> list[compiler.Version]:
    with compiler.rehearsal() as versions:
        index_labels(*parse_integer_table(b"1 2\n2 3\n", 0, " ", 2))  # type: ignore[misc]
        for result in _play(_every_piece()):
            result.to_frame()
    return versions


def _every_piece() -> list[ahead.Piece]:
    runs = [*((algorithm, False) for algorithm in ALGORITHMS), ("refine", True)]
    return [ahead.Piece(problem, *run) for problem in _SMALL for run in runs]


def compile_everything(progress: Progress) -> None:
    notice.keep_quiet()
    ahead.expect(_every_piece())
    ahead.begin()
    versions = every_version()
    for done, version in enumerate(versions):
        progress("compiling", done, len(versions))
        version.compile(unless_taken=True)
    for version in versions:
        version.compile()
    progress("compiling", len(versions), len(versions))
