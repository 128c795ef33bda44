"""The most that an allowed set can collect of a number given for each element. Every bound ends in this step."""

from typing import NamedTuple

import numpy as np

from ..common.arrays import EPSILON, Floats, Ints
from .instance import Instance
from .tolls import layers_of, tolled

_MOST_SWEEPS, _LEAST_SWEEPS = 30, 2
_ENTRIES_SWEPT = 1e6
_LAYERS_SWEPT = 1000
"""A layer has a fixed cost however few its entries are, and an element with many rivals makes as many layers."""


class Collected(NamedTuple):
    bound: float
    """No allowed set collects more. It has room for its own rounding."""
    shares: Floats
    """How much of each element, from 0 to 1, the relaxation takes."""
    surplus: Floats
    """Each element's number, less the rules' tolls."""
    tolls: Floats | None = None


def _top(values: Floats, slots: float) -> Ints:
    positive = np.flatnonzero(values > 0)
    if len(positive) <= slots:
        return positive
    return positive[np.argpartition(-values[positive], int(slots))[: int(slots)]]


def _money_rate(values: Floats, costs: Floats, money: float, slots: float) -> float:
    """The least charge on each unit of cost at which the best elements fit the budget."""
    if costs[_top(values, slots)].sum() <= money:
        return 0.0
    with np.errstate(over="ignore"):
        rates = np.minimum(values[costs > 0] / costs[costs > 0], 1e200)
    if len(values) <= slots:
        order = np.argsort(-rates)
        return float(rates[order[min(int(np.searchsorted(np.cumsum(costs[costs > 0][order]), money)), len(order) - 1)]])
    # Positive floats are ordered like their bit patterns, so this halving works at any scale.
    low, high = 0, int(rates.max().view(np.int64)) + 1
    while high - low > 1 << 16:
        middle = (low + high) // 2
        is_too_dear = costs[_top(values - np.int64(middle).view(np.float64) * costs, slots)].sum() > money
        low, high = (middle, high) if is_too_dear else (low, middle)
    return float(np.int64(high).view(np.float64))


def _fitted_tolls(instance: Instance, surplus: Floats, start: Floats | None) -> Floats:
    """Each family of rules in turn gets its best tolls, given the others' and a rate on money."""
    rules, money, costs = instance.limits.rules, instance.left[0], instance.costs[instance.candidates]
    tolls = np.zeros(len(rules.least) + 2) if start is None else start.copy()
    left = (surplus - rules.by_element @ tolls[:-2])[instance.candidates] - tolls[-2] - tolls[-1] * costs
    affordable_sweeps = min(_ENTRIES_SWEPT / (rules.members.nnz + 1), _LAYERS_SWEPT / len(rules.layers))
    sweeps = int(np.clip(affordable_sweeps, _LEAST_SWEEPS, _MOST_SWEEPS))
    for _ in range(sweeps if start is None else _LEAST_SWEEPS):
        before = tolls.copy()
        for layer in layers_of(instance):
            amounts = left[layer.places] + tolls[layer.rules][layer.owners]
            tolls[layer.rules] = layer.best_tolls(amounts)
            left[layer.places] = amounts - tolls[layer.rules][layer.owners]
        if money < np.inf:
            left += tolls[-1] * costs
            tolls[-1] = _money_rate(left[left > 0], costs[left > 0], money, np.inf)
            left -= tolls[-1] * costs
        if (np.abs(tolls - before) <= 1e-9 * np.abs(before)).all():
            break
    return tolls


def tolls_from(rates: Floats) -> Floats:
    """A start for `collect`, from a rate for each of `Limits.as_rows`."""
    return np.append(np.subtract(*rates[:-2].reshape(2, -1)), rates[-2:])


def collect(instance: Instance, surplus: Floats, tolls: Floats | None = None) -> Collected:
    """`tolls` to start from have one for each rule, and then those on a slot and on a unit of money."""
    if not instance.limits.rules:
        return _without_rules(instance, surplus)
    tolls = _fitted_tolls(instance, surplus, tolls)
    surplus, refund = tolled(instance.limits.rules, surplus, tolls[:-2])
    bound, shares, *_ = _without_rules(instance, surplus)
    return Collected(bound + refund + EPSILON * (abs(bound) + abs(refund)), shares, surplus, tolls)


def _without_rules(instance: Instance, surplus: Floats) -> Collected:
    """For any rate μ ≥ 0, no allowed set gets more than μ·budget plus the `max_size` highest of surplus − μ·cost."""
    money, slots, include = *instance.left, instance.limits.include
    useful = instance.candidates[surplus[instance.candidates] > 0]
    values, costs = surplus[useful], instance.costs[useful]
    rate = _money_rate(values, costs, money, slots)
    charged = values - rate * costs
    taken = _top(charged, slots)
    shares = np.zeros(len(surplus))
    shares[include] = shares[useful[taken]] = 1.0
    total = charged[taken].sum()
    if rate:
        total += rate * money
        marginal = np.argmax(np.where(shares[useful] == 0, charged, -np.inf))
        if not shares[useful[marginal]] and costs[marginal] > 0:
            shares[useful[marginal]] = np.clip((money - costs[taken].sum()) / costs[marginal], 0, 1)
    rounding = EPSILON * (len(useful) + len(include) + 4) * (total + np.abs(surplus[include]).sum())
    return Collected(float(total + surplus[include].sum() + rounding), shares, surplus)


def forfeits(instance: Instance, surplus: Floats) -> Floats:
    """For each candidate, how far below `collect`'s bound an allowed set that holds it must stay.

    `surplus` is the one that `collect` returned.
    """
    slack, useful = instance.slack(), instance.candidates[surplus[instance.candidates] > 0]
    charges = _money_rate(surplus[useful], instance.costs[useful], slack.budget, slack.size) * instance.costs
    charged = (surplus - charges)[useful]
    if len(taken := _top(charged, slack.size)) == slack.size > 0:
        charges += charged[taken].min()
    return np.maximum(charges - surplus - 8 * EPSILON * (charges + np.abs(surplus)), 0.0)


def are_whole(*amounts: Floats) -> bool:
    return all(np.array_equal(numbers, np.floor(numbers)) for numbers in amounts)
