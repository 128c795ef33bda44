"""Where a search starts: from a greedy set, and from the relaxation, which also gives the bound."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ..common.arrays import Ints
from ..instances.feasibility import as_many_as_fit
from ..instances.instance import Instance
from ..instances.protocol import Relaxation
from .contract import Outcome, Settings, Solver, best_of
from .gamma_guess import lowest_gamma
from .greedy import greedy, roi, select_greedily
from .watch import Watch

T = TypeVar("T")


def _shared(instance: Instance, watch: Watch, key: object, compute: Callable[[], T]) -> T:
    """Runs on one instance share their starts, unless a time limit could cut those short."""
    return instance.once.get(key, compute) if watch.limit == np.inf else compute()


def _needed_picks(instance: Instance, ties: str, watch: Watch) -> tuple[Instance, int]:
    """The instance, with a greedy choice of what the rules call for included, and the calls that this took."""
    # Below 0, all costs let an element pay.
    rebate = 2 * instance.costs[instance.candidates].max(initial=0.0) + 1e-9 * instance.first_gains().max() or 1.0
    chosen = select_greedily(instance, watch, ties=ties, rebate=rebate)
    return instance.including(as_many_as_fit(instance, chosen.picks)), chosen.calls


def after_needed_picks(solve: Solver) -> Solver:
    """An algorithm that only adds what pays would miss an `at_least`. So it starts from a set that meets them all."""

    def solve_from_there(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
        if not instance.limits.rules or not instance.slack().total_deficit:
            return solve(instance, settings, watch)
        begun, calls = _shared(instance, watch, settings.ties, lambda: _needed_picks(instance, settings.ties, watch))
        outcome = solve(begun, settings, watch)
        return outcome._replace(calls=calls + (outcome.calls or 0))

    return solve_from_there


def greedy_start(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """One run of ROI. Where room is scarce, large gains can count for more than density, so `greedy` runs too."""
    once = Settings(gamma=lowest_gamma(settings), ties=settings.ties)
    solvers = (greedy, roi) if instance.is_limited() else (roi,)

    def compute() -> Outcome:
        return best_of(*(after_needed_picks(solve)(instance, once, watch) for solve in solvers))

    return _shared(instance, watch, (once.gamma, once.ties), compute)


def completed(instance: Instance, preferred: Ints, settings: Settings, watch: Watch) -> Outcome:
    """As many of the preferred elements as fit, and then whatever a greedy run adds to them."""
    return greedy_start(instance.including(as_many_as_fit(instance, preferred)), settings, watch)


def relaxation(
    instance: Instance, watch: Watch, is_over: Callable[[], bool], known: Ints | None = None
) -> Relaxation | None:
    """It depends on the instance alone, so that all algorithms get the same bound. Only haste makes it use `known`."""

    def good_set() -> Ints:
        if known is not None and watch.limit < np.inf:
            return known
        return greedy_start(instance, Settings(guess=not instance.objective.submodular), watch).selected

    def noted(found: Relaxation | None) -> Relaxation | None:
        watch.bound = min(watch.bound, found.bound) if found else watch.bound
        return found

    def compute() -> Relaxation | None:
        found = noted(instance.objective.relax(instance, good_set, is_over))
        return found.sharpened() if found and found.sharpened else found

    return noted(_shared(instance, watch, "relaxation", compute))
