"""A researcher's own algorithm: `function(f, costs)` returns element indices, and `f` counts its calls."""

import contextlib
import inspect
import math
import operator
from collections.abc import Callable, Collection, Iterable
from typing import Any

import numpy as np

from ..common.arrays import Ints
from ..errors import InputError, counted, warn
from ..instances.feasibility import as_many_as_fit
from ..instances.instance import Instance
from .contract import Algorithm, Outcome, Settings
from .watch import TimeUp, Watch

OFFERED = ("gamma", "epsilon", "rng", "budget", "max_size")


class CountingOracle:
    """The objective at a current set, which starts with the included elements."""

    def __init__(self, instance: Instance, watch: Watch) -> None:
        self.n = instance.objective.n
        self.calls = 0
        self._instance, self._watch = instance, watch
        self._is_candidate = np.isin(np.arange(self.n), instance.candidates)
        self.reset()

    def reset(self) -> None:
        """Go back to the start. The count of calls stays."""
        self._state = self._instance.begin(self._instance.objective.start())
        self._slack = self._instance.slack()
        self._chosen = dict.fromkeys(self._instance.limits.include.tolist())

    def gain(self, e: int) -> float:
        self._count()
        return 0.0 if self._checked(e) in self._chosen else float(self._state.compute_gains([e])[0])

    def value(self, selected: Iterable[int] | None = None) -> float:
        """f of the current set, which is free, or of any other, which is one call."""
        if selected is not None:
            self._count()
        return self._instance.objective.value(self._chosen if selected is None else selected)

    def fits(self, e: int) -> bool:
        """Whether the limits allow adding `e` to the current set."""
        is_open = self._is_candidate[self._checked(e)] and e not in self._chosen
        return bool(is_open and self._slack.can_add(e))

    def add(self, e: int) -> None:
        if self._checked(e) not in self._chosen:
            self._state.add_all([e])
            self._slack.add_all([e])
            self._chosen[int(e)] = None

    def _count(self) -> None:
        if self._watch.is_over():
            raise TimeUp
        self.calls += 1

    def _checked(self, e: int) -> int:
        if not 0 <= operator.index(e) < self.n:
            raise InputError(f"{e} is no element: they run from 0 to {self.n - 1}")
        return int(e)


def _allowed_part(instance: Instance, answer: Any) -> Ints:
    if not isinstance(answer, Iterable):
        raise InputError(f"an algorithm must return the indices of its set, not {answer!r}")
    listed = list(answer)
    wanted = instance.objective.indices(listed)
    selected = as_many_as_fit(instance, np.array(list(dict.fromkeys(listed)), np.int64))
    if passed_over := len(np.setdiff1d(wanted, selected)):
        warn(f"the limits leave out {counted(passed_over, 'element')} of your algorithm's set; it can ask f.fits(e)")
    if added := len(np.setdiff1d(selected, instance.with_included(wanted))):
        warn(f"`at_least` adds {counted(added, 'element')} to your algorithm's set")
    return selected


def _cut_short(instance: Instance, oracle: CountingOracle, watch: Watch) -> Outcome:
    """The oracle's current set, unless a better one was seen."""
    selected = as_many_as_fit(instance, np.array(list(oracle._chosen), np.int64))
    with contextlib.suppress(TimeUp):
        watch.offer(selected, instance.profit(selected))
    return Outcome(selected if watch.best is None else watch.best, watch.profit, oracle.calls)


def custom_algorithm(function: Callable[..., Iterable[int]], params: Collection[str] = ()) -> Algorithm:
    """The function gets the `params` of its settings, and those of `OFFERED` that it names as parameters."""
    signature = inspect.signature(function)
    wanted = [name for name in OFFERED if name in signature.parameters and name not in params]
    try:
        signature.bind("f", "costs", **dict.fromkeys([*wanted, *params]))
    except TypeError as error:
        raise InputError(f"an algorithm takes f and costs, and at will {', '.join(OFFERED)}: {error}") from None

    def solve(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
        offered: dict[str, Any] = {"gamma": settings.gamma, "epsilon": settings.epsilon}
        offered["rng"] = np.random.default_rng(settings.seed)
        for name in ("budget", "max_size"):
            # Without the limit, the function's own default stands.
            if (limit := getattr(instance.limits, name)) < math.inf or not _has_default(signature, name):
                offered[name] = limit
        oracle, arguments = CountingOracle(instance, watch), {name: offered[name] for name in wanted if name in offered}
        try:
            selected = _allowed_part(instance, function(oracle, instance.costs.copy(), **arguments, **settings.params))
        except TimeUp:
            return _cut_short(instance, oracle, watch)
        return Outcome(selected, instance.profit(selected), oracle.calls)

    return Algorithm(solve, takes_epsilon="epsilon" in wanted, wrapped_by_guess="gamma" in wanted)


def _has_default(signature: inspect.Signature, name: str) -> bool:
    return name in signature.parameters and signature.parameters[name].default is not inspect.Parameter.empty
