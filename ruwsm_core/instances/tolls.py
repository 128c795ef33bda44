"""Rules as tolls. A rule charges each member a toll, and pays it back for as many members as it allows or needs.

No allowed set loses by that, whatever the tolls are, so a bound on the tolled amounts needs no rules. A toll above 0
enforces `most`, and one below 0 `least`.
"""

from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints
from .instance import Instance
from .rules import Rules

EPSILON = float(np.finfo(float).eps)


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
    starts: Ints
    lacking: Ints
    spare: Ints

    def best_tolls(self, amounts: Floats) -> Floats:
        """For these groups alone: the middle of the range of tolls at which the members that still pay obey the rule.

        The ends of that range are as good for now, but they would leave the other limits no room to move.
        """
        falling, sizes = amounts[np.lexsort((-amounts, self.owners))], np.diff(self.starts)

        def ranked(rank: Ints) -> Floats:
            inside = falling[np.clip(self.starts[:-1] + rank - 1, 0, len(falling) - 1)]
            return np.where(rank < 1, np.inf, np.where(rank > sizes, -np.inf, inside))

        low, high = (ranked(self.spare + i).clip(0) + ranked(self.lacking + i).clip(None, 0) for i in (1, 0))
        low, high = np.where(np.isinf(low), high, low), np.where(np.isinf(high), low, high)
        return np.where(np.isinf(low) | np.isinf(high), 0.0, low) / 2 + np.where(np.isinf(low), 0.0, high) / 2


def layers_of(instance: Instance) -> list[Layer]:
    """The last is for `max_size`, and has the number after the last rule."""

    def layer(rules: Ints, places: Ints, starts: Ints, lacking: Floats, spare: Floats) -> Layer:
        sizes = np.diff(starts)
        owners = np.repeat(np.arange(len(rules), dtype=np.min_scalar_type(len(rules))), sizes)
        counts = (np.minimum(count, sizes + 1).astype(np.int64) for count in (lacking, spare))
        return Layer(rules, places, owners, starts, *counts)

    def compute() -> list[Layer]:
        rules, room, n = instance.limits.rules, instance.room(), len(instance.candidates)
        members = rules.members[:, instance.candidates]
        parts = ((own, members[own]) for own in rules.layers)
        layers = [layer(own, part.indices, part.indptr, room.lacking[own], room.spare[own]) for own, part in parts]
        if room.slots < n:
            everyone = (np.array([len(rules.least)]), np.arange(n), np.array([0, n]))
            layers.append(layer(*everyone, np.zeros(1), np.array([room.slots])))
        return [layer for layer in layers if len(layer.places)]

    return instance.once.get("layers", compute)
