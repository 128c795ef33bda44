"""Facility location's speed: `greedy` beside submodlib, and the whole command on many points."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from bench_peers import check_agreement
from scipy.spatial.distance import cdist
from timing import OUT, median_seconds, solve

import ruwsm_core as ruwsm

_POINTS, _PICKS = 5000, 100
_MANY_POINTS, _NEIGHBOURS = 200_000, 50


def greedy_beside_submodlib() -> str:
    from submodlib import FacilityLocationFunction

    points = np.random.default_rng(0).standard_normal((_POINTS, 10))
    similarities = 1 / (1 + cdist(points, points))
    f = ruwsm.FacilityLocation(similarities, table="benefits")
    peer = FacilityLocationFunction(_POINTS, "dense", separate_rep=False, sijs=similarities)

    def ours() -> ruwsm.Result:
        f._once.forget("singletons")  # Both sides compute the first gains on the clock.
        return ruwsm.maximize(f, 0, "greedy", max_size=_PICKS, progress=False)

    def theirs() -> Any:
        peer.clearMemoization()
        return peer.maximize(_PICKS, "LazyGreedy", show_progress=False)

    check_agreement(ours().utility, f.value([pick for pick, _ in theirs()]), 1e-6)
    seconds, their_seconds = median_seconds(ours, theirs, rounds=5)
    return (
        f"| `greedy`, {_PICKS} of {_POINTS:,} points, from a table of similarities | {seconds:.3f} s | "
        f"the same value takes submodlib's LazyGreedy {their_seconds:.2f} s, or {their_seconds / seconds:.1f}× |"
    )


def _solve_uniform_points(count: int) -> tuple[float, float, dict[str, Any]]:
    """The seconds, the peak GB and the answer. A row's price is five times the radius."""
    path, radius = OUT / f"points-{count}.npy", math.sqrt(_NEIGHBOURS / (math.pi * count))
    np.save(path, np.random.default_rng(0).random((count, 2)))
    return solve("facility_location", path, "--radius", radius, "--price", 5 * radius)


def many_points() -> str:
    _solve_uniform_points(500)  # A warm-up, for the imports.
    seconds, peak, answer = _solve_uniform_points(_MANY_POINTS)
    gap = 100 * (answer["total_cost"] / answer["total_cost_bound"] - 1)
    return (
        f"| `solve`, {_MANY_POINTS:,} points in the plane, {_NEIGHBOURS} within the radius of each | {seconds:.1f} s | "
        f"{peak:.1f} GB; {answer['size']:,} chosen, at most {gap:.2f} % above the least total cost |"
    )


def table() -> Iterator[str]:
    yield "| work | time | |\n|---|--:|---|"
    yield many_points()
    yield greedy_beside_submodlib()
