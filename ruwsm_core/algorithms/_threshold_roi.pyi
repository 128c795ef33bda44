from ..common.arrays import Floats, Ints
from ..model.deadline import Deadline
from ._selection import Selection

def run_threshold_roi(
    chosen: Selection, candidates: Ints, first_densities: Floats, gamma: float, epsilon: float, deadline: Deadline
) -> None: ...
