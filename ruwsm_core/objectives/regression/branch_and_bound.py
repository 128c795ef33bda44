"""Runs the search of tree.py in short spells, and says what it has proven."""

import math
from collections.abc import Callable

import numpy as np

from ...common.arrays import Ints
from ...instances.instance import Instance
from ...instances.knapsack import EPSILON
from ...instances.protocol import Proof
from . import tree
from .condensed import Condensed
from .root import Root

_WORK_IN_A_SPELL = 1e7
_MOST_CELLS = 2**27
"""Of all frames. A branch that would need more stays open, and counts in the bound."""


def _plant(table: Condensed, root: Root, instance: Instance) -> tree.Tree:
    include, width = instance.limits.include, len(root.columns)
    slots = len(include) + instance.most_picks
    levels = min(min(instance.most_picks, width // 2) + 1, _MOST_CELLS // (width + 1) ** 2)
    t = tree.Tree(
        table=table,
        reach=root.reach,
        costs=instance.costs,
        money=float(instance.room().money) + instance.cost(include),
        included=len(include),
        slots=slots,
        triangles=np.zeros((levels, width, width + 1)),
        elements=np.zeros((levels, width), np.int64),
        losses=np.zeros((levels, width)),
        totals=np.full(levels, root.value()),
        widths=np.full(levels, width),
        taken=np.zeros(levels, np.int64),
        chosen=np.pad(include, (0, instance.most_picks)),
        explained=np.full(slots + 1, root.included_value),
        spent=np.full(slots + 1, instance.cost(include)),
        best=np.zeros(slots, np.int64),
        counts=np.array([0, len(include), -1]),
        profits=np.full(4, -math.inf),
        scratch=np.empty((2, width + 1)),
    )
    t.triangles[0], t.elements[0], t.losses[0] = root.triangle, root.columns, root.losses()
    return t


def branch_and_bound(
    table: Condensed,
    root: Root,
    instance: Instance,
    known: Ints,
    is_over: Callable[[], bool],
    work: float = math.inf,
    found: Callable[[Ints], None] | None = None,
) -> Proof:
    t = _plant(table, root, instance)
    for selected in (instance.limits.include, known):
        tree.consider(t, selected, instance.cost(selected))
    while t.counts[tree.LEVEL] >= 0 and work > 0 and not is_over():
        before = t.profits[tree.BEST]
        tree.explore(t, float(min(work, _WORK_IN_A_SPELL)))
        work -= _WORK_IN_A_SPELL
        if found and t.profits[tree.BEST] > before:
            found(np.sort(t.best[: t.counts[tree.BEST_SIZE]]))
    if stopped := bool(t.counts[tree.LEVEL] >= 0):
        # This rules out every open branch, and so notes its bound.
        t.profits[tree.GOOD_ENOUGH] = math.inf
        tree.explore(t, math.inf)
    best = t.best[: t.counts[tree.BEST_SIZE]].copy()
    profit, at_most, others = t.profits[[tree.BEST, tree.BEST_AT_MOST, tree.OTHERS_AT_MOST]]
    # Costs are summed here in another order than elsewhere.
    cost_error = EPSILON * t.slots * (instance.cost(best) + abs(others)) if others > -math.inf else 0.0
    if not instance.has_room_for(best):
        return Proof(known, float(max(at_most, others) + cost_error), stopped)
    is_clear = others + cost_error <= profit - (at_most - profit)
    return Proof(best, instance.profit(best) if is_clear else float(max(at_most, others) + cost_error), stopped)
