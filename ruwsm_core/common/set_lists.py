"""Lists of ids packed end to end, like the rows of a sparse matrix in CSR format that has no values."""

from typing import NamedTuple

import numpy as np

from ._set_lists import count_members, scatter_list_ids
from .arrays import Ids, Ints


class SetLists(NamedTuple):
    """List `i` is `members[starts[i]:starts[i + 1]]`."""

    starts: Ints
    members: Ids


def starts_from_sizes(sizes: Ints) -> Ints:
    """Return where each list starts, and where the last one ends."""
    starts = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=starts[1:])
    return starts


def transpose(lists: SetLists, width: int) -> SetLists:
    """Return, for each of `width` members, the lists that hold it, in ascending order. This is a counting sort."""
    counts = np.zeros(width, np.int64)
    count_members(lists.members, counts)
    transposed = SetLists(starts_from_sizes(counts), np.empty_like(lists.members))
    scatter_list_ids(lists, transposed.starts.copy(), transposed.members)
    return transposed
