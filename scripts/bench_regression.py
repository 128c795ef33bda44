"""Choosing columns: a large table as a whole command, beside two other libraries, and the reach of `exact`."""

import itertools
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from timing import OUT, solve

import ruwsm_core as ruwsm
from ruwsm_core.common.arrays import Floats
from ruwsm_core.common.concurrency import one_blas_thread

_ROUNDS = 3
_KINDS = ("independent", "chained", "factors")
_SIZES = ((100_000, 1_000, 50), (2_000, 500, 25), (300, 2_000, 15))


def generated(kind: str, rows: int, columns: int, useful: int) -> tuple[Floats, Floats]:
    """The target is a random combination of `useful` columns, plus as much noise."""
    rng = np.random.default_rng(0)
    x = rng.standard_normal((rows, columns))
    if kind == "chained":
        for j in range(1, columns):
            x[:, j] = 0.9 * x[:, j - 1] + (1 - 0.9**2) ** 0.5 * x[:, j]
    if kind == "factors":
        x += rng.standard_normal((rows, 10)) @ rng.standard_normal((10, columns))
    signal = x[:, rng.choice(columns, useful, replace=False)] @ rng.standard_normal(useful)
    return x, signal + signal.std() * rng.standard_normal(rows)


def _by_ruwsm(x: Floats, y: Floats, size: int, effort: int | None = None) -> Any:
    return ruwsm.maximize(ruwsm.Regression(x, y), 0, max_size=size, effort=effort, progress=False).selected


def _by_abess(x: Floats, y: Floats, size: int) -> Any:
    from abess import LinearRegression

    return np.flatnonzero(LinearRegression(support_size=[size]).fit(x, y).coef_)


def _by_pursuit(x: Floats, y: Floats, size: int) -> Any:
    from sklearn.linear_model import OrthogonalMatchingPursuit

    # It expects columns of equal length.
    return np.flatnonzero(OrthogonalMatchingPursuit(n_nonzero_coefs=size).fit(x / x.std(axis=0), y).coef_)


def _r_squared(x: Floats, y: Floats, selected: Any) -> float:
    design = np.column_stack((np.ones(len(y)), x[:, selected]))
    return float(1 - np.square(y - design @ np.linalg.lstsq(design, y)[0]).mean() / y.var())


def _timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """Processor seconds. Only short work is repeated."""
    seconds: list[float] = []
    while len(seconds) < _ROUNDS and sum(seconds) < 1:
        started, result = time.process_time(), work()
        seconds.append(time.process_time() - started)
    return statistics.median(seconds), result


def _beside_others() -> Iterator[str]:
    yield "| columns | table | chosen | `effort` 0 | default | abess | matching pursuit |"
    yield "|---|---|--:|--:|--:|--:|--:|"
    choosers = (partial(_by_ruwsm, effort=0), _by_ruwsm, _by_abess, _by_pursuit)
    for choose in choosers:
        choose(*generated("chained", 200, 120, 10), 5)  # A warm-up, for the imports.
    for rows, columns, size in _SIZES:
        for kind in _KINDS:
            x, y = generated(kind, rows, columns, 2 * size)
            runs = (_timed(partial(choose, x, y, size)) for choose in choosers)
            cells = (f"{_r_squared(x, y, selected):.5f} in {seconds:.2f} s" for seconds, selected in runs)
            yield f"| {kind} | {rows:,} × {columns:,} | {size} | {' | '.join(cells)} |"


def _whole_command() -> Iterator[str]:
    rows, columns, size = _SIZES[0]
    yield f"| `solve`, {size} of {columns:,} columns, {rows:,} rows | seconds | peak GB | R² | bound |"
    yield "|---|--:|--:|--:|--:|"
    for kind in ("independent", "chained", "chained, with a column repeated"):
        x, y = generated(kind.partition(",")[0], rows, columns, 2 * size)
        x[:, 0] = x[:, 1 if "repeated" in kind else 0]
        np.save(path := OUT / "regression.npy", np.column_stack((x, y)))
        runs = [solve("regression", path, "--target", -1, "--max-size", size) for _ in range(_ROUNDS)]
        path.unlink()
        seconds, peaks, (answer, *_) = zip(*runs, strict=True)
        quality = f"{answer['utility']:.5f} | {answer['upper_bound']:.5f}"
        yield f"| {kind} | {statistics.median(seconds):.1f} | {max(peaks):.2f} | {quality} |"


def _exact() -> Iterator[str]:
    yield "| `exact`, a third of the columns, 500 rows | 40 columns | 50 columns | 60 columns |\n|---|--:|--:|--:|"
    for kind in _KINDS:
        cells = []
        for columns in (40, 50, 60):
            f = ruwsm.Regression(*generated(kind, 500, columns, 10))
            result = ruwsm.maximize(f, 0, "exact", max_size=columns // 3, progress=False)
            cells.append(f"{result.seconds:.1f} s" + ", stopped" * result.stopped)
        yield f"| {kind} | {' | '.join(cells)} |"


def table() -> Iterator[str]:
    with one_blas_thread():
        yield from itertools.chain(_beside_others(), [""], _whole_command(), [""], _exact())
