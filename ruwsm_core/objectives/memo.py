"""Remembers what a slow function said about each set."""

import contextlib
from collections import OrderedDict
from collections.abc import Callable, Iterable

import numpy as np

MOST_ENTRIES = 500_000
"""About 80 MB, whatever the size of the sets."""


class SetKeys:
    """A set's key is the XOR of a random 128-bit token for each element. Two sets share one with a chance of 2⁻¹²⁸."""

    def __init__(self, n: int) -> None:
        noise = np.random.default_rng(0).bytes(16 * n)
        self.tokens = [int.from_bytes(noise[first : first + 16]) for first in range(0, 16 * n, 16)]

    def of(self, elements: Iterable[int]) -> int:
        key = 0
        for e in elements:
            key ^= self.tokens[e]
        return key


class Memo:
    """When it is full, the entry that was used longest ago goes. Threads may share it."""

    def __init__(self) -> None:
        self._entries: OrderedDict[int, float] = OrderedDict()

    def peek(self, key: int) -> float | None:
        with contextlib.suppress(KeyError):
            self._entries.move_to_end(key)
        return self._entries.get(key)

    def put(self, key: int, value: float) -> float:
        self._entries[key] = value
        if len(self._entries) > MOST_ENTRIES:
            self._entries.popitem(last=False)
        return value

    def get(self, key: int, compute: Callable[[], float]) -> float:
        value = self.peek(key)
        return self.put(key, compute()) if value is None else value
