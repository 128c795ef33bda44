import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Floats, Ids, Ints

def find_nearest(
    sites: Floats, customers: Floats, scores: NDArray[np.float32], offsets: Floats, ids: Ids, squares: Floats
) -> None: ...
def measure_pairs(sites: Floats, customers: Floats, site_ids: Ints, customer_ids: Ints) -> Floats: ...
def measure_all(sites: Floats, customers: Floats, distances: Floats) -> None: ...
