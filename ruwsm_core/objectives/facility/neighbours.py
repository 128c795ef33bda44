"""Each customer's nearest sites along a straight line, exactly, in any number of dimensions.

A k-d tree serves for few columns. For many, a float32 matrix product gives a lower bound on every distance, and only
the pairs that this cannot rule out are measured in float64. Rounding therefore costs time, and never a neighbour.
"""

import threading
from typing import Any, Protocol

import numpy as np

from ...common.arrays import Flags, Floats, Ids, Ints
from ._neighbours import find_nearest, measure_all, measure_pairs

_MOST_COLUMNS_FOR_A_TREE = 8
_FLOAT32 = np.finfo(np.float32)
_PRODUCTS_AT_A_TIME, _LEAST_ROWS_AT_A_TIME, _MOST_ROWS_AT_A_TIME = 2**25, 64, 2048


def all_lengths(sites: Floats, customers: Floats, out: Floats) -> Floats:
    """With a row for each site."""
    from scipy.spatial.distance import cdist

    if sites.shape[1] <= _MOST_COLUMNS_FOR_A_TREE:
        return cdist(sites, customers, out=out)
    measure_all(np.ascontiguousarray(sites), np.ascontiguousarray(customers), out)
    return out


class SiteIndex(Protocol):
    rows_at_a_time: int
    """How many customers to ask about at once."""

    def nearest(self, customers: Floats, count: int, reach: float = np.inf) -> tuple[Ids, Floats]:
        """A row of `count` sites and of their distances for each customer, the nearest first.

        Where fewer sites are closer than `reach`, the rest of the row has infinite distances.
        """

    def within(self, customers: Floats, reach: float) -> tuple[Ints, Ints, Floats]:
        """The site, the customer and the distance of each pair within `reach`."""

    def most_within(self, customers: Floats, reach: float) -> int:
        """At least the number of those pairs, and quickly."""


class _Tree(SiteIndex):
    rows_at_a_time = 4096

    def __init__(self, sites: Floats) -> None:
        from scipy.spatial import KDTree

        self._tree = KDTree(sites)

    def nearest(self, customers: Floats, count: int, reach: float = np.inf) -> tuple[Ids, Floats]:
        lengths, ids = self._tree.query(customers, count, distance_upper_bound=reach)
        return ids.reshape(-1, count).astype(np.uint32), lengths.reshape(-1, count)

    def within(self, customers: Floats, reach: float) -> tuple[Ints, Ints, Floats]:
        near = self._tree.sparse_distance_matrix(type(self._tree)(customers), reach, output_type="ndarray")
        return near["i"], near["j"], near["v"]

    def most_within(self, customers: Floats, reach: float) -> int:
        return int(self._tree.query_ball_point(customers, reach, return_length=True).sum())


class _Products(SiteIndex):
    """|x − y|² is |x|² + |y|² − 2·x·y, of which the last two terms are one dot product with a column more.

    With d columns and float32's unit roundoff u, that product is off by at most about (d + 1)·u·(|x|² + 2·|y|²) in any
    order of summation, and rounding its inputs adds 3u·(|x|² + |y|²). Both squares are shrunk by twice all this.
    """

    def __init__(self, sites: Floats) -> None:
        count, columns = sites.shape
        self.rows_at_a_time = int(np.clip(_PRODUCTS_AT_A_TIME // count, _LEAST_ROWS_AT_A_TIME, _MOST_ROWS_AT_A_TIME))
        # The error grows with the distance from the centre, which a few outliers must not drag away.
        self._centre = np.median(sites[:: 1 + count // 1000], axis=0)
        self._sites = np.ascontiguousarray(sites)
        self._shrinkage = 1 - (2 * columns + 8) * float(_FLOAT32.eps)
        self._underflow = 64 * (columns + 1) * float(_FLOAT32.tiny)
        self._factors, self._scratch = np.empty((count, columns + 1), np.float32), threading.local()
        for first in range(0, count, _MOST_ROWS_AT_A_TIME):
            rows = slice(first, first + _MOST_ROWS_AT_A_TIME)
            self._factors[rows, :-1], self._factors[rows, -1] = self._centred(sites[rows])

    def _centred(self, places: Floats) -> tuple[Floats, Floats]:
        centred = places - self._centre
        return centred, self._shrinkage * np.einsum("ij,ij->i", centred, centred)

    def _scores_and_offsets(self, customers: Floats) -> tuple[Any, Floats]:
        """No squared distance is below `scores[j, i] + offsets[j]`."""
        # Each thread keeps its block, since fresh memory can take as long to get as the product takes to fill it.
        if len(getattr(self._scratch, "block", ())) < len(customers):
            self._scratch.block = np.empty((len(customers), len(self._sites)), np.float32)
        centred, squares = self._centred(customers)
        factors = np.ones((len(customers), self._factors.shape[1]), np.float32)
        factors[:, :-1] = -2 * centred
        return np.matmul(factors, self._factors.T, out=self._scratch.block[: len(customers)]), squares - self._underflow

    def nearest(self, customers: Floats, count: int, reach: float = np.inf) -> tuple[Ids, Floats]:
        ids = np.full((len(customers), count), len(self._sites), np.uint32)
        squares = np.full(ids.shape, reach * reach)
        find_nearest(self._sites, np.ascontiguousarray(customers), *self._scores_and_offsets(customers), ids, squares)
        order = np.argsort(squares, axis=1)
        ids, squares = np.take_along_axis(ids, order, 1), np.take_along_axis(squares, order, 1)
        return ids, np.where(ids < len(self._sites), np.sqrt(squares), np.inf)

    def _may_be_within(self, customers: Floats, reach: float) -> Flags:
        scores, offsets = self._scores_and_offsets(customers)
        return scores <= (reach * reach - offsets)[:, None]

    def within(self, customers: Floats, reach: float) -> tuple[Ints, Ints, Floats]:
        j, i = np.divmod(np.flatnonzero(self._may_be_within(customers, reach)), len(self._sites))
        lengths = measure_pairs(self._sites, np.ascontiguousarray(customers), i, j)
        is_near = lengths <= reach
        return i[is_near], j[is_near], lengths[is_near]

    def most_within(self, customers: Floats, reach: float) -> int:
        return int(np.count_nonzero(self._may_be_within(customers, reach)))


def index_of(sites: Floats) -> SiteIndex:
    """All coordinates, the customers' too, must lie within ±1, so that no product overflows."""
    return _Tree(sites) if sites.shape[1] <= _MOST_COLUMNS_FOR_A_TREE else _Products(sites)
