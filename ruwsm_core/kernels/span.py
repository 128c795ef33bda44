"""The positions of one packed list, for numba's kernels."""

from typing import Any

import numpy as np

from .compiled import inline


@inline
def span(lists: Any, i: int) -> range:
    return range(np.uint64(lists.starts[i]), np.uint64(lists.starts[i + 1]))
