"""For any prices v_j up to the ceilings, S costs at least Σ_j v_j − Σ_{i∈S} (Σ_j max(0, v_j − a_ij) − c(i)).

Here a_ij is what customer j pays at candidate i. Good prices are sought by the volume algorithm (Barahona and Anbil
2000), a subgradient method that averages its directions. Effort is counted in steps, not seconds, so results repeat.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...kernels.compiled import kernel
from ..instance import Instance
from ..knapsack import EPSILON, collect
from .pairs import Pairs, payments, span

_MOST_STEPS, _LEAST_STEPS = 2000, 100
_WORK = 3e9
_CLOSE_ENOUGH = 1e-10
_PATIENCE = 10
_SHORTEST_STRIDE = 1e-4
_NEW_SHARE = 0.1


class Priced(NamedTuple):
    least_cost: float
    """No allowed set has a lower total cost. It has room for its own rounding."""
    prices: Floats
    surplus: Floats
    """What each candidate earns at these prices, less its cost."""
    shares: Floats
    """How much of each candidate the relaxation takes."""


@kernel
def _earnings(offers: Pairs, prices: Floats, n: int) -> tuple[Floats, int]:
    earned, work = np.zeros(n), 0
    for j in range(len(prices)):
        for k in span(offers, j):
            if offers.amounts[k] >= prices[j]:
                break
            earned[offers.members[k]] += prices[j] - offers.amounts[k]
            work += 1
    return earned, work


@kernel
def _shortfalls(offers: Pairs, prices: Floats, shares: Floats) -> Floats:
    """1 less the shares of the candidates that each customer would take at its price."""
    shortfalls = np.ones(len(prices))
    for j in range(len(prices)):
        taken = 0.0
        for k in span(offers, j):
            if offers.amounts[k] >= prices[j]:
                break
            taken += shares[offers.members[k]]
        shortfalls[j] -= taken
    return shortfalls


def _priced(offers: Pairs, instance: Instance, prices: Floats) -> tuple[Priced, int]:
    earned, work = _earnings(offers, prices, len(instance.costs))
    surplus = earned * (1 + EPSILON * (len(prices) + 2)) - instance.costs
    bound, shares = collect(instance, surplus)
    rounding = 64 * EPSILON * np.abs(prices).sum()  # NumPy adds in pairs, so its error stays this small.
    return Priced(float(prices.sum() - rounding - bound), prices, surplus, shares), work


def best_prices(
    pairs: Pairs, offers: Pairs, ceilings: Floats, instance: Instance, good: Ints, is_over: Callable[[], bool]
) -> Priced:
    """Its `shares` are an average over the steps. The total cost of the set `good` sets their length."""
    ceilings = payments(pairs, instance.limits.include, ceilings)
    floors, paid = payments(pairs, instance.candidates, ceilings), payments(pairs, good, ceilings)
    target = instance.cost(good) + paid.sum()
    best = max(
        (_priced(offers, instance, prices)[0] for prices in (floors, paid, ceilings)), key=lambda at: at.least_cost
    )
    shares, direction = best.shares, _shortfalls(offers, best.prices, best.shares)
    stride, failures, work = 0.5, 0, 0
    for step in range(_MOST_STEPS):
        gap = target - best.least_cost
        is_stuck = np.where(direction > 0, best.prices >= ceilings, best.prices <= floors)
        move = np.where(is_stuck, 0.0, direction)
        if gap <= _CLOSE_ENOUGH * abs(target) or stride < _SHORTEST_STRIDE or not move.any():
            break
        if (work > _WORK and step > _LEAST_STEPS) or is_over():
            break
        prices = np.clip(best.prices + stride * gap / max(move @ move, 1e-6) * move, floors, ceilings)
        trial, entries = _priced(offers, instance, prices)
        work += 2 * entries + 30 * len(prices) + 10 * len(shares)
        shortfalls = _shortfalls(offers, prices, trial.shares)
        if trial.least_cost > best.least_cost:
            best, failures, stride = trial, 0, min(stride * 1.1, 2.0) if shortfalls @ move >= 0 else stride
        elif (failures := failures + 1) == _PATIENCE:
            failures, stride = 0, stride * 0.66
        direction += _NEW_SHARE * (shortfalls - direction)
        shares = shares + _NEW_SHARE * (trial.shares - shares)
    return best._replace(shares=shares)
