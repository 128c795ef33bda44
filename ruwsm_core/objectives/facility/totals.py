"""An answer as a total cost, computed from the distances alone, so that no constant touches its digits."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...instances.instance import Instance
from ...instances.knapsack import EPSILON
from ...instances.measure import Measure
from ...instances.tolerance import OPTIMAL_WITHIN, is_proven
from ...kernels.compiled import kernel
from ...kernels.set_lists import span
from .pairs import Pairs, member_at, payments
from .penalty import Ceilings


class Customers(NamedTuple):
    labels: Sequence[Any]
    weights: Floats
    radius: float | None

    def served_by(self, pairs: Pairs, selected: Ints) -> tuple[float, Ints]:
        """The cost of serving, and who is left unserved. Those count as `radius` away, or else for nothing."""
        paid = payments(pairs, selected, np.full(len(self.weights), np.inf))
        unserved = np.flatnonzero((paid == np.inf) & (self.weights > 0))
        return float(np.where(paid < np.inf, paid, self.weights * (self.radius or 0.0)).sum()), unserved


class TotalCost(Measure):
    def __init__(self, constant: float) -> None:
        self._constant = constant

    def of_profit(self, profit: float) -> float:
        return self._constant - profit


def proofs_for(instance: Instance) -> list[float]:
    """The lower bounds proven so far, in units of f. As bounds on the profit they lose digits to the constant."""
    return instance.in_units_of_f().once.get("least total costs", list)


def describe(
    customers: Customers,
    pairs: Pairs,
    ceilings: Ceilings,
    is_whole: bool,
    instance: Instance,
    selected: Ints,
    bound: float | None,
) -> dict[str, Any]:
    """No allowed set that serves as many customers costs less than `total_cost_bound`."""
    (serving, unserved), unit = customers.served_by(pairs, selected), instance.unit_value
    total, baseline = unit * serving + instance.cost(selected), ceilings.amounts.sum()
    found: dict[str, Any] = {"total_cost": total, "total_cost_bound": None}
    found["unserved"] = [customers.labels[j] for j in unserved.tolist()]
    if bound is None:
        return found
    is_closed = is_proven(instance, instance.profit(selected), bound)
    least = baseline - bound / unit - 4 * EPSILON * baseline
    least = max([least, *proofs_for(instance)]) if is_closed else least
    least = math.ceil(least) if is_whole else least
    if not customers.radius and len(unserved):
        penalty, beyond_reach = ceilings.amounts.max(), np.count_nonzero(ceilings.amounts[unserved] == 0)
        crowded_out = max(0, math.floor(least / penalty + 0.5)) if ceilings.outweighs_all and penalty else 0
        found["unserved_bound"] = int(beyond_reach + crowded_out)
        least -= penalty * (len(unserved) - beyond_reach)
    is_optimal = is_closed and unit * least >= total * (1 - 2 * OPTIMAL_WITHIN)
    return found | {"total_cost_bound": total if is_optimal else float(np.clip(unit * least, 0, total))}


@kernel
def _after_each(pairs: Pairs, order: Ints, customers: int) -> tuple[Floats, Ints, Ints]:
    """Each pick's change in what the served pay, and each customer's first pick and number of picks that serve it."""
    paid, changes = np.full(customers, np.inf), np.zeros(len(order))
    first, times = np.full(customers, len(order)), np.zeros(customers, np.int64)
    for i, e in enumerate(order):
        for k in span(pairs, e):
            j, amount = member_at(pairs, e, k), pairs.amounts[k]
            if amount < np.inf:
                changes[i] += min(amount, paid[j]) - (paid[j] if times[j] else 0.0)
                paid[j], first[j] = min(amount, paid[j]), min(first[j], i)
                times[j] += 1
    return changes, first, times


def amend_picks(
    columns: dict[str, Any], customers: Customers, pairs: Pairs, instance: Instance, order: Ints
) -> dict[str, Any]:
    changes, first, times = _after_each(pairs, order, len(customers.weights))

    def left_after_each(amounts: Any) -> Any:
        return np.cumsum(np.bincount(first, amounts, len(order) + 1)[::-1])[::-1][1:]

    # Counted back from the end, where the total is least, so that early and large changes leave it alone.
    served = payments(pairs, order, np.where(times > 0, np.inf, 0.0)).sum()
    serving = served - np.append(np.cumsum(changes[::-1])[::-1], 0.0)[1:]
    serving += (customers.radius or 0.0) * left_after_each(customers.weights)
    is_needed = np.isin(np.arange(len(order)), first[times == 1]) & (not customers.radius)
    return columns | {
        "loss_if_dropped": np.where(is_needed, np.inf, columns["loss_if_dropped"]),
        "total_cost": instance.unit_value * serving + np.cumsum(instance.costs[order]),
        "unserved": left_after_each(1.0 * (customers.weights > 0)).astype(np.int64),
    }
