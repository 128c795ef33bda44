cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t


@cython.final
cdef class AffectedElements:
    cdef int32_t[::1] elements
    cdef Py_ssize_t size
    cdef uint8_t[::1] is_listed

    cdef inline Py_ssize_t append(self, Py_ssize_t size, Py_ssize_t e) noexcept nogil:
        """List e after the first `size` elements, unless it is among them. Return the new size."""
        self.elements[size] = e
        size += 1 - self.is_listed[e]
        self.is_listed[e] = True
        return size

    cdef void finish(self, Py_ssize_t size) noexcept nogil


cdef class State:
    cdef readonly Py_ssize_t n
    cdef bint needs_gil
    cdef AffectedElements affected

    cdef double gain(self, Py_ssize_t e) except? -1 nogil
    cdef int add(self, Py_ssize_t e) except -1 nogil
    cdef int remove(self, Py_ssize_t e) except -1 nogil
    cdef int fill_gains(self, const int64_t* elements, Py_ssize_t count, double* out) except -1 nogil
