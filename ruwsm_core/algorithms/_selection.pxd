cimport cython
from libc.stdint cimport int64_t

from ruwsm_core.model.slack cimport Slack
from ruwsm_core.model.state cimport State


@cython.final
cdef class Selection:
    cdef readonly Py_ssize_t size
    cdef public int64_t calls
    cdef readonly State f
    cdef readonly Slack slack
    cdef const double[::1] costs
    cdef int64_t[::1] pick_buffer
    cdef double[::1] gain_buffer

    cdef inline bint fits(self, Py_ssize_t e) noexcept nogil:
        return self.slack.fits(e)

    cdef inline double gain(self, Py_ssize_t e) except? -1 nogil:
        """Return the gain of an element that is not chosen, and count the call."""
        self.calls += 1
        return self.f.gain(e)

    cdef inline int add(self, Py_ssize_t e, double gain) except -1 nogil:
        """Choose an element that fits and is not chosen yet, and note what it gained."""
        self.f.add(e)
        self.slack.add(e)
        self.pick_buffer[self.size] = e
        self.gain_buffer[self.size] = gain
        self.size += 1
        return 0
