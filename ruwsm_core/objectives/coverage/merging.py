"""Items that the same elements cover become one. In a large sample of RR sets, most small sets repeat."""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.set_lists import SetLists
from ...kernels.compiled import kernel
from ...kernels.span import span
from .reduction import Core, times_covered


class Merged(NamedTuple):
    covers: SetLists
    weights: Floats
    groups: Ints
    """The new number of each of the core's items."""


@kernel
def _fingerprints(covers: SetLists, tokens: Ints, items: int) -> Ints:
    sums = np.zeros(items, np.int64)
    for e in range(len(tokens)):
        for k in span(covers, e):
            sums[covers.members[k]] ^= tokens[e]
    return sums


@kernel
def _covers_each_leader_too(covers: SetLists, leaders: Ints) -> bool:
    last_covered_by = np.full(len(leaders), -1, np.int32)
    for e in range(len(covers.starts) - 1):
        for k in span(covers, e):
            last_covered_by[covers.members[k]] = e
        for k in span(covers, e):
            if last_covered_by[leaders[covers.members[k]]] != e:
                return False
    return True


@kernel
def _renumber(covers: SetLists, new_ids: Ints) -> int:
    """In place. Items numbered −1 go. Returns how many entries are left."""
    written = first = 0
    for e in range(len(covers.starts) - 1):
        for k in range(first, covers.starts[e + 1]):
            new_id = new_ids[covers.members[k]]
            covers.members[written] = max(new_id, 0)
            written += new_id >= 0
        first, covers.starts[e + 1] = covers.starts[e + 1], written
    return written


def merge_equal_items(core: Core) -> Merged:
    """It uses up the core's covers. Items are grouped by a fingerprint, and the groups are then verified."""
    count, tokens = len(core.weights), np.random.default_rng(0).integers(2**63, size=len(core.elements))
    _, firsts, groups = np.unique(_fingerprints(core.covers, tokens, count), return_index=True, return_inverse=True)
    leaders, degrees = firsts[groups], times_covered(core.covers, np.arange(len(tokens)), count)
    if not np.array_equal(degrees, degrees[leaders]) or not _covers_each_leader_too(core.covers, leaders):
        return Merged(core.covers, core.weights, np.arange(count))
    new_ids = np.full(count, -1)
    new_ids[np.sort(firsts)] = np.arange(len(firsts))
    covers = SetLists(core.covers.starts, core.covers.members[: _renumber(core.covers, new_ids)])
    return Merged(covers, np.bincount(new_ids[leaders], core.weights).astype(np.float64), new_ids[leaders])
