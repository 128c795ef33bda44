"""Array type names, and the check that numbers from a caller pass before a kernel trusts them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from . import ceilings

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Ids = NDArray[np.uint32]
Flags = NDArray[np.bool_]


def as_floats(values: Any, what: str) -> Floats:
    try:
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be numbers: {error}") from None


def as_seed(seed: Any) -> int:
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed must be a whole number, 0 or more, not {seed!r}")
    return int(seed)


def as_amounts(values: Any, what: str, labels: Any) -> Floats:
    """One finite, non-negative number for each label, from a number, a sequence or a mapping by label."""
    if hasattr(values, "keys"):
        given = dict(values)
        if absent := [label for label in labels if label not in given]:
            raise InputError(f"{what} has no entry for {absent[0]!r} ({len(absent)} missing in all)")
        if len(given) > len(labels):
            raise InputError(f"{what} names {next(iter(given.keys() - set(labels)))!r}, which is no element")
        values = [given[label] for label in labels]
    amounts = as_floats(values, what)
    if amounts.ndim == 0:
        amounts = np.full(len(labels), amounts)
    if amounts.shape != (len(labels),):
        raise InputError(f"{what} must hold {len(labels)} numbers, but has shape {amounts.shape}")
    bad = np.flatnonzero(~((amounts >= 0) & (amounts <= ceilings.AMOUNT)))
    if len(bad):
        raise InputError(
            f"{what} must be from 0 to {ceilings.AMOUNT:g}, but is {amounts[bad[0]]} for {labels[bad[0]]!r}"
        )
    return amounts
