"""A researcher's own algorithm: `function(f, costs)` returns element indices, and `f` counts its calls."""

import inspect
import operator
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..errors import InputError
from ..objectives.instance import Instance
from ..objectives.protocol import Objective, add_all, gains_of, run_on
from .contract import Algorithm, Outcome, Settings


class CountingOracle:
    """The objective at a current set, which starts empty."""

    def __init__(self, objective: Objective) -> None:
        self.n = objective.n
        self.calls = 0
        self._objective = objective
        self.reset()

    def reset(self) -> None:
        """Go back to the empty set. The count of calls stays."""
        self._state = self._objective.start()
        self._chosen: set[int] = set()

    def gain(self, e: int) -> float:
        self.calls += 1
        return 0.0 if self._checked(e) in self._chosen else float(run_on(gains_of, self._state, np.array([int(e)]))[0])

    def add(self, e: int) -> None:
        if self._checked(e) not in self._chosen:
            run_on(add_all, self._state, np.array([int(e)]))
            self._chosen.add(int(e))

    def _checked(self, e: int) -> int:
        if not 0 <= operator.index(e) < self.n:
            raise InputError(f"{e} is no element: they run from 0 to {self.n - 1}")
        return int(e)


def custom_algorithm(function: Callable[..., Iterable[int]]) -> Algorithm:
    """The function gets those of `gamma`, `epsilon` and `rng` that it names as parameters."""
    signature = inspect.signature(function)
    wanted = [name for name in ("gamma", "epsilon", "rng") if name in signature.parameters]
    try:
        signature.bind("f", "costs", **dict.fromkeys(wanted))
    except TypeError as error:
        raise InputError(f"an algorithm takes f and costs, and at will gamma, epsilon and rng: {error}") from None

    def solve(instance: Instance, settings: Settings) -> Outcome:
        offered = {"gamma": settings.gamma, "epsilon": settings.epsilon, "rng": np.random.default_rng(settings.seed)}
        oracle = CountingOracle(instance.objective)
        answer: Any = function(oracle, instance.costs.copy(), **{name: offered[name] for name in wanted})
        if not isinstance(answer, Iterable):
            raise InputError(f"an algorithm must return the indices of its set, not {answer!r}")
        selected = instance.objective.indices(answer)
        return Outcome(selected, instance.profit(selected), oracle.calls)

    return Algorithm(solve, takes_epsilon="epsilon" in wanted, wrapped_by_guess="gamma" in wanted)
