"""An answer as a total cost, computed from the distances alone, so that no constant touches its digits."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import EPSILON, Flags, Floats, Ints
from ...common.wording import number
from ...errors import counted
from ...instances.certificate import Certificate, quality_in_words
from ...instances.instance import Instance
from ...instances.measure import Figures, Line, Measure
from ...instances.tolerance import is_closed, is_proven
from ._pairs import compute_payments, trace_picks
from .pairs import Pairs
from .penalty import Ceilings
from .places import Places
from .terms import TOTAL_COST


class Customers(NamedTuple):
    places: Places
    radius: float | None
    can_be_served: Flags

    @property
    def weights(self) -> Floats:
        return self.places.weights

    def are_neglected(self, unserved: Ints) -> bool:
        """Whether the total leaves out someone whom another row could serve, and so looks better than it is."""
        return not self.radius and bool(self.can_be_served[unserved].any())


def proofs_for(instance: Instance) -> list[float]:
    """The lower bounds proven so far, in units of f. As bounds on the profit they lose digits to the constant."""
    return instance.in_units_of_f().once.get("least total costs", list)


@dataclass(frozen=True)
class TotalCost(Measure):
    """The profit is the sum of the ceilings less the total cost, in which the unserved pay their ceilings."""

    customers: Customers
    pairs: Pairs
    ceilings: Ceilings
    constant: float

    has_plain_gains = False

    def of_profit(self, profit: float) -> float:
        return self.constant - profit

    def served_by(self, selected: Ints) -> tuple[float, Ints]:
        """The cost of serving, and who is left unserved. Those count as `radius` away, or else for nothing."""
        weights, radius = self.customers.weights, self.customers.radius or 0.0
        paid = compute_payments(self.pairs, selected, np.full(len(weights), np.inf))
        unserved = np.flatnonzero((paid == np.inf) & (weights > 0))
        return float(np.where(paid < np.inf, paid, weights * radius).sum()), unserved

    def _beside_unserved(self, instance: Instance, least: float, unserved: Ints) -> tuple[float, int]:
        """From a bound that holds their ceilings: one without those, and the fewest that any set leaves unserved."""
        amounts, outweighs_all = self.ceilings
        penalty, beyond_reach = amounts.max(), np.count_nonzero(amounts[unserved] == 0)
        crowded_out = max(0, math.floor(least / penalty + 0.5)) if outweighs_all and penalty else 0
        return least - penalty * (len(unserved) - beyond_reach), int(beyond_reach + crowded_out)

    def _least(self, instance: Instance, bound: float) -> float:
        """In units of f."""
        return self.constant - bound / instance.unit_value - 4 * EPSILON * self.constant

    def details(self, instance: Instance, selected: Ints, bound: float | None, is_whole: bool) -> dict[str, Any]:
        """No allowed set that serves as many customers costs less than `total_cost_bound`."""
        (serving, unserved), unit = self.served_by(selected), instance.unit_value
        total = unit * serving + instance.cost(selected)
        found: dict[str, Any] = {"total_cost": total, "total_cost_bound": None}
        found["unserved"] = [self.customers.places.customers[j] for j in unserved.tolist()]
        if bound is None:
            return found
        least = self._least(instance, bound)
        if is_proven(instance, instance.profit(selected), bound):
            least = max([least, *proofs_for(instance)])
        least = math.ceil(least) if is_whole else least
        if not self.customers.radius and len(unserved):
            least, found["unserved_bound"] = self._beside_unserved(instance, least, unserved)
        return found | {"total_cost_bound": float(np.clip(unit * least, 0, total))}

    def certify(self, instance: Instance, figures: Figures) -> Certificate:
        """Optimal only if both are proven: that no allowed set serves more, and that none does so for less."""
        total, least, unserved = figures["total_cost"], figures["total_cost_bound"], len(figures["unserved"])
        serves_most = figures.get("unserved_bound", unserved) == unserved
        optimal = least is not None and serves_most and is_closed(instance, total - least, total)
        return Certificate(TOTAL_COST.column, total, least, optimal, TOTAL_COST.more_is_better)

    def shortfall(self, figures: Figures) -> int:
        return 0 if self.customers.radius else len(figures["unserved"])

    def lines(self, instance: Instance, figures: Figures) -> list[Line]:
        total, cost, unserved = figures["total_cost"], figures["cost"], figures["unserved"]
        parts = f"{number(cost)} for the chosen rows, {number(max(total - cost, 0))} for serving"
        scope = " of serving as many" * bool(unserved and not self.customers.radius)
        lines = [Line("total cost", f"{number(total)} ({parts})")]
        if figures["size"] or not scope:  # Of the sets that serve nobody, the empty one is trivially the cheapest.
            quality = quality_in_words(self.certify(instance, figures), f"the least total cost{scope}")
            lines.append(Line("quality", quality))
        lines += self.customers.places.lines(figures)
        if not unserved:
            return lines
        if self.customers.radius:
            meaning = f"with no chosen row within the radius, counted as {self.customers.radius:,g} away"
        elif figures.get("unserved_bound") == len(unserved):
            meaning = "left out of the total cost; no allowed set serves more"
        else:
            meaning = "left out of the total cost; another allowed set may serve more"
        text = f"{counted(len(unserved), 'customer')} {meaning}:"
        return [*lines, Line("unserved", text, unserved, self.customers.places.kind != "points")]

    def progress(self, instance: Instance, best: Ints | None, profit: float, bound: float) -> dict[str, float]:
        if best is None:
            return {}
        serving, unserved = self.served_by(best)
        shown = {"least cost": instance.unit_value * serving + instance.cost(best)}
        if not self.customers.radius and self.ceilings.amounts[unserved].any():
            return shown | {"unserved": len(unserved)}
        return shown | ({"bound": instance.unit_value * self.of_profit(bound)} if bound < math.inf else {})

    def amend_picks(self, columns: dict[str, Any], instance: Instance, order: Ints) -> dict[str, Any]:
        weights, radius = self.customers.weights, self.customers.radius or 0.0
        changes, first, times = trace_picks(self.pairs, order, len(weights))

        def first_served_by_each(amounts: Any) -> Any:
            return np.bincount(first, amounts, len(order) + 1)

        def left_after_each(amounts: Any) -> Any:
            return np.cumsum(first_served_by_each(amounts)[::-1])[::-1][1:]

        # Counted back from the end, where the total is least, so that early and large changes leave it alone.
        served = compute_payments(self.pairs, order, np.where(times > 0, np.inf, 0.0)).sum()
        serving = served - np.append(np.cumsum(changes[::-1])[::-1], 0.0)[1:] + radius * left_after_each(weights)
        is_needed = np.isin(np.arange(len(order)), first[times == 1]) & (not radius)
        reached = first_served_by_each(weights)[:-1]
        savings = np.where((reached > 0) & (not radius), np.nan, radius * reached - changes)
        return columns | {
            "loss_if_dropped": np.where(is_needed, np.inf, columns["loss_if_dropped"]),
            "total_cost": instance.unit_value * serving + np.cumsum(instance.costs[order]),
            "unserved": left_after_each(1.0 * (weights > 0)).astype(np.int64),
            "saving": instance.unit_value * savings,
        }

    def for_tables(self, instance: Instance, selected: Ints, figures: Figures) -> dict[str, Any]:
        """A total that leaves out customers who could be served would look like the best in any table."""
        if not self.customers.are_neglected(self.served_by(selected)[1]):
            return {"unserved": None}
        bound = {} if figures["upper_bound"] is None else self.bound_for_tables(instance, figures["upper_bound"])
        return {"unserved": len(figures["unserved"]), "total_cost": None, **bound}

    def bound_for_tables(self, instance: Instance, bound: float) -> dict[str, Any]:
        objective: Any = instance.objective
        fitted = objective.fitted_to(instance.in_units_of_f()).measure
        return {"total_cost_bound": max(instance.unit_value * fitted._least(instance, bound), 0.0)}
