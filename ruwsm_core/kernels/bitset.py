"""One bit for each item, so that ten million of them stay in the processor's cache."""

import numpy as np

from ..common.arrays import Ids
from .compiled import inline


def full_bitset(size: int) -> Ids:
    return np.full(size // 32 + 1, 2**32 - 1, np.uint32)


@inline
def bit(bits: Ids, item: np.uint32) -> int:
    return int(np.int64(bits[item >> np.uint32(5)] >> (item & np.uint32(31))) & 1)


@inline
def clear_bit(bits: Ids, item: np.uint32) -> None:
    bits[item >> np.uint32(5)] &= ~(np.uint32(1) << (item & np.uint32(31)))
