"""The kernels of local search: add, drop, swap and trade elements, and kick the set out of a local optimum."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..common.arrays import Flags, Floats, Ints
from ..instances.affected import Affected
from ..instances.protocol import State, add, gain, remove
from ..instances.room import LACKING, SPARE, Room, fits, give_back, is_full, is_short, need, take
from ..kernels.bag import SIZE, discard, pop, put, toggle
from ..kernels.compiled import helper, inline, kernel, kernel_of, numbers_in
from ..kernels.span import span
from .watch import is_up

Sides = NDArray[np.int8]
OUT, IN, BANNED, FIXED = range(4)
MEMBERS, DOUBTED, TEMPTING, BARRED, FLIPPED, STRAYED = BAGS = range(6)
DRAWS_PER_KICK = 16
_MOST_DROPPED = 5
_LOOKS_AT_A_MEMBER = 20
_TALLY = np.dtype([("calls", np.int64), ("edits", np.int64), ("looks", np.int64), ("change", np.float64)], align=True)


def new_tally() -> Any:
    """A record, since a kernel can change its fields and not those of a tuple."""
    return np.zeros(1, _TALLY).view(np.recarray)[0]


class Search(NamedTuple):
    room: Room
    sides: Sides
    """OUT, IN, BANNED during a kick, or FIXED for an element that is no candidate."""
    bags: Ints
    """`DOUBTED` are members that may have a move that helps, and `TEMPTING` outsiders that may be worth adding.

    `BARRED` are the banned. `FLIPPED` have changed sides since the kick began, and `STRAYED` are not on the side that
    they had in the best set of this round.
    """
    waiting: Ints
    """Outsiders that would pay if they fitted. Dropped members go to its second half, and −1 is a free place."""
    standby: Ints
    """A row for each rule, with the members that may step in when another leaves. −1 is a free place."""
    reward: float
    """What counts as profit for each member that a group lacked. It outweighs any true change."""
    surpluses: Floats
    """Each element's gain less its cost, when it last changed sides or the round began."""
    tally: Any
    """The `calls`, `edits` and `looks` so far, and the `change` in profit."""
    tolerance: float
    """A change in profit of at most this is none."""
    work_per_edit: float
    work_per_look: float


@inline
def _surplus(f: State, s: Search, e: int) -> float:
    surplus = gain(f, e) - s.room.costs[e]
    return surplus + s.reward * need(s.room, e) if is_short(s.room) else surplus


@inline
def _is_tight(room: Room, rule: int) -> bool:
    """For a group that a member has just left: whether it was full, or now lacks one."""
    return room.groups[rule, SPARE] == 1.0 or room.groups[rule, LACKING] > 0.0


@helper
def _flip(f: State, s: Search, e: int) -> float:
    """Move `e` to the other side. Returns its gain less its cost."""
    s.tally.edits += 1
    s.tally.calls += 1
    toggle(s.bags[FLIPPED], e)
    if s.sides[e] == IN:
        remove(f, e)
        give_back(s.room, e)
        discard(s.bags[MEMBERS], e)
    s.surpluses[e] = surplus = _surplus(f, s, e)
    if s.sides[e] == IN:
        s.sides[e] = OUT
        s.tally.change -= surplus
    else:
        add(f, e)
        take(s.room, e)
        put(s.bags[MEMBERS], e)
        s.sides[e] = IN
        s.tally.change += surplus
    return surplus


@helper
def _follow_up(affected: Affected, s: Search, e: int) -> None:
    """Note the elements that the flip of `e` has given a reason to follow."""
    side, bag = (IN, s.bags[DOUBTED]) if s.sides[e] == IN else (OUT, s.bags[TEMPTING])
    for v in affected.elements[: affected.size[0]]:
        if s.sides[v] == side and v != e:
            put(bag, np.int64(v))  # type: ignore[arg-type]
    if side == OUT and len(s.waiting):
        half = len(s.waiting) // 2
        s.waiting[half + s.tally.edits % half] = e
    if side == OUT and len(s.standby):
        for k in span(s.room.rules_of, e):
            rule = s.room.rules_of.members[k]
            for i in range(s.standby.shape[1] * _is_tight(s.room, rule)):
                if s.standby[rule, i] >= 0 and s.standby[rule, i] != e:
                    put(bag, s.standby[rule, i])


