"""Calls a user's code. Worker processes import this module, so it imports nothing heavy."""

import copy
import math
import time
from collections.abc import Callable, Sequence
from typing import Any

from ..errors import InputError

Question = tuple[int, Sequence[int]]
"""A key, and the elements that a caller is given."""
Answer = tuple[float, float]
"""A number, and the seconds that it took."""


def _finite(answer: Any, question: Callable[[], str]) -> float:
    try:
        number = math.nan if isinstance(answer, str | bytes) else float(answer)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{question()} returned {answer!r}, which is not a finite number")
    return number


class Caller:
    """Asks a function for the value of a set."""

    def __init__(self, source: Any, labels: Sequence[Any]) -> None:
        self._source, self._labels = source, labels

    def answer(self, elements: Sequence[int]) -> Answer:
        started = time.perf_counter()
        return self._call(elements), time.perf_counter() - started

    def _call(self, elements: Sequence[int]) -> float:
        # Sorted, since the order in which a set is filled can change the order of a sum over it.
        names = [self._labels[e] for e in sorted(elements)]
        return _finite(self._source(frozenset(names)), lambda: f"f({names})" if names else "f of the empty set")


class ObjectCaller(Caller):
    """Asks an object what the last element gains after the others. It works on a deep copy."""

    _copy: Any = None
    _added: Sequence[int] = ()

    def _call(self, elements: Sequence[int]) -> float:
        *order, e = elements
        if self._copy is None or order[: len(self._added)] != self._added:
            try:
                self._copy, self._added = copy.deepcopy(self._source), []
            except (TypeError, copy.Error) as error:
                raise InputError(f"f cannot be copied ({error}); give it a __deepcopy__, or pass a function") from error
        own_copy, self._copy, labels = self._copy, None, self._labels  # A copy whose `add` fails is not used again.
        for added in order[len(self._added) :]:
            own_copy.add(labels[added])
        self._copy, self._added = own_copy, order
        name = labels[e]
        return _finite(own_copy.gain(name), lambda: f"gain({name!r}) after adding {[labels[v] for v in order]}")
