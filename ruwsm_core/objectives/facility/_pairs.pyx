"""Passes over the pairs of a candidate and a customer. `pairs` is a `Pairs` with a list for each candidate.

`offers` is one with a list for each customer, sorted from the cheapest candidate to the dearest.
"""

cimport cython
from libc.math cimport INFINITY, floor
from libc.stdint cimport int64_t, uint32_t

from ruwsm_core.common.vector cimport vectorized_void

import numpy as np


cdef vectorized_void lower_to(double* paid, const double* amounts, Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t j
    for j in range(size):
        paid[j] = min(paid[j], amounts[j])


@cython.final
cdef class PairLists:
    """A `Pairs`, for compiled code."""

    def __init__(self, pairs):
        self.starts = pairs.starts
        self.members = pairs.members
        self.amounts = pairs.amounts
        self.is_dense = len(pairs.members) < len(pairs.amounts)

    cdef void serve(self, Py_ssize_t e, double[::1] paid) noexcept nogil:
        """Lower what each customer pays to what it would pay at candidate e."""
        cdef Py_ssize_t start = self.starts[e]
        cdef Py_ssize_t stop = self.starts[e + 1]
        cdef Py_ssize_t k
        if self.is_dense and start < stop:
            lower_to(&paid[0], &self.amounts[start], stop - start)
        else:
            for k in range(start, stop):
                paid[self.members[k]] = min(paid[self.members[k]], self.amounts[k])


def compute_payments(pairs, const int64_t[:] selected, ceilings):
    """Return what each customer pays at the best of the selected candidates, and at most its ceiling."""
    cdef PairLists lists = PairLists(pairs)
    result = ceilings.copy()
    cdef double[::1] paid = result
    cdef Py_ssize_t i
    with nogil:
        for i in range(selected.shape[0]):
            lists.serve(selected[i], paid)
    return result


def lower_to_cheapest_service(pairs, const int64_t[:] elements, const double[:] costs, double[::1] paid):
    """Lower what each customer pays to the least that it would pay at one of these, with that one's whole cost."""
    cdef PairLists lists = PairLists(pairs)
    cdef Py_ssize_t i, e, j, k
    with nogil:
        for i in range(elements.shape[0]):
            e = elements[i]
            for k in range(lists.starts[e], lists.starts[e + 1]):
                j = lists.member_at(e, k)
                paid[j] = min(paid[j], costs[e] + lists.amounts[k])


def trace_picks(pairs, const int64_t[:] order, Py_ssize_t n_customers):
    """Add these candidates one after the other.

    Return each one's change in what the served customers pay. For each customer, also return the position of the first
    one that serves it, and how many do.
    """
    cdef PairLists lists = PairLists(pairs)
    result = np.zeros(order.shape[0]), np.full(n_customers, order.shape[0], np.int64), np.zeros(n_customers, np.int64)
    cdef double[::1] changes = result[0]
    cdef int64_t[::1] first_server = result[1]
    cdef int64_t[::1] n_servers = result[2]
    cdef double[::1] paid = np.zeros(n_customers)
    cdef Py_ssize_t i, e, j, k
    cdef double amount
    with nogil:
        for i in range(order.shape[0]):
            e = order[i]
            for k in range(lists.starts[e], lists.starts[e + 1]):
                amount = lists.amounts[k]
                if amount == INFINITY:
                    continue
                j = lists.member_at(e, k)
                if n_servers[j] == 0:
                    first_server[j] = i
                else:
                    amount = min(amount, paid[j])
                changes[i] += amount - paid[j]
                paid[j] = amount
                n_servers[j] += 1
    return result


def summarize_amounts(pairs, Py_ssize_t n_customers):
    """Return the fields of a `Survey`."""
    cdef PairLists lists = PairLists(pairs)
    arrays = np.zeros(n_customers, np.int64), np.zeros(n_customers), np.full(n_customers, np.inf)
    cdef int64_t[::1] counts = arrays[0]
    cdef double[::1] highest = arrays[1]
    cdef double[::1] lowest_positive = arrays[2]
    cdef bint is_whole = True
    cdef Py_ssize_t e, j, k
    cdef double amount
    with nogil:
        for e in range(lists.starts.shape[0] - 1):
            for k in range(lists.starts[e], lists.starts[e + 1]):
                amount = lists.amounts[k]
                if amount < INFINITY:
                    j = lists.member_at(e, k)
                    counts[j] += 1
                    highest[j] = max(highest[j], amount)
                    if amount > 0:
                        lowest_positive[j] = min(lowest_positive[j], amount)
                    if is_whole:
                        is_whole = amount == floor(amount)
    return (*arrays, is_whole)


def scatter_pairs(pairs, out):
    """Write the pairs that can serve into their transpose `out`, whose starts are set already."""
    cdef PairLists lists = PairLists(pairs)
    cdef int64_t[::1] cursors = out.starts.copy()
    cdef uint32_t[::1] members = out.members
    cdef double[::1] amounts = out.amounts
    cdef Py_ssize_t i, j, k
    with nogil:
        for i in range(lists.starts.shape[0] - 1):
            for k in range(lists.starts[i], lists.starts[i + 1]):
                if lists.amounts[k] < INFINITY:
                    j = lists.member_at(i, k)
                    members[cursors[j]] = i
                    amounts[cursors[j]] = lists.amounts[k]
                    cursors[j] += 1


def compute_earnings(offers, const double[::1] prices, Py_ssize_t n_candidates):
    """Return Σ_j max(0, price_j − amount_ij) for each candidate i, and how many pairs have a part in that."""
    cdef const int64_t[::1] starts = offers.starts
    cdef const uint32_t[::1] candidates = offers.members
    cdef const double[::1] amounts = offers.amounts
    result = np.zeros(n_candidates)
    cdef double[::1] earnings = result
    cdef Py_ssize_t n_pairs = 0
    cdef Py_ssize_t j, k
    cdef double price
    with nogil:
        for j in range(prices.shape[0]):
            price = prices[j]
            for k in range(starts[j], starts[j + 1]):
                if amounts[k] >= price:
                    break
                earnings[candidates[k]] += price - amounts[k]
                n_pairs += 1
    return result, n_pairs


def compute_subgradient(offers, const double[::1] prices, const double[::1] shares):
    """Return, for each customer, 1 less the shares of the candidates that are cheaper than its price."""
    cdef const int64_t[::1] starts = offers.starts
    cdef const uint32_t[::1] candidates = offers.members
    cdef const double[::1] amounts = offers.amounts
    result = np.empty(prices.shape[0])
    cdef double[::1] subgradient = result
    cdef Py_ssize_t j, k
    cdef double taken
    with nogil:
        for j in range(prices.shape[0]):
            taken = 0.0
            for k in range(starts[j], starts[j + 1]):
                if amounts[k] >= prices[j]:
                    break
                taken += shares[candidates[k]]
            subgradient[j] = 1.0 - taken
    return result
