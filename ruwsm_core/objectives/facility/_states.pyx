"""The states of facility location.

A gain is a sum of the customers' savings, so a large ceiling leaves no rounding behind once it is beaten.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t

from ruwsm_core.common.vector cimport sum_positive_differences, vectorized_void
from ruwsm_core.model.slack cimport Slack
from ruwsm_core.model.state cimport AffectedElements, State
from ruwsm_core.objectives.facility._pairs cimport PairLists

import numpy as np

cdef enum:
    NOBODY = -1


cdef vectorized_void sum_savings(
    const double* paid, const double* amounts, Py_ssize_t size, double* total
) noexcept nogil:
    total[0] = sum_positive_differences(paid, amounts, size)


@cython.final
cdef class FacilityState(State):
    """Holds what each customer pays. A gain and an addition each read the candidate's list of pairs."""

    cdef PairLists pairs
    cdef double[::1] paid

    def __init__(self, pairs, ceilings):
        self.n = len(pairs.starts) - 1
        self.pairs = PairLists(pairs)
        self.paid = ceilings.copy()

    @property
    def payments(self):
        """What each customer pays."""
        return np.asarray(self.paid)

    cdef double gain(self, Py_ssize_t e) except? -1 nogil:
        cdef Py_ssize_t start = self.pairs.starts[e]
        cdef Py_ssize_t stop = self.pairs.starts[e + 1]
        cdef Py_ssize_t k
        cdef double total = 0.0
        if self.pairs.is_dense and start < stop:
            sum_savings(&self.paid[0], &self.pairs.amounts[start], stop - start, &total)
        else:
            for k in range(start, stop):
                total += max(self.paid[self.pairs.members[k]] - self.pairs.amounts[k], 0.0)
        return total

    cdef int add(self, Py_ssize_t e) except -1 nogil:
        self.pairs.serve(e, self.paid)
        return 0

    def add_by_thresholds(self, const int64_t[::1] candidates, Slack slack not None, double share):
        """Make a rough greedy choice, in passes that each add whatever comes within `share` of the best surplus.

        Return the cost of what was added.
        """
        cdef double spent = 0.0
        cdef double threshold = INFINITY
        cdef double surplus, highest
        cdef Py_ssize_t i, e
        with nogil:
            while threshold > 0.0:
                highest = 0.0
                for i in range(candidates.shape[0]):
                    e = candidates[i]
                    if not slack.fits(e):
                        continue
                    surplus = self.gain(e) - slack.costs[e]
                    if surplus >= threshold:
                        self.add(e)
                        slack.add(e)
                        spent += slack.costs[e]
                    else:
                        highest = max(highest, surplus)
                threshold = share * highest
        return spent


