"""The one path from an instance and an algorithm to a scored and bounded result."""

import contextlib
import functools
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .algorithms.contract import Algorithm, Outcome, Settings, Solver
from .algorithms.gamma_guess import with_gamma
from .algorithms.greedy import greedy
from .algorithms.refine import refine
from .algorithms.starts import relaxation
from .algorithms.watch import TimeUp, Watch
from .common import ceilings
from .common.arrays import Ints
from .common.pace import Pace
from .cross_validation import SHARE_FOR_FOLDS, cross_validate
from .data.labels import labels_at
from .errors import InputError, RunError, warn
from .instances.feasibility import allowed_set
from .instances.instance import Instance
from .instances.named_rules import use_of_limits
from .instances.protocol import Objective
from .instances.question import question_of
from .instances.tolerance import is_proven
from .result import Result, changed, figures_of, with_instance
from .status import Show, Status, status_of

Distortion = Callable[[Objective], Objective]

_ROUNDING = 1e-11
_LEAST_SHARE_FOR_SEARCH = 0.25


class _Observer:
    """Follows a slow objective, so that the best set is known whenever the run is cut short."""

    def __init__(self, instance: Instance, watch: Watch) -> None:
        self._instance, self._watch = instance, watch
        self.gains = self.evaluations = 0

    def check_time(self) -> None:
        if self._watch.is_over():
            raise TimeUp

    def saw(self, chosen: frozenset[int], utility: float) -> None:
        selected, limits = np.fromiter(chosen, np.int64, len(chosen)), self._instance.limits
        profit = utility - self._instance.cost(selected)
        if profit <= self._watch.profit or not self._instance.has_room_for(selected):
            return
        if chosen.issuperset(limits.include.tolist()) and chosen.isdisjoint(limits.exclude.tolist()):
            self._watch.offer(np.sort(selected), profit)


def checked_bound(bound: float | None, utility: float, cost: float) -> float | None:
    """A bound below a set that was found is never a result, unless the last digits of the set's sums explain it."""
    if bound is not None and not bound >= utility - cost - _ROUNDING * (abs(utility) + cost):
        raise RunError(
            f"internal error: the upper bound {bound!r} is below {utility - cost!r}, the profit of a set that was "
            "found. Please report this, with the input"
        )
    return None if bound is None else float(max(bound, utility - cost))


def bound_optimum(instance: Instance, watch: Watch | None = None) -> float | None:
    watch = watch or Watch()
    relaxed = relaxation(instance.in_units_of_f().of_copies(), watch, watch.is_over)
    return None if relaxed is None else float(relaxed.bound * instance.unit_value)


def scored(
    instance: Instance, selected: Ints, bound: float | None, has_details: bool = True, utility: float | None = None
) -> Result:
    """A sorted set in its measure's terms. The instance is that of a run, or one that `for_scoring` gave."""
    objective, charge = instance.objective, instance.charge(selected)
    utility = instance.utility(selected) if utility is None else utility
    bound = checked_bound(bound, utility, charge)
    result = Result(
        selected=selected.tolist(),
        labels=labels_at(objective.labels, selected),
        objective=utility - charge,
        utility=utility,
        cost=instance.cost(selected),
        oracle_calls=None,
        upper_bound=bound,
        stopped=False,
        question=question_of(instance),
        unused=list(objective.aim.unused),
        details=(objective.details(instance, selected, bound) if has_details else {})
        | use_of_limits(instance, selected),
    )
    certificate = objective.measure.certify(instance, figures_of(result))
    return with_instance(replace(result, certificate=certificate), instance)


def for_scoring(instance: Instance) -> Instance:
    """With the objective as a run would use it."""
    in_units = instance.in_units_of_f()
    return replace(instance, objective=instance.objective.built(Pace()).for_run(in_units, _Observer(in_units, Watch())))


def _built(instance: Instance, limit: float | None, pace: Pace, show: Show | None) -> tuple[Instance, float]:
    """With the seconds that the building took."""
    if instance.objective.is_built:
        return instance, 0.0
    text = "preparing"

    def note(activity: str, done: int, total: int) -> None:
        nonlocal text
        text = f"{activity}, {done:,} of {total:,}"

    def tell(watch: Watch) -> None:
        if show:
            show(Status(watch.elapsed(), watch.limit, text))

    with Watch(limit, tell if show else None) as watch:
        objective = instance.objective.built(pace._replace(progress=note, seconds_left=watch.remaining))
    return replace(instance, objective=objective), watch.elapsed()


