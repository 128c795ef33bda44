"""Shrinks a coverage instance to the elements that simple dominance leaves undecided.

An element that cannot pay for itself even alone is left out. One that pays for itself with items that nothing else
covers is taken. Either step keeps an optimum, and may allow more such steps.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Flags, Floats, Ids, Ints
from ...kernels.bitset import bit, clear_bit, full_bitset
from ...kernels.compiled import kernel
from ...kernels.set_lists import SetLists, count_members, span, starts_from_sizes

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


class _Items(NamedTuple):
    weights: Floats
    times_covered: NDArray[np.int32]
    """By elements that are not left out."""
    is_open: Ids
    """Covered by no element that is taken."""


@kernel
def _decide(covers: SetLists, items: _Items, costs: Floats, undecided: Flags, taken: Flags) -> tuple[int, float]:
    """One round. Returns how many elements it decided, and the profit of those it took."""
    decided, profit = 0, 0.0
    for e in range(len(costs)):
        if not undecided[e]:
            continue
        total = private = 0.0
        for k in span(covers, e):
            item = covers.members[k]
            if bit(items.is_open, item):
                total += items.weights[item]
                private += items.weights[item] * (items.times_covered[item] == 1)
        if total <= costs[e]:
            for k in span(covers, e):
                items.times_covered[covers.members[k]] -= 1
        elif private >= costs[e]:
            for k in span(covers, e):
                clear_bit(items.is_open, covers.members[k])
            taken[e] = True
            profit += total - costs[e]
        else:
            continue
        undecided[e] = False
        decided += 1
    return decided, profit


@kernel
def _shared(items: _Items) -> Flags:
    shared = np.empty(len(items.weights), np.bool_)
    for item in range(len(shared)):
        shared[item] = bit(items.is_open, np.uint32(item)) == 1 and items.times_covered[item] > 1
    return shared


@kernel
def _restrict(covers: SetLists, items: _Items, elements: Ints, new_ids: Ids, out: Ids) -> tuple[Ints, Floats]:
    """Write the shared items of `elements` to `out`. Returns how many each has, and the weight of its private ones."""
    sizes, private, written = np.zeros(len(elements), np.int64), np.zeros(len(elements)), 0
    for i in range(len(elements)):
        for k in span(covers, elements[i]):
            item = covers.members[k]
            if not bit(items.is_open, item):
                continue
            if items.times_covered[item] > 1:
                out[written] = new_ids[item]
                written += 1
                sizes[i] += 1
            else:
                private[i] += items.weights[item]
    return sizes, private


def reduce_to_core(covers: SetLists, weights: Floats, costs: Floats) -> Core:
    undecided, taken, profit = np.ones(len(costs), np.bool_), np.zeros(len(costs), np.bool_), 0.0
    items = _Items(weights, np.zeros(len(weights), np.int32), full_bitset(len(weights)))
    count_members(covers.members, 0, items.times_covered)
    for _ in range(_MOST_ROUNDS):
        decided, gained = _decide(covers, items, costs, undecided, taken)
        profit += gained
        if decided <= np.count_nonzero(undecided) // 100:
            break
    elements, shared = np.flatnonzero(undecided), _shared(items)
    members = np.empty(items.times_covered[shared].sum(), np.uint32)
    sizes, private = _restrict(covers, items, elements, np.cumsum(shared, dtype=np.uint32) - np.uint32(1), members)
    return Core(
        taken=np.flatnonzero(taken),
        profit=profit,
        elements=elements,
        covers=SetLists(starts_from_sizes(sizes), members),
        weights=weights[shared],
        costs=costs[elements] - private,
        times_covered=items.times_covered[shared],
    )
