"""What an algorithm is given and what it returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..common.arrays import Ints
from ..kernels.compiled import working_clock
from ..objectives.instance import Instance

DEFAULT_EPSILON = 0.1
TIE_RULES = ("index", "cheapest")


@dataclass(frozen=True)
class Settings:
    gamma: float = 1.0
    guess: bool = False
    """γ is unknown: `gamma` is then set by γ-Guess."""
    epsilon: float = DEFAULT_EPSILON
    ties: str = "index"
    seed: int = 0
    time_limit: float | None = None

    @classmethod
    def of(cls, gamma: float | str, **others: Any) -> "Settings":
        return cls(guess=True, **others) if gamma == "guess" else cls(gamma=float(gamma), **others)


class Outcome(NamedTuple):
    selected: Ints
    profit: float
    """f − c as the algorithm saw it, which differs from the truth under noise."""
    calls: int | None
    gamma: float | None = None
    stopped: bool = False
    bound: float | None = None


Solver = Callable[[Instance, Settings], Outcome]


class Algorithm(NamedTuple):
    solve: Solver
    takes_epsilon: bool = False
    takes_time_limit: bool = False
    wrapped_by_guess: bool = True
    certifies: bool = False
    """Its results come with an upper bound, unasked."""


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        self._end = math.inf if seconds is None else working_clock() + seconds

    def remaining(self) -> float:
        return max(0.0, self._end - working_clock())
