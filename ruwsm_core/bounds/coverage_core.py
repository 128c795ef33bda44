"""Shrinks a coverage instance to the elements that simple dominance leaves undecided.

An element that cannot pay for itself even alone is left out. One that pays for itself with items that nothing else
covers is taken. Either step keeps an optimum, and may allow more such steps.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Flags, Floats, Ids, Ints
from ..compiled import kernel
from ..set_lists import SetLists, span, starts_from_sizes

_MOST_ROUNDS = 12


class Core(NamedTuple):
    """The whole instance's optimum is `profit` plus the optimum of this one."""

    taken: Ints
    profit: float
    elements: Ints
    covers: SetLists
    weights: Floats
    costs: Floats
    times_covered: NDArray[np.int32]


@kernel
def _count_covers(covers: SetLists, undecided: Flags, times_covered: NDArray[np.int32]) -> None:
    for e in range(len(undecided)):
        if undecided[e]:
            for k in span(covers, e):
                times_covered[covers.members[k]] += 1


@kernel
def _decide(
    covers: SetLists, weights: Floats, costs: Floats, times_covered: NDArray[np.int32], undecided: Flags, taken: Flags
) -> tuple[int, float]:
    """One round. A taken element's items lose their weight. Returns how many were decided and the profit taken."""
    decided, profit = 0, 0.0
    for e in range(len(costs)):
        if not undecided[e]:
            continue
        total = private = 0.0
        for k in span(covers, e):
            item = covers.members[k]
            total += weights[item]
            private += weights[item] * (times_covered[item] == 1)
        if total <= costs[e]:
            for k in span(covers, e):
                times_covered[covers.members[k]] -= 1
        elif private >= costs[e]:
            for k in span(covers, e):
                weights[covers.members[k]] = 0.0
            taken[e] = True
            profit += total - costs[e]
        else:
            continue
        undecided[e] = False
        decided += 1
    return decided, profit


@kernel
def _restrict(covers: SetLists, elements: Ints, new_ids: Ints, weights: Floats, out: Ids) -> tuple[Ints, Floats]:
    """Write the shared items of `elements` to `out`. Returns how many each has, and the weight of its other items."""
    sizes, private, written = np.zeros(len(elements), np.int64), np.zeros(len(elements)), 0
    for i in range(len(elements)):
        for k in span(covers, elements[i]):
            item = covers.members[k]
            if new_ids[item] >= 0:
                out[written] = new_ids[item]
                written += 1
                sizes[i] += 1
            else:
                private[i] += weights[item]
    return sizes, private


def reduce_to_core(covers: SetLists, weights: Floats, costs: Floats) -> Core:
    weights, profit = weights.copy(), 0.0
    undecided, taken = np.ones(len(costs), np.bool_), np.zeros(len(costs), np.bool_)
    times_covered = np.zeros(len(weights), np.int32)
    _count_covers(covers, undecided, times_covered)
    for _ in range(_MOST_ROUNDS):
        decided, gained = _decide(covers, weights, costs, times_covered, undecided, taken)
        profit += gained
        if decided <= np.count_nonzero(undecided) // 100:
            break
    elements, shared = np.flatnonzero(undecided), (times_covered > 1) & (weights > 0)
    members = np.empty(times_covered[shared].sum(), np.uint32)
    sizes, private = _restrict(covers, elements, np.where(shared, np.cumsum(shared) - 1, -1), weights, members)
    return Core(
        taken=np.flatnonzero(taken),
        profit=profit,
        elements=elements,
        covers=SetLists(starts_from_sizes(sizes), members),
        weights=weights[shared],
        costs=costs[elements] - private,
        times_covered=times_covered[shared],
    )
