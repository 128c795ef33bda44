"""A user's own f: a function of a frozenset, or an object with `gain` and `add`. Nothing is evaluated twice."""

import contextlib
import copy
import itertools
import statistics
from abc import abstractmethod
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from ..common.arrays import Floats, Ints, as_amounts
from ..common.concurrency import Once
from ..common.processes import NoWorkersError
from ..errors import InputError, warn
from ..instances.instance import Instance
from ..instances.protocol import Objective, Observer
from ..model.state import PythonState, State
from .calls import Answer, Caller, ObjectCaller, Question
from .memo import Memo, SetKeys
from .promises import Promises
from .workers import Workers

_TIMINGS_KEPT = 100
# With these, the default's work for a proof covers up to 2**16 sets, and up to ten seconds of the user's code.
_LEAST_SCORE_WORK, _WORK_PER_SECOND = 3e4, 2e8


def _warn_of_one_process(cause: NoWorkersError) -> None:
    warn(f"f is evaluated in this process alone, whatever `jobs` says: {cause}")


class _OwnState:
    def __init__(
        self, objective: "OwnObjective", chosen: Iterable[int] = (), foreseen: Callable[[], Iterable[int]] | None = None
    ) -> None:
        self._objective = objective
        self.order = list(chosen)
        self.chosen, self.key = frozenset(self.order), objective.keys.of(self.order)
        self.caller, self.foreseen = copy.copy(objective.caller), foreseen

    def gain(self, e: int) -> float:
        return self._objective.gain_at(self, int(e))

    def add(self, e: int) -> None:
        self.order.append(int(e))
        self.chosen, self.key = self.chosen | {int(e)}, self.key ^ self._objective.keys.tokens[e]

    def remove(self, e: int) -> None:
        self.order.remove(int(e))
        self.chosen, self.key = self.chosen - {int(e)}, self.key ^ self._objective.keys.tokens[e]

    def prefetch(self, likely_elements: Callable[[], Iterable[int]]) -> None:
        self.foreseen = likely_elements


class OwnObjective(Objective):
    is_slow = True
    _instance: Instance

    def __init__(self, caller: Caller, labels: Sequence[Any], submodular: bool) -> None:
        super().__init__(labels)
        self.submodular = submodular
        self.keys = SetKeys(self.n)
        self.caller, self._promises = caller, Promises(submodular, labels)
        self.workers: list[Workers] = []
        """One or none. The runs' views share the list, so that none is left with workers that have ended."""
        self._answers = Memo()
        """What the user's code returned, in any run."""
        self._gains, self._values = Memo(), Memo()
        self._observer: Observer | None = None
        self._timings: deque[float] = deque(maxlen=_TIMINGS_KEPT)

    def for_run(self, instance: Instance, observer: Observer) -> Objective:
        """A run counts what it would evaluate alone, so that its count does not depend on other runs."""
        view = copy.copy(self)
        view._observer, view._once, view._promises = observer, Once(), Promises(self.submodular, self.labels)
        view._gains, view._values, view._instance = Memo(), Memo(), instance
        return view

    def start(self) -> State:
        return PythonState(_OwnState(self), self.n)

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

    def _ask(self, state: _OwnState, question: Question) -> float:
        if self._observer:
            self._observer.check_time()
        answer = self._answers.get(question[0], lambda: self._evaluate(state, question))
        if self._observer:
            self._observer.evaluations += 1
        return answer

    def _evaluate(self, state: _OwnState, question: Question) -> float:
        """Run the user's code, in the workers if there are any."""
        value, seconds = self._ask_workers(state, question) or state.caller.answer(question[1])
        self._timings.append(seconds)
        return value

    def _ask_workers(self, state: _OwnState, question: Question) -> Answer | None:
        """Return the workers' answer, or None if the question has to be answered in this process."""
        if not self.workers or not self._observer:
            return None
        key, elements = question
        likely = (self._question(state, e) for e in self._likely_next(state, elements))
        unknown = (other for other in likely if self._answers.peek(other[0]) is None)
        try:
            return self.workers[0].answer(key, itertools.chain([question], unknown), self._observer.check_time)
        except NoWorkersError as error:
            self.workers.pop().close()
            _warn_of_one_process(error)
            return None

    @abstractmethod
    def _question(self, state: _OwnState, e: int) -> Question:
        """What the user's code must be asked for the gain of `e`."""

    def _likely_next(self, state: _OwnState, asked: Sequence[int]) -> Iterator[int]:
        """Unless the algorithm says otherwise, it is taken to go on through all elements that fit."""
        instance = self._instance
        if state.foreseen:
            elements = state.foreseen()
        else:
            elements = np.roll(instance.candidates, -instance.candidates.searchsorted(asked[-1] if asked else 0))
        slack = instance.limits.slack(instance.costs, np.array(state.order, np.int64))
        minds_limits = not asked or asked[-1] in state.chosen or slack.can_add(asked[-1])
        return (e for e in map(int, elements) if e not in state.chosen and (not minds_limits or slack.can_add(e)))

    def score_work(self, selected: Ints) -> float:
        """Only the clock can tell what a user's code costs. The median ignores a pause of the machine."""
        return max(_LEAST_SCORE_WORK, _WORK_PER_SECOND * statistics.median(self._timings or [0.0]))

    def _learn(self, key: int, chosen: frozenset[int], value: float) -> float:
        if self._observer:
            self._observer.saw(chosen, value)
        return self._values.put(key, value)


