from ..common.arrays import Ints
from ..model.deadline import Deadline
from ._queue import PriorityQueue
from ._selection import Selection

def run_up(chosen: Selection, queue: PriorityQueue, gamma: float, epsilon: float, deadline: Deadline) -> None: ...
def add_those_that_pass(
    chosen: Selection, listed: Ints, first_gain: float, gamma: float, threshold: float, deadline: Deadline
) -> None: ...
