"""`maximize` and `upper_bound`: they check their arguments, so that the kernels need not."""

import math
from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any

from .algorithms.contract import DEFAULT_EPSILON, TIE_RULES, Settings
from .algorithms.custom import custom_algorithm
from .algorithms.registry import ALGORITHMS
from .common.arrays import as_amounts, as_seed
from .errors import InputError, unknown
from .objectives.instance import Instance
from .objectives.protocol import Objective
from .objectives.user import UserFunction, UserObject
from .result import Result
from .solving import bound_optimum, solve


def _as_instance(f: Any, costs: Any, submodular: bool) -> Instance:
    if isinstance(f, Objective):
        return Instance(f, as_amounts(costs, "costs", f.labels))
    if not hasattr(costs, "__len__") or not len(costs):
        raise InputError("costs must hold one number for each element, since they tell how many elements f has")
    amounts = as_amounts(costs, "costs", range(len(costs)))
    if hasattr(f, "gain") and hasattr(f, "add"):
        return Instance(UserObject(f, len(amounts), submodular), amounts)
    if callable(f):
        return Instance(UserFunction(f, len(amounts), submodular), amounts)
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
    instance = _as_instance(f, costs, submodular=gamma == 1)
    if gamma is None:
        gamma = 1.0 if instance.objective.submodular else "guess"
    settings = Settings.of(gamma, epsilon=float(epsilon), ties=ties, seed=as_seed(seed), time_limit=time_limit)
    return solve(instance, chosen, settings, bounded=chosen.certifies, detailed=False)


def upper_bound(f: Any, costs: Any) -> float | None:
    """A number that f(S) − c(S) exceeds for no S, or None where nothing is proven, as for your own `f`."""
    return bound_optimum(_as_instance(f, costs, True)) if isinstance(f, Objective) else None