class _Run:
    """One algorithm on one instance. `distort` gives what the algorithm sees in place of the objective."""

    def __init__(
        self, instance: Instance, limit: float | None, spent: float, distort: Distortion | None, show: Show | None
    ) -> None:
        """Even if the building has `spent` all of the time, the search gets a little, so that there is an answer."""
        seconds = limit and max(limit - spent, _LEAST_SHARE_FOR_SEARCH * limit)
        # A hurried objective misleads, so most of the time is kept for a second chance.
        self._reserve = seconds * (1 - _LEAST_SHARE_FOR_SEARCH) if seconds and instance.objective.is_hurried else 0.0
        self._watch, self._spent = Watch(seconds and seconds - self._reserve, self._tell if show else None), spent
        self._observer = _Observer(instance.in_units_of_f(), self._watch)
        self._show, self._is_distorted = show, bool(distort)
        objective = instance.objective.for_run(instance.in_units_of_f(), self._observer)
        self._instance = instance if objective is instance.objective else replace(instance, objective=objective)
        self._seen = self._instance.in_units_of_f().of_copies()
        if distort:
            self._seen = replace(self._seen, objective=distort(self._seen.objective))

    def _tell(self, watch: Watch) -> None:
        if self._show:
            elapsed, limit, text = status_of(self._instance, watch, self._observer.evaluations)
            self._show(Status(self._spent + elapsed, self._spent + limit + self._reserve, text))

    def _best_so_far(self) -> Outcome:
        watch, calls = self._watch, self._observer.gains if self._instance.objective.is_slow else None
        selected = allowed_set(self._seen) if watch.best is None else watch.best
        return Outcome(selected, watch.profit, calls, bound=watch.bound if watch.bound < math.inf else None)

    def _search(self, algorithm: Algorithm, settings: Settings) -> Outcome:
        seen, watch = self._seen, self._watch
        try:
            watch.offer(allowed_set(seen), seen.profit(allowed_set(seen)))
            run = functools.partial(with_gamma, algorithm.solve) if algorithm.wrapped_by_guess else algorithm.solve
            outcome = run(seen, settings, watch)
        except TimeUp:
            return self._best_so_far()
        if watch.struck and seen.objective.is_slow and watch.profit > outcome.profit:
            return self._best_so_far()._replace(calls=outcome.calls)
        return outcome

    def _searched_again(self, outcome: Outcome, settings: Settings, threads: int | None) -> Outcome:
        seen, found, calls = self._seen, np.sort(outcome.selected), []
        seconds = self._watch.remaining() + self._reserve
        if not seconds:
            return outcome
        watch = Watch(seconds if seconds < math.inf else None)

        def run(solver: Solver, instance: Instance) -> Ints:
            # Each has a watch of its own, since profits and bounds of different instances do not compare.
            limit = max(watch.remaining(), _LEAST_SHARE_FOR_SEARCH * seconds)
            with Watch(limit if limit < math.inf else None) as own:
                again = solver(instance, settings, own)
            if own.struck:
                self._watch.strike()
            calls.append(again.calls or 0)
            return np.sort(again.selected)

        solvers = functools.partial(run, greedy), functools.partial(run, refine)
        better = seen.objective.second_chance(seen, found, *solvers, Pace(threads, seconds_left=watch.remaining))
        if not calls:
            return outcome
        return outcome._replace(
            selected=better, profit=seen.profit(better), calls=outcome.calls and outcome.calls + sum(calls)
        )

    def _bound_of(self, outcome: Outcome, profit: float) -> float | None:
        """In the costs' currency, like `profit`."""
        unit = self._instance.unit_value
        if outcome.bound is None or self._is_distorted:
            return None
        if unit != 1 and is_proven(self._seen, outcome.profit, outcome.bound):
            # The gap is converted, so that the change of currency does not open it by rounding.
            return profit + unit * (outcome.bound - outcome.profit)
        return unit * outcome.bound

    def _scored(self, outcome: Outcome, seconds: float, bound: float | None, detailed: bool | None) -> Result:
        """`detailed` says whether slow details are wanted. None means: unless the run was stopped."""
        instance, objective = self._instance, self._instance.objective
        selected = np.sort(outcome.selected) // instance.copies
        utility, cost = instance.utility(selected), instance.charge(selected)
        bound = checked_bound(self._bound_of(outcome, utility - cost) if bound is None else bound, utility, cost)
        stopped = self._watch.struck and not (bound is not None and is_proven(instance, utility - cost, bound))
        stopped |= objective.is_hurried
        has_details = not objective.has_slow_details or (not stopped if detailed is None else detailed)
        return changed(
            scored(instance, selected, bound, has_details, utility),
            oracle_calls=outcome.calls,
            stopped=stopped,
            evaluations=self._observer.evaluations if objective.is_slow else None,
            best_gamma=outcome.gamma,
            seconds=seconds,
        )

    def finish(
        self, algorithm: Algorithm, settings: Settings, bounded: bool, detailed: bool | None, threads: int | None
    ) -> Result:
        with self._watch:
            outcome = self._search(algorithm, settings)
            outcome = self._searched_again(outcome, settings, threads) if algorithm.searches else outcome
            seconds = self._watch.elapsed()
            self._watch.offer(outcome.selected, outcome.profit)
            lacks_bound = bounded and (outcome.bound is None or self._is_distorted)
            bound = bound_optimum(self._instance, self._watch) if lacks_bound else None
        return self._scored(outcome, seconds, bound, detailed if algorithm.searches else bool(detailed))

    def interrupted(self) -> Result | None:
        self._watch.strike()
        if self._watch.best is None:
            return None
        return self._scored(self._best_so_far(), self._watch.elapsed(), None, detailed=False)


