"""The slack that a set leaves under the limits, and the members that its groups still lack."""

cimport cython
from libc.stdint cimport int64_t

import numpy as np

from .state import check_elements


@cython.final
cdef class Slack:
    """What a set leaves of the budget, the size and the rules. Like a `State`, it changes as the set does.

    Parameters
    ----------
    costs : array
        The cost of every element.
    budget, size : float
        What the set leaves of the budget and of `max_size`.
    rules_of : SetLists
        The rules that count each element.
    rule_slacks, rule_deficits : array
        For each rule, its most less the set's members, and its least less those. Both are changed in place.
    """

    def __init__(self, costs, double budget, double size, rules_of, rule_slacks, rule_deficits):
        self.costs = np.ascontiguousarray(costs)
        self.budget = budget
        self.size = size
        self.rule_slacks = rule_slacks
        self.rule_deficits = rule_deficits
        self.has_rules = len(rule_slacks) > 0
        if self.has_rules:
            self.rule_starts = rules_of.starts
            self.rules = rules_of.members
            self.total_deficit = self.deficits.sum()

    @property
    def vacancies(self):
        """For each rule, how many more members it allows."""
        return np.asarray(self.rule_slacks)

    @property
    def deficits(self):
        """For each rule, how many more members it needs."""
        return np.maximum(self.rule_deficits, 0.0)

    def admit_only_needed(self):
        """From now on, let an element fit only if one of its groups lacks a member."""
        self.admits_only_needed = True

    def can_add(self, Py_ssize_t e):
        """Tell whether an element outside the set may join it."""
        if not 0 <= e < self.costs.shape[0]:
            raise IndexError(f"{e} is not among the {self.costs.shape[0]} elements")
        return self.fits(e)

    def add_all(self, elements):
        """Add these elements, whether they fit or not."""
        for e in check_elements(elements, self.costs.shape[0]):
            self.add(e)

    def add_those_that_fit(self, elements):
        """Go through the elements in their order, and add each that still fits. Return those."""
        result = check_elements(elements, self.costs.shape[0]).copy()
        cdef int64_t[::1] listed = result
        cdef Py_ssize_t n_added = 0
        cdef Py_ssize_t i
        with nogil:
            for i in range(listed.shape[0]):
                if self.fits(listed[i]):
                    self.add(listed[i])
                    listed[n_added] = listed[i]
                    n_added += 1
        return result[:n_added]

    cdef bint fits_rules(self, Py_ssize_t e) noexcept nogil:
        cdef bint is_admitted = not self.admits_only_needed
        cdef Py_ssize_t k
        for k in range(self.rule_starts[e], self.rule_starts[e + 1]):
            if self.rule_slacks[self.rules[k]] < 1.0:
                return False
            is_admitted |= self.rule_deficits[self.rules[k]] > 0.0
        return is_admitted

    cdef Py_ssize_t count_deficits_met(self, Py_ssize_t e) noexcept nogil:
        """Count the groups of e that lack a member."""
        cdef Py_ssize_t count = 0
        cdef Py_ssize_t k
        for k in range(self.rule_starts[e], self.rule_starts[e + 1]):
            count += self.rule_deficits[self.rules[k]] > 0.0
        return count

    cdef void update_rules(self, Py_ssize_t e, double change) noexcept nogil:
        """Count `change` more members in each group of e."""
        cdef Py_ssize_t k, rule
        cdef double deficit
        for k in range(self.rule_starts[e], self.rule_starts[e + 1]):
            rule = self.rules[k]
            deficit = self.rule_deficits[rule]
            self.rule_slacks[rule] -= change
            self.rule_deficits[rule] = deficit - change
            self.total_deficit += max(deficit - change, 0.0) - max(deficit, 0.0)
