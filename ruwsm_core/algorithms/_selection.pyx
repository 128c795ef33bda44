"""The growing set of an algorithm that only adds elements."""

cimport cython

import numpy as np


@cython.final
cdef class Selection:
    """Keeps f's state and the slack in step with the picks, and counts the oracle calls.

    Parameters
    ----------
    f : State
        At the included elements.
    slack : Slack
        What those leave of the limits.
    costs : array
        The costs by which the algorithm ranks the elements. The budget is charged the slack's own.
    """

    def __init__(self, State f not None, Slack slack not None, costs):
        if not f.n == len(costs) == slack.costs.shape[0]:
            raise ValueError("there must be one cost for each element")
        self.f = f
        self.slack = slack
        self.costs = np.ascontiguousarray(costs)
        self.pick_buffer = np.empty(f.n, np.int64)
        self.gain_buffer = np.empty(f.n)

    @property
    def picks(self):
        """The elements in the order of their choice."""
        return np.asarray(self.pick_buffer)[: self.size]

    @property
    def gains(self):
        """What each of them gained."""
        return np.asarray(self.gain_buffer)[: self.size]
