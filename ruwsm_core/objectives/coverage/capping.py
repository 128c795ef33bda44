"""An item that every good set covers may weigh less without changing which set is best.

Solvers then work at the scale of the costs, however precious the items. Any caps are sound: a set's true profit is at
most its profit under the capped weights plus all that the caps took off.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import EPSILON, Floats, Ints
from ...common.set_lists import SetLists
from ...instances.instance import Instance
from ...instances.knapsack import are_whole
from ._incidence import count_coverings, find_cheapest_costs


class Capped(NamedTuple):
    weights: Floats
    is_whole: bool
    """So is every true profit."""
    excess: float = 0.0
    """What the caps took off, with room for the rounding of a bound that it is added to."""

    def carry_over(self, bounds: Any) -> Any:
        """Bounds under the capped weights, as bounds on the true profit."""
        return np.floor(bounds + self.excess) if self.is_whole else bounds + self.excess


def cap_weights(covers: SetLists, weights: Floats, instance: Instance, good: Ints) -> Capped:
    include, costs = instance.limits.include, instance.costs[instance.candidates]
    least_cost = costs.min(where=costs > 0, initial=math.inf)
    spent, is_whole = instance.cost(np.setdiff1d(good, include)), are_whole(weights, instance.costs)
    if weights.max(initial=0.0) <= 2 * (spent if instance.is_limited() else least_cost):
        return Capped(weights, is_whole)
    is_given = count_coverings(covers, include, len(weights)) > 0
    cheapest = find_cheapest_costs(covers, instance.candidates, instance.costs, len(weights))
    cheapest[is_given] = 0.0
    reachable = np.where(cheapest < math.inf, weights, 0.0)
    if instance.is_limited():
        # To leave out such an item loses more than the good set loses in all.
        caps = 2 * (spent + reachable[count_coverings(covers, good, len(weights)) == 0].sum())
    else:
        # A set that leaves out such an item gains by adding its cheapest element.
        caps = 2 * np.maximum(cheapest, least_cost)
    capped = np.minimum(reachable, caps)
    return Capped(capped, is_whole, math.fsum((reachable - capped)[reachable > capped]) * (1 + 4 * EPSILON))
