"""The kernels of local search: descend by adding, dropping and swapping, and kick the set out of a local optimum."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..common.arrays import Flags, Floats, Ints
from ..kernels.compiled import helper, inline, kernel
from ..objectives.limits import SLOTS, fits, give_back, take
from ..objectives.protocol import State, add, gain, remove
from .watch import is_up

OUT, IN, BANNED, FIXED = range(4)
CALLS, EDITS, LOOKS = range(3)
CHANGE, TOLERANCE, WORK_PER_EDIT, WORK_PER_LOOK = range(4)
DRAWS_PER_KICK = 16
_MOST_DROPPED = 5
_LOOKS_AT_A_MEMBER = 20


class Bag(NamedTuple):
    """Distinct elements, with quick insertion, removal and access by position."""

    items: Ints
    places: Ints
    """−1 for an element that is not in the bag."""
    size: Ints


def bag_of(elements: Ints, n: int) -> Bag:
    bag = Bag(np.empty(n, np.int64), np.full(n, -1), np.array([len(elements)]))
    bag.items[: len(elements)], bag.places[elements] = elements, np.arange(len(elements))
    return bag


@inline
def _put(bag: Bag, e: int) -> None:
    if bag.places[e] < 0:
        bag.items[bag.size[0]], bag.places[e] = e, bag.size[0]
        bag.size[0] += 1


@inline
def _discard(bag: Bag, e: int) -> None:
    bag.size[0] -= 1
    last, place = bag.items[bag.size[0]], bag.places[e]
    bag.items[place], bag.places[last] = last, place
    bag.places[e] = -1


@inline
def _pop(bag: Bag) -> int:
    e = bag.items[bag.size[0] - 1]
    _discard(bag, e)
    return e


class Search(NamedTuple):
    costs: Floats
    room: Floats
    sides: NDArray[np.int8]
    """OUT, IN, BANNED during a kick, or FIXED for an element that is no candidate."""
    members: Bag
    doubted: Bag
    """Members that may have a move that helps."""
    tempting: Bag
    """Outsiders that may be worth adding."""
    flipped: Bag
    """Elements that have changed sides since the kick began."""
    waiting: Ints
    """Outsiders that would pay if they fitted. A dropped member takes the place of the oldest in the second half."""
    counts: Ints
    numbers: Floats


@helper
def _flip(f: State, s: Search, e: int) -> float:
    """Move `e` to the other side. Returns its gain less its cost."""
    s.counts[EDITS] += 1
    s.counts[CALLS] += 1
    if s.flipped.places[e] < 0:
        _put(s.flipped, e)
    else:
        _discard(s.flipped, e)
    if s.sides[e] == IN:
        remove(f, e)
        give_back(s.room, s.costs[e])
        _discard(s.members, e)
    surplus = gain(f, e) - s.costs[e]
    if s.sides[e] == IN:
        s.sides[e] = OUT
        s.numbers[CHANGE] -= surplus
    else:
        add(f, e)
        take(s.room, s.costs[e])
        _put(s.members, e)
        s.sides[e] = IN
        s.numbers[CHANGE] += surplus
    return surplus


@helper
def _follow_up(f: State, s: Search, e: int) -> None:
    """Note the elements that the flip of `e` has given a reason to follow."""
    side, bag = (IN, s.doubted) if s.sides[e] == IN else (OUT, s.tempting)
    for v in f.affected.elements[: f.affected.size[0]]:
        if s.sides[v] == side and v != e:
            _put(bag, v)
    if side == OUT and len(s.waiting):
        half = len(s.waiting) // 2
        s.waiting[half + s.counts[EDITS] % half] = e


@helper
def _best_among(f: State, s: Search, elements: Ints, skipped: int, by_density: bool, least: float) -> tuple[int, float]:
    """The best outsider that fits and pays, and its score, if that exceeds `least`; otherwise −1."""
    best, calls, tolerance = -1, 0, s.numbers[TOLERANCE]
    for v in elements:
        if v >= 0 and s.sides[v] == OUT and v != skipped and fits(s.room, s.costs[v]):
            score = gain(f, v) - s.costs[v]
            calls += 1
            if score > tolerance:
                score = score / (s.costs[v] + tolerance + 1e-300) if by_density else score
                if score > least:
                    best, least = int(v), score
    s.counts[CALLS] += calls
    s.counts[LOOKS] += len(elements)
    return best, least


@helper
def _refill(f: State, s: Search, by_density: bool) -> None:
    """Add the best of the tempting and the waiting outsiders, as long as one fits and pays."""
    while (s.tempting.size[0] or len(s.waiting)) and s.room[SLOTS] >= 1:
        # Those that do not pay now are forgotten, so that the next look is short.
        for i in range(s.tempting.size[0] - 1, -1, -1):
            v = s.tempting.items[i]
            s.counts[CALLS] += s.sides[v] == OUT
            if s.sides[v] != OUT or gain(f, v) - s.costs[v] <= s.numbers[TOLERANCE]:
                _discard(s.tempting, v)
        best, score = _best_among(f, s, s.tempting.items[: s.tempting.size[0]], -1, by_density, 0.0)
        other, _ = _best_among(f, s, s.waiting, -1, by_density, score)
        best = best if other < 0 else other
        if best < 0:
            break
        _flip(f, s, best)
        _follow_up(f, s, best)
    while s.tempting.size[0]:
        _pop(s.tempting)


@helper
def _reconsider(f: State, s: Search, u: int) -> None:
    """Keep the member `u`, drop it or swap it, whichever is best."""
    worth = _flip(f, s, u) + s.numbers[TOLERANCE]
    rivals = f.affected.elements[: f.affected.size[0]]
    best, score = _best_among(f, s, rivals, u, False, worth)
    if len(rivals) < len(s.sides):
        other, _ = _best_among(f, s, s.waiting, u, False, score)
        best = best if other < 0 else other
    if best < 0 and worth >= 0:
        _flip(f, s, u)
        return
    _follow_up(f, s, u)
    if best >= 0:
        _flip(f, s, best)
        _follow_up(f, s, best)
    _refill(f, s, True)


@inline
def work_done(s: Search) -> float:
    return (s.counts[CALLS] + s.counts[LOOKS]) * s.numbers[WORK_PER_LOOK] + s.counts[EDITS] * s.numbers[WORK_PER_EDIT]


@helper
def _descend(f: State, s: Search, alarm: Flags) -> None:
    # Counted, because rounding in the running gains could make two swaps undo each other for ever.
    for _ in range(_LOOKS_AT_A_MEMBER * (s.members.size[0] + 1)):
        if not s.doubted.size[0] or is_up(alarm):
            break
        # In a scattered order, so that the same few members do not always come first.
        u = s.doubted.items[(s.counts[EDITS] * 7919) % s.doubted.size[0]]
        _discard(s.doubted, u)
        if s.sides[u] == IN:
            _reconsider(f, s, u)


@helper
def _random_affected(f: State, s: Search, side: int, skipped: int, draw: float) -> int:
    """−1 if there is none on that side, or if an edit affects everything alike."""
    elements = f.affected.elements[: f.affected.size[0]]
    for i in range(len(elements) if len(elements) < len(s.sides) else 0):
        v = elements[(int(draw * len(elements)) + i) % len(elements)]
        if s.sides[v] == side and v != skipped:
            return int(v)
    return -1


@helper
def _drop_some(f: State, s: Search, draws: Floats, dropped: Ints) -> int:
    """Drop and ban two to five members, which compete for the same outsiders where the objective can tell."""
    count, u = min(2 + int(draws[0] * (_MOST_DROPPED - 1)), s.members.size[0]), -1
    for i in range(count):
        dropped[i] = u = u if u >= 0 else s.members.items[int(draws[3 * i + 1] * s.members.size[0])]
        _flip(f, s, u)
        _follow_up(f, s, u)
        s.sides[u] = BANNED
        link, u = _random_affected(f, s, OUT, u, draws[3 * i + 2]) if i + 1 < count else -1, -1
        if link >= 0:
            _flip(f, s, link)
            u = _random_affected(f, s, IN, link, draws[3 * i + 3])
            _flip(f, s, link)
    return count


@kernel
def search(f: State, s: Search, alarm: Flags, draws: Floats, forced: int, most_work: float) -> int:
    """Descend, and then make a kick for each row of `draws`. Returns how many the work allowed.

    A kick that ends lower is undone, unless it is one of the first `forced`.
    """
    dropped = np.empty(_MOST_DROPPED, np.int64)
    _refill(f, s, True)
    _descend(f, s, alarm)
    for kick in range(len(draws)):
        if work_done(s) >= most_work or is_up(alarm):
            return kick
        while s.flipped.size[0]:
            _pop(s.flipped)
        before, count = s.numbers[CHANGE], _drop_some(f, s, draws[kick], dropped)
        for is_banned in (True, False):
            _refill(f, s, draws[kick, -1] < 0.5)
            _descend(f, s, alarm)
            for u in dropped[: count if is_banned else 0]:
                s.sides[u] = OUT
                _put(s.tempting, u)
        if s.numbers[CHANGE] < before - s.numbers[TOLERANCE] and kick >= forced:
            _undo(f, s)
    return len(draws)


@helper
def _undo(f: State, s: Search) -> None:
    while s.flipped.size[0]:
        _flip(f, s, s.flipped.items[s.flipped.size[0] - 1])
