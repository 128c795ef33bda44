"""Lists of ids packed end to end: list `i` is `members[starts[i]:starts[i + 1]]`."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ..common.arrays import Ids, Ints
from .compiled import inline, kernel


class SetLists(NamedTuple):
    starts: Ints
    members: Ids


class Packed(Protocol):
    @property
    def starts(self) -> Ints: ...


@inline
def span(lists: Packed, i: int) -> range:
    """The positions of list `i` in `members`, unsigned so that numba skips its test for negative indices."""
    return range(np.uint64(lists.starts[i]), np.uint64(lists.starts[i + 1]))


def starts_from_sizes(sizes: Ints) -> Ints:
    starts = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=starts[1:])
    return starts


@kernel
def count_members(members: Ids, lane_bits: int, counts: NDArray[np.integer]) -> None:
    for member in members:
        counts[np.uint32(member >> lane_bits)] += 1


@kernel
def file_by_member(lists: SetLists, lane_bits: int, first_id: int, cursors: Ints, out: Ids) -> None:
    """Write each list's id at the cursor of each of its members.

    With `lane_bits`, a list holds several interleaved ones, and a member's low bits say which it belongs to.
    """
    for i in range(len(lists.starts) - 1):
        for k in span(lists, i):
            member, lane = np.uint32(lists.members[k] >> lane_bits), lists.members[k] & ((1 << lane_bits) - 1)
            out[np.uint64(cursors[member])] = (first_id + i) << lane_bits | lane
            cursors[member] += 1


def transpose(lists: SetLists, width: int) -> SetLists:
    """For each of `width` members, the lists that hold it, in ascending order."""
    counts = np.zeros(width, np.int64)
    count_members(lists.members, 0, counts)
    transposed = SetLists(starts_from_sizes(counts), np.empty_like(lists.members))
    file_by_member(lists, 0, 0, transposed.starts.copy(), transposed.members)
    return transposed
