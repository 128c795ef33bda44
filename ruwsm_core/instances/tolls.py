"""Rules as tolls. A rule charges each member a toll, and pays it back for as many members as it allows or needs.

No allowed set loses by that, whatever the tolls are, so a bound on the tolled amounts needs no rules. A toll above 0
enforces `most`, and one below 0 `least`.
"""

from typing import NamedTuple

import numpy as np

from ..common.arrays import EPSILON, Floats, Ints
from .instance import Instance
from .rules import Rules

_BEYOND = np.array([np.inf, -np.inf])


def tolled(rules: Rules, amounts: Floats, tolls: Floats) -> tuple[Floats, float]:
    """Each element's amount less its tolls, and what is paid back. Both have room for their rounding."""
    most_terms = np.diff(rules.by_element.indptr).max() + 2
    rounding = EPSILON * most_terms * (np.abs(amounts) + rules.by_element @ np.abs(tolls))
    refunds = tolls * np.where(tolls > 0, rules.most, rules.least)
    return amounts - rules.by_element @ tolls + rounding, float(refunds.sum() + 64 * EPSILON * np.abs(refunds).sum())


class Layer(NamedTuple):
    """Groups that do not overlap, with the candidates of each side by side."""

    rules: Ints
    places: Ints
    """Positions among the candidates."""
    owners: Ints
    edges: Ints
    """With each group's members in falling order, and then ∞ and −∞: where the first is that the group has no room for,
    the last that it has room for, the first that it does not need, and the last that it needs.
    """

    def best_tolls(self, amounts: Floats) -> Floats:
        """For these groups alone: the middle of the range of tolls at which the members that still pay obey the rule.

        The ends of that range are as good for now, but they would leave the other limits no room to move.
        """
        edges = np.concatenate((amounts[np.lexsort((-amounts, self.owners))], _BEYOND))[self.edges]
        ends = np.maximum(edges[:2], 0.0) + np.minimum(edges[2:], 0.0)
        is_finite = np.isfinite(ends)
        return np.where(is_finite, ends, 0.0).sum(axis=0) / np.maximum(is_finite.sum(axis=0), 1)


def layers_of(instance: Instance) -> list[Layer]:
    """The last is for `max_size`, and has the number after the last rule."""

    def layer(rules: Ints, places: Ints, starts: Ints, lacking: Floats, spare: Floats) -> Layer:
        sizes = np.diff(starts)
        owners = np.repeat(np.arange(len(rules), dtype=np.min_scalar_type(len(rules))), sizes)
        ranks = np.stack((spare + 1, spare, lacking + 1, lacking))
        edges = np.select((ranks < 1, ranks > sizes), (-2, -1), starts[:-1] + ranks - 1)
        return Layer(rules, places, owners, edges.astype(np.int64))

    def compute() -> list[Layer]:
        rules, slack, n = instance.limits.rules, instance.slack(), len(instance.candidates)
        lacking = slack.deficits
        layers = [
            layer(own, places, starts, lacking[own], slack.vacancies[own])
            for own, places, starts in rules.members_by_layer(instance.candidates)
        ]
        if slack.size < n:
            everyone = (np.array([len(rules.least)]), np.arange(n), np.array([0, n]))
            layers.append(layer(*everyone, np.zeros(1), np.array([slack.size])))
        return [layer for layer in layers if len(layer.places)]

    return instance.once.get("layers", compute)
