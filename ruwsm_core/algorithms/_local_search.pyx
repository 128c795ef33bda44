"""The moves of local search: add, drop, swap and trade elements, and kick the set out of a local optimum.

local_search.py runs them in rounds. An element's *surplus* is its gain less its cost.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int32_t, int64_t

from ruwsm_core.model.deadline cimport Deadline
from ruwsm_core.model.slack cimport Slack
from ruwsm_core.model.state cimport State

import numpy as np

cdef enum:
    # The side of an element. A kick makes the members that it drops tabu for a while. A fixed one is no candidate.
    OUTSIDE
    INSIDE
    TABU
    FIXED

cdef enum:
    NOBODY = -1
    MAX_DROPPED = 5
    # One for the number of members to drop, three for each of those, and the last of them for the order of additions.
    DRAWS = 16
    # Rounding in running gains could let two swaps undo each other for ever, so a descent has a limit.
    MAX_CHECKS_PER_MEMBER = 20
    # A prime, which scatters the order in which members are checked.
    STRIDE = 7919

DRAWS_PER_KICK = DRAWS


@cython.final
cdef class SparseSet:
    """A set of elements with insertion, removal and access by position in constant time (Briggs and Torczon 1993)."""

    cdef int32_t[::1] elements
    cdef Py_ssize_t size
    # For each element, its position plus 1, or 0 if it is not in the set.
    cdef int32_t[::1] places

    def __init__(self, Py_ssize_t n):
        self.elements = np.empty(n, np.int32)
        self.places = np.zeros(n, np.int32)

    cdef void add_all(self, const int64_t[::1] elements) noexcept:
        cdef Py_ssize_t i
        for i in range(elements.shape[0]):
            self.add(elements[i])

    cdef inline void add(self, Py_ssize_t e) noexcept nogil:
        if self.places[e] == 0:
            self.elements[self.size] = e
            self.size += 1
            self.places[e] = self.size

    cdef inline void remove(self, Py_ssize_t e) noexcept nogil:
        """Remove an element of the set. The last one takes its position."""
        self.size -= 1
        cdef Py_ssize_t last = self.elements[self.size]
        self.elements[self.places[e] - 1] = last
        self.places[last] = self.places[e]
        self.places[e] = 0

    cdef inline void toggle(self, Py_ssize_t e) noexcept nogil:
        if self.places[e] == 0:
            self.add(e)
        else:
            self.remove(e)

    cdef inline Py_ssize_t last(self) noexcept nogil:
        return self.elements[self.size - 1]

    cdef inline Py_ssize_t pop(self) noexcept nogil:
        cdef Py_ssize_t e = self.last()
        self.places[e] = 0
        self.size -= 1
        return e


cdef struct Best:
    # The best outsider so far, or NOBODY, and the score that a better one must exceed.
    Py_ssize_t element
    double score


@cython.final
cdef class SearchRound:
    """One round of local search. It changes f's state, the slack, `surpluses` and `waiting`.

    Parameters
    ----------
    f : State
        An editable state at the starting set.
    slack : Slack
        What that set leaves of the limits.
    members, outsiders : array
        The candidates in that set, and the other candidates.
    promising : array
        Outsiders that may be worth adding at once.
    waiting : array
        Outsiders that would pay if they fitted. Dropped members go to its second half, and −1 is a free place.
    standby : 2-D array
        A row for each rule, with the outsiders that may step in when a member leaves. −1 is a free place.
    surpluses : array
        Each element's surplus. It is updated when the element changes sides.
    reward : float
        What counts as profit for each member that a group lacked. It must outweigh any true change.
    tolerance : float
        A change in profit of at most this is none.
    work_per_edit, work_per_look : float
        Roughly the nanoseconds for changing the set, and for looking at an element.
    deadline : Deadline
    """

    cdef readonly int64_t calls
    # The change in profit since the round began.
    cdef readonly double change
    cdef readonly double tolerance
    cdef readonly double work_per_edit
    cdef double work_per_look
    cdef int64_t edits
    cdef int64_t looks

    cdef readonly State f
    cdef Slack slack
    cdef Deadline deadline
    cdef double reward
    cdef double[::1] surpluses
    cdef int8_t[::1] sides
    cdef int32_t[::1] waiting
    # The rows of `standby`, end to end.
    cdef const int32_t[::1] standby
    cdef Py_ssize_t standby_width

    cdef SparseSet members
    # The members that may have a move that helps, and the outsiders that may be worth adding.
    cdef SparseSet doubtful
    cdef SparseSet promising
    cdef SparseSet tabu
    # The elements that have changed sides since the kick began, and since the best set of this round.
    cdef SparseSet flipped_in_kick
    cdef SparseSet flipped_since_best

    def __init__(
        self,
        State f not None,
        Slack slack not None,
        *,
        members,
        outsiders,
        promising,
        waiting,
        standby,
        surpluses,
        double reward,
        double tolerance,
        double work_per_edit,
        double work_per_look,
        Deadline deadline not None,
    ):
        if f.affected is None:
            raise TypeError("local search needs an editable state")
        self.f = f
        self.slack = slack
        self.deadline = deadline
        self.reward = reward
        self.tolerance = tolerance
        self.work_per_edit = work_per_edit
        self.work_per_look = work_per_look
        self.surpluses = surpluses
        self.waiting = waiting.astype(np.int32)
        self.standby = standby.astype(np.int32).ravel()
        self.standby_width = standby.shape[1]

        sides = np.full(f.n, FIXED, np.int8)
        sides[members] = INSIDE
        sides[outsiders] = OUTSIDE
        self.sides = sides

        self.members = SparseSet(f.n)
        self.members.add_all(members)
        self.promising = SparseSet(f.n)
        self.promising.add_all(promising)
        self.doubtful = SparseSet(f.n)
        self.tabu = SparseSet(f.n)
        self.flipped_in_kick = SparseSet(f.n)
        self.flipped_since_best = SparseSet(f.n)

    @property
    def work(self):
        """Roughly the nanoseconds that the round has taken. They are counted, not timed, so that results repeat."""
        return self.count_work()

    def get_side(self, bint inside):
        """Return the present members or outsiders, and their last known surpluses."""
        elements = np.flatnonzero(np.asarray(self.sides) == (INSIDE if inside else OUTSIDE))
        return elements, np.asarray(self.surpluses)[elements]

    def get_best_members(self):
        """Return the candidates in the best set of this round."""
        is_inside = np.asarray(self.sides) == INSIDE
        has_flipped = np.asarray(self.flipped_since_best.places) > 0
        return np.flatnonzero(is_inside != has_flipped)

    def check_all_members(self):
        """Descend to a local optimum, trying a move for every member."""
        cdef Py_ssize_t i
        for i in range(self.members.size):
            self.doubtful.add(self.members.elements[i])
        self.kick(np.empty((0, DRAWS)), 0, 0.0, INFINITY)

    def kick(self, const double[:, ::1] draws, Py_ssize_t n_forced, double threshold, double max_work):
        """Descend, and then make a kick for each row of random `draws`. Return how many kicks the work allowed.

        This is iterated local search with threshold accepting. A kick drops some members, descends without them, and
        descends again with them allowed. It is undone if it ends more than `threshold` below the best set so far,
        unless it is one of the first `n_forced`. The set that those lead to counts as the best so far.
        """
        cdef Py_ssize_t n_kicks
        if draws.shape[1] != DRAWS:
            raise ValueError(f"each kick needs {DRAWS_PER_KICK} draws")
        if self.f.needs_gil:
            n_kicks = self.iterate(draws, n_forced, threshold, max_work)
        else:
            with nogil:
                n_kicks = self.iterate(draws, n_forced, threshold, max_work)
        return n_kicks

    def trade(self, members, outsiders):
        """Give one of these members for two of these outsiders, or two for one, wherever that pays."""
        cdef const int32_t[::1] givers = members.astype(np.int32)
        cdef const int32_t[::1] takers = outsiders.astype(np.int32)
        if self.f.needs_gil:
            self.trade_each(givers, takers)
        else:
            with nogil:
                self.trade_each(givers, takers)

    # Single steps

    cdef inline double count_work(self) noexcept nogil:
        return (self.calls + self.looks) * self.work_per_look + self.edits * self.work_per_edit

    cdef inline double evaluate(self, Py_ssize_t e) except? -1 nogil:
        """Return an outsider's surplus, with the reward for each group that lacks it. This is one oracle call."""
        self.calls += 1
        cdef double surplus = self.f.gain(e) - self.slack.costs[e]
        if self.slack.total_deficit > 0.0:
            surplus += self.reward * self.slack.count_deficits_met(e)
        return surplus

    cdef double flip(self, Py_ssize_t e) except? -1 nogil:
        """Move an element to the other side. Return its surplus."""
        cdef double surplus
        self.edits += 1
        self.flipped_in_kick.toggle(e)
        if self.sides[e] == INSIDE:
            self.f.remove(e)
            self.slack.remove(e)
            self.members.remove(e)
            self.sides[e] = OUTSIDE
            surplus = self.evaluate(e)
            self.change -= surplus
        else:
            surplus = self.evaluate(e)
            self.f.add(e)
            self.slack.add(e)
            self.members.add(e)
            self.sides[e] = INSIDE
            self.change += surplus
        self.surpluses[e] = surplus
        return surplus

    cdef inline bint is_tight(self, Py_ssize_t rule) noexcept nogil:
        """Tell whether a group that a member has just left was full, or now lacks one."""
        return self.slack.rule_slacks[rule] == 1.0 or self.slack.rule_deficits[rule] > 0.0

    cdef void note_addition(self, Py_ssize_t added) noexcept nogil:
        """Mark the members that may be worth less beside the element that was just added."""
        cdef Py_ssize_t i, e
        for i in range(self.f.affected.size):
            e = self.f.affected.elements[i]
            if self.sides[e] == INSIDE and e != added:
                self.doubtful.add(e)

    cdef void note_removal(self, Py_ssize_t removed) noexcept nogil:
        """Mark the outsiders that may be worth adding in the place of the element that was just removed."""
        cdef Py_ssize_t i, k, e, rule
        for i in range(self.f.affected.size):
            e = self.f.affected.elements[i]
            if self.sides[e] == OUTSIDE and e != removed:
                self.promising.add(e)

        cdef Py_ssize_t half = self.waiting.shape[0] // 2
        if half > 0:
            self.waiting[half + self.edits % half] = removed

        if not self.slack.has_rules:
            return
        for k in range(self.slack.rule_starts[removed], self.slack.rule_starts[removed + 1]):
            rule = self.slack.rules[k]
            if self.is_tight(rule):
                for i in range(rule * self.standby_width, (rule + 1) * self.standby_width):
                    if self.standby[i] != NOBODY and self.standby[i] != removed:
                        self.promising.add(self.standby[i])

    # Choosing a move

    cdef int update_best(
        self,
        Best* best,
        const int32_t[::1] listed,
        Py_ssize_t start,
        Py_ssize_t stop,
        Py_ssize_t skipped=NOBODY,
        bint by_density=False,
    ) except -1 nogil:
        """Look in `listed[start:stop]` for an outsider that fits, pays, and has a higher score than the best.

        The score is the surplus, or with `by_density` the surplus for each unit of cost.
        """
        cdef Py_ssize_t i, e
        cdef double score
        self.looks += stop - start
        for i in range(start, stop):
            e = listed[i]
            if e == NOBODY or self.sides[e] != OUTSIDE or e == skipped or not self.slack.fits(e):
                continue
            score = self.evaluate(e)
            if score > self.tolerance:
                if by_density:
                    # The tiny term keeps a free element's score finite.
                    score /= self.slack.costs[e] + self.tolerance + 1e-300
                if score > best.score:
                    best[0] = Best(e, score)
        return 0

    cdef Py_ssize_t find_addition(self, bint by_density) except -2 nogil:
        """Return the best of the promising and the waiting outsiders that fits and pays, or NOBODY."""
        cdef bint is_full = self.slack.is_full()
        cdef Py_ssize_t i, e
        # Forget those that do not pay now, so that the next look is short.
        for i in reversed(range(self.promising.size)):
            e = self.promising.elements[i]
            if is_full or self.sides[e] != OUTSIDE or not self.slack.fits(e) or self.evaluate(e) <= self.tolerance:
                self.promising.remove(e)
        if is_full:
            return NOBODY

        cdef Best best = Best(NOBODY, 0.0)
        self.update_best(&best, self.promising.elements, 0, self.promising.size, NOBODY, by_density)
        self.update_best(&best, self.waiting, 0, self.waiting.shape[0], NOBODY, by_density)
        return best.element

    cdef Py_ssize_t find_replacement(self, Py_ssize_t removed, double worth) except -2 nogil:
        """For an element that was just removed, return an outsider that is worth more, or else that element itself.

        Return NOBODY if neither pays.
        """
        cdef Best best = Best(NOBODY, worth)
        cdef Py_ssize_t width = self.standby_width
        cdef Py_ssize_t k, rule
        self.update_best(&best, self.f.affected.elements, 0, self.f.affected.size, removed)

        # An element whose gain is unchanged may fit now.
        if self.f.affected.size < self.f.n:
            self.update_best(&best, self.waiting, 0, self.waiting.shape[0], removed)
            if self.slack.has_rules:
                for k in range(self.slack.rule_starts[removed], self.slack.rule_starts[removed + 1]):
                    rule = self.slack.rules[k]
                    if self.is_tight(rule):
                        self.update_best(&best, self.standby, rule * width, (rule + 1) * width, removed)

        if best.element == NOBODY and worth >= 0:
            return removed
        return best.element

    # Descent

    cdef int add_while_it_pays(self, bint by_density) except -1 nogil:
        cdef Py_ssize_t e
        while not self.deadline.has_passed():
            e = self.find_addition(by_density)
            if e == NOBODY:
                break
            self.flip(e)
            self.note_addition(e)
        return 0

    cdef int descend(self, bint by_density) except -1 nogil:
        """Add what pays. Then keep, drop or swap each doubtful member, whichever is best, and add again."""
        cdef int64_t checks_left = MAX_CHECKS_PER_MEMBER * (self.members.size + 1)
        cdef Py_ssize_t member, replacement
        cdef double worth
        self.add_while_it_pays(by_density)
        while self.doubtful.size > 0 and checks_left > 0 and not self.deadline.has_passed():
            member = self.doubtful.elements[(self.edits * STRIDE) % self.doubtful.size]
            self.doubtful.remove(member)
            checks_left -= 1
            if self.sides[member] != INSIDE:
                continue

            worth = self.flip(member) + self.tolerance
            replacement = self.find_replacement(member, worth)
            if replacement == member:
                self.flip(member)
                continue
            self.note_removal(member)
            if replacement != NOBODY:
                self.flip(replacement)
                self.note_addition(replacement)
            self.add_while_it_pays(by_density)
        return 0

    # Kicks

    cdef Py_ssize_t draw_affected(self, int side, Py_ssize_t skipped, double draw) noexcept nogil:
        """Return a random element on one side that the last edit affected.

        Return NOBODY if there is none, or if the edit affected all alike.
        """
        cdef Py_ssize_t count = self.f.affected.size
        cdef Py_ssize_t first = <Py_ssize_t>(draw * count)
        cdef Py_ssize_t i, e
        if count < self.f.n:
            for i in range(count):
                e = self.f.affected.elements[(first + i) % count]
                if self.sides[e] == side and e != skipped:
                    return e
        return NOBODY

    cdef int drop_some(self, const double* draws) except -1 nogil:
        """Drop two to five members and make them tabu. Where f can tell, they compete for the same outsiders."""
        cdef Py_ssize_t count = min(2 + <Py_ssize_t>(draws[0] * (MAX_DROPPED - 1)), self.members.size)
        cdef Py_ssize_t member = NOBODY
        cdef Py_ssize_t i, outsider
        for i in range(count):
            if member == NOBODY:
                member = self.members.elements[<Py_ssize_t>(draws[3 * i + 1] * self.members.size)]
            self.flip(member)
            self.note_removal(member)
            self.tabu.add(member)
            self.sides[member] = TABU
            if i + 1 == count:
                break

            # Try out an outsider that gains by this removal. A member that loses by it goes next.
            outsider = self.draw_affected(OUTSIDE, member, draws[3 * i + 2])
            member = NOBODY
            if outsider != NOBODY:
                self.flip(outsider)
                member = self.draw_affected(INSIDE, outsider, draws[3 * i + 3])
                self.flip(outsider)
        return 0

    cdef void lift_tabu(self) noexcept nogil:
        cdef Py_ssize_t e
        while self.tabu.size > 0:
            e = self.tabu.pop()
            self.sides[e] = OUTSIDE
            self.promising.add(e)

    cdef Py_ssize_t iterate(
        self, const double[:, ::1] draws, Py_ssize_t n_forced, double threshold, double max_work
    ) except -1 nogil:
        cdef Py_ssize_t n_kicks = 0
        cdef double best_change = -INFINITY
        cdef bint by_density = True
        cdef bint is_forced, is_rejected
        while True:
            self.descend(by_density)
            if self.tabu.size > 0:
                self.lift_tabu()
                self.descend(by_density)

            # Undo the kick, or keep it.
            is_forced = n_kicks <= n_forced
            is_rejected = self.change < best_change - threshold - self.tolerance and not is_forced
            if is_rejected or self.slack.total_deficit > 0.0:
                while self.flipped_in_kick.size > 0:
                    self.flip(self.flipped_in_kick.last())
            while self.flipped_in_kick.size > 0:
                self.flipped_since_best.toggle(self.flipped_in_kick.pop())

            if self.change >= best_change - self.tolerance or is_forced:
                best_change = self.change
                while self.flipped_since_best.size > 0:
                    self.flipped_since_best.pop()

            if n_kicks == draws.shape[0] or self.count_work() >= max_work or self.deadline.has_passed():
                return n_kicks
            self.drop_some(&draws[n_kicks, 0])
            by_density = draws[n_kicks, DRAWS - 1] < 0.5
            n_kicks += 1

    # Trades

    cdef int trade_each(self, const int32_t[::1] members, const int32_t[::1] outsiders) except -1 nogil:
        cdef Py_ssize_t i, last
        cdef double target
        for i in range(members.shape[0]):
            if self.sides[members[i]] != INSIDE:
                continue
            if self.deadline.has_passed():
                break
            target = self.change + self.tolerance
            self.flip(members[i])
            last = self.find_trade(members, i + 1, outsiders, target)
            self.flip(members[i] if last == NOBODY else last)
        return 0

    cdef Py_ssize_t find_trade(
        self, const int32_t[::1] members, Py_ssize_t first_member, const int32_t[::1] outsiders, double target
    ) except -2 nogil:
        """After one removal, find a second flip and then an addition that raise the change in profit above `target`.

        Make the second flip, and return the outsider to add. If there is none, change nothing and return NOBODY.
        """
        cdef Py_ssize_t i, last
        for i in range(first_member, members.shape[0]):
            if self.sides[members[i]] == INSIDE:
                last = self.try_second_flip(members[i], outsiders, 0, target)
                if last != NOBODY:
                    return last
        for i in range(outsiders.shape[0]):
            if self.sides[outsiders[i]] == OUTSIDE and self.slack.fits(outsiders[i]):
                last = self.try_second_flip(outsiders[i], outsiders, i + 1, target)
                if last != NOBODY:
                    return last
        return NOBODY

    cdef Py_ssize_t try_second_flip(
        self, Py_ssize_t e, const int32_t[::1] outsiders, Py_ssize_t first_outsider, double target
    ) except -2 nogil:
        self.flip(e)
        cdef Best best = Best(NOBODY, target - self.change)
        self.update_best(&best, outsiders, first_outsider, outsiders.shape[0])
        if best.element == NOBODY:
            self.flip(e)
        return best.element


def find_highest_of_each(
    const int64_t[::1] starts, const int64_t[::1] members, const double[::1] keys, Py_ssize_t count
):
    """Return a row for each packed list, with its `count` members of the highest keys, in falling order.

    Members whose key is −∞ are left out, and −1 fills the rest of a row.
    """
    result = np.full((starts.shape[0] - 1, count), NOBODY, np.int64)
    cdef int64_t[:, ::1] rows = result
    cdef Py_ssize_t i, k, e, place, other
    with nogil:
        for i in range(rows.shape[0]):
            for k in range(starts[i], starts[i + 1]):
                # One step of an insertion sort.
                e = members[k]
                for place in reversed(range(count)):
                    other = rows[i, place]
                    if not keys[e] > (-INFINITY if other == NOBODY else keys[other]):
                        break
                    if place + 1 < count:
                        rows[i, place + 1] = other
                    rows[i, place] = e
    return result
