"""Add the element of highest merit while that merit exceeds a floor. ROI and the greedy algorithms do this."""

import numpy as np

from ..common.arrays import Flags, Floats, Ints
from ..instances.instance import Instance
from ..instances.protocol import State, add, foresee, gain, run_on
from ..instances.room import Room, all_fit, fits, is_full, take
from ..kernels.compiled import helper, kernel
from .comparisons import exceeds, merit, merits, tie_order
from .queue import Queue, foremost, is_empty, pop, push, queue_above, would_lead
from .watch import Watch, is_up

Picks = tuple[Ints, Floats, int]
"""The elements in the order of their choice, their gains, and the oracle calls."""


@kernel
def _lazy(
    f: State, costs: Floats, room: Room, alarm: Flags, queue: Queue, last_gains: Floats, factor: float, floor: float
) -> Picks:
    n = len(costs)
    picks, gains, size, calls = np.empty(n, np.int64), np.empty(n), 0, 0
    evaluated_at_size = np.zeros(len(queue.elements), np.int64)
    while not is_full(room) and not is_empty(queue) and not is_up(alarm):
        _, rank = pop(queue)
        v = queue.elements[rank]
        if not fits(room, v):
            continue
        if evaluated_at_size[rank] != size:
            last_gains[v], evaluated_at_size[rank] = gain(f, v), size
            calls += 1
            key = merit(last_gains[v], costs[v], factor)
            if not exceeds(key, floor):
                continue
            if not would_lead(queue, key, rank):
                push(queue, key, rank)
                continue
        add(f, v)
        take(room, v)
        picks[size], gains[size] = v, last_gains[v]
        size += 1
    return picks[:size], gains[:size], calls


@kernel
def _eager(f: State, costs: Floats, room: Room, alarm: Flags, unchosen: Ints, factor: float, floor: float) -> Picks:
    left = len(unchosen)
    picks, gains, size, calls = np.empty(left, np.int64), np.empty(left), 0, 0
    while left and not is_up(alarm):
        best, best_gain, best_merit = 0, 0.0, 0.0
        for i in range(left):
            g, cost = gain(f, unchosen[i]), costs[unchosen[i]]
            # The product rules out most elements without a division.
            if (factor > 0.0 or g >= best_merit * cost) and merit(g, cost, factor) > best_merit:
                best, best_gain, best_merit = i, g, merit(g, cost, factor)
        calls += left
        if not exceeds(best_merit, floor):
            break
        add(f, unchosen[best])
        take(room, unchosen[best])
        picks[size], gains[size] = unchosen[best], best_gain
        size += 1
        left = _without(unchosen[:left], best, room)
    return picks[:size], gains[:size], calls


@helper
def _without(elements: Ints, position: int, room: Room) -> int:
    """Close the gap at `position`, and those of elements that no longer fit. Returns how many are left."""
    if all_fit(room):
        for i in range(np.uint64(position), np.uint64(len(elements) - 1)):
            elements[i] = elements[i + np.uint64(1)]
        return len(elements) - 1
    kept = 0
    for i in range(len(elements)):
        elements[kept] = elements[i]
        kept += (i != position) & fits(room, elements[i])
    return kept


def best_first(
    instance: Instance, watch: Watch, ties: str, factor: float, floor: float, *, lazy: bool, rebate: float = 0.0
) -> Picks:
    """`factor` says what merit is; see `merit`. `lazy` takes old merits as upper bounds, which needs submodular f.

    With a `rebate` on their costs, only elements are taken that some group still needs.
    """
    objective, costs, order, room = instance.objective, instance.costs, tie_order(instance, ties), instance.room()
    if rebate:
        costs, order, room = costs - rebate, order[instance.needed()[order]], room.reserved()
    if not lazy:
        f = instance.begin(objective.start_scanning())
        return run_on(_eager, f, costs, room, watch.alarm, order, factor, floor)
    first_gains = instance.first_gains()
    queue = queue_above(merits(first_gains, costs, factor), floor, order)
    f = instance.begin(objective.start_revisiting())
    foresee(f, lambda: foremost(queue))
    picks, gains, calls = run_on(_lazy, f, costs, room, watch.alarm, queue, first_gains, factor, floor)
    return picks, gains, calls + len(order)
