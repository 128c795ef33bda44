"""Other sets beside the best one: the plan that the user already has, and the next best."""

import math
from collections import Counter
from typing import Any

import numpy as np

from .algorithms.contract import Algorithm, Settings
from .algorithms.watch import Watch
from .alternatives import Ranking, Standing
from .common.arrays import Ints
from .data.labels import labels_at
from .errors import InputError, counted, warn
from .instances.instance import Instance
from .result import Result, changed, instance_of
from .solving import bound_optimum, for_scoring, scored
from .status import Show

MOST_ALTERNATIVES = 1000


def _scored_plan(instance: Instance, plan: Ints, bound: float | None) -> Result:
    """The bound is about allowed sets, and says nothing of a plan that is not one."""
    plan = instance.objective.indices(plan)
    breaks = instance.limits.breaches(instance.costs, plan, instance.objective.labels)
    if np.bincount(plan, minlength=1).max() > (most := instance.objective.replicates):
        breaks.append(f"at most {counted(most, 'run')} of each row")
    return changed(scored(instance, plan, None if breaks else bound), breaks=breaks)


def score_plan(instance: Instance, plan: Ints) -> Result:
    instance = for_scoring(instance)
    return _scored_plan(instance, plan, bound_optimum(instance))


def _only_in(first: Result, second: Result) -> list[Any]:
    extra = Counter(first.selected) - Counter(second.selected)
    return labels_at(instance_of(first).objective.labels, list(extra.elements()))


def _beside(best: Result, other: Result, **details: Any) -> Result:
    (shortfall, ours), (others_shortfall, theirs) = Standing.of(best).rank(), Standing.of(other).rank()
    # Totals over different numbers of customers do not compare.
    behind = theirs - ours if shortfall == others_shortfall and math.isfinite(theirs - ours) else None
    return changed(other, details=other.details | {"behind": behind} | details)


def _with_set_of(better: Result, best: Result) -> Result:
    """What was said of the run stays."""
    old, fresh = (scored(instance_of(best), np.array(it.selected, np.int64), best.upper_bound) for it in (best, better))
    details = fresh.details | {key: value for key, value in best.details.items() if key not in old.details}
    of_run = ("oracle_calls", "evaluations", "stopped", "seconds")
    return changed(fresh, details=details, **{name: getattr(best, name) for name in of_run})


def _with_alternatives(best: Result, ranking: Ranking, stopped: bool) -> Result:
    first, *others = ranking.results()
    best = best if first is best else _with_set_of(first, best)
    others = [_beside(best, it, added=_only_in(it, best), dropped=_only_in(best, it)) for it in others]
    proven, is_estimate = ranking.is_proven(), instance_of(best).objective.measure.is_estimate
    details: dict[str, Any] = {"order_proven_in_sample": proven} if is_estimate else {}
    if ranking.refusal:
        details["why_alternatives_missing"] = f"the search for the next best set was refused: {ranking.refusal}"
    return changed(
        best,
        alternatives=others,
        order_proven=proven and not is_estimate,
        stopped=best.stopped or stopped,
        details=best.details | details,
    )


def _with_plan(best: Result, plan: Result) -> Result:
    instance, sets = instance_of(best), (np.array(it.selected, np.int64) for it in (best, plan))
    paired = instance.objective.measure.paired(instance, *sets)
    compared = _beside(best, plan, **paired, to_add=_only_in(best, plan), to_drop=_only_in(plan, best))
    return changed(best, compared=compared)


def _beats(plan: Result, best: Result) -> bool:
    standing = Standing.of(best)
    return not standing.certificate.optimal and Standing.of(plan).rank() < standing.rank()


class Inquiry:
    """What is asked beyond the best set. One time limit covers it all, and runs from when this is made."""

    def __init__(self, algorithm: Algorithm, time_limit: float | None, plan: Ints | None, alternatives: int) -> None:
        if alternatives and not algorithm.searches:
            raise InputError("`alternatives` needs the algorithm `refine` or `exact`")
        if alternatives > MOST_ALTERNATIVES:
            raise InputError(f"`alternatives` must be at most {MOST_ALTERNATIVES:,}, not {alternatives:,}")
        self._algorithm, self._plan, self._count = algorithm, plan, alternatives
        whole = time_limit or algorithm.default_time_limit
        self._watch = Watch(whole)
        self.time_for_best = whole and whole / 2 if alternatives else time_limit

    def answered(
        self, instance: Instance, best: Result, settings: Settings, show: Show | None, threads: int | None = None
    ) -> Result:
        """`instance` is the one that gave `best`. Ctrl-C goes on upward, with what is known as its `result`."""
        ranking = None
        try:
            plan = None if self._plan is None else _scored_plan(instance_of(best), self._plan, best.upper_bound)
            if plan and plan.allowed and self._algorithm.searches and _beats(plan, best):
                best = _with_set_of(plan, best)
            if self._count:
                ranking = Ranking(instance, best, self._count)
                ranking.search(self._algorithm, settings, self._watch, show, threads)
            result = _with_alternatives(best, ranking, ranking.stopped) if ranking else best
            if why := result.details.get("why_alternatives_missing"):
                warn(f"alternatives are missing, as {why}")
            return _with_plan(result, plan) if plan else result
        except (KeyboardInterrupt, Exception) as error:
            # What a search put there is about one part only.
            if isinstance(error, KeyboardInterrupt) or isinstance(getattr(error, "result", None), Result):
                error.result = _with_alternatives(best, ranking, True) if ranking else best  # type: ignore[union-attr]
            raise