class UserFunction(OwnObjective):
    def _value(self, state: _OwnState, question: Question) -> float:
        key, elements = question
        if not key:
            return 0.0
        if (value := self._values.peek(key)) is not None:
            return value
        offset = self._offset(state)
        return self._learn(key, frozenset(elements), self._ask(state, question) - offset)

    def _offset(self, state: _OwnState) -> float:
        return self._once.get("offset", lambda: self._ask(state, (0, ())))

    def _size_near(self, state: _OwnState) -> float:
        return super()._size_near(state) + abs(self._offset(state))

    def _question(self, state: _OwnState, e: int) -> Question:
        return state.key ^ self.keys.tokens[e], [*state.order, e]

    def _gain(self, state: _OwnState, e: int) -> float:
        before = self._value(state, (state.key, state.order))
        return self._value(state, self._question(state, e)) - before

    def score(self, selected: Ints) -> float:
        state = _OwnState(self, selected.tolist(), foreseen=tuple)
        return self._value(state, (state.key, state.order))

    def scores(self, sets: Ints) -> Floats:
        """A set is its last element beside the others, and the rows after it mostly differ in that alone."""
        if not sets.size:
            return super().scores(sets)
        values = []
        for *others, last in sets.tolist():
            state = _OwnState(self, others)
            values.append(self._value(state, self._question(state, last)))
        return np.array(values)


class UserObject(OwnObjective):
    """Works on deep copies, so the user's object is never changed. A set's value is a sum of gains."""

    def _question(self, state: _OwnState, e: int) -> Question:
        return state.key * self.n + e, [*state.order, e]

    def _gain(self, state: _OwnState, e: int) -> float:
        question, larger = self._question(state, e), state.key ^ self.keys.tokens[e]
        gain = self._gains.get(question[0], lambda: self._ask(state, question))
        before, after = self._values.peek(state.key) if state.key else 0.0, self._values.peek(larger)
        if before is not None and after is None:
            self._learn(larger, state.chosen | {e}, before + gain)
        elif before is None and after is not None:
            self._learn(state.key, state.chosen, after - gain)
        return gain

    def score(self, selected: Ints) -> float:
        if (total := self._values.peek(self.keys.of(selected.tolist()))) is None:
            state, total = _OwnState(self, foreseen=tuple), 0.0
            for e in selected.tolist():
                total += self._gain(state, e)
                state.add(e)
        return total


@contextlib.contextmanager
def in_processes(objective: Objective, count: int) -> Iterator[None]:
    """Within the block, that many processes evaluate a user's f. Other objectives are left as they are."""
    if count == 1 or not isinstance(objective, OwnObjective):
        yield
        return
    try:
        objective.workers.append(Workers(objective.caller, count))
    except NoWorkersError as error:
        _warn_of_one_process(error)
    try:
        yield
    finally:
        if objective.workers:
            objective.workers.pop().close()


def with_idle(exclude: Ints, objective: Objective) -> Ints:
    return np.union1d(exclude, objective.aim.idle) if objective.aim.idle else exclude


def _names_in(costs: Any) -> Sequence[Any]:
    """The keys of a mapping or the index of a Series. If they are 0 … n−1, in any order, they are indices."""
    indices = range(len(costs))
    if not hasattr(costs, "keys"):
        return indices
    names = costs.index.tolist() if hasattr(costs, "iloc") else list(costs.keys())
    if len(set(names)) < len(names):
        repeated = next(name for name, count in Counter(names).items() if count > 1)
        raise InputError(f"costs names {repeated!r} more than once, so f could not tell those elements apart")
    return indices if set(names) == set(indices) else names


def objective_and_costs(f: Any, costs: Any, submodular: bool) -> tuple[Objective, Floats]:
    """From `f` and `costs` as `maximize` takes them. `submodular` is what the caller declares of their own f."""
    if isinstance(f, Objective):
        f, costs = f.priced(costs)
        return f, as_amounts(costs, "costs", f.labels)
    if not hasattr(costs, "__len__") or not len(costs):
        raise InputError("costs must hold one number for each element, since they tell how many elements f has")
    labels = _names_in(costs)
    amounts = as_amounts(costs, "costs", labels)
    if hasattr(f, "gain") and hasattr(f, "add"):
        return UserObject(ObjectCaller(f, labels), labels, submodular), amounts
    if callable(f):
        return UserFunction(Caller(f, labels), labels, submodular), amounts
    raise InputError(f"f must be an objective, an object with gain and add, or a function, not {type(f).__name__}")
