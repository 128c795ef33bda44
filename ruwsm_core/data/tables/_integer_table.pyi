import numpy as np
from numpy.typing import NDArray

def parse_lines(text: NDArray[np.uint8], separator: int, columns: NDArray[np.int32], first_row: int) -> bool: ...
