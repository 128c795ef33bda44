"""The columns of a design's table, as the exact numbers that the user gave.

A design depends on the differences between settings. For a factor far from zero, such as 100000.22 ± 1, those lie in
the last digits. So a file's decimals are recovered from the floats, and such a factor is centred before it is rounded.
"""

from typing import Any

import numpy as np

from ...common.arrays import Floats
from ...common.double_double import DoubleDouble
from ...data.from_python import Labelled

# A factor is far from zero if its size is this many times its range. Nearer ones lose too few digits to matter.
_FAR_FROM_ZERO = 20


def as_given(given: Labelled, values: Any) -> DoubleDouble:
    """Return the exact values of numbers from this table: decimals for a file, and the floats themselves otherwise."""
    if given.is_from_file:
        return DoubleDouble.from_decimals(values)
    return DoubleDouble.from_floats(values)


def offsets_of(values: Floats) -> Floats:
    """Return the middle of each column's range if the column is far from zero, and else 0."""
    lowest = values.min(axis=0)
    highest = values.max(axis=0)
    middle = lowest / 2 + highest / 2
    half_range = highest / 2 - lowest / 2
    is_far = (half_range > 0) & (np.abs(middle) / (2 * _FAR_FROM_ZERO) > half_range)
    return np.where(is_far, middle, 0.0)


def without_offsets(given: Labelled) -> Floats:
    """Return a copy of the values in which the columns far from zero are centred, with no loss of digits."""
    values = given.values.copy()
    offsets = offsets_of(values)
    for j in np.flatnonzero(offsets):
        centred = as_given(given, values[:, j]) - DoubleDouble.from_floats(offsets[j])
        values[:, j] = centred.high
    return values
