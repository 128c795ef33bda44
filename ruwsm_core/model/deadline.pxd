cimport cython

cdef extern from *:
    # The C compiler must read it anew each time, since another thread writes it.
    ctypedef bint shared_flag "volatile int"

cdef enum:
    # Reading the clock takes longer than the quickest steps, so it is done in one of so many.
    STEPS_BETWEEN_CLOCK_READS = 32


@cython.final
cdef class Deadline:
    cdef shared_flag is_expired
    # Whether some work was skipped for lack of time.
    cdef public bint timed_out
    cdef unsigned int steps
    cdef double next_signal_check

    cdef int check_for_ctrl_c(self) except -1 nogil

    cdef inline bint has_passed(self) except -1 nogil:
        """Tell whether the time is up. Ask only where there is work left to skip, since this sets `timed_out`."""
        self.steps += 1
        if self.steps % STEPS_BETWEEN_CLOCK_READS == 0:
            self.check_for_ctrl_c()
        if self.is_expired:
            self.timed_out = True
            return True
        return False
