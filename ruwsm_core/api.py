"""`maximize` and `upper_bound`: they check their arguments, so that the kernels need not."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from .algorithms.contract import DEFAULT_EPSILON, TIE_RULES, Algorithm, Outcome, Settings
from .algorithms.custom import custom_algorithm
from .algorithms.gamma_guess import with_gamma
from .algorithms.registry import ALGORITHMS
from .common.arrays import Floats, as_amounts, as_seed
from .errors import InputError, unknown
from .objectives.protocol import Objective
from .objectives.user import UserFunction, UserObject


@dataclass(frozen=True, kw_only=True)
class Result:
    selected: list[int]
    """The chosen elements' indices, ascending."""
    labels: list[Any]
    """The same elements by name: a graph's nodes, or else the indices again."""
    objective: float
    utility: float
    cost: float
    oracle_calls: int | None
    """None for the integer program, which reads the instance and calls no oracle."""
    upper_bound: float | None
    """No set scores higher. Given by `refine` and `exact`, where there is a proof."""
    stopped: bool
    """The time limit ended the search."""


def run_algorithm(algorithm: Algorithm, objective: Objective, costs: Floats, settings: Settings) -> Outcome:
    if algorithm.wrapped_by_guess:
        outcome = with_gamma(algorithm.solve, objective, costs, settings)
    else:
        outcome = algorithm.solve(objective, costs, settings)
    return outcome._replace(selected=np.sort(outcome.selected))


def lowest_bound(*bounds: float | None) -> float | None:
    return min((bound for bound in bounds if bound is not None), default=None)


def _as_instance(f: Any, costs: Any, submodular: bool) -> tuple[Objective, Floats]:
    if isinstance(f, Objective):
        return f, as_amounts(costs, "costs", f.labels)
    if not hasattr(costs, "__len__") or not len(costs):
        raise InputError("costs must hold one number for each element, since they tell how many elements f has")
    amounts = as_amounts(costs, "costs", range(len(costs)))
    if hasattr(f, "gain") and hasattr(f, "add"):
        return UserObject(f, len(amounts), submodular), amounts
    if callable(f):
        return UserFunction(f, len(amounts), submodular), amounts
    raise InputError(f"f must be an objective, an object with gain and add, or a function, not {type(f).__name__}")


def _require(holds: bool, name: str, expected: str, value: Any) -> None:
    if not holds:
        raise InputError(f"{name} must be {expected}, not {value!r}")


def _is_between(value: Any, low: float, high: float) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and low < float(value) < high


def maximize(
    f: Any,
    costs: Any,
    algorithm: str | Callable[..., Iterable[int]] = "refine",
    *,
    epsilon: float = DEFAULT_EPSILON,
    gamma: float | str | None = None,
    ties: str = "index",
    seed: int = 0,
    time_limit: float | None = None,
) -> Result:
    """Choose the set S with the highest f(S) − c(S) that `algorithm` finds.

    `f` is a built-in objective, an object with `gain(e)` and `add(e)`, or a function of a frozenset of indices.
    `gamma` is 1 by default for coverage and "guess" otherwise; `gamma=1` declares your own `f` submodular.
    """
    if not callable(algorithm) and algorithm not in ALGORITHMS:
        raise InputError(unknown("algorithm", algorithm, ALGORITHMS))
    chosen = custom_algorithm(algorithm) if callable(algorithm) else ALGORITHMS[algorithm]
    _require(_is_between(epsilon, 0, 1), "epsilon", "between 0 and 1", epsilon)
    _require(gamma in (None, "guess", 1) or _is_between(gamma, 0, 1), "gamma", "in (0, 1] or 'guess'", gamma)
    _require(ties in TIE_RULES, "ties", "'index' or 'cheapest'", ties)
    if time_limit is not None:
        _require(chosen.takes_time_limit, "time_limit", "None for all but 'refine' and 'exact'", time_limit)
        _require(_is_between(time_limit, 0, math.inf), "time_limit", "a positive number of seconds", time_limit)
    objective, amounts = _as_instance(f, costs, submodular=gamma == 1)
    if gamma is None:
        gamma = 1.0 if objective.submodular else "guess"
    settings = Settings.of(gamma, epsilon=float(epsilon), ties=ties, seed=as_seed(seed), time_limit=time_limit)

    outcome = run_algorithm(chosen, objective, amounts, settings)
    utility, cost = objective._value(outcome.selected), float(amounts[outcome.selected].sum())
    bound = outcome.bound
    if chosen.certifies and not outcome.is_optimal():
        bound = lowest_bound(bound, upper_bound(objective, amounts))
    selected = outcome.selected.tolist()
    return Result(
        selected=selected,
        labels=[objective.labels[e] for e in selected],
        objective=utility - cost,
        utility=utility,
        cost=cost,
        oracle_calls=outcome.calls,
        upper_bound=bound,
        stopped=outcome.stopped,
    )


def upper_bound(f: Any, costs: Any) -> float | None:
    """A number that f(S) − c(S) exceeds for no S, or None where nothing is proven, as for your own `f`."""
    if not isinstance(f, Objective):
        return None
    relaxation = f._relaxation(as_amounts(costs, "costs", f.labels))
    return None if relaxation is None else relaxation.bound
