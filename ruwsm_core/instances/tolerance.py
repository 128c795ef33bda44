"""How small a gap must be for a set to be called optimal."""

import math
from typing import TYPE_CHECKING

import numpy as np

from ..common.arrays import Floats

if TYPE_CHECKING:
    from .instance import Instance

OPTIMAL_WITHIN = 1e-9
"""The share of a set's measure that the bound may leave open."""
_SHARE_OF_SPREAD = 1e-6
_LAST_BITS = 4 * np.finfo(float).eps


def _negligible_beside(amounts: Floats) -> float:
    """Half of the last decimal place that these amounts use, or a millionth of their spread if that is more."""
    levels = np.unique(np.append(np.abs(amounts[np.isfinite(amounts)]), 0.0))
    steps = np.diff(levels)
    steps = steps[steps > _LAST_BITS * levels[1:]]
    if not len(steps):
        return math.inf
    # A low quantile of the steps, because a few huge amounts must not count as spread.
    step = float(np.quantile(steps, 0.25, method="lower"))
    least, place = _SHARE_OF_SPREAD * step * len(amounts), 10.0 ** round(math.log10(step))
    while place / 2 > least > 0:
        if (np.abs(levels - np.round(levels / place) * place) <= _LAST_BITS * levels).all():
            return place / 2
        place /= 10
    return least


def _negligible(instance: "Instance") -> float:
    in_units = instance.in_units_of_f()

    def compute() -> float:
        return min(map(_negligible_beside, (in_units.costs[in_units.candidates], in_units.objective.amounts())))

    return instance.unit_value * in_units.once.get("negligible", compute)


def is_closed(instance: "Instance", gap: float, value: float) -> bool:
    """The gap must be small beside the value, and also beside the amounts by which sets differ.

    The value alone would not do: it may be mostly a constant that all good sets share, such as the worth of items that
    they all cover.
    """
    return bool(gap <= 0 or (gap <= OPTIMAL_WITHIN * abs(value) and gap <= _negligible(instance)))


def is_proven(instance: "Instance", profit: float, bound: float) -> bool:
    """Whether a set of this profit is optimal, given this bound."""
    unit = instance.unit_value
    return is_closed(instance, bound - profit, unit * instance.objective.measure.of_profit(profit / unit))
