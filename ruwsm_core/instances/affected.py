"""An editable state's field `affected`: who may have a reason to change sides since the last edit.

After `remove`, it lists all outside S whose gain changed. After `add`, all in S that may be worth less. It may list
more.
"""

from typing import NamedTuple

import numpy as np

from ..common.arrays import Flags, Ids, Ints
from ..kernels.compiled import inline


class Affected(NamedTuple):
    elements: Ids
    size: Ints
    is_listed: Flags

    @classmethod
    def everything(cls, n: int) -> "Affected":
        """For a state in which each edit affects all."""
        return cls(np.arange(n, dtype=np.uint32), np.array([n]), np.zeros(0, np.bool_))

    @classmethod
    def nothing_yet(cls, n: int) -> "Affected":
        """For a state that lists them anew in each edit, by `note` and then `close_list`."""
        return cls(np.empty(n + 1, np.uint32), np.zeros(1, np.int64), np.zeros(n, np.bool_))


@inline
def note(affected: Affected, e: int, count: int) -> int:
    """List `e` after the `count` others, unless it is among them. Returns the new count."""
    affected.elements[count] = e
    count += 1 - affected.is_listed[e]
    affected.is_listed[e] = True
    return count


@inline
def close_list(affected: Affected, count: int) -> None:
    affected.size[0] = count
    for e in affected.elements[:count]:
        affected.is_listed[e] = False
