from ..common.arrays import Floats, Ints
from ..model.deadline import Deadline
from ._queue import PriorityQueue
from ._selection import Selection

def run_lazy_greedy(
    chosen: Selection, queue: PriorityQueue, gains: Floats, cost_factor: float, floor: float, deadline: Deadline
) -> None: ...
def run_eager_greedy(chosen: Selection, order: Ints, cost_factor: float, floor: float, deadline: Deadline) -> None: ...
