"""The total cost where the search knew only each customer's neighbours. A chosen set is measured afresh, uncapped."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.arrays import Floats, Ints
from ...errors import counted
from ...instances.instance import Instance
from ...instances.measure import Figures, Line
from ._pairs import compute_payments
from .neighbours import all_lengths
from .tables import Caps
from .totals import TotalCost

_HARMLESS_SHARE = 0.005
_CELLS_AT_A_TIME = 1 << 22


@dataclass(frozen=True)
class TrueCost(TotalCost):
    caps: Caps

    def _paid(self, selected: Ints) -> Floats:
        """NaN for the unserved."""
        return self.customers.weights * self.customers.places.service(selected, self.customers.radius).distances

    def served_by(self, selected: Ints) -> tuple[float, Ints]:
        paid, weights = self._paid(selected), self.customers.weights
        unserved = np.flatnonzero(np.isnan(paid) & (weights > 0))
        return float(np.nansum(paid) + weights[unserved].sum() * (self.customers.radius or 0.0)), unserved

    def total(self, instance: Instance, selected: Ints) -> float:
        serving, unserved = self.served_by(selected)
        is_worthless = self.customers.are_neglected(unserved)
        return np.inf if is_worthless else instance.unit_value * serving + instance.cost(selected)

    def _capped_cost(self, instance: Instance, selected: Ints) -> float:
        serving = float(compute_payments(self.pairs, selected, self.caps.amounts).sum())
        return instance.unit_value * serving + instance.cost(selected)

    def hidden(self, instance: Instance, selected: Ints) -> Floats | None:
        """What each customer pays above its cap, unless that is little in all. `instance` is in units of f."""
        paid = self._paid(selected)
        paid = np.where(np.isnan(paid), self.customers.weights * (self.customers.radius or 0.0), paid)
        hidden = np.maximum(paid - self.caps.amounts[:-1], 0)
        return hidden if hidden.sum() > _HARMLESS_SHARE * self.total(instance, selected) else None

    def _beside_unserved(self, instance: Instance, least: float, unserved: Ints) -> tuple[float, int]:
        # Any site serves everyone, so the set is empty.
        return 0.0, 0 if len(instance.candidates) else len(unserved)

    def details(self, instance: Instance, selected: Ints, bound: float | None, is_whole: bool) -> dict[str, Any]:
        capped = {"neighbours": self.caps.neighbours, "capped_cost": self._capped_cost(instance, selected)}
        return super().details(instance, selected, bound, is_whole) | capped

    def lines(self, instance: Instance, figures: Figures) -> list[Line]:
        lines, total, capped = super().lines(instance, figures), figures["total_cost"], figures["capped_cost"]
        if total - capped <= _HARMLESS_SHARE * total:
            return lines
        remedy = "a longer --time-limit" if self.caps.unmeasured else "more --neighbours"
        share = f"{100 * (1 - capped / total):.0f} % of this cost"
        text = f"with {counted(self.caps.neighbours, 'neighbour')}, the bound does not see {share}"
        return [*lines, Line("capped", f"{text}; {remedy} may improve the set and the bound")]

    def progress(self, instance: Instance, best: Ints | None, profit: float, bound: float) -> dict[str, float]:
        """The true cost would take too long."""
        shown = {} if best is None or not len(best) else {"capped cost": self._capped_cost(instance, best)}
        return shown | ({"bound": instance.unit_value * self.of_profit(bound)} if bound < np.inf else {})

    def amend_picks(self, columns: dict[str, Any], instance: Instance, order: Ints) -> dict[str, Any]:
        points: Any = self.customers.places.geometry
        weights, limit, unit = self.customers.weights, self.customers.radius or np.inf, instance.unit_value
        serving, losses, unserved = np.zeros(len(order)), np.zeros(len(order)), np.zeros(len(order), np.int64)
        sites, counted_in = points.placed(points.sites[order]), np.flatnonzero(weights * len(order))
        for rows in np.array_split(counted_in, 1 + len(counted_in) * len(order) // _CELLS_AT_A_TIME):
            # A last site that stands at the limit serves those whom no pick does.
            distances = np.full((len(order) + 1, len(rows)), limit)
            points.as_distances(all_lengths(sites, points.placed(points.customers[rows]), distances[:-1]))
            so_far = np.minimum.accumulate(distances[:-1])
            unserved += np.count_nonzero(so_far > limit, axis=1)
            serving += np.minimum(so_far, limit) @ weights[rows]
            servers = distances.argmin(axis=0), np.arange(len(rows))
            paid, distances[servers] = distances[servers], limit
            losses += np.bincount(servers[0], weights[rows] * (distances.min(axis=0) - paid), len(order) + 1)[:-1]
        at_first = limit * weights.sum() if self.customers.radius else np.nan
        return columns | {
            "loss_if_dropped": unit * losses - instance.costs[order],
            "total_cost": unit * serving + np.cumsum(instance.costs[order]),
            "unserved": unserved,
            "saving": -unit * np.diff(serving, prepend=at_first),
        }
