"""SplitMix64, a counter-based generator: any draw can be computed without the ones before it."""

import numpy as np

from .compiled import inline

STEP = np.uint64(0x9E3779B97F4A7C15)


@inline
def scramble(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline
def uniform(counter: np.uint64) -> np.float64:
    """The draw at `counter`, in [0, 1)."""
    return np.int64(scramble(counter) >> np.uint64(11)) * 2.0**-53
