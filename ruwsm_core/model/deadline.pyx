"""How a compiled loop learns that its time is up, or that the user has pressed Ctrl-C."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.time cimport monotonic

from ..common.interruption import interrupted

# A check needs the GIL, for which it may have to wait 5 ms.
cdef const double SECONDS_BETWEEN_SIGNAL_CHECKS = 0.2


@cython.final
cdef class Deadline:
    """A flag that a timer thread sets, and that a loop reads in each step by `has_passed`."""

    def __init__(self):
        self.next_signal_check = monotonic() + SECONDS_BETWEEN_SIGNAL_CHECKS

    def expire(self):
        """End the time. Any thread may call this."""
        self.is_expired = True

    cdef int check_for_ctrl_c(self) except -1 nogil:
        """After Ctrl-C, raise KeyboardInterrupt on the main thread. On the command's worker threads, end the time."""
        if monotonic() < self.next_signal_check:
            return 0
        with gil:
            PyErr_CheckSignals()
            if interrupted.is_set():
                self.is_expired = True
        self.next_signal_check = monotonic() + SECONDS_BETWEEN_SIGNAL_CHECKS
        return 0
