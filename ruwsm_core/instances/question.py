"""What an instance asks, in plain sentences, so that a user can see whether it is what they meant."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..common.arrays import Floats
from ..common.wording import number
from ..errors import listed

if TYPE_CHECKING:
    from .instance import Instance


class Aim(NamedTuple):
    """An objective's part of the question."""

    elements: str = "elements"
    quantity: str = "f"
    is_minimized: bool = False
    assumed: tuple[str, ...] = ()
    """Clauses on the defaults that shape f."""
    unused: tuple[str, ...] = ()
    """The names of the columns that play no part."""
    idle: tuple[int, ...] = ()
    """Elements that only keep an unused column's position, and are never chosen."""


def _goal(instance: "Instance", costs: Floats) -> str:
    aim, limits = instance.objective.aim, instance.limits
    how_many = "any" if limits.max_size == math.inf else f"at most {limits.max_size:,.0f}"
    budget = f", for at most {limits.budget:,.12g} in all," if limits.budget < math.inf else ""
    worth = "" if instance.unit_value == 1 else f"{instance.unit_value:,.12g} × "
    verb, net = ("minimize", "plus") if aim.is_minimized else ("maximize", "less")
    goal = f"Choose {how_many} of {len(costs):,} {aim.elements}{budget} to {verb} {worth}{aim.quantity}"
    return f"{goal}, {net} their costs" if costs.any() and instance.objective.has_profit else goal


def _terms(instance: "Instance", costs: Floats) -> Iterator[str]:
    objective, limits = instance.objective, instance.limits
    if costs.any():
        lowest, highest = number(costs.min()), number(costs.max())
        yield instance.pricing or f"each costs {lowest if lowest == highest else f'from {lowest} to {highest}'}"
    yield from objective.aim.assumed
    if len(limits.include):
        yield f"the answer and its bound take {listed([objective.labels[e] for e in limits.include.tolist()])} as given"
    if excluded := len(limits.exclude) - len(objective.aim.idle):
        yield f"{excluded:,} more cannot be chosen"


def _rules(instance: "Instance") -> str:
    rules, aim = instance.limits.rules, instance.objective.aim
    clauses = rules.in_words("least", rules.least > 0) + rules.in_words("most", rules.most < np.inf)
    for grouping in dict.fromkeys(group.grouping for group in rules.groups if group.grouping is not None):
        is_outside = ~rules.in_any(np.array([group.grouping == grouping for group in rules.groups]))
        if outside := np.count_nonzero(np.delete(is_outside, instance.limits.exclude)):
            clauses.append(f"{outside:,} of the {aim.elements} {'is' if outside == 1 else 'are'} in no {grouping}")
    return f"Rules: {'; '.join(clauses)}"


def question_of(instance: "Instance") -> str:
    exclude, unused = instance.limits.exclude, instance.objective.aim.unused
    costs = np.delete(instance.costs, exclude) if len(exclude) else instance.costs
    terms = "; ".join(_terms(instance, costs))
    sentences = [_goal(instance, costs), terms[:1].upper() + terms[1:]]
    sentences.append(_rules(instance) if instance.limits.rules else "")
    sentences.append(f"Not used: {listed(unused, 12)}" if unused else "")
    return " ".join(f"{sentence}." for sentence in sentences if sentence)
