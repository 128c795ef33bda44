"""What an unserved customer counts for: enough that serving comes first, and little more, so that digits are kept.

"Enough" depends on the costs and the limits. The bounds hold whatever the penalty is.
"""

import math
from typing import NamedTuple

import numpy as np

from ...common.arrays import Flags, Floats
from ...instances.feasibility import allowed_set
from ...instances.instance import Instance
from ._pairs import compute_payments, lower_to_cheapest_service
from ._states import FacilityState
from .pairs import Pairs, Survey

_HARMLESS_RANGE = 1e4
_MOST_GREEDY_WORK = 1e9
_ABOVE_ROUNDING = 1e-9


class Ceilings(NamedTuple):
    """The most that each customer pays in the search. It is 0 for one that no allowed set serves."""

    amounts: Floats
    outweighs_all: bool = False
    """One ceiling is more than twice any allowed set's total cost."""


def power_above(amount: float) -> float:
    """A power of 2, of which sums are exact."""
    return math.ldexp(1.0, math.frexp(amount)[1])


def _equal_for(is_reached: Flags, least: float, outweighs_all: bool = False) -> Ceilings:
    return Ceilings(np.where(is_reached, power_above(least), 0.0), outweighs_all)


def enough_to_serve(pairs: Pairs, facts: Survey, instance: Instance) -> Ceilings:
    """At these ceilings, a best set serves as many customers as any allowed set does."""
    candidates, include, highest = instance.candidates, instance.limits.include, facts.highest.max()
    costs, is_reached = instance.costs[candidates], facts.counts > 0
    has_pairs = np.diff(pairs.starts) > 0
    if len(candidates) and has_pairs[candidates].all() and (facts.counts[is_reached] == has_pairs.sum()).all():
        # Any one element serves all, so only the empty set must lose, even to an algorithm that doubles the costs.
        return _equal_for(is_reached, 2 * max(highest, 2 * costs.min() / is_reached.sum()))
    alone = compute_payments(pairs, include, np.full(len(is_reached), np.inf))
    lower_to_cheapest_service(pairs, candidates, instance.costs, alone)
    is_reached = alone < np.inf
    if not instance.is_limited():
        # It pays to add an element for the sake of any one customer.
        return _equal_for(is_reached, 2 * alone[is_reached].max(initial=highest))
    dearest = min(np.sort(costs)[::-1][: instance.most_picks].sum(), instance.slack().budget)
    return _equal_for(is_reached, 2 * (instance.cost(include) + dearest + facts.highest.sum()), outweighs_all=True)


def against_the_empty_set(caps: Floats, instance: Instance, gains: Floats) -> Ceilings:
    """Capped distances may be too short to pay for any site. The last customer, whom all serve, then pays for one."""
    costs = instance.costs[instance.candidates]
    plainly_pays = gains[instance.candidates] > 4 * costs + _ABOVE_ROUNDING * caps.sum()
    if len(instance.limits.include) or not len(costs) or plainly_pays.any():
        return Ceilings(caps)
    return Ceilings(np.append(caps[:-1], power_above(max(4 * costs.min(), caps.max()))))


def lowered(ceilings: Ceilings, pairs: Pairs, facts: Survey, instance: Instance) -> Ceilings:
    """Where ceilings dwarf the usual amounts, as when 1e30 stands for "too far", cut them to what can matter.

    In a best set, no customer pays more than the whole total cost of some other set.
    """
    steps, costs = facts.lowest_positive[facts.lowest_positive < np.inf], instance.costs[instance.candidates]
    scales = [np.quantile(amounts, 0.1) for amounts in (steps, costs[costs > 0]) if len(amounts)]
    usual = float(min(scales, default=np.inf))
    share = 1.0 if instance.most_picks * len(pairs.amounts) < _MOST_GREEDY_WORK else 0.8
    while ceilings.amounts.max() > _HARMLESS_RANGE * usual:
        instance = instance.including(allowed_set(instance))
        f = FacilityState(pairs, ceilings.amounts)
        f.add_all(instance.limits.include)
        spent = f.add_by_thresholds(instance.candidates, instance.slack(), share)
        cut = power_above(4 * (instance.cost(instance.limits.include) + spent + f.payments.sum()) or usual)
        if cut >= ceilings.amounts.max():
            break
        ceilings = Ceilings(np.minimum(ceilings.amounts, cut))
    return ceilings
