"""Solve the linear relaxation of coverage by a preconditioned primal-dual method (Pock and Chambolle 2011).

The primal variables are the elements' shares, in [0, 1]. The dual variables are the items' prices, between 0 and their
weights. The limits are linear constraints on the shares, each with a Lagrange multiplier. Any prices and multipliers
give an upper bound, so the method may stop at any step. A step takes time linear in the size of the instance.
"""

cimport cython
from libc.math cimport INFINITY, NAN, fabs
from libc.stdint cimport int64_t, uint32_t

from ruwsm_core.common.vector cimport vectorized_void

import numpy as np

cdef enum:
    MAX_NEWTON_STEPS = 60
    # A rule that does not bind seldom starts to, so its multiplier is looked at only in one of so many steps.
    STEPS_BETWEEN_CHECKS = 4

# A constraint counts as met within this share of its capacity. This affects how tight the bound is, not its validity.
cdef const double CAPACITY_TOLERANCE = 1e-7

# The range of a share. GCC would clip to constants by branches that cannot be predicted, so these are variables.
cdef double lowest_share = 0.0
cdef double highest_share = 1.0


cdef struct Term:
    # One element's part in a constraint. Before clipping, its share is `share - multiplier * fall`.
    double share
    double fall
    double usage


cdef inline double clip(double value, double highest) noexcept nogil:
    return min(max(value, 0.0), highest)


