cimport cython
from libc.stdint cimport int64_t, uint32_t


@cython.final
cdef class PairLists:
    cdef const int64_t[::1] starts
    # Empty for a dense table, whose every list has all members in order.
    cdef const uint32_t[::1] members
    cdef const double[::1] amounts
    cdef bint is_dense

    cdef inline Py_ssize_t member_at(self, Py_ssize_t i, Py_ssize_t k) noexcept nogil:
        """Return the member at position k, which lies in list i."""
        return k - self.starts[i] if self.is_dense else self.members[k]

    cdef void serve(self, Py_ssize_t e, double[::1] paid) noexcept nogil