@helper
def _best_among(f: State, s: Search, elements: Ints, skipped: int, by_density: bool, least: float) -> tuple[int, float]:
    """The best outsider that fits and pays, and its score, if that exceeds `least`; otherwise −1."""
    best, calls = -1, 0
    for listed in elements:
        v: Any = np.int64(listed)  # Each further type of number would compile the callees again.
        if v >= 0 and s.sides[v] == OUT and v != skipped and fits(s.room, v):
            score = _surplus(f, s, v)
            calls += 1
            if score > s.tolerance:
                score = score / (s.room.costs[v] + s.tolerance + 1e-300) if by_density else score
                if score > least:
                    best, least = v, score
    s.tally.calls += calls
    s.tally.looks += len(elements)
    return best, least


@helper
def _best_addition(f: State, s: Search, by_density: bool) -> int:
    """The best of the tempting and the waiting outsiders that fits and pays, or −1."""
    has_room = not is_full(s.room)
    # Those that do not pay now are forgotten, so that the next look is short.
    for i in range(s.bags[TEMPTING, SIZE], 0, -1):
        v = s.bags[TEMPTING, i]
        is_open = has_room and s.sides[v] == OUT and fits(s.room, v)
        s.tally.calls += is_open
        if not is_open or _surplus(f, s, v) <= s.tolerance:
            discard(s.bags[TEMPTING], v)
    if not has_room:
        return -1
    best, score = _best_among(f, s, s.bags[TEMPTING, 1 : 1 + s.bags[TEMPTING, SIZE]], -1, by_density, 0.0)
    other, _ = _best_among(f, s, s.waiting, -1, by_density, score)
    return best if other < 0 else other


@helper
def _best_replacement(f: State, s: Search, u: int, worth: float) -> int:
    """For `u`, which has just left: an outsider that is worth more, `u` itself, or −1 if none pays."""
    rivals = f.affected.elements[: f.affected.size[0]]
    best, score = _best_among(f, s, rivals, u, False, worth)
    if len(rivals) < len(s.sides):
        other, score = _best_among(f, s, s.waiting, u, False, score)
        best = best if other < 0 else other
        if len(s.standby):
            for k in span(s.room.rules_of, u):
                rule = s.room.rules_of.members[k]
                if _is_tight(s.room, rule):
                    other, score = _best_among(f, s, s.standby[rule], u, False, score)
                    best = best if other < 0 else other
    return u if best < 0 and worth >= 0 else best


@inline
def work_done(s: Search) -> float:
    return (s.tally.calls + s.tally.looks) * s.work_per_look + s.tally.edits * s.work_per_edit


@helper
def _random_affected(affected: Affected, sides: Sides, side: int, skipped: int, draw: float) -> int:
    """−1 if there is none on that side, or if an edit affects everything alike."""
    count = affected.size[0]
    for i in range(count if count < len(sides) else 0):
        v = affected.elements[(int(draw * count) + i) % count]
        if sides[v] == side and v != skipped:
            return int(v)
    return -1


@helper
def _lift_bans(bags: Ints, sides: Sides) -> None:
    while bags[BARRED, SIZE]:
        u = pop(bags[BARRED])
        sides[u] = OUT
        put(bags[TEMPTING], u)


@helper
def _keep(s: Search, record: float, is_forced: bool) -> float:
    """Keep the flips of a kick. Returns the highest change so far."""
    while s.bags[FLIPPED, SIZE]:
        toggle(s.bags[STRAYED], pop(s.bags[FLIPPED]))
    if s.tally.change < record - s.tolerance and not is_forced:
        return record
    while s.bags[STRAYED, SIZE]:
        pop(s.bags[STRAYED])
    return s.tally.change


