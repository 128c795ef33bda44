"""The one path from an instance and an algorithm to a scored and bounded result."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .algorithms.contract import Algorithm, Outcome, Settings
from .algorithms.gamma_guess import with_gamma
from .algorithms.starts import relaxation
from .algorithms.watch import TimeUp, Watch
from .errors import InputError, RunError
from .objectives.instance import Instance
from .objectives.protocol import Objective
from .result import Result, with_instance
from .status import Show, status_of

_ROUNDING = 1e-11


class _Observer:
    """Follows a slow objective, so that the best set is known whenever the run is cut short."""

    def __init__(self, instance: Instance, watch: Watch) -> None:
        self._instance, self._watch = instance, watch
        self.gains = self.evaluations = 0

    def before_evaluation(self) -> None:
        if self._watch.is_over():
            raise TimeUp
        self.evaluations += 1

    def saw(self, chosen: frozenset[int], utility: float) -> None:
        selected, limits = np.fromiter(chosen, np.int64, len(chosen)), self._instance.limits
        profit = utility - self._instance.cost(selected)
        if profit <= self._watch.profit or not self._instance.has_room_for(selected):
            return
        if chosen.issuperset(limits.include.tolist()) and chosen.isdisjoint(limits.exclude.tolist()):
            self._watch.offer(np.sort(selected), profit)


def lowest_bound(*bounds: float | None) -> float | None:
    return min((bound for bound in bounds if bound is not None), default=None)


def checked_bound(bound: float | None, utility: float, cost: float) -> float | None:
    """A bound below a set that was found is never a result, unless the last digits of the set's sums explain it."""
    if bound is not None and not bound >= utility - cost - _ROUNDING * (abs(utility) + cost):
        raise RunError(
            f"internal error: the upper bound {bound!r} is below {utility - cost!r}, the profit of a set that was "
            "found. Please report this, with the input"
        )
    return None if bound is None else max(bound, utility - cost)


def bound_optimum(instance: Instance, watch: Watch | None = None) -> float | None:
    watch = watch or Watch()
    relaxed = relaxation(instance.in_units_of_f(), watch, watch.is_over)
    return None if relaxed is None else relaxed.bound * instance.unit_value


def _run(algorithm: Algorithm, instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    watch.offer(instance.limits.include, instance.profit(instance.limits.include))
    if algorithm.wrapped_by_guess:
        return with_gamma(algorithm.solve, instance, settings, watch)
    return algorithm.solve(instance, settings, watch)


def solve(
    instance: Instance,
    algorithm: Algorithm,
    settings: Settings,
    *,
    bounded: bool = False,
    detailed: bool = False,
    distort: Callable[[Objective], Objective] | None = None,
    show: Show | None = None,
) -> Result:
    """`distort` gives what the algorithm sees in place of the objective, which still scores its set.

    Ctrl-C goes on upward, with the best so far as its attribute `result`.
    """
    if algorithm.needs_max_size and instance.limits.max_size == math.inf:
        raise InputError("this algorithm needs `max_size`, the number of its rounds")
    ticker = None if show is None else lambda watch: show(status_of(instance, watch, observer.evaluations))
    watch = Watch(settings.time_limit or algorithm.default_time_limit, ticker)
    observer: _Observer = _Observer(instance.in_units_of_f(), watch)
    if (observed := instance.objective.for_run(instance.in_units_of_f(), observer)) is not instance.objective:
        instance = replace(instance, objective=observed)
    seen = instance.in_units_of_f()
    if distort:
        seen = replace(seen, objective=distort(observed))

    def best_so_far() -> Outcome:
        bound = watch.bound if watch.bound < math.inf else None
        selected = instance.limits.include if watch.best is None else watch.best
        return Outcome(selected, watch.profit, observer.gains if observed.is_slow else None, bound=bound)

    def result_of(outcome: Outcome, seconds: float, bound: float | None, detailed: bool) -> Result:
        selected = np.sort(outcome.selected)
        utility, cost = instance.utility(selected), instance.cost(selected)
        if outcome.bound is not None and not distort:
            is_optimal = outcome.bound == outcome.profit
            bound = lowest_bound(bound, utility - cost if is_optimal else outcome.bound * instance.unit_value)
        bound = checked_bound(bound, utility, cost)
        result = Result(
            selected=selected.tolist(),
            labels=[observed.labels[e] for e in selected.tolist()],
            objective=utility - cost,
            utility=utility,
            cost=cost,
            oracle_calls=outcome.calls,
            upper_bound=bound,
            stopped=watch.struck and bound != utility - cost,
            evaluations=observer.evaluations if observed.is_slow else None,
            details=observed.details(instance, selected, bound) if detailed else {},
            best_gamma=outcome.gamma,
            seconds=seconds,
        )
        return with_instance(result, instance)

    try:
        with watch:
            try:
                outcome = _run(algorithm, seen, settings, watch)
            except TimeUp:
                outcome = best_so_far()
            seconds = watch.elapsed()
            is_bounded = outcome.bound is not None and not distort
            bound = bound_optimum(instance, watch) if bounded and not is_bounded else None
        if watch.struck and watch.profit > outcome.profit and observed.is_slow:
            outcome = best_so_far()._replace(calls=outcome.calls)
    except KeyboardInterrupt as interrupt:
        watch.strike()
        if watch.best is not None:
            interrupt.result = result_of(best_so_far(), watch.elapsed(), None, False)  # type: ignore[attr-defined]
        raise
    return result_of(outcome, seconds, bound, detailed)
