"""Shrinks a coverage instance to the elements that simple dominance leaves undecided.

An element that cannot pay for itself even alone is left out, unless a rule could call for it. One that pays for itself
with items that nothing else covers is taken, if no limit could forbid that. Either step keeps an optimum, and may allow
more such steps.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Flags, Floats, Ids, Ints
from ...common.set_lists import SetLists, starts_from_sizes
from ...instances.instance import Instance
from ._incidence import count_coverings
from ._reduction import decide_by_dominance, split_open_items

_MOST_ROUNDS = 12


class Thresholds(NamedTuple):
    leave_at_most: Floats
    """An element is left out if all its open items weigh no more."""
    take_at_least: Floats
    """It is taken if the items that it alone covers weigh this much."""


def safe_thresholds(instance: Instance) -> Thresholds:
    leave_at_most = np.where(instance.needed(), -np.inf, instance.costs)
    return Thresholds(leave_at_most, np.full(len(instance.costs), np.inf) if instance.is_limited() else instance.costs)


class Core(NamedTuple):
    """What is left to decide once `taken` is chosen: `elements`, and the open items that several of them cover."""

    taken: Ints
    elements: Ints
    private: Floats
    """For each element, the weight of the open items that it alone covers."""
    covers: SetLists
    weights: Floats
    items: Ints
    """The numbers of the core's items in the whole instance."""
    is_shared_out: Flags
    """For each item of the whole instance, whether it was closed while several elements could claim it."""


class OpenItems(NamedTuple):
    """The items, as the reduction changes them."""

    weights: Floats
    times_covered: NDArray[np.int32]
    """By elements that are not left out."""
    is_open: Ids
    """A bit for each item, which is set while no taken element covers it."""


def reduce_to_core(
    covers: SetLists, weights: Floats, instance: Instance, thresholds: Thresholds, closed: Flags | None = None
) -> Core:
    """`closed` marks items to treat as covered from the start, besides those of the included elements."""
    count, include = len(weights), instance.limits.include
    closed = (count_coverings(covers, include, count) > 0) | (False if closed is None else closed)
    bits = (
        np.packbits(np.append(~closed, np.zeros(32 - count % 32, np.bool_)), bitorder="little")
        .view("<u4")
        .astype(np.uint32)
    )
    items = OpenItems(weights, count_coverings(covers, instance.candidates, count), bits)
    undecided, taken = np.zeros((2, len(instance.costs)), np.bool_)
    undecided[instance.candidates] = taken[include] = True
    for _ in range(_MOST_ROUNDS):
        if decide_by_dominance(covers, items, thresholds, undecided, taken) <= np.count_nonzero(undecided) // 100:
            break
    is_open = np.unpackbits(bits.astype("<u4").view(np.uint8), count=count, bitorder="little").view(np.bool_)
    elements, shared = np.flatnonzero(undecided), is_open & (items.times_covered > 1)
    members = np.empty(items.times_covered[shared].sum(), np.uint32)
    sizes, private = split_open_items(
        covers, items, elements, np.cumsum(shared, dtype=np.uint32) - np.uint32(1), members
    )
    return Core(
        taken=np.flatnonzero(taken),
        elements=elements,
        private=private,
        covers=SetLists(starts_from_sizes(sizes), members),
        weights=weights[shared],
        items=np.flatnonzero(shared),
        is_shared_out=closed | (~is_open & (items.times_covered > 1)),
    )
