cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint32_t


@cython.final
cdef class Slack:
    # What is left of the budget, and how many more elements `max_size` allows. Either may be infinite.
    cdef readonly double budget
    cdef readonly double size
    # How many members the groups lack in all.
    cdef readonly double total_deficit

    cdef const double[::1] costs
    cdef bint has_rules
    cdef bint admits_only_needed
    # The rules that count each element, as packed lists.
    cdef const int64_t[::1] rule_starts
    cdef const uint32_t[::1] rules
    # For each rule, how many more members it allows, and how many more it needs. The latter may be negative.
    cdef double[::1] rule_slacks
    cdef double[::1] rule_deficits

    cdef bint fits_rules(self, Py_ssize_t e) noexcept nogil
    cdef Py_ssize_t count_deficits_met(self, Py_ssize_t e) noexcept nogil
    cdef void update_rules(self, Py_ssize_t e, double change) noexcept nogil

    cdef inline bint fits(self, Py_ssize_t e) noexcept nogil:
        """Tell whether an element outside the set may join it."""
        if self.costs[e] > self.budget or self.size < 1.0:
            return False
        return not self.has_rules or self.fits_rules(e)

    cdef inline bint is_full(self) noexcept nogil:
        """Tell whether nothing fits, whatever it costs."""
        return self.size < 1.0 or (self.admits_only_needed and self.total_deficit < 1.0)

    cdef inline bint admits_any(self) noexcept nogil:
        """Tell whether any one element fits, whatever it costs."""
        return self.budget == INFINITY and not self.has_rules and not self.is_full()

    cdef inline void add(self, Py_ssize_t e) noexcept nogil:
        self.budget -= self.costs[e]
        self.size -= 1.0
        if self.has_rules:
            self.update_rules(e, 1.0)

    cdef inline void remove(self, Py_ssize_t e) noexcept nogil:
        self.budget += self.costs[e]
        self.size += 1.0
        if self.has_rules:
            self.update_rules(e, -1.0)
