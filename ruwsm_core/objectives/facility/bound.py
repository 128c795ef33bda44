"""For any prices v_j up to the ceilings, S costs at least Σ_j v_j − Σ_{i∈S} (Σ_j max(0, v_j − a_ij) − c(i)).

Here a_ij is what customer j pays at candidate i. Good prices are sought by the volume algorithm (Barahona and Anbil
2000), a subgradient method that averages its directions. Effort is counted in steps, not seconds, so results repeat.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...common.arrays import EPSILON, Floats, Ints
from ...instances.instance import Instance
from ...instances.knapsack import collect
from ._pairs import compute_earnings, compute_payments, compute_subgradient
from .pairs import Pairs

_MOST_STEPS, _LEAST_STEPS = 2000, 100
_WORK = 3e9
_CLOSE_ENOUGH = 1e-10
# A stride is a share of the step that would close the gap. These numbers affect the speed alone.
_FIRST_STRIDE, _SHORTEST_STRIDE, _LONGEST_STRIDE = 0.1, 1e-4, 2.0
_LONGER, _SHORTER, _PATIENCE = 1.1, 0.8, 3
_NEW_SHARE = 0.1
_WORTH_ANOTHER_CLIMB = 0.98
_STEPS_BETWEEN_SETS = 10


class Priced(NamedTuple):
    least_cost: float
    """No allowed set has a lower total cost. It has room for its own rounding."""
    prices: Floats
    surplus: Floats
    """What each candidate earns at these prices, less its cost and the rules' tolls."""
    shares: Floats
    """How much of each candidate the relaxation takes."""
    tolls: Floats | None


def _priced(offers: Pairs, instance: Instance, prices: Floats, tolls: Floats | None = None) -> tuple[Priced, int]:
    earned, work = compute_earnings(offers, prices, len(instance.costs))
    surplus = earned * (1 + EPSILON * (len(prices) + 2)) - instance.costs
    bound, shares, surplus, tolls = collect(instance, surplus, tolls)
    rounding = 64 * EPSILON * np.abs(prices).sum()  # NumPy adds in pairs, so its error stays this small.
    return Priced(float(prices.sum() - rounding - bound), prices, surplus, shares, tolls), work


def _paces(offers: Pairs, floors: Floats, ceilings: Floats, rank: int) -> Floats:
    """A price moves faster where the customer's first `rank` offers lie far apart, as with a high weight."""
    far, has_offers = ceilings.copy(), np.diff(offers.starts) > 0
    far[has_offers] = offers.amounts[np.minimum(offers.starts[:-1] + rank, offers.starts[1:] - 1)[has_offers]]
    spreads = np.clip(far, floors, ceilings) - floors
    return np.sqrt(spreads / (spreads.mean() or 1.0) + 0.01)


class _Ascent:
    """Steps from the best prices so far, along the average of the shortfalls that it has met."""

    def __init__(self, pairs: Pairs, offers: Pairs, ceilings: Floats, instance: Instance, good: Ints) -> None:
        self._pairs, self._offers, self._instance = pairs, offers, instance
        self._ceilings = compute_payments(pairs, instance.limits.include, ceilings)
        self._floors = compute_payments(pairs, instance.candidates, self._ceilings)
        self._paces = _paces(offers, self._floors, self._ceilings, 2 * len(instance.costs) // max(len(good), 1))
        starts = (self._floors, compute_payments(pairs, good, self._ceilings), self._ceilings)
        self.best = max((_priced(offers, instance, prices)[0] for prices in starts), key=lambda at: at.least_cost)
        self.shares, self._direction = self.best.shares, compute_subgradient(offers, self.best.prices, self.best.shares)
        self._target, self._steps, self._work = self._total_of(good), 0, 0

    def _total_of(self, selected: Ints) -> float:
        return self._instance.cost(selected) + compute_payments(self._pairs, selected, self._ceilings).sum()

    def gap(self) -> float:
        return self._target - self.best.least_cost

    def _is_done(self) -> bool:
        is_spent = self._steps >= _MOST_STEPS or (self._work > _WORK and self._steps > _LEAST_STEPS)
        return is_spent or self.gap() <= _CLOSE_ENOUGH * abs(self._target)

    def _try(self, prices: Floats) -> tuple[Priced, Floats]:
        prices = np.clip(prices, self._floors, self._ceilings)
        trial, entries = _priced(self._offers, self._instance, prices, self.best.tolls)
        shortfalls = compute_subgradient(self._offers, trial.prices, trial.shares)
        self._direction += _NEW_SHARE * (shortfalls - self._direction)
        self.shares = self.shares + _NEW_SHARE * (trial.shares - self.shares)
        self._steps += 1
        self._work += 2 * entries + 30 * len(prices) + (10 if trial.tolls is None else 500) * len(self.shares)
        if not self._steps % _STEPS_BETWEEN_SETS:
            rounded = np.flatnonzero(self.shares > 0.5)
            if self._instance.has_room_for(rounded):
                self._target = min(self._target, self._total_of(rounded))
        return trial, shortfalls

    def climb(self, is_over: Callable[[], bool]) -> None:
        """Until the strides have grown too short to matter."""
        stride, failures = _FIRST_STRIDE, 0
        while stride > _SHORTEST_STRIDE and not self._is_done() and not is_over():
            prices = self.best.prices
            is_stuck = np.where(self._direction > 0, prices >= self._ceilings, prices <= self._floors)
            move = np.where(is_stuck, 0.0, self._direction * self._paces)
            slope = max(float(move @ self._direction), 1e-6)
            trial, shortfalls = self._try(prices + stride * self.gap() / slope * move)
            if trial.least_cost > self.best.least_cost:
                self.best, failures = trial, 0
                stride = min(stride * _LONGER, _LONGEST_STRIDE) if shortfalls @ move >= 0 else stride
            elif (failures := failures + 1) == _PATIENCE:
                failures, stride = 0, stride * _SHORTER


def best_prices(
    pairs: Pairs, offers: Pairs, ceilings: Floats, instance: Instance, good: Ints, is_over: Callable[[], bool]
) -> Priced:
    """Its `shares` are an average over the steps. Those aim at the total cost of the set `good`, or of a better one."""
    ascent, gap = _Ascent(pairs, offers, ceilings, instance, good), np.inf
    while 0 < ascent.gap() < _WORTH_ANOTHER_CLIMB * gap:
        gap = ascent.gap()
        ascent.climb(is_over)
    return ascent.best._replace(shares=ascent.shares)
