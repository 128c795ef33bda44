"""Densities, ties and the best prefix. Numbers that differ only by rounding are equal."""

import numpy as np

from ..common.arrays import Floats, Ints
from ..kernels.compiled import inline, kernel
from .contract import Outcome

THRESHOLD_TOLERANCE = 1e-10
PROFIT_TOLERANCE = 1e-12


@inline
def density(gain: float, cost: float) -> float:
    """gain / cost, rounded to 40 bits (12 digits). A free element that gains anything is infinitely dense."""
    if gain <= 0.0:
        return 0.0
    if cost == 0.0:
        return np.inf
    bits = np.float64(gain / cost).view(np.int64)
    return np.int64((bits + 2048) & -4096).view(np.float64)


@kernel
def densities(gains: Floats, costs: Floats) -> Floats:
    result = np.empty(len(gains))
    for e in range(len(gains)):
        result[e] = density(gains[e], costs[e])
    return result


@inline
def exceeds(value: float, threshold: float) -> bool:
    return value > threshold * (1.0 + THRESHOLD_TOLERANCE)


@inline
def reaches(value: float, threshold: float) -> bool:
    return value >= threshold * (1.0 - THRESHOLD_TOLERANCE)


def tie_order(costs: Floats, ties: str) -> Ints:
    """The elements in the order that settles equal densities."""
    return (
        np.argsort(densities(costs, np.ones(len(costs))), kind="stable")
        if ties == "cheapest"
        else np.arange(len(costs))
    )


def best_prefix(picks: Ints, gains: Floats, costs: Floats, calls: int) -> Outcome:
    """The shortest of the best prefixes of `picks`, the empty one included."""
    profits = np.concatenate(([0.0], np.cumsum(gains - costs[picks])))
    length = int(np.argmax(profits >= profits.max() - PROFIT_TOLERANCE * gains.sum()))
    return Outcome(picks[:length], float(profits[length]), int(calls))