@cython.final
cdef class EditableFacilityState(State):
    """Keeps every gain current, from each customer's best and second-best offer among the chosen.

    This is the bookkeeping of the fast interchange heuristic (Whitaker 1983). `offers` lists each customer's
    candidates, the cheapest first, so an edit reads only as far as what the customer pays. The first `gains` are
    changed in place.
    """

    cdef PairLists pairs
    cdef PairLists offers
    cdef const double[::1] ceilings
    cdef double[::1] gains
    cdef uint8_t[::1] is_chosen
    # For each customer: who serves it and for what, and the same if that one were removed.
    cdef int64_t[::1] server
    cdef double[::1] paid
    cdef int64_t[::1] runner_up
    cdef double[::1] fallback

    def __init__(self, pairs, offers, ceilings, gains):
        self.n = len(gains)
        self.affected = AffectedElements(self.n, everything=False)
        self.pairs = PairLists(pairs)
        self.offers = PairLists(offers)
        self.ceilings = ceilings
        self.gains = gains
        self.is_chosen = np.zeros(self.n, np.bool_)
        self.server = np.full(len(ceilings), NOBODY, np.int64)
        self.paid = ceilings.copy()
        self.runner_up = np.full(len(ceilings), NOBODY, np.int64)
        self.fallback = ceilings.copy()

    cdef double gain(self, Py_ssize_t e) except? -1 nogil:
        return self.gains[e]

    cdef int add(self, Py_ssize_t e) except -1 nogil:
        cdef Py_ssize_t n_affected = 0
        cdef Py_ssize_t k, j
        cdef double amount
        self.is_chosen[e] = True
        k = self.find_offer_below_fallback(e, self.pairs.starts[e])
        while k < self.pairs.starts[e + 1]:
            j = self.pairs.member_at(e, k)
            amount = self.pairs.amounts[k]
            # The customer needs its server less than before.
            if self.server[j] != NOBODY:
                n_affected = self.affected.append(n_affected, self.server[j])
            if amount < self.paid[j]:
                self.shift_gains(j, amount, self.paid[j], -1.0)
                self.runner_up[j] = self.server[j]
                self.fallback[j] = self.paid[j]
                self.server[j] = e
                self.paid[j] = amount
            else:
                self.runner_up[j] = e
                self.fallback[j] = amount
            k = self.find_offer_below_fallback(e, k + 1)
        self.affected.finish(n_affected)
        return 0

    cdef int remove(self, Py_ssize_t e) except -1 nogil:
        cdef Py_ssize_t n_affected = 0
        cdef Py_ssize_t k, j, end, position
        self.is_chosen[e] = False
        k = self.find_customer_relying_on(e, self.pairs.starts[e])
        while k < self.pairs.starts[e + 1]:
            j = self.pairs.member_at(e, k)
            if self.server[j] == e:
                end = self.shift_gains(j, self.paid[j], self.fallback[j], 1.0)
                if n_affected < self.n:
                    for position in range(self.offers.starts[j], end):
                        n_affected = self.affected.append(n_affected, self.offers.members[position])
                self.server[j] = self.runner_up[j]
                self.paid[j] = self.fallback[j]
                self.find_runner_up(j, end)
            else:
                self.find_runner_up(j, self.offers.starts[j])
            k = self.find_customer_relying_on(e, k + 1)
        self.affected.finish(n_affected)
        return 0

    # An edit concerns few of an element's customers. Loops that write nothing skip the others most quickly.

    cdef inline Py_ssize_t find_offer_below_fallback(self, Py_ssize_t e, Py_ssize_t start) noexcept nogil:
        """Return the next position in e's list whose customer would rank it first or second, or the list's end."""
        cdef Py_ssize_t k
        for k in range(start, self.pairs.starts[e + 1]):
            if self.pairs.amounts[k] < self.fallback[self.pairs.member_at(e, k)]:
                return k
        return self.pairs.starts[e + 1]

    cdef inline Py_ssize_t find_customer_relying_on(self, Py_ssize_t e, Py_ssize_t start) noexcept nogil:
        """Return the next position in e's list whose customer ranks it first or second, or the list's end."""
        cdef Py_ssize_t k, j
        for k in range(start, self.pairs.starts[e + 1]):
            j = self.pairs.member_at(e, k)
            if self.server[j] == e or self.runner_up[j] == e:
                return k
        return self.pairs.starts[e + 1]

    cdef inline Py_ssize_t shift_gains(self, Py_ssize_t j, double low, double high, double sign) noexcept nogil:
        """Update the gains when what customer j pays rises from `low` to `high`, or with a `sign` of −1 falls.

        Return the position of its first offer that is not below `high`.
        """
        cdef Py_ssize_t k = self.offers.starts[j]
        cdef Py_ssize_t stop = self.offers.starts[j + 1]
        while k < stop and self.offers.amounts[k] < high:
            self.gains[self.offers.members[k]] += sign * (high - max(self.offers.amounts[k], low))
            k += 1
        return k

    cdef void find_runner_up(self, Py_ssize_t j, Py_ssize_t start) noexcept nogil:
        """Set customer j's second-best chosen offer, which does not lie before position `start`."""
        cdef Py_ssize_t server = self.server[j]
        cdef Py_ssize_t k, e
        self.runner_up[j] = NOBODY
        self.fallback[j] = self.ceilings[j]
        for k in range(start, self.offers.starts[j + 1]):
            e = self.offers.members[k]
            if self.is_chosen[e] and e != server:
                if self.offers.amounts[k] < self.ceilings[j]:
                    self.runner_up[j] = e
                    self.fallback[j] = self.offers.amounts[k]
                return
