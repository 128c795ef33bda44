from ..common.arrays import Floats

THRESHOLD_TOLERANCE: float

def compute_scores(gains: Floats, costs: Floats, cost_factor: float) -> Floats: ...
