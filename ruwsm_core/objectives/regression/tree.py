"""The kernels of branch and bound: no subset of the columns T explains more than T does (Furnival and Wilson 1974).

A frame is a triangle of the columns that are still open, with the target beside it. The search takes the element that
the frame would miss most, again and again. On the way back it leaves each out in turn, which makes a new frame.
An element's columns stay side by side.
"""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...kernels.compiled import allocating, helper, inline, kernel
from .condensed import Condensed
from .fits import add_multiple, block_gain, columns_of, fit, highest_true_value, rotate
from .root import Groups

LEVEL, COUNT, BEST_SIZE = range(3)
BEST, OTHERS_AT_MOST, GOOD_ENOUGH = range(3)
# Sets that could be better by less than this share are not looked for. It is well within what counts as optimal.
TOLERANCE = 1e-10
_SUSPECT_LENGTH = 1e-5
_NEARLY_ALL = 1 - 1e-12
"""So that a sum of shares is not rounded up."""


class Tree(NamedTuple):
    table: Condensed
    reach: float
    """No fit on these columns has longer coefficients."""
    costs: Floats
    money: float
    groups: Groups
    widest: int
    """The most columns of one element. Only so many diagonals below a triangle are kept zero."""
    included: int
    slots: int
    """The most elements in a set. Like `money` and `chosen`, it counts the included ones."""
    triangles: Floats
    elements: Ints
    """The owner of each column."""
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
    block_scratch: Floats
    tallies: Floats
    """Four numbers for each rule. The first is how many of its members `_tally` last counted."""


@inline
def _width(t: Tree, e: int) -> int:
    return t.table.starts[e + 1] - t.table.starts[e]


@inline
def _fit_work(t: Tree, count: int) -> float:
    width = 3
    for e in t.chosen[:count]:
        width += _width(t, e)
    return 500.0 + len(t.table.matrix) * width**2


@inline
def _tally(t: Tree, count: int) -> bool:
    """Count the first of `chosen` in each rule, and tell whether every `at_least` is met."""
    is_met = True
    for r in range(len(t.groups.least)):
        t.tallies[0, r] = 0.0
        for e in t.chosen[:count]:
            t.tallies[0, r] += t.groups.members[e, r]
        is_met &= t.tallies[0, r] >= t.groups.least[r]
    return is_met


@inline
def _cost(t: Tree, e: int) -> float:
    """Infinite if a rule has no room for it beside the tallied set."""
    for r in range(len(t.groups.most)):
        if t.groups.members[e, r] and t.tallies[0, r] >= t.groups.most[r]:
            return np.inf
    return t.costs[e]


@inline
def _is_ruled_out(t: Tree, value: float, cost: float) -> bool:
    """For sets that explain at most `value` and cost at least `cost`, which is infinite if there are none."""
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
    value, reach, _, _ = fit(t.table.matrix, columns_of(t.table.starts, selected))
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
    """A frame of the columns after the element at `place`. It may overwrite the old one."""
    gone = _width(t, t.elements[level, place])
    old, new, width = t.triangles[level], t.triangles[new_level], t.widths[level] - place - gone
    for i in range(width + gone):
        source, target = old[place + i, place + gone :], new[i]
        for j in range(max(i - t.widest, 0), width + 1):
            target[j] = source[j]
    total = t.explained[t.counts[COUNT]]
    for i in range(width):
        for below in range(i + 1, i + gone + 1):
            rotate(new[i, i : width + 1], new[below, i : width + 1], 0)
        t.elements[new_level, i] = t.elements[level, place + gone + i]
        total += new[i, width] ** 2
    t.totals[new_level], t.widths[new_level], t.taken[new_level], t.counts[LEVEL] = total, width, 0, new_level


@helper
def _measure_gains(t: Tree, level: int) -> None:
    """Of the frame's open columns, one by one, beside the current set. They go to the first row of `scratch`."""
    triangle, width, overlaps, squares = t.triangles[level], t.widths[level], t.scratch[0], t.scratch[1]
    overlaps[:width] = squares[:width] = 0.0
    for i in range(t.taken[level], width):
        row, of_target, own_overlaps, own_squares = triangle[i, i:width], triangle[i, width], overlaps[i:], squares[i:]
        for j in range(len(row)):
            own_overlaps[j] += row[j] * of_target
            own_squares[j] += row[j] * row[j]
    for j in range(t.taken[level], width):
        overlaps[j] *= overlaps[j] / squares[j]


@helper
def _cost_to_meet_rules(t: Tree, level: int, first: int) -> float:
    """At least. An element's cost and its slot are split among the rules that still lack a member and count it."""
    held, available, cheapest, most_shared = t.tallies[0], t.tallies[1], t.tallies[2], t.tallies[3]
    available[:], cheapest[:], most_shared[:] = 0.0, np.inf, 1.0
    j = first
    while j < t.widths[level]:
        e = t.elements[level, j]
        cost, shares, j = _cost(t, e), 0, j + _width(t, e)
        if cost < np.inf:
            for r in range(len(held)):
                shares += t.groups.members[e, r] and held[r] < t.groups.least[r]
            for r in range(len(held)):
                if t.groups.members[e, r] and held[r] < t.groups.least[r]:
                    available[r] += 1
                    cheapest[r], most_shared[r] = min(cheapest[r], cost / shares), max(most_shared[r], shares)
    slots, cost = 0.0, 0.0
    for r in range(len(held)):
        lacking = t.groups.least[r] - held[r]
        if lacking > min(available[r], t.slots - t.counts[COUNT]):
            return np.inf
        if lacking > 0:
            slots, cost = slots + lacking / most_shared[r], cost + lacking * cheapest[r]
    return cost * _NEARLY_ALL if t.counts[COUNT] + slots * _NEARLY_ALL <= t.slots else np.inf