@cython.final
cdef class PrimalDual:
    """The iterates of the method. It changes the arrays `shares`, `prices` and `coverage` that it is given.

    Parameters
    ----------
    covers : SetLists
        The items of each element.
    weights : array
        The weight of each item.
    offsets : array
        What each element earns apart from those items, less its cost.
    constraints : CSR array
        With `capacities`, the limits: `constraints @ shares <= capacities`. The size and the budget come last.
    share_steps, price_steps : array
        The diagonal preconditioners.
    shares, prices, coverage : array
        The starting point. An item's coverage is the sum of the shares of the elements that cover it.
    """

    # The relaxation's value at the latest shares, and the least bound so far. Its optimum lies between them.
    cdef readonly double value
    cdef readonly double bound

    cdef const int64_t[::1] starts
    cdef const uint32_t[::1] items
    cdef const double[::1] weights
    cdef const double[::1] offsets
    cdef const int64_t[::1] constraint_starts
    cdef const int64_t[::1] constraint_elements
    cdef const double[::1] usages
    cdef const double[::1] capacities
    cdef const double[::1] share_steps
    cdef const double[::1] price_steps

    cdef double[::1] shares
    cdef double[::1] prices
    cdef double[::1] coverage
    cdef double[::1] multipliers
    # What each element pays at these multipliers.
    cdef double[::1] charges
    cdef double[::1] best_prices
    cdef double[::1] best_multipliers
    cdef Py_ssize_t steps_done

    # Within a step: each element's earnings less its cost, its next share before clipping, and each item's change in
    # coverage.
    cdef double[::1] surpluses
    cdef double[::1] targets
    cdef double[::1] changes
    cdef Term[::1] terms

    def __init__(
        self, *, covers, weights, offsets, constraints, capacities, share_steps, price_steps, shares, prices, coverage
    ):
        self.starts = covers.starts
        self.items = covers.members
        self.weights = weights
        self.offsets = offsets
        self.constraint_starts = constraints.indptr.astype(np.int64)
        self.constraint_elements = constraints.indices.astype(np.int64)
        self.usages = constraints.data
        self.capacities = capacities
        self.share_steps = share_steps
        self.price_steps = price_steps

        self.shares = shares
        self.prices = prices
        self.coverage = coverage
        self.multipliers = np.zeros(len(capacities))
        self.charges = np.zeros(len(shares))
        self.best_prices = prices.copy()
        self.best_multipliers = np.zeros(len(capacities))
        self.value = -INFINITY
        self.bound = INFINITY

        self.surpluses = np.empty(len(shares))
        self.targets = np.empty(len(shares))
        self.changes = np.zeros(len(weights))
        self.terms = np.empty(len(shares), [("share", float), ("fall", float), ("usage", float)])

    def get_solution(self):
        """Return the latest shares, and the prices and multipliers of the least bound."""
        return np.asarray(self.shares), np.asarray(self.best_prices), np.asarray(self.best_multipliers)

    def advance(self, Py_ssize_t steps):
        """Take this many steps."""
        cdef Py_ssize_t last = self.steps_done + steps
        with nogil:
            while self.steps_done < last:
                self.step()
                self.steps_done += 1

    cdef void step(self) noexcept nogil:
        cdef Py_ssize_t n_constraints = self.capacities.shape[0]
        cdef bint checks_all = self.steps_done % STEPS_BETWEEN_CHECKS == 0
        cdef double bound = 0.0
        cdef Py_ssize_t c, e, j

        # Move the shares along the gradient, and project them onto one constraint after the other.
        self.move_targets()
        for c in range(n_constraints):
            if self.multipliers[c] != 0.0 or checks_all or c >= n_constraints - 2:
                self.project(c)
            bound += self.multipliers[c] * self.capacities[c]
        clip_targets(self)
        self.accept_targets()

        # The present prices and multipliers give a bound.
        for e in range(self.shares.shape[0]):
            bound += self.surpluses[e]
        for j in range(self.weights.shape[0]):
            bound += self.weights[j] - self.prices[j]
        if bound < self.bound:
            self.bound = bound
            for c in range(n_constraints):
                self.best_multipliers[c] = self.multipliers[c]
            for j in range(self.weights.shape[0]):
                self.best_prices[j] = self.prices[j]

        move_prices(self)
        cdef double value = self.value
        for j in range(self.weights.shape[0]):
            value += self.weights[j] * min(self.coverage[j], 1.0)
        self.value = value

    cdef void move_targets(self) noexcept nogil:
        cdef Py_ssize_t e, k
        cdef double surplus
        for e in range(self.shares.shape[0]):
            surplus = self.offsets[e]
            for k in range(self.starts[e], self.starts[e + 1]):
                surplus += self.prices[self.items[k]]
            self.surpluses[e] = surplus
            self.targets[e] = self.shares[e] + self.share_steps[e] * (surplus - self.charges[e])

    cdef void accept_targets(self) noexcept nogil:
        """Make the targets the new shares, and note how that changes each item's coverage."""
        cdef Py_ssize_t e, k
        cdef double share, change
        cdef double value = 0.0
        for e in range(self.shares.shape[0]):
            share = self.targets[e]
            if share != self.shares[e]:
                change = share - self.shares[e]
                for k in range(self.starts[e], self.starts[e + 1]):
                    self.changes[self.items[k]] += change
                self.shares[e] = share
            value += share * self.offsets[e]
        self.value = value

    cdef void project(self, Py_ssize_t c) noexcept nogil:
        """Set constraint c's multiplier to the least one at which the clipped targets meet it."""
        cdef double before = self.multipliers[c]
        cdef Py_ssize_t count = 0
        cdef Py_ssize_t k, e
        cdef Term term
        cdef double change

        # Gather the terms side by side, without those whose share is 0 at any multiplier.
        for k in range(self.constraint_starts[c], self.constraint_starts[c + 1]):
            e = self.constraint_elements[k]
            term.usage = self.usages[k]
            term.fall = self.share_steps[e] * term.usage
            term.share = self.targets[e] + before * term.fall
            self.terms[count] = term
            count += (term.share > 0.0) | (term.usage < 0.0)

        self.multipliers[c] = self.find_multiplier(count, self.capacities[c], before)
        if self.multipliers[c] != before:
            for k in range(self.constraint_starts[c], self.constraint_starts[c + 1]):
                e = self.constraint_elements[k]
                change = (self.multipliers[c] - before) * self.usages[k]
                self.charges[e] += change
                self.targets[e] -= self.share_steps[e] * change

    cdef double find_multiplier(self, Py_ssize_t count, double capacity, double multiplier) noexcept nogil:
        """Return the least multiplier at which the first `count` terms fit the capacity.

        Their usage is a falling, piecewise linear function of it. This is Newton's method, safeguarded by bisection.
        """
        # The answer lies above `low`, which is negative as long as 0 may be the answer.
        cdef double low = -1.0
        cdef double high = INFINITY
        cdef double used, slope, steepest_slope, share, guess
        cdef Py_ssize_t _step, i
        cdef Term term
        for _step in range(MAX_NEWTON_STEPS):
            used = 0.0
            slope = 0.0
            # The slope if every term that can still lower the usage did so.
            steepest_slope = 0.0
            for i in range(count):
                term = self.terms[i]
                share = term.share - multiplier * term.fall
                used += term.usage * min(max(share, lowest_share), highest_share)
                slope += term.usage * term.fall * ((share > 0.0) & (share < 1.0))
                steepest_slope += term.usage * term.fall * (share > 0.0 if term.usage > 0.0 else share < 1.0)

            if fabs(used - capacity) <= CAPACITY_TOLERANCE * fabs(capacity):
                break
            if used > capacity:
                if steepest_slope == 0.0:
                    break
                low = multiplier
            else:
                if multiplier == 0.0:
                    break
                high = multiplier

            guess = max(multiplier + (used - capacity) / slope, 0.0) if slope > 0.0 else NAN
            if not low < guess < high:
                if high < INFINITY:
                    guess = max((low + high) / 2, 0.0)
                else:
                    guess = 2 * multiplier + (used - capacity) / steepest_slope
            multiplier = 0.0 if low < 0.0 and slope == 0.0 else guess
        return multiplier


cdef vectorized_void clip_targets(PrimalDual method) noexcept nogil:
    """Clip the targets to [0, 1], and replace each surplus by what its charge leaves of it."""
    cdef Py_ssize_t e
    for e in range(method.targets.shape[0]):
        method.targets[e] = clip(method.targets[e], 1.0)
    for e in range(method.targets.shape[0]):
        method.surpluses[e] = max(method.surpluses[e] - method.charges[e], 0.0)


cdef vectorized_void move_prices(PrimalDual method) noexcept nogil:
    """Raise the price of an item that is covered less than once, and lower that of the others."""
    cdef Py_ssize_t j
    cdef double shortfall
    for j in range(method.weights.shape[0]):
        method.coverage[j] += method.changes[j]
    for j in range(method.weights.shape[0]):
        # The method's extrapolation: the last change counts twice.
        shortfall = 1.0 - method.coverage[j] - method.changes[j]
        method.prices[j] = clip(method.prices[j] + method.price_steps[j] * shortfall, method.weights[j])
    for j in range(method.weights.shape[0]):
        method.changes[j] = 0.0
