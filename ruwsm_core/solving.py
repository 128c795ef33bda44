"""The one path from an instance and an algorithm to a scored and bounded result."""

from dataclasses import replace

import numpy as np

from .algorithms.contract import Algorithm, Settings
from .algorithms.gamma_guess import with_gamma
from .kernels.compiled import working_clock
from .objectives.instance import Instance
from .objectives.protocol import Objective
from .result import Result


def lowest_bound(*bounds: float | None) -> float | None:
    return min((bound for bound in bounds if bound is not None), default=None)


def bound_optimum(instance: Instance) -> float | None:
    relaxation = instance.relaxation()
    return None if relaxation is None else relaxation.bound


def solve(
    instance: Instance,
    algorithm: Algorithm,
    settings: Settings,
    *,
    bounded: bool,
    detailed: bool,
    oracle: Objective | None = None,
) -> Result:
    """With an `oracle`, the algorithm sees that in place of the objective, which still scores its set."""
    seen, started = instance if oracle is None else replace(instance, objective=oracle), working_clock()
    outcome = (
        with_gamma(algorithm.solve, seen, settings) if algorithm.wrapped_by_guess else algorithm.solve(seen, settings)
    )
    seconds, selected = working_clock() - started, np.sort(outcome.selected)

    bound = outcome.bound if oracle is None else None
    if bounded and bound != outcome.profit:
        bound = lowest_bound(bound, bound_optimum(instance))
    objective = instance.objective
    utility, cost = objective.score(selected), instance.cost(selected)
    return Result(
        selected=selected.tolist(),
        labels=[objective.labels[e] for e in selected.tolist()],
        objective=utility - cost,
        utility=utility,
        cost=cost,
        oracle_calls=outcome.calls,
        upper_bound=bound,
        stopped=outcome.stopped,
        details=objective.details(instance, selected) if detailed else {},
        best_gamma=outcome.gamma,
        seconds=seconds,
    )
