"""The kernels of branch and bound: no subset of the columns T explains more than T does (Furnival and Wilson 1974).

A frame is a triangle of the columns that are still open, with the target beside it. The search takes the column that
the frame would miss most, again and again. On the way back it leaves each out in turn, which makes a new frame.
"""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...kernels.compiled import helper, inline, kernel
from .condensed import Condensed
from .fits import add_multiple, fit, highest_true_value, rotate

LEVEL, COUNT, BEST_SIZE = range(3)
BEST, OTHERS_AT_MOST, GOOD_ENOUGH = range(3)
# Sets that could be better by less than this share are not looked for. It is well within what counts as optimal.
TOLERANCE = 1e-10
_SUSPECT_LENGTH = 1e-5


class Tree(NamedTuple):
    table: Condensed
    reach: float
    """No fit on these columns has longer coefficients."""
    costs: Floats
    money: float
    included: int
    slots: int
    """The most columns in a set. Like `money` and `chosen`, it counts the included ones."""
    triangles: Floats
    elements: Ints
    losses: Floats
    """What each frame's R² loses without each of its columns."""
    totals: Floats
    """Each frame's R²."""
    widths: Ints
    taken: Ints
    """How many of each frame's first columns are in the current set."""
    chosen: Ints
    explained: Floats
    """The R² of each prefix of `chosen`."""
    spent: Floats
    best: Ints
    counts: Ints
    profits: Floats
    """The best set's, as computed; the most of all sets dealt with but the contenders; what a branch must exceed."""
    contenders: Ints
    """The fitted sets that may be the best once rounding is allowed for. A row holds a size, and then the set."""
    contenders_at_most: Floats
    scratch: Floats


@helper
def _is_ruled_out(t: Tree, value: float, cost: float) -> bool:
    """For sets that explain at most `value` and cost at least `cost`."""
    if cost > t.money:
        return True
    at_most = highest_true_value(t.table, value, t.reach) - cost
    if at_most > t.profits[GOOD_ENOUGH]:
        return False
    t.profits[OTHERS_AT_MOST] = max(t.profits[OTHERS_AT_MOST], at_most)
    return True


@kernel
def consider(t: Tree, chosen: Ints, cost: float) -> None:
    """Fit a set afresh, and keep it if it is the best, or may be."""
    selected, is_known = np.empty(len(chosen), np.int64), len(chosen) == t.counts[BEST_SIZE]
    for e in chosen:
        place = 0
        for other in chosen:
            place += other < e
        selected[place], is_known = e, is_known and t.best[place] == e
    if is_known:
        return
    value, reach, _, _ = fit(t.table.matrix, selected)
    at_most = (highest_true_value(t.table, value, reach) if len(selected) else 0.0) - cost
    if value - cost > t.profits[BEST]:
        for i in range(len(selected)):
            t.best[i] = selected[i]
        t.counts[BEST_SIZE], t.profits[BEST] = len(selected), value - cost
        t.profits[GOOD_ENOUGH] = value - cost + TOLERANCE * abs(value - cost)
    weakest = 0
    for i in range(len(t.contenders)):
        weakest = i if t.contenders_at_most[i] < t.contenders_at_most[weakest] else weakest
    if at_most > t.contenders_at_most[weakest]:
        at_most, t.contenders_at_most[weakest] = t.contenders_at_most[weakest], at_most
        t.contenders[weakest, 0] = len(selected)
        for i in range(len(selected)):
            t.contenders[weakest, 1 + i] = selected[i]
    t.profits[OTHERS_AT_MOST] = max(t.profits[OTHERS_AT_MOST], at_most)


@helper
def _measure_losses(t: Tree, level: int) -> None:
    """Row j of the triangle's inverse points where only column j reaches. The target's part along it is lost."""
    triangle, width, row = t.triangles[level], t.widths[level], t.scratch[0]
    for j in range(width):
        row[j : width + 1] = 0.0
        row[j], square = 1.0, 0.0
        for i in range(j, width):
            entry = row[i] / triangle[i, i]
            square += entry * entry
            add_multiple(row[i + 1 : width + 1], triangle[i, i + 1 : width + 1], -entry)
        t.losses[level, j] = row[width] ** 2 / square


@helper
def _bring_forward(t: Tree, level: int, j: int, place: int) -> None:
    triangle, elements, losses, end = t.triangles[level], t.elements[level], t.losses[level], t.widths[level] + 1
    for i in range(j, place, -1):
        elements[i - 1], elements[i], losses[i - 1], losses[i] = elements[i], elements[i - 1], losses[i], losses[i - 1]
        triangle[i, i - 1] = 0.0
        for r in range(i + 1):
            triangle[r, i - 1], triangle[r, i] = triangle[r, i], triangle[r, i - 1]
        rotate(triangle[i - 1, i - 1 : end], triangle[i, i - 1 : end], 0)


