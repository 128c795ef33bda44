"""A user's own f: a function of a frozenset, or an object with `gain` and `add`."""

import copy
import math
from collections.abc import Callable
from typing import Any

from ..common.arrays import Ints
from ..errors import InputError
from .protocol import Objective, State


def _finite(answer: Any, question: Callable[[], str]) -> float:
    try:
        number = math.nan if isinstance(answer, str | bytes) else float(answer)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{question()} returned {answer!r}, which is not a finite number")
    return number


class _FunctionState:
    def __init__(self, objective: "UserFunction") -> None:
        self._objective = objective
        self._chosen: frozenset[int] = frozenset()
        self._value: float | None = 0.0

    def gain(self, e: int) -> float:
        if self._value is None:
            self._value = self._objective._evaluate(self._chosen)
        return self._objective._evaluate(self._chosen | {int(e)}) - self._value

    def add(self, e: int) -> None:
        self._chosen, self._value = self._chosen | {int(e)}, None

    def remove(self, e: int) -> None:
        self._chosen, self._value = self._chosen - {int(e)}, None

    def affected(self) -> range:
        return range(self._objective.n)


class UserFunction(Objective):
    def __init__(self, function: Callable[[frozenset[int]], float], n: int, submodular: bool) -> None:
        super().__init__(range(n))
        self.submodular = submodular
        self._function = function
        self._offset = _finite(function(frozenset()), lambda: "f of the empty set")

    def _evaluate(self, chosen: frozenset[int]) -> float:
        return _finite(self._function(chosen), lambda: f"f({sorted(chosen)})") - self._offset

    def score(self, selected: Ints) -> float:
        return self._evaluate(frozenset(selected.tolist()))

    def start(self) -> State:
        return _FunctionState(self)

    start_editable = start


class _ObjectState:
    def __init__(self, objective: "UserObject") -> None:
        self._objective = objective
        self._copy = objective._fresh_copy()
        self._chosen: list[int] = []

    def gain(self, e: int) -> float:
        return _finite(self._copy.gain(int(e)), lambda: f"gain({e}) after adding {self._chosen}")

    def add(self, e: int) -> None:
        self._copy.add(int(e))
        self._chosen.append(int(e))

    def remove(self, e: int) -> None:
        self._chosen.remove(int(e))
        self._copy = self._objective._fresh_copy()
        for kept in self._chosen:
            self._copy.add(kept)

    def affected(self) -> range:
        return range(self._objective.n)


class UserObject(Objective):
    """Works on deep copies, so the user's object is never changed."""

    def __init__(self, original: Any, n: int, submodular: bool) -> None:
        super().__init__(range(n))
        self.submodular = submodular
        self._original = original

    def _fresh_copy(self) -> Any:
        try:
            return copy.deepcopy(self._original)
        except (TypeError, copy.Error) as error:
            raise InputError(f"f cannot be copied ({error}); give it a __deepcopy__, or pass a function") from error

    def score(self, selected: Ints) -> float:
        state, total = self.start(), 0.0
        for e in selected:
            total += state.gain(e)
            state.add(e)
        return total

    def start(self) -> State:
        return _ObjectState(self)

    start_editable = start
