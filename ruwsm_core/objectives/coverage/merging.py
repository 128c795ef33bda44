"""Items that the same elements cover become one. In a large sample of RR sets, most small sets repeat."""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.set_lists import SetLists
from ._incidence import count_coverings, covers_each_leader, fingerprint_items, renumber_items
from .reduction import Core


class Merged(NamedTuple):
    covers: SetLists
    weights: Floats
    groups: Ints
    """The new number of each of the core's items."""


def merge_equal_items(core: Core) -> Merged:
    """It uses up the core's covers. Items are grouped by a fingerprint, and the groups are then verified."""
    count, tokens = len(core.weights), np.random.default_rng(0).integers(2**63, size=len(core.elements))
    _, firsts, groups = np.unique(fingerprint_items(core.covers, tokens, count), return_index=True, return_inverse=True)
    leaders, degrees = firsts[groups], count_coverings(core.covers, np.arange(len(tokens)), count)
    if not np.array_equal(degrees, degrees[leaders]) or not covers_each_leader(core.covers, leaders):
        return Merged(core.covers, core.weights, np.arange(count))
    new_ids = np.full(count, -1)
    new_ids[np.sort(firsts)] = np.arange(len(firsts))
    covers = SetLists(core.covers.starts, core.covers.members[: renumber_items(core.covers, new_ids)])
    return Merged(covers, np.bincount(new_ids[leaders], core.weights).astype(np.float64), new_ids[leaders])
