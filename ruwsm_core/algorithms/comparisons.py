"""Scores, ties and the best prefix. Numbers that differ only by rounding count as equal."""

from typing import Any

import numpy as np

from ..common.arrays import Floats, Ints
from ..instances.instance import Instance
from ..model.state import State
from ._comparisons import THRESHOLD_TOLERANCE, compute_scores
from ._selection import Selection
from .contract import Outcome

PROFIT_TOLERANCE = 1e-12
BY_DENSITY = 0.0
"""The `cost_factor` that makes an element's score its density."""


def densities(gains: Floats, costs: Floats) -> Floats:
    """Return each gain divided by its cost. A free element that gains anything is infinitely dense."""
    return compute_scores(gains, costs, BY_DENSITY)


def exceeds(values: Any, threshold: float) -> Any:
    """Tell whether a number, or each of an array, is above the threshold by more than rounding."""
    return values > threshold * (1.0 + THRESHOLD_TOLERANCE)


def reaches(values: Any, threshold: float) -> Any:
    """Tell whether a number, or each of an array, is at least the threshold apart from rounding."""
    return values >= threshold * (1.0 - THRESHOLD_TOLERANCE)


def tie_order(instance: Instance, ties: str) -> Ints:
    """Return the candidates in the order that settles equal scores."""
    candidates = instance.candidates
    if ties == "index":
        return candidates
    rounded_costs = densities(instance.costs[candidates], np.ones(len(candidates)))
    return candidates[np.argsort(rounded_costs, kind="stable")]


def start_selection(instance: Instance, f: State) -> Selection:
    """Return a selection that starts at the included elements, from a state of f at the empty set."""
    return Selection(instance.begin(f), instance.slack(), instance.costs)


def _take_prefix(instance: Instance, chosen: Selection, length: int) -> Outcome:
    picks = chosen.picks[:length]
    profit = instance.profit(instance.limits.include) + chosen.gains[:length].sum() - instance.cost(picks)
    return Outcome(instance.with_included(picks), float(profit), chosen.calls)


def take_all_picks(instance: Instance, chosen: Selection) -> Outcome:
    """Return the last set of a selection."""
    return _take_prefix(instance, chosen, chosen.size)


def take_best_prefix(instance: Instance, chosen: Selection) -> Outcome:
    """Return the shortest of the best prefixes of a selection's picks, the empty one included."""
    gains = chosen.gains
    profits = np.concatenate(([0.0], np.cumsum(gains - instance.costs[chosen.picks])))
    is_best = profits >= profits.max() - PROFIT_TOLERANCE * gains.sum()
    return _take_prefix(instance, chosen, int(np.argmax(is_best)))
