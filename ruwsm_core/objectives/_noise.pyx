"""The state of the approximate oracle of noise.py."""

cimport cython
from libc.stdint cimport uint64_t

from ruwsm_core.common.splitmix cimport uniform
from ruwsm_core.model.state cimport AffectedElements, State


cpdef double error_at(uint64_t signature) noexcept nogil:
    """Return u(S) in [−1, 1]. A set's signature is the XOR of its elements' tokens, which no order changes."""
    return 2.0 * uniform(signature) - 1.0 if signature else 0.0


@cython.final
cdef class NoisyState(State):
    """Another state, with δ·u(S) added to the value of each set."""

    cdef State inner
    cdef double delta
    cdef const uint64_t[::1] tokens
    cdef uint64_t signature

    def __init__(self, State inner not None, double delta, tokens):
        self.n = inner.n
        self.needs_gil = inner.needs_gil
        if inner.affected is not None:
            self.affected = AffectedElements(inner.n, everything=True)
        self.inner = inner
        self.delta = delta
        self.tokens = tokens

    cdef double gain(self, Py_ssize_t e) except? -1 nogil:
        cdef double change_in_error = error_at(self.signature ^ self.tokens[e]) - error_at(self.signature)
        return self.inner.gain(e) + self.delta * change_in_error

    cdef int add(self, Py_ssize_t e) except -1 nogil:
        self.signature ^= self.tokens[e]
        return self.inner.add(e)

    cdef int remove(self, Py_ssize_t e) except -1 nogil:
        self.signature ^= self.tokens[e]
        return self.inner.remove(e)