@inline
def _least_costs(t: Tree, level: int, first: int) -> tuple[float, float]:
    """Of an allowed set that adds some of the frame's columns from `first` on, and of one that adds several."""
    count, least = t.counts[COUNT], np.inf
    for_rules = 0.0 if _tally(t, count) else _cost_to_meet_rules(t, level, first)
    for e in t.elements[level, first : t.widths[level]]:
        least = min(least, _cost(t, e))
    some = max(least, for_rules) if count < t.slots else np.inf
    several = max(2 * least, for_rules) if count + 2 <= t.slots else np.inf
    return t.spent[count] + some, t.spent[count] + several


@helper
def _take_next(t: Tree, level: int) -> None:
    """An element that does not fit goes first, so that it is left out at once and the frame's R² falls."""
    place, count = t.taken[level], t.counts[COUNT]
    j, other, highest = place, place, -1.0
    while other < t.widths[level] and highest < np.inf:
        e, loss = t.elements[level, other], 0.0
        for column in range(other, other + _width(t, e)):
            loss += t.losses[level, column]
        if _cost(t, e) == np.inf or t.spent[count] + t.costs[e] > t.money:
            loss = np.inf
        if loss > highest:
            j, highest = other, loss
        other += _width(t, e)
    t.chosen[count] = e = t.elements[level, j]
    t.explained[count + 1], t.spent[count + 1] = t.explained[count], t.spent[count] + _cost(t, e)
    for i in range(_width(t, e)):
        _bring_forward(t, level, j + i, place + i)
        t.explained[count + 1] += t.triangles[level, place + i, t.widths[level]] ** 2
    t.taken[level], t.counts[COUNT] = place + _width(t, e), count + 1


@helper
def _back_up(t: Tree) -> float:
    """Go to the next branch that is not ruled out, or to level −1. Returns the work."""
    while t.counts[LEVEL] >= 0:
        level = t.counts[LEVEL]
        if not t.taken[level]:
            t.counts[LEVEL] -= 1
            continue
        t.counts[COUNT] -= 1
        end, gone = t.taken[level], _width(t, t.chosen[t.counts[COUNT]])
        t.taken[level] = place = end - gone
        # Leaving out several columns loses at least as much as leaving out one of them.
        value = t.totals[level]
        for column in range(place, end):
            value = min(value, t.totals[level] - t.losses[level, column])
        cost, _ = _least_costs(t, level, end)
        if cost == np.inf or _is_ruled_out(t, value, cost):
            continue
        # The last branch of a frame takes its place, so that there are no more frames than chosen elements.
        new_level = level + (place > 0)
        if new_level < len(t.triangles):
            _open_without(t, level, place, new_level)
            if gone > 1 and _is_ruled_out(t, t.totals[new_level], cost):
                return 4.0 * gone * t.widths[new_level] ** 2
            _measure_losses(t, new_level)
            return 4.0 * gone * t.widths[new_level] ** 2 + t.widths[new_level] ** 3 / 20
        t.profits[OTHERS_AT_MOST] = max(t.profits[OTHERS_AT_MOST], highest_true_value(t.table, value, t.reach) - cost)
    return 0.0


@allocating
def _has_needless_pick(t: Tree) -> bool:
    """A set that holds dependent single columns skips one of them, and if that is spare, is as good without it."""
    columns, count = np.empty(t.counts[COUNT], np.int64), 0
    for e in t.chosen[t.included : t.counts[COUNT]]:
        if _width(t, e) == 1 and t.groups.is_spare[e]:
            columns[count], count = t.table.starts[e], count + 1
    return len(fit(t.table.matrix, columns[:count])[2]) < count


@kernel
def explore(t: Tree, work: float) -> None:
    """Go on for about so many nanoseconds. Each step deals with the sets that add to the current one."""
    while t.counts[LEVEL] >= 0 and work > 0:
        level, count = t.counts[LEVEL], t.counts[COUNT]
        place, width, spent, total = t.taken[level], t.widths[level], t.spent[count], t.totals[level]
        work -= 100.0 + (width - place) * (width + 10 * len(t.groups.least))
        with_some, with_several = _least_costs(t, level, place)
        if not _is_ruled_out(t, total, with_some):
            if not _is_ruled_out(t, total, with_several):
                _take_next(t, level)
                work -= (t.taken[level] - place - 1) * (width - place) * width
                if abs(t.triangles[level, place, place]) < _SUSPECT_LENGTH:
                    work -= _fit_work(t, count + 1)
                    if _has_needless_pick(t):
                        work -= _back_up(t)
                        continue
                if _tally(t, count + 1) and not _is_ruled_out(t, t.explained[count + 1], t.spent[count + 1]):
                    consider(t, t.chosen[: count + 1], t.spent[count + 1])
                    work -= _fit_work(t, count + 1)
                continue
            _measure_gains(t, level)
            j = place
            while j < width:
                t.chosen[count] = e = t.elements[level, j]
                _tally(t, count)
                gain, cost, end = t.scratch[0, j], spent + _cost(t, e), j + _width(t, e)
                if end > j + 1:
                    gain = block_gain(t.triangles[level, place:end], j, end, width, 0.0, t.block_scratch)
                    work -= 20.0 * (end - place) * (end - j)
                if _tally(t, count + 1) and not _is_ruled_out(t, t.explained[count] + gain, cost):
                    consider(t, t.chosen[: count + 1], cost)
                    work -= _fit_work(t, count + 1)
                j = end
        work -= _back_up(t)
