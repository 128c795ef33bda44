"""Scores, ties and the best prefix. Numbers that differ only by rounding are equal."""

import numpy as np

from ..common.arrays import Floats, Ints
from ..instances.instance import Instance
from ..kernels.compiled import inline, kernel
from .contract import Outcome

THRESHOLD_TOLERANCE = 1e-10
PROFIT_TOLERANCE = 1e-12
BY_DENSITY = 0.0


@inline
def rounded(value: float) -> float:
    """To 40 bits, or 12 digits."""
    bits = np.float64(value).view(np.int64)
    return np.int64((bits + 2048) & -4096).view(np.float64)


@inline
def density(gain: float, cost: float) -> float:
    """gain / cost. A free element that gains anything is infinitely dense."""
    if gain <= 0.0:
        return 0.0
    return np.inf if cost == 0.0 else rounded(gain / cost)


@inline
def margin(gain: float, cost: float) -> float:
    """gain − cost where that is positive, and otherwise 0."""
    return rounded(gain - cost) if exceeds(gain, cost) else 0.0


@inline
def merit(gain: float, cost: float, cost_factor: float) -> float:
    """The density, or with a `cost_factor` the margin over that many times the cost."""
    return margin(gain, cost_factor * cost) if cost_factor else density(gain, cost)


@kernel
def merits(gains: Floats, costs: Floats, cost_factor: float) -> Floats:
    result = np.empty(len(gains))
    for e in range(len(gains)):
        result[e] = merit(gains[e], costs[e], cost_factor)
    return result


def densities(gains: Floats, costs: Floats) -> Floats:
    return merits(gains, costs, BY_DENSITY)


@inline
def exceeds(value: float, threshold: float) -> bool:
    return value > threshold * (1.0 + THRESHOLD_TOLERANCE)


@inline
def reaches(value: float, threshold: float) -> bool:
    return value >= threshold * (1.0 - THRESHOLD_TOLERANCE)


def tie_order(instance: Instance, ties: str) -> Ints:
    """The candidates in the order that settles equal scores."""
    candidates = instance.candidates
    if ties == "index":
        return candidates.copy()
    return candidates[np.argsort(densities(instance.costs[candidates], np.ones(len(candidates))), kind="stable")]


def all_picks(instance: Instance, picks: Ints, gains: Floats, calls: int) -> Outcome:
    profit = instance.profit(instance.limits.include) + gains.sum() - instance.cost(picks)
    return Outcome(instance.with_included(picks), float(profit), int(calls))


def best_prefix(instance: Instance, picks: Ints, gains: Floats, calls: int) -> Outcome:
    """The shortest of the best prefixes of `picks`, the empty one included."""
    profits = np.concatenate(([0.0], np.cumsum(gains - instance.costs[picks])))
    length = int(np.argmax(profits >= profits.max() - PROFIT_TOLERANCE * gains.sum()))
    return all_picks(instance, picks[:length], gains[:length], calls)
