"""Runs the search of tree.py in short spells, and says what it has proven."""

import itertools
import math
from collections.abc import Callable

import numpy as np

from ...common.arrays import EPSILON, Ints
from ...instances.instance import Instance
from ...instances.protocol import Proof
from . import tree
from .condensed import Condensed
from .fits import scratch_for_blocks
from .root import Groups, Root

_WORK_IN_A_SPELL = 1e7
_CONTENDERS, _MOST_VARIANTS = 32, 16
_MOST_CELLS = 2**27
"""Of all frames. A branch that would need more stays open, and counts in the bound."""


def _plant(table: Condensed, root: Root, instance: Instance) -> tree.Tree:
    include, width = instance.limits.include, len(root.owners)
    slots = len(include) + instance.most_picks
    levels = min(min(instance.most_picks, width // 2) + 1, _MOST_CELLS // (width + 1) ** 2)
    t = tree.Tree(
        table=table.for_kernels(),
        reach=root.reach,
        costs=instance.costs,
        money=float(instance.room().money) + instance.cost(include),
        groups=(groups := Groups.of(instance)),
        widest=int(np.diff(table.starts).max()),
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
        profits=np.full(3, -math.inf),
        contenders=np.zeros((_CONTENDERS, 1 + slots), np.int64),
        contenders_at_most=np.full(_CONTENDERS, -math.inf),
        scratch=np.empty((2, width + 1)),
        block_scratch=scratch_for_blocks(table.starts, width),
        tallies=np.empty((4, len(groups.least))),
    )
    t.triangles[0], t.elements[0], t.losses[0] = root.triangle, root.owners, root.losses()
    return t


def _settled(t: tree.Tree, root: Root, instance: Instance, known: Ints) -> Proof:
    """Rounding leaves open which contender is the best, and with which twins, so they are scored accurately."""
    best = t.best[: t.counts[tree.BEST_SIZE]].copy()
    best = best if t.counts[tree.BEST_SIZE] >= 0 and instance.has_room_for(best) else known
    bound = profit = instance.profit(best)
    unsettled = t.profits[tree.OTHERS_AT_MOST]
    for (size, *elements), at_most in zip(t.contenders.tolist(), t.contenders_at_most, strict=True):
        choices = [[e, *root.twins.get(e, ())] for e in elements[:size]]
        if at_most <= bound or math.prod(map(len, choices)) > _MOST_VARIANTS:
            unsettled = max(unsettled, at_most)
            continue
        variants = (np.array(sorted(variant), np.int64) for variant in itertools.product(*choices))
        for variant in filter(instance.has_room_for, variants):
            bound = max(bound, reached := instance.profit(variant))
            if reached > profit + tree.TOLERANCE * abs(profit):
                best, profit = variant, reached
    if unsettled > -math.inf:
        # The tree sums costs in another order.
        bound = max(bound, unsettled + EPSILON * t.slots * (instance.cost(best) + abs(unsettled)))
    return Proof(best, float(bound))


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
    for selected in filter(instance.has_room_for, (instance.limits.include, known)):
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
    return _settled(t, root, instance, known)._replace(stopped=stopped)
