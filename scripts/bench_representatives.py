"""Representatives of clustered embeddings: the whole command beside a bare matrix product, and beside apricot."""

import math
import os
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from timing import OUT, solve

T = TypeVar("T")

_COLUMNS, _ROWS_FOR_A_PICK, _CLUSTERS = 384, 100, 200
_MANY_ROWS = 100_000
_MOST_ROWS_FOR_APRICOT = 40_000
"""Its table of all pairs then takes 12.8 GB."""
_BLOCK = 1000


def embeddings(count: int) -> Path:
    """Unit vectors in float32, in clusters of unequal size and spread."""
    rng, path = np.random.default_rng(0), OUT / f"embeddings-{count}.npy"
    centres, spreads = rng.standard_normal((_CLUSTERS, _COLUMNS), np.float32), rng.uniform(0.3, 0.8, _CLUSTERS)
    clusters = rng.choice(_CLUSTERS, count, p=rng.dirichlet(np.full(_CLUSTERS, 2.0)))
    rows = centres[clusters] + np.float32(spreads[clusters, None]) * rng.standard_normal((count, _COLUMNS), np.float32)
    np.save(path, rows / np.linalg.norm(rows, axis=1, keepdims=True))
    return path


def _timed(work: Callable[[], T]) -> tuple[T, float, float]:
    """With the seconds on the clock, and those of the processors."""
    started, used = time.perf_counter(), sum(os.times()[:4])
    return work(), time.perf_counter() - started, sum(os.times()[:4]) - used


def _row(work: str, seconds: Sequence[float], rest: str = "| |") -> str:
    return f"| {work} | {seconds[0]:.0f} s | {seconds[1]:.0f} s | {rest} |"


def true_cost(rows: Any, picks: Any) -> float:
    from sklearn.metrics import pairwise_distances_argmin_min

    return pairwise_distances_argmin_min(rows.astype(float), rows[picks].astype(float))[1].sum()


def ours(path: Path) -> str:
    rows = np.load(path)
    picks = len(rows) // _ROWS_FOR_A_PICK
    (_, peak, answer), *seconds = _timed(lambda: solve("facility_location", path, "--max-size", picks))
    cost = true_cost(rows, list(map(int, answer["selected"])))
    if not math.isclose(cost, answer["total_cost"], rel_tol=1e-8):
        raise SystemExit(f"the answer says {answer['total_cost']}, but its rows cost {cost}")
    gap = math.ceil(1e4 * (cost / answer["total_cost_bound"] - 1)) / 100
    return _row(f"`solve`, {picks:,} of {len(rows):,}", seconds, f"{peak:.1f} GB | {cost:,.1f} | {gap:.2f} %")


def bare_product(path: Path) -> str:
    rows = np.load(path)
    block = np.empty((_BLOCK, len(rows)), np.float32)

    def multiply() -> None:
        for first in range(0, len(rows), _BLOCK):
            np.matmul(rows[first : first + _BLOCK], rows.T, out=block)

    return _row(f"the float32 product of all pairs of {len(rows):,}, and nothing else", _timed(multiply)[1:])


def apricot(path: Path) -> str:
    """Its own "euclidean" is the squared distance, so it is given similarities that make the aim the same."""
    from apricot import FacilityLocationSelection

    rows = np.load(path)
    picks = len(rows) // _ROWS_FOR_A_PICK
    similarities = np.empty((len(rows), len(rows)))

    def choose() -> Any:
        for first in range(0, len(rows), _BLOCK):
            squares = np.maximum(2 - 2 * (rows[first : first + _BLOCK] @ rows.T), 0)
            similarities[first : first + _BLOCK] = 2.001 - np.sqrt(squares)
        return FacilityLocationSelection(picks, metric="precomputed", optimizer="lazy").fit(similarities).ranking

    chosen, *seconds = _timed(choose)
    rest = f"over {similarities.nbytes / 1e9:.1f} GB | {true_cost(rows, chosen):,.1f} | none"
    return _row(f"apricot's lazy greedy, {picks:,} of {len(rows):,}", seconds, rest)


def table() -> Iterator[str]:
    solve("facility_location", embeddings(2000), "--max-size", 20, "--neighbours", 300)  # A warm-up, for the imports.
    yield "| work | time | processor time | memory | total cost | proven gap |\n|---|--:|--:|--:|--:|--:|"
    many, fewer = embeddings(_MANY_ROWS), embeddings(_MOST_ROWS_FOR_APRICOT)
    yield ours(many)
    yield bare_product(many)
    yield ours(fewer)
    yield apricot(fewer)
