"""The linear relaxation of coverage, by a preconditioned primal-dual method (Pock and Chambolle 2011).

Elements have shares in [0, 1], which stay within the limits. Items have prices between 0 and their weights.
"""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from ...common.set_lists import SetLists
from ...kernels.compiled import inline, kernel_of, numbers_in
from ...kernels.span import span

_MOST_NEWTON_STEPS = 60
_STEPS_BETWEEN_CHECKS = 4


class Iterate(NamedTuple):
    covers: SetLists
    weights: Floats
    private: Floats
    costs: Floats
    limits: SetLists
    """The elements that each limit counts."""
    usage: Floats
    """For each entry of those lists, what the element takes of the limit's room."""
    room: Floats
    share_steps: Floats
    price_steps: Floats
    shares: Floats
    prices: Floats
    rates: Floats
    """For each limit, the charge on a unit that keeps the shares within the room."""
    charges: Floats
    """What each element pays at these rates."""
    coverage: Floats
    best_prices: Floats
    best_rates: Floats
    range_: Floats
    """The relaxation's optimum lies between these two numbers."""


@inline
def _least_rate(entries: Floats, count: int, room: float, rate: float) -> float:
    """Newton's method, kept in a bracket, for the least rate at which the shares fit the room.

    An entry has an element's share at the rate 0, its fall with the rate, and what it takes of the room.
    """
    low, high = -1.0, np.inf
    for _ in range(_MOST_NEWTON_STEPS):
        used = slope = reach = 0.0
        for i in range(count):
            share, size = entries[i, 0] - rate * entries[i, 1], entries[i, 2]
            used += size * min(max(share, 0.0), 1.0)
            slope += size * entries[i, 1] * ((share > 0.0) & (share < 1.0))
            reach += size * entries[i, 1] * (share > 0.0 if size > 0.0 else share < 1.0)
        if abs(used - room) <= 1e-7 * abs(room) or (used <= room and rate == 0.0) or (used > room and not reach):
            break
        low, high = (rate, high) if used > room else (low, rate)
        guess = max(rate + (used - room) / slope, 0.0) if slope > 0.0 else np.nan
        if not low < guess < high:
            guess = max((low + high) / 2, 0.0) if high < np.inf else 2 * rate + (used - room) / reach
        rate = 0.0 if low < 0.0 and slope == 0.0 else guess
    return rate


@inline
def _fit_rate(it: Iterate, targets: Floats, entries: Floats, limit: int) -> None:
    # Side by side, and without those that have no share at any rate, the elements are quick to go through.
    count, before = 0, it.rates[limit]
    for k in span(it.limits, limit):
        e, size = it.limits.members[k], it.usage[k]
        fall = it.share_steps[e] * size
        entries[count, 0], entries[count, 1], entries[count, 2] = targets[e] + before * fall, fall, size
        count += (entries[count, 0] > 0.0) | (size < 0.0)
    it.rates[limit] = _least_rate(entries, count, it.room[limit], before)
    if it.rates[limit] != before:
        for k in span(it.limits, limit):
            e, change = it.limits.members[k], (it.rates[limit] - before) * it.usage[k]
            it.charges[e] += change
            targets[e] -= it.share_steps[e] * change


@kernel_of(steps=lambda it, _, steps: numbers_in(it) * steps / 2)
def advance(it: Iterate, first: int, steps: int) -> None:
    covers, surplus = it.covers, np.empty(len(it.shares))
    targets, moved = np.empty(len(it.shares)), np.zeros(len(it.weights))
    entries = np.empty((len(it.shares) * (len(it.room) > 0), 3))
    for step in range(steps):
        for e in range(len(surplus)):
            total = it.private[e] - it.costs[e]
            for k in span(covers, e):
                total += it.prices[covers.members[k]]
            surplus[e], targets[e] = total, it.shares[e] + it.share_steps[e] * (total - it.charges[e])
        bound = value = 0.0
        for limit in range(len(it.room)):
            # A rule that does not bind seldom starts to. The size and the budget come last.
            if it.rates[limit] or not (first + step) % _STEPS_BETWEEN_CHECKS or limit >= len(it.room) - 2:
                _fit_rate(it, targets, entries, limit)
            bound += it.rates[limit] * it.room[limit]
        for e in range(len(surplus)):
            bound += max(surplus[e] - it.charges[e], 0.0)
            share = min(max(targets[e], 0.0), 1.0)
            if share != it.shares[e]:
                change = share - it.shares[e]
                for k in span(covers, e):
                    moved[covers.members[k]] += change
                it.shares[e] = share
            value += share * (it.private[e] - it.costs[e])
        for item in range(len(moved)):
            bound += it.weights[item] - it.prices[item]
        is_best = bound < it.range_[1]
        for limit in range(len(it.room) * is_best):
            it.best_rates[limit] = it.rates[limit]
        for item in range(len(moved)):
            if is_best:
                it.best_prices[item] = it.prices[item]
            it.coverage[item] += moved[item]
            value += it.weights[item] * min(it.coverage[item], 1.0)
            price = it.prices[item] + it.price_steps[item] * (1.0 - it.coverage[item] - moved[item])
            it.prices[item], moved[item] = min(max(price, 0.0), it.weights[item]), 0.0
        it.range_[0], it.range_[1] = value, min(it.range_[1], bound)