@kernel_of(steps=lambda f, s, alarm, draws, *_: numbers_in(f, s) * (1 + len(draws)))
def search(f: State, s: Search, alarm: Flags, draws: Floats, forced: int, slack: float, most_work: float) -> int:
    """Descend, and then make a kick for each row of `draws`. Returns how many the work allowed.

    A kick drops some members, descends without them, and descends again with them allowed. It is undone if it ends
    more than `slack` below the best set so far, unless it is one of the first `forced`. Those start the count anew.
    """
    members, doubted, barred, flipped = s.bags[MEMBERS], s.bags[DOUBTED], s.bags[BARRED], s.bags[FLIPPED]

    # The steps that flip are inner functions, since f's edits would be compiled again for each helper.
    def descend(by_density: bool) -> None:
        """Add what pays. Then keep, drop or swap a doubted member, whichever is best, and so on."""
        # Counted, because rounding in the running gains could make two swaps undo each other for ever.
        looks_left, may_add = _LOOKS_AT_A_MEMBER * (members[SIZE] + 1), True
        while (may_add or (doubted[SIZE] > 0 and looks_left > 0)) and not is_up(alarm):
            if may_add:
                best = _best_addition(f, s, by_density)
                may_add = best >= 0
            else:
                # In a scattered order, so that the same few members do not always come first.
                u = doubted[1 + (s.tally.edits * 7919) % doubted[SIZE]]
                discard(doubted, u)
                looks_left -= 1
                if s.sides[u] != IN:
                    continue
                best = _best_replacement(f, s, u, _flip(f, s, u) + s.tolerance)
                may_add = best != u
                if may_add:
                    _follow_up(f.affected, s, u)
            if best >= 0:
                _flip(f, s, best)
                if may_add:
                    _follow_up(f.affected, s, best)

    def drop_some(draw: Floats) -> None:
        """Drop and ban two to five members, which compete for the same outsiders where the objective can tell."""
        count, u = min(2 + int(draw[0] * (_MOST_DROPPED - 1)), members[SIZE]), -1
        for i in range(count):
            u = u if u >= 0 else members[1 + int(draw[3 * i + 1] * members[SIZE])]
            _flip(f, s, u)
            _follow_up(f.affected, s, u)
            put(barred, u)
            s.sides[u] = BANNED
            link = _random_affected(f.affected, s.sides, OUT, u, draw[3 * i + 2]) if i + 1 < count else -1
            u = -1
            if link >= 0:
                _flip(f, s, link)
                u = _random_affected(f.affected, s.sides, IN, link, draw[3 * i + 3])
                _flip(f, s, link)

    kicks, record = 0, -np.inf
    while True:
        descend(kicks == 0 or draws[kicks - 1, -1] < 0.5)
        if barred[SIZE]:
            _lift_bans(s.bags, s.sides)
            continue
        if (s.tally.change < record - slack - s.tolerance and kicks > forced) or is_short(s.room):
            while flipped[SIZE]:
                _flip(f, s, flipped[flipped[SIZE]])
        record = _keep(s, record, kicks <= forced)
        if kicks == len(draws) or work_done(s) >= most_work or is_up(alarm):
            return kicks
        drop_some(draws[kicks])
        kicks += 1


@kernel
def trade(f: State, s: Search, alarm: Flags, members: Ints, outsiders: Ints) -> None:
    """Give one of `members` for two of `outsiders`, or two for one, wherever that pays."""
    for i in range(len(members)):
        if s.sides[members[i]] != IN or is_up(alarm):
            continue
        before, last = s.tally.change, members[i]
        _flip(f, s, members[i])
        # The second step drops a later member or adds an outsider, and the third adds the best outsider.
        for j in range(i + 1, len(members) + len(outsiders)):
            is_member = j < len(members)
            v = members[j] if is_member else outsiders[j - len(members)]
            if s.sides[v] == IN if is_member else s.sides[v] == OUT and fits(s.room, v):
                _flip(f, s, v)
                later = outsiders[max(j + 1 - len(members), 0) :]
                best, _ = _best_among(f, s, later, -1, False, before + s.tolerance - s.tally.change)
                if best >= 0:
                    last = best
                    break
                _flip(f, s, v)
        _flip(f, s, last)
