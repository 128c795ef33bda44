"""The state of a regression, with the gain of every single column kept current."""

from typing import NamedTuple

import numpy as np

from ...common.arrays import EPSILON, Flags, Floats, Ints
from ...instances.affected import Affected
from ...kernels.compiled import helper, inline
from .condensed import Condensed
from .fits import MOST_INFLATION, block_gain, reflect, rotate, scratch_for_blocks, squared_coefficients

RANK, TRIED, IDLE = range(3)
_MOST_INFLATION_FOR_BLOCKS = 1e10


class FitState(NamedTuple):
    """The table, turned so that its first rows span the chosen columns and the others hold what those leave over.

    A number's gain is a look-up, and an addition a pass over the table. A removal turns only the first rows.
    Local search mostly puts the column straight back, which then takes no work.
    """

    matrix: Floats
    starts: Ints
    basis: Ints
    """The chosen columns that are independent, in the order in which they form a triangle."""
    is_idle: Flags
    """Chosen, but dependent on the basis."""
    counts: Ints
    """The size of the basis; the column just removed, whose row is in neither sum below, or −1; how many are idle."""
    squares: Floats
    """The squared length of what is left of each column."""
    overlaps: Floats
    """Its inner product with what is left of the target."""
    inflation: Floats
    """At least the sum of the basis's variance inflation factors."""
    scratch: Floats
    block_scratch: Floats
    affected: Affected

    @classmethod
    def empty(cls, table: Condensed) -> "FitState":
        matrix, n = table.matrix, table.starts[-1]
        return cls(
            matrix=matrix.copy(),
            starts=table.starts,
            basis=np.empty(n, np.int64),
            is_idle=np.zeros(n, np.bool_),
            counts=np.array([0, -1, 0]),
            squares=np.einsum("ij,ij->j", matrix, matrix),
            overlaps=np.einsum("ij,i->j", matrix, matrix[:, -1]),
            inflation=np.zeros(1),
            scratch=np.empty(n + 1),
            block_scratch=scratch_for_blocks(table.starts, len(matrix)),
            affected=Affected.everything(len(table.starts) - 1),
        )

    def gain(self, element: int) -> float:
        e, end = self.starts[element], self.starts[element + 1]
        if end != e + 1:
            least = (1.0 + min(self.inflation[0], _MOST_INFLATION_FOR_BLOCKS)) / MOST_INFLATION
            gain = block_gain(self.matrix[self.counts[RANK] :], e, end, self.starts[-1], least, self.block_scratch)
            return gain if gain > EPSILON else 0.0
        square, overlap = self.squares[e], self.overlaps[e]
        if self.counts[TRIED] >= 0:
            entry = self.matrix[self.counts[RANK], e]
            square, overlap = square + entry * entry, overlap + entry * self.matrix[self.counts[RANK], -1]
        if square * MOST_INFLATION < 1.0 + self.inflation[0] and _inflation_by(self, e, square) > MOST_INFLATION:
            return 0.0
        # Less than the last bit of an R² is noise, for which no free column should be chosen.
        return overlap * overlap / square if overlap * overlap > EPSILON * square else 0.0

    def add(self, element: int) -> None:
        for e in range(self.starts[element], self.starts[element + 1]):
            if self.counts[TRIED] == e:
                self.counts[RANK] += 1
                self.counts[TRIED] = -1
            else:
                _enter(self, e)

    def remove(self, element: int) -> None:
        for e in range(self.starts[element + 1] - 1, self.starts[element] - 1, -1):
            _leave(self, e)


@helper
def _inflation_by(f: FitState, e: int, square: float) -> float:
    if square * MOST_INFLATION < 1.0:
        return np.inf
    return (1.0 + squared_coefficients(f.matrix, f.basis[: f.counts[RANK]], e, f.scratch)) / square


@inline
def _count_row(f: FitState, i: int) -> None:
    row, of_target = f.matrix[i], f.matrix[i, -1]
    for j in range(len(row)):
        f.squares[j] += row[j] * row[j]
        f.overlaps[j] += row[j] * of_target


@helper
def _settle_removal(f: FitState) -> None:
    if f.counts[TRIED] >= 0:
        _count_row(f, f.counts[RANK])
        f.counts[TRIED] = -1


@helper
def _enter(f: FitState, e: int) -> None:
    _settle_removal(f)
    rank, further = f.counts[RANK], _inflation_by(f, e, f.squares[e])
    is_idle = further > MOST_INFLATION
    f.counts[IDLE] += int(is_idle) - int(f.is_idle[e])
    f.is_idle[e] = is_idle
    if is_idle:
        return
    reflect(f.matrix, rank, e, f.scratch)
    f.basis[rank], f.counts[RANK] = e, rank + 1
    f.inflation[0] += further
    # Summed afresh, since subtracting the new row would cancel for columns that are close to the basis.
    for j in range(len(f.squares)):
        f.squares[j] = f.overlaps[j] = 0.0
    for i in range(rank + 1, len(f.matrix)):
        _count_row(f, i)


@helper
def _leave(f: FitState, e: int) -> None:
    if f.is_idle[e]:
        f.is_idle[e] = False
        f.counts[IDLE] -= 1
        return
    _settle_removal(f)
    f.counts[RANK] -= 1
    for i in range(f.counts[RANK]):
        if f.basis[i] == e:
            f.basis[i], f.basis[i + 1] = f.basis[i + 1], e
            rotate(f.matrix[i], f.matrix[i + 1], f.basis[i])
    f.counts[TRIED] = e
    for other in range(len(f.is_idle) if f.counts[IDLE] else 0):
        if f.is_idle[other]:
            _enter(f, other)
