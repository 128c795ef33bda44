"""The state of a utility function f at a current set S. It is all that an algorithm knows of f."""

cimport cython
from libc.stdint cimport int64_t

import numpy as np


def check_elements(elements, Py_ssize_t n):
    """Return the elements as a contiguous array. Raise an IndexError unless all are from 0 to n − 1."""
    result = np.ascontiguousarray(elements, np.int64)
    cdef const int64_t[::1] checked = result
    cdef Py_ssize_t i
    for i in range(checked.shape[0]):
        if not 0 <= checked[i] < n:
            raise IndexError(f"{checked[i]} is not among the {n} elements")
    return result


@cython.final
cdef class AffectedElements:
    """The elements that the last edit of S may have given a reason to change sides. Local search looks only at those.

    After a removal, these are all outside S whose gain has changed. After an addition, they are all in S that may now
    be worth less. The list may hold more. A state either lists them anew in each edit, by `append` and then `finish`,
    or asks once for `everything`.
    """

    def __init__(self, Py_ssize_t n, *, bint everything):
        # `append` writes one place beyond the end.
        self.elements = np.arange(n + 1, dtype=np.int32)
        self.size = n if everything else 0
        self.is_listed = np.zeros(n, np.bool_)

    cdef void finish(self, Py_ssize_t size) noexcept nogil:
        """End an edit's list at this size."""
        cdef Py_ssize_t i
        self.size = size
        for i in range(size):
            self.is_listed[self.elements[i]] = False


cdef class State:
    """f at a current set S of the elements 0 … n − 1. S starts empty.

    A subclass sets `n`, and implements `gain` and `add`. A state for local search is *editable*: it also implements
    `remove` and sets `affected`. These methods run without the GIL and trust their arguments. Python code uses the
    `def` methods, which check them.
    """

    cdef double gain(self, Py_ssize_t e) except? -1 nogil:
        """Return f(S ∪ {e}) − f(S) for an element outside S. This is one oracle call."""
        with gil:
            raise NotImplementedError

    cdef int add(self, Py_ssize_t e) except -1 nogil:
        """Add an element that is outside S."""
        with gil:
            raise NotImplementedError

    cdef int remove(self, Py_ssize_t e) except -1 nogil:
        """Remove an element of S."""
        with gil:
            raise NotImplementedError("this state is not editable")

    cdef int fill_gains(self, const int64_t* elements, Py_ssize_t count, double* out) except -1 nogil:
        """Write the gains of `count` elements to `out`. A state whose gain is a mere look-up should override this."""
        cdef Py_ssize_t i
        for i in range(count):
            out[i] = self.gain(elements[i])
        return 0

    def compute_gains(self, elements):
        """Return the gain of each of these elements, which are outside S."""
        cdef const int64_t[::1] checked = check_elements(elements, self.n)
        result = np.empty(checked.shape[0])
        cdef double[::1] gains = result
        if checked.shape[0] == 0:
            return result
        if self.needs_gil:
            self.fill_gains(&checked[0], checked.shape[0], &gains[0])
        else:
            with nogil:
                self.fill_gains(&checked[0], checked.shape[0], &gains[0])
        return result

    def add_all(self, elements):
        """Add these elements, which are outside S, in their order."""
        cdef const int64_t[::1] checked = check_elements(elements, self.n)
        if self.needs_gil:
            add_each(self, checked)
        else:
            with nogil:
                add_each(self, checked)

    def remove_all(self, elements):
        """Remove these elements of S, in their order."""
        for e in check_elements(elements, self.n):
            self.remove(e)

    def compute_gains_and_losses(self, elements):
        """Add these elements in their order. Return what each gained, and what f would then lose without it alone."""
        cdef const int64_t[::1] checked = check_elements(elements, self.n)
        cdef double[::1] gains = np.empty(checked.shape[0])
        cdef double[::1] losses = np.empty(checked.shape[0])
        if self.needs_gil:
            fill_gains_and_losses(self, checked, gains, losses)
        else:
            with nogil:
                fill_gains_and_losses(self, checked, gains, losses)
        return np.asarray(gains), np.asarray(losses)

    def get_affected(self):
        """Return the elements that the last edit affected, or None if the state is not editable."""
        if self.affected is None:
            return None
        return np.array(self.affected.elements)[: self.affected.size]

    def prefetch(self, likely_elements):
        """Take note of a function that returns the elements whose gains are likely to be asked for next.

        Only a state that has worker processes makes use of it.
        """


cdef int add_each(State f, const int64_t[::1] elements) except -1 nogil:
    cdef Py_ssize_t i
    for i in range(elements.shape[0]):
        f.add(elements[i])
    return 0


cdef int fill_gains_and_losses(
    State f, const int64_t[::1] elements, double[::1] gains, double[::1] losses
) except -1 nogil:
    cdef Py_ssize_t i
    for i in range(elements.shape[0]):
        gains[i] = f.gain(elements[i])
        f.add(elements[i])
    for i in range(elements.shape[0]):
        f.remove(elements[i])
        losses[i] = f.gain(elements[i])
        f.add(elements[i])
    return 0


@cython.final
cdef class PythonState(State):
    """A state that is written in Python: any object with the methods `gain`, `add`, `remove` and `prefetch`.

    Its exceptions pass through the algorithm. Algorithms keep the GIL for it, since each call would otherwise have to
    wait for other threads to hand the GIL back.
    """

    cdef object source

    def __init__(self, source, Py_ssize_t n):
        self.n = n
        self.needs_gil = True
        self.affected = AffectedElements(n, everything=True)
        self.source = source

    cdef double gain(self, Py_ssize_t e) except? -1 nogil:
        with gil:
            return self.source.gain(e)

    cdef int add(self, Py_ssize_t e) except -1 nogil:
        with gil:
            self.source.add(e)
        return 0

    cdef int remove(self, Py_ssize_t e) except -1 nogil:
        with gil:
            self.source.remove(e)
        return 0

    def prefetch(self, likely_elements):
        self.source.prefetch(likely_elements)