@helper
def _open_without(t: Tree, level: int, place: int, new_level: int) -> None:
    """A frame of the columns after `place`. It may overwrite the old one."""
    old, new, width = t.triangles[level], t.triangles[new_level], t.widths[level] - place - 1
    for i in range(width + 1):
        source, target = old[place + i, place + 1 :], new[i]
        for j in range(max(i - 1, 0), width + 1):
            target[j] = source[j]
    total = t.explained[t.counts[COUNT]]
    for i in range(width):
        rotate(new[i, i : width + 1], new[i + 1, i : width + 1], 0)
        t.elements[new_level, i] = t.elements[level, place + 1 + i]
        total += new[i, width] ** 2
    t.totals[new_level], t.widths[new_level], t.taken[new_level], t.counts[LEVEL] = total, width, 0, new_level
    _measure_losses(t, new_level)


@helper
def _measure_gains(t: Tree, level: int) -> None:
    """Of the frame's open columns beside the current set. They go to the first row of `scratch`."""
    triangle, width, overlaps, squares = t.triangles[level], t.widths[level], t.scratch[0], t.scratch[1]
    overlaps[:width] = squares[:width] = 0.0
    for i in range(t.taken[level], width):
        row, of_target, own_overlaps, own_squares = triangle[i, i:width], triangle[i, width], overlaps[i:], squares[i:]
        for j in range(len(row)):
            own_overlaps[j] += row[j] * of_target
            own_squares[j] += row[j] * row[j]
    for j in range(t.taken[level], width):
        overlaps[j] *= overlaps[j] / squares[j]


@inline
def _least_cost(t: Tree, level: int, first: int) -> float:
    least = np.inf
    for e in t.elements[level, first : t.widths[level]]:
        least = min(least, t.costs[e])
    return least


@helper
def _take_next(t: Tree, level: int) -> None:
    """A column that is too dear goes first, so that it is left out at once and the frame's R² falls."""
    place, count = t.taken[level], t.counts[COUNT]
    j = place
    for other in range(place, t.widths[level]):
        if t.spent[count] + t.costs[t.elements[level, other]] > t.money:
            j = other
            break
        j = other if t.losses[level, other] > t.losses[level, j] else j
    _bring_forward(t, level, j, place)
    t.chosen[count] = t.elements[level, place]
    t.explained[count + 1] = t.explained[count] + t.triangles[level, place, t.widths[level]] ** 2
    t.spent[count + 1] = t.spent[count] + t.costs[t.chosen[count]]
    t.taken[level], t.counts[COUNT] = place + 1, count + 1


@helper
def _back_up(t: Tree) -> float:
    """Go to the next branch that is not ruled out, or to level −1. Returns the work."""
    while t.counts[LEVEL] >= 0:
        level = t.counts[LEVEL]
        if not t.taken[level]:
            t.counts[LEVEL] -= 1
            continue
        t.taken[level] -= 1
        t.counts[COUNT] -= 1
        place = t.taken[level]
        value = t.totals[level] - t.losses[level, place]
        cost = t.spent[t.counts[COUNT]] + _least_cost(t, level, place + 1)
        if cost == np.inf or _is_ruled_out(t, value, cost):
            continue
        # The last branch of a frame takes its place, so that there are no more frames than chosen columns.
        new_level = level + (place > 0)
        if new_level < len(t.triangles):
            _open_without(t, level, place, new_level)
            return 4.0 * t.widths[new_level] ** 2 + t.widths[new_level] ** 3 / 20
        t.profits[OTHERS_AT_MOST] = max(t.profits[OTHERS_AT_MOST], highest_true_value(t.table, value, t.reach) - cost)
    return 0.0


@kernel
def explore(t: Tree, work: float) -> None:
    """Go on for about so many nanoseconds. Each step deals with the sets that add to the current one."""
    while t.counts[LEVEL] >= 0 and work > 0:
        level, count = t.counts[LEVEL], t.counts[COUNT]
        place, width, spent, total = t.taken[level], t.widths[level], t.spent[count], t.totals[level]
        least, fit_work = _least_cost(t, level, place), 500.0 + len(t.table.matrix) * (count + 4) ** 2
        work -= 100.0 + (width - place) * width
        if place < width and count < t.slots and not _is_ruled_out(t, total, spent + least):
            if count + 2 <= t.slots and not _is_ruled_out(t, total, spent + 2 * least):
                _take_next(t, level)
                if abs(t.triangles[level, place, place]) < _SUSPECT_LENGTH:
                    # Any set that holds dependent picks skips one of them, and is as good without it.
                    picks, work = t.chosen[t.included : count + 1], work - fit_work
                    if len(fit(t.table.matrix, picks)[2]) < len(picks):
                        work -= _back_up(t)
                        continue
                if not _is_ruled_out(t, t.explained[count + 1], t.spent[count + 1]):
                    consider(t, t.chosen[: count + 1], t.spent[count + 1])
                    work -= fit_work
                continue
            _measure_gains(t, level)
            for j in range(place, width):
                t.chosen[count] = e = t.elements[level, j]
                if not _is_ruled_out(t, t.explained[count] + t.scratch[0, j], spent + t.costs[e]):
                    consider(t, t.chosen[: count + 1], spent + t.costs[e])
                    work -= fit_work
        work -= _back_up(t)
