import numpy as np
from numpy.typing import NDArray

from ..common.arrays import Flags

def mark_present(labels: NDArray[np.int32], span: int) -> Flags: ...
def look_up(table: NDArray[np.int32], labels: NDArray[np.int32]) -> NDArray[np.int32]: ...
