"""The states of a coverage function. They give the same gains, and differ in what is quick."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Floats, Ids, Ints
from ...common.set_lists import SetLists
from ...instances.affected import Affected, close_list, note
from ...instances.protocol import gain
from ...kernels.bitset import bit, clear_bit
from ...kernels.span import span


class EqualWeightsState(NamedTuple):
    covers: SetLists
    unit: float
    is_open: Ids

    def gain(self, e: int) -> float:
        count = 0
        for k in span(self.covers, e):
            count += bit(self.is_open, self.covers.members[k])
        return count * self.unit

    def add(self, e: int) -> None:
        for k in span(self.covers, e):
            clear_bit(self.is_open, self.covers.members[k])


class ShrinkingState(NamedTuple):
    """Equal weights and long lists: a gain keeps the items it found open, and the next one reads only those."""

    covers: SetLists
    unit: float
    is_open: NDArray[np.uint8]
    kept: Ids
    kept_ends: Ints
    """−1 until an element's first gain."""

    def gain(self, e: int) -> float:
        first, is_first_time = self.covers.starts[e], self.kept_ends[e] < 0
        source = self.covers.members if is_first_time else self.kept
        end = np.uint64(first)
        for k in range(end, np.uint64(self.covers.starts[e + 1] if is_first_time else self.kept_ends[e])):
            self.kept[end] = item = source[k]
            end += np.uint64(self.is_open[item])
        self.kept_ends[e] = end
        return (self.kept_ends[e] - first) * self.unit

    def add(self, e: int) -> None:
        if self.kept_ends[e] < 0:
            gain(self, e)
        for k in range(np.uint64(self.covers.starts[e]), np.uint64(self.kept_ends[e])):
            self.is_open[self.kept[k]] = 0


class WeightedState(NamedTuple):
    covers: SetLists
    open_weights: Floats

    def gain(self, e: int) -> float:
        total = 0.0
        for k in span(self.covers, e):
            total += self.open_weights[self.covers.members[k]]
        return total

    def add(self, e: int) -> None:
        for k in span(self.covers, e):
            self.open_weights[self.covers.members[k]] = 0.0


class TrackedState(NamedTuple):
    """Keeps every gain current, in units of `unit`, so that equal weights add up exactly."""

    covers: SetLists
    covered_by: SetLists
    unit: float
    weights: Floats
    gains: Floats
    times_covered: NDArray[np.int32]
    owners: Ids
    """For each item, the XOR of the chosen elements that cover it. Where there is one, that names it."""
    affected: Affected

    def gain(self, e: int) -> float:
        return self.gains[e] * self.unit

    def add(self, e: int) -> None:
        count = 0
        for k in span(self.covers, e):
            item = self.covers.members[k]
            self.times_covered[item] += 1
            if self.times_covered[item] == 1:
                weight = self.weights[item]
                for position in span(self.covered_by, item):
                    self.gains[self.covered_by.members[position]] -= weight
            elif self.times_covered[item] == 2:
                count = note(self.affected, self.owners[item], count)
            self.owners[item] ^= np.uint32(e)
        close_list(self.affected, count)

    def remove(self, e: int) -> None:
        count = 0
        for k in span(self.covers, e):
            item = self.covers.members[k]
            self.times_covered[item] -= 1
            self.owners[item] ^= np.uint32(e)
            if self.times_covered[item] == 0:
                weight = self.weights[item]
                for position in span(self.covered_by, item):
                    other = self.covered_by.members[position]
                    self.gains[other] += weight
                    count = note(self.affected, other, count)
        close_list(self.affected, count)
