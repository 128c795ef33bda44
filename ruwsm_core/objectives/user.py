"""A user's own f: a function of a frozenset, or an object with `gain` and `add`. Nothing is evaluated twice."""

import copy
import math
import statistics
import time
from abc import abstractmethod
from collections import deque
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..common.arrays import Floats, Ints, as_amounts
from ..common.concurrency import Once
from ..errors import InputError
from ..instances.affected import Affected
from ..instances.instance import Instance
from ..instances.protocol import Objective, Observer, State
from .memo import Memo, SetKeys
from .promises import Promises

_TIMINGS_KEPT = 100
# With these, the default's work for a proof covers up to 2**16 sets, and up to ten seconds of the user's code.
_LEAST_SCORE_WORK, _WORK_PER_SECOND = 3e4, 2e8


def _finite(answer: Any, question: Callable[[], str]) -> float:
    try:
        number = math.nan if isinstance(answer, str | bytes) else float(answer)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{question()} returned {answer!r}, which is not a finite number")
    return number


class _OwnState:
    def __init__(self, objective: "OwnObjective", chosen: Iterable[int] = ()) -> None:
        self._objective, self.affected = objective, objective.everything
        self.order = list(chosen)
        self.chosen, self.key = frozenset(self.order), objective.keys.of(self.order)
        self.users_copy: Any = None
        self.added_to_copy = 0

    def gain(self, e: int) -> float:
        return self._objective.gain_at(self, int(e))

    def add(self, e: int) -> None:
        self.order.append(int(e))
        self.chosen, self.key = self.chosen | {int(e)}, self.key ^ self._objective.keys.tokens[e]

    def remove(self, e: int) -> None:
        self.order.remove(int(e))
        self.chosen, self.key = self.chosen - {int(e)}, self.key ^ self._objective.keys.tokens[e]
        self.users_copy = None


class OwnObjective(Objective):
    is_slow = True

    def __init__(self, source: Any, n: int, submodular: bool) -> None:
        super().__init__(range(n))
        self.submodular, self.keys, self.everything = submodular, SetKeys(n), Affected.everything(n)
        self._source, self._promises = source, Promises(submodular)
        self._answers = Memo()
        """What the user's code returned, in any run."""
        self._gains, self._values = Memo(), Memo()
        self._observer: Observer | None = None
        self._timings: deque[float] = deque(maxlen=_TIMINGS_KEPT)

    def for_run(self, instance: Instance, observer: Observer) -> Objective:
        """A run counts what it would evaluate alone, so that its count does not depend on other runs."""
        view = copy.copy(self)
        view._observer, view._once, view._promises = observer, Once(), Promises(self.submodular)
        view._gains, view._values = Memo(), Memo()
        return view

    def start(self) -> State:
        return _OwnState(self)

    start_editable = start

    def gain_at(self, state: _OwnState, e: int) -> float:
        gain = self._gain(state, e)
        self._promises.check(state.order, e, gain, self._size_near(state))
        if self._observer:
            self._observer.gains += 1
        return gain

    @abstractmethod
    def _gain(self, state: _OwnState, e: int) -> float: ...

    def _size_near(self, state: _OwnState) -> float:
        return abs(self._values.peek(state.key) or 0.0)

    def _ask(self, key: int, question: Callable[[], float]) -> float:
        if self._observer:
            self._observer.before_evaluation()
        return self._answers.get(key, lambda: self._timed(question))

    def _timed(self, question: Callable[[], float]) -> float:
        started, answer = time.perf_counter(), question()
        self._timings.append(time.perf_counter() - started)
        return answer

    def score_work(self, selected: Ints) -> float:
        """Only the clock can tell what a user's code costs. The median ignores a pause of the machine."""
        return max(_LEAST_SCORE_WORK, _WORK_PER_SECOND * statistics.median(self._timings or [0.0]))

    def _learn(self, key: int, chosen: frozenset[int], value: float) -> float:
        if self._observer:
            self._observer.saw(chosen, value)
        return self._values.put(key, value)


class UserFunction(OwnObjective):
    def _value(self, key: int, elements: Callable[[], frozenset[int]]) -> float:
        if not key:
            return 0.0
        if (value := self._values.peek(key)) is not None:
            return value
        offset, chosen = self._offset(), elements()
        return self._learn(key, chosen, self._ask(key, lambda: self._call(chosen)) - offset)

    def _offset(self) -> float:
        return self._once.get("offset", lambda: self._ask(0, lambda: self._call(frozenset())))

    def _call(self, chosen: frozenset[int]) -> float:
        return _finite(self._source(chosen), lambda: f"f({sorted(chosen)})" if chosen else "f of the empty set")

    def _size_near(self, state: _OwnState) -> float:
        return super()._size_near(state) + abs(self._offset())

    def _gain(self, state: _OwnState, e: int) -> float:
        before = self._value(state.key, lambda: state.chosen)
        return self._value(state.key ^ self.keys.tokens[e], lambda: state.chosen | {e}) - before

    def score(self, selected: Ints) -> float:
        return self._value(self.keys.of(selected.tolist()), lambda: frozenset(selected.tolist()))


class UserObject(OwnObjective):
    """Works on deep copies, so the user's object is never changed. A set's value is a sum of gains."""

    def _call(self, state: _OwnState, e: int) -> float:
        if state.users_copy is None:
            try:
                state.users_copy, state.added_to_copy = copy.deepcopy(self._source), 0
            except (TypeError, copy.Error) as error:
                raise InputError(f"f cannot be copied ({error}); give it a __deepcopy__, or pass a function") from error
        for added in state.order[state.added_to_copy :]:
            state.users_copy.add(added)
        state.added_to_copy = len(state.order)
        return _finite(state.users_copy.gain(e), lambda: f"gain({e}) after adding {state.order}")

    def _gain(self, state: _OwnState, e: int) -> float:
        question, larger = state.key * self.n + e, state.key ^ self.keys.tokens[e]
        gain = self._gains.get(question, lambda: self._ask(question, lambda: self._call(state, e)))
        before, after = self._values.peek(state.key) if state.key else 0.0, self._values.peek(larger)
        if before is not None and after is None:
            self._learn(larger, state.chosen | {e}, before + gain)
        elif before is None and after is not None:
            self._learn(state.key, state.chosen, after - gain)
        return gain

    def score(self, selected: Ints) -> float:
        if (total := self._values.peek(self.keys.of(selected.tolist()))) is None:
            state, total = _OwnState(self), 0.0
            for e in selected.tolist():
                total += self._gain(state, e)
                state.add(e)
        return total


def with_idle(exclude: Ints, objective: Objective) -> Ints:
    return np.union1d(exclude, objective.aim.idle) if objective.aim.idle else exclude


def objective_and_costs(f: Any, costs: Any, submodular: bool) -> tuple[Objective, Floats]:
    """From `f` and `costs` as `maximize` takes them. `submodular` is what the caller declares of their own f."""
    if isinstance(f, Objective):
        f, costs = f.priced(costs)
        return f, as_amounts(costs, "costs", f.labels)
    if not hasattr(costs, "__len__") or not len(costs):
        raise InputError("costs must hold one number for each element, since they tell how many elements f has")
    amounts = as_amounts(costs, "costs", range(len(costs)))
    if hasattr(f, "gain") and hasattr(f, "add"):
        return UserObject(f, len(amounts), submodular), amounts
    if callable(f):
        return UserFunction(f, len(amounts), submodular), amounts
    raise InputError(f"f must be an objective, an object with gain and add, or a function, not {type(f).__name__}")
