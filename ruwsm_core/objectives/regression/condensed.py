"""A table, condensed to at most as many rows as it has columns. Every least-squares fit has the same R² on both."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import lapack

from ...common.arrays import EPSILON, Floats, Ints
from .coding import Coding
from .rows import Rows

_BLOCK_ROWS = 2048
_LEAST_WORK_FOR_PRODUCTS = 1e8
_MOST_INFLATION_FOR_PRODUCTS = 1e6


class Condensed(NamedTuple):
    matrix: Floats
    """The columns and then the target, centred and divided by their lengths. A constant column is all zeros."""
    starts: Ints
    """Element e has the columns from `starts[e]` up to `starts[e + 1]`."""
    slip: float
    """All that is computed is exact for a table this close to the true one."""
    product_slip: float
    """The same for the columns' inner products, if the matrix was made from those."""
    rows: Rows | None = None


def _blocks(coding: Coding, target: Floats, scales: Floats, centres: Floats) -> Iterator[Floats]:
    """Rows of an intercept, the columns and the target. They share one buffer, so a large table is never copied."""
    buffer = np.ones((min(len(target), max(_BLOCK_ROWS, len(scales) + 1)), len(scales) + 1))
    for first in range(0, len(target), len(buffer)):
        rows = slice(first, first + len(buffer))
        block = buffer[: len(target[rows])]
        np.multiply(coding.expanded(coding.values[rows]), scales[:-1], out=block[:, 1:-1])
        block[:, -1] = target[rows] * scales[-1]
        block[:, 1:] -= centres
        yield block


def _by_reflections(blocks: Iterator[Floats]) -> Floats:
    triangle: Any = np.linalg.qr(next(blocks), mode="r")
    for block in blocks:
        triangle = lapack.dtpqrt(0, min(32, len(triangle)), triangle, block, overwrite_a=True)[0]
    return np.asarray(triangle[1:, 1:])


def _by_products(blocks: Iterator[Floats]) -> Floats | None:
    """Several times faster, but it squares the effect of rounding. None if the columns are too close for that."""
    products: Any = sum(block.T @ block for block in blocks)
    products = products[1:, 1:] - np.outer(products[0, 1:], products[0, 1:]) / products[0, 0]
    varying = np.flatnonzero(products.diagonal()[:-1] > 0)
    if not len(varying):
        return None
    root, failed = lapack.dpotrf(products[np.ix_(varying, varying)])
    if failed:
        return None
    inverse = lapack.dtrtri(root)[0]
    if not np.square(inverse).sum(axis=1) @ products.diagonal()[varying] <= _MOST_INFLATION_FOR_PRODUCTS:
        return None
    triangle = np.zeros((len(varying) + 1, len(products)))
    triangle[:-1, varying], triangle[:-1, -1] = root, lapack.dtrtrs(root, products[varying, -1], trans=1)[0]
    triangle[-1, -1] = math.sqrt(max(products[-1, -1] - np.square(triangle[:, -1]).sum(), 0))
    return triangle


def condense(coding: Coding, target: Floats, magnitudes: Floats) -> Condensed:
    """`magnitudes` are the largest absolute values of the coding's values and the target."""
    n, p = len(target), len(coding.sources)
    magnitudes = magnitudes[np.append(coding.sources, -1)]
    # Powers of two keep squares in range and round nothing.
    scales = np.ldexp(1.0, -np.clip(np.frexp(magnitudes)[1], -1000, 1000))
    # Averaging differences keeps the digits that a large offset would swallow. The intercept takes what is left.
    centres = np.append(coding.expanded(coding.values[:1]), target[0]) * scales
    centres = centres + sum(block[:, 1:].sum(axis=0) for block in _blocks(coding, target, scales, centres)) / n
    slip = product_slip = EPSILON * (p + math.sqrt(n) + 8)
    is_long = n > 2 * p and n * p * p > _LEAST_WORK_FOR_PRODUCTS
    matrix = _by_products(_blocks(coding, target, scales, centres)) if is_long else None
    if matrix is None:
        matrix, product_slip = _by_reflections(_blocks(coding, target, scales, centres)), 0.0
    lengths = np.linalg.norm(matrix, axis=0)
    matrix = np.ascontiguousarray(matrix / np.where(lengths > 0, lengths, 1.0))
    return Condensed(matrix, coding.starts, slip, product_slip, Rows(coding, target, scales, centres, lengths))