def _warn_of_free_elements(instance: Instance) -> None:
    if np.count_nonzero(instance.costs[instance.candidates] == 0) > instance.slack().size > 0:
        warn(
            "this algorithm ranks by gain over cost, so it takes free elements in their order until `max_size` is "
            "reached; use `greedy` or `refine`, or give a small price"
        )


def solve(
    instance: Instance,
    algorithm: Algorithm,
    settings: Settings,
    *,
    bounded: bool = False,
    detailed: bool | None = None,
    distort: Distortion | None = None,
    show: Show | None = None,
    threads: int | None = None,
) -> Result:
    """`bounded` asks for a bound whatever the algorithm, and `detailed` says whether slow details are wanted.

    Ctrl-C, or an exception in a user's f, goes on upward with the best so far as its attribute `result`.
    """
    if not instance.objective.has_profit and (distort or not algorithm.searches or instance.unit_value != 1):
        culprit = "`unit_value`" if algorithm.searches else "any algorithm but refine and exact"
        culprit = "`noise`" if distort else culprit
        raise InputError(f"a design without a prior has no profit, so it does not go with {culprit}; give a `prior`")
    if algorithm.needs_max_size and instance.limits.max_size > ceilings.NODES:
        raise InputError(f"this algorithm needs `max_size`, the number of its rounds, of at most {ceilings.NODES:,}")
    if algorithm.ranks_by_density and instance.limits.max_size < math.inf:
        _warn_of_free_elements(instance)
    limit = settings.time_limit or algorithm.default_time_limit
    whole_call = Watch(limit)
    has_folds = detailed is not False and instance.objective.folds > 0
    if limit and has_folds:
        limit *= 1 - SHARE_FOR_FOLDS

    def solve_fold(fold: Objective, seconds: float | None) -> Result:
        timed = replace(settings, time_limit=seconds)
        return solve(replace(instance, objective=fold), algorithm, timed, distort=distort, show=show)

    run = None
    try:
        instance, spent = _built(instance, settings.time_limit, Pace(threads, precedes_search=algorithm.searches), show)
        run = _Run(instance, limit, spent if settings.time_limit or not limit else 0.0, distort, show)
        result = run.finish(algorithm, settings, bounded, detailed, threads)
        return cross_validate(result, instance.objective, solve_fold, whole_call) if has_folds else result
    except KeyboardInterrupt as interrupt:
        interrupt.result = run and run.interrupted()  # type: ignore[attr-defined]
        raise
    except Exception as error:
        # A user's exception may have a `result` of its own, or take no attribute.
        if run and instance.objective.is_slow and not hasattr(error, "result"):
            with contextlib.suppress(Exception):
                error.result = run.interrupted()  # type: ignore[attr-defined]
        raise
