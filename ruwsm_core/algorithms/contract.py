"""What an algorithm is given and what it returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..common.arrays import Ints
from ..instances.instance import Instance
from .watch import Watch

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
    effort: int | None = None
    params: Mapping[str, Any] = field(default_factory=dict)
    """For a user's own algorithm."""

    @classmethod
    def of(cls, gamma: float | str, **others: Any) -> "Settings":
        return cls(guess=True, **others) if gamma == "guess" else cls(gamma=float(gamma), **others)


class Outcome(NamedTuple):
    selected: Ints
    """An allowed set, so with the included elements."""
    profit: float
    """f − c as the algorithm saw it, which differs from the truth under noise."""
    calls: int | None
    gamma: float | None = None
    bound: float | None = None


Solver = Callable[[Instance, Settings, Watch], Outcome]


class Algorithm(NamedTuple):
    solve: Solver
    takes_epsilon: bool = False
    wrapped_by_guess: bool = True
    searches: bool = False
    """It takes `effort`, and its results come with an upper bound, unasked."""
    needs_max_size: bool = False
    ranks_by_density: bool = False
    default_time_limit: float | None = None
    breaks_ties: bool = True
    """It compares elements with each other, so `ties` can change its answer."""


def best_of(*outcomes: Outcome) -> Outcome:
    """The first of the best, with the calls of all."""
    best = max(outcomes, key=lambda outcome: outcome.profit)
    return best._replace(calls=sum(outcome.calls or 0 for outcome in outcomes))
