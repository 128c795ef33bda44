"""One type for all built-in states, so that an algorithm is compiled once for all of them.

Its methods call those of the true state by their addresses. Where a gain is a mere look-up, that call would cost more
than the gain, so such a state has a method `gain_table`, which gives the array and the factor on it.
"""

from typing import Any, NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints
from ..kernels.clock import this_thread
from ..kernels.compiled import MOST_STORED_BYTES, call_at, kernel, store
from .affected import Affected

_METHODS = ("gain", "add", "remove")
_NOBODY = Affected.everything(0)
_NO_TABLE = np.empty(0), 1.0
_addresses: dict[int, tuple[int, ...]] = {}


class AnyState(NamedTuple):
    """The true state must outlive it."""

    memory: Ints
    gain_at: int
    add_at: int
    remove_at: int
    affected: Affected
    table: Floats
    unit: float

    def gain(self, e: int) -> float:
        return self.table[e] * self.unit if len(self.table) else call_at(self.gain_at, self.memory, e)

    def add(self, e: int) -> None:
        call_at(self.add_at, self.memory, e)

    def remove(self, e: int) -> None:
        call_at(self.remove_at, self.memory, e)


EXAMPLE = AnyState(np.zeros(0, np.int64), 0, 0, 0, _NOBODY, *_NO_TABLE)


@kernel
def _stored(f: Any, memory: Ints) -> int:
    return store(f, memory)


def as_any_state(f: Any) -> AnyState:
    memory = np.empty(MOST_STORED_BYTES // 8, np.int64)
    if (kind := _stored.compiled()(f, memory)) not in _addresses:  # type: ignore[attr-defined]
        from ..kernels.compiler import address_of

        count = 3 if hasattr(getattr(f, "inner", f), "remove") else 2
        with this_thread.clock.stopped():
            _addresses[kind] = (*(address_of(f, method) for method in _METHODS[:count]), 0)[:3]
    gain_at, add_at, remove_at = _addresses[kind]
    table, unit = f.gain_table() if hasattr(f, "gain_table") else _NO_TABLE
    return AnyState(memory, gain_at, add_at, remove_at, getattr(f, "affected", _NOBODY), table, float(unit))
