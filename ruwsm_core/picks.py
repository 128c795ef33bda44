"""Explains a set: what each pick adds, or why there is none."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .algorithms.comparisons import densities, exceeds
from .algorithms.greedy import select_greedily
from .algorithms.watch import Watch
from .common.arrays import Ints
from .data.labels import labels_at
from .instances.instance import Instance
from .instances.limits import Limits

if TYPE_CHECKING:
    import pandas as pd


def _in_order(instance: Instance, selected: Ints) -> Ints:
    """The included elements, and then each time the one that adds the most profit."""
    include, others = instance.limits.include, np.setdiff1d(np.arange(instance.objective.n), selected)
    within = replace(instance.in_units_of_f(), limits=Limits(include=include, exclude=others))
    picks = select_greedily(within, Watch()).picks
    return np.concatenate((include, picks, np.setdiff1d(within.candidates, picks)))


def most_needed_first(instance: Instance, selected: Ints) -> Ints:
    """By the profit that is lost if one alone is dropped. The instance is in units of f."""
    _, losses = instance.objective.start_editable().compute_gains_and_losses(selected)
    return selected[np.argsort(instance.costs[selected] - losses, kind="stable")]


def pick_table(instance: Instance, selected: Sequence[int]) -> "pd.DataFrame":
    """Indexed by element. `gain` is utility; `loss_if_dropped` is the profit lost if that pick alone is left out."""
    import pandas as pd

    copied, order = instance.of_copies(), instance.as_copies(np.array(selected, np.int64))
    objective, profits = instance.objective, {}
    if objective.has_profit:
        order = _in_order(copied, order)
        gains, losses = instance.unit_value * np.array(
            copied.objective.start_editable().compute_gains_and_losses(order)
        )
        costs = copied.costs[order]
        profits = {"gain": gains, "running_profit": np.cumsum(gains - costs), "loss_if_dropped": losses - costs}
    order = order // instance.copies
    labels = labels_at(objective.labels, order)
    columns = {"order": np.arange(1, len(order) + 1), "label": labels, "cost": instance.costs[order], **profits}
    return pd.DataFrame(objective.measure.amend_picks(columns, instance, order), index=order)


def why_nothing_is_picked(instance: Instance, name_of: Callable[[int], Any], remedy: str) -> str:
    """In the user's numbers. `remedy` says how to make elements worth more, or cheaper."""
    candidates, slack = instance.candidates, instance.slack()
    others = np.setdiff1d(np.arange(len(instance.costs)), instance.with_included(instance.limits.exclude))
    if not len(others):
        return "every element is excluded or included already"
    if slack.size < 1:
        return f"a `max_size` of {instance.limits.max_size:g} leaves no room"
    if not len(candidates):
        cheapest = int(others[instance.costs[others].argmin()])
        name, cost = name_of(cheapest), instance.costs[cheapest]
        if cost <= slack.budget:
            return "each element that the budget allows is in a group that has no room left"
        return f"the cheapest, {name!r}, costs {cost:,.6g}, and the budget leaves {slack.budget:,.6g}"
    gains, costs = instance.unit_value * instance.first_gains()[candidates], instance.costs[candidates]
    i = np.lexsort((gains - costs, densities(gains, costs)))[-1]
    best = f"{name_of(int(candidates[i]))!r}, adds {gains[i]:,.6g} and costs {costs[i]:,.6g}"
    if exceeds(gains[i], costs[i]) and not instance.objective.measure.has_plain_gains:
        return f"this algorithm missed a better set, such as with {name_of(int(candidates[i]))!r}; use `refine`"
    if exceeds(gains[i], costs[i]):
        return f"this algorithm missed a profit: the best single element, {best}; use `refine`"
    return f"no element pays for itself: the best for its cost, {best}" + (f"; {remedy}" if gains[i] > 0 else "")
