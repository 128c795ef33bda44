from ..common.arrays import Flags, Ints
from ..model.deadline import Deadline
from ._selection import Selection

def run_distorted_greedy(
    chosen: Selection, is_candidate: Flags, samples: Ints, k: int, gamma: float, deadline: Deadline
) -> None: ...
