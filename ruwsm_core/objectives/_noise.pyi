import numpy as np
from numpy.typing import NDArray

from ..model.state import State

def error_at(signature: int) -> float: ...

class NoisyState(State):
    def __init__(self, inner: State, delta: float, tokens: NDArray[np.uint64]) -> None: ...
