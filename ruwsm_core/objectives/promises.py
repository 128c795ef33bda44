"""Checks a user's f, on the gains that an algorithm asks for anyway, against what the guarantees assume."""

import math
from collections.abc import Sequence
from typing import Any

from ..errors import warn

_ROUNDING = 1e-9


class Promises:
    """Warns, once for each, when f is seen to fall or to gain more beside a larger set although declared submodular."""

    def __init__(self, submodular: bool, labels: Sequence[Any]) -> None:
        self._watches_falls, self._watches_rises = True, submodular
        self._labels, self._largest = labels, 0.0
        self._earlier: dict[int, tuple[int, float]] = {}
        self._order: list[int] = []

    def check(self, order: list[int], e: int, gain: float, size_of_f: float) -> None:
        self._largest = max(self._largest, abs(gain), size_of_f)
        if self._watches_falls and gain < -_ROUNDING * self._largest:
            self._watches_falls = False
            warn(
                f"f falls by {-gain:.3g} when {self._labels[e]!r} is added to {self._shown(order)}. The guarantees "
                "assume that f never falls; the answer is still scored rightly, and `exact` is still exact"
            )
        if not self._watches_rises:
            return
        # Gains are compared as long as the set only grows.
        if order[: len(self._order)] != self._order:
            self._earlier.clear()
        self._order = order.copy()
        size, earlier = self._earlier.get(e, (0, math.inf))
        self._earlier[e] = (len(order), gain)
        if gain > earlier + _ROUNDING * self._largest:
            self._watches_rises = False
            warn(
                f"f is not submodular, although gamma=1 says so: {self._labels[e]!r} gains {earlier:.6g} beside "
                f"{self._shown(order[:size])} but {gain:.6g} beside {self._shown(order)}. "
                "Leave gamma out, or good elements may be missed"
            )

    def _shown(self, elements: list[int]) -> str:
        if len(elements) > 12:
            return f"a set of {len(elements):,}"
        return str([self._labels[e] for e in sorted(elements)])
