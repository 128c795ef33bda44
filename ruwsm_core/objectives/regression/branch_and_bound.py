"""Runs the search of _search_tree.pyx in short spells, and says what it has proven."""

import itertools
import math
from collections.abc import Callable

import numpy as np

from ...common.arrays import EPSILON, Ints
from ...instances.instance import Instance
from ...instances.protocol import Proof
from ._search_tree import TOLERANCE, SearchTree
from .condensed import Condensed
from .root import Groups, Root

_WORK_IN_A_SPELL = 1e7
_MOST_VARIANTS = 16
_MOST_CELLS = 2**27
"""Of all frames. A branch that would need more stays open, and counts in the bound."""


def _start_search(table: Condensed, root: Root, instance: Instance) -> SearchTree:
    include = instance.limits.include
    width = len(root.owners)
    return SearchTree(
        table,
        root,
        Groups.of(instance),
        instance.costs,
        include,
        budget=instance.slack().budget + instance.cost(include),
        max_size=len(include) + instance.most_picks,
        max_depth=min(min(instance.most_picks, width // 2) + 1, _MOST_CELLS // (width + 1) ** 2),
    )


def _settle(tree: SearchTree, root: Root, instance: Instance, known: Ints) -> Proof:
    """Score the contenders accurately, since rounding leaves open which is the best, and with which twins."""
    best = tree.get_best()
    if best is None or not instance.has_room_for(best):
        best = known
    bound = profit = instance.profit(best)
    unsettled = tree.others_at_most
    for elements, at_most in tree.get_contenders():
        choices = [[e, *root.twins.get(e, ())] for e in elements]
        if at_most <= bound or math.prod(map(len, choices)) > _MOST_VARIANTS:
            unsettled = max(unsettled, at_most)
            continue
        variants = (np.array(sorted(variant), np.int64) for variant in itertools.product(*choices))
        for variant in filter(instance.has_room_for, variants):
            bound = max(bound, reached := instance.profit(variant))
            if reached > profit + TOLERANCE * abs(profit):
                best, profit = variant, reached
    if unsettled > -math.inf:
        # The tree sums costs in another order.
        max_size = len(instance.limits.include) + instance.most_picks
        bound = max(bound, unsettled + EPSILON * max_size * (instance.cost(best) + abs(unsettled)))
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
    """Search for the optimum until the time or the work is used up. `found` is told of each better set."""
    tree = _start_search(table, root, instance)
    for selected in filter(instance.has_room_for, (instance.limits.include, known)):
        tree.offer(np.ascontiguousarray(selected), instance.cost(selected))
    while not tree.is_finished and work > 0 and not is_over():
        profit_before = tree.best_profit
        tree.explore(min(work, _WORK_IN_A_SPELL))
        work -= _WORK_IN_A_SPELL
        best = tree.get_best()
        if found and best is not None and tree.best_profit > profit_before:
            found(best)
    stopped = not tree.is_finished
    tree.give_up()
    return _settle(tree, root, instance, known)._replace(stopped=stopped)
