"""Solves on ever larger samples until the true gap is as small as the user asked."""

import itertools
import logging
import math
import time
from dataclasses import replace

from ..common import ceilings
from ..common.digests import derive_seed
from ..common.resources import Resources
from ..errors import InputError, TooLargeError
from ..instances.certificate import Certificate
from ..problems.registry import PROBLEMS
from ..result import Result, changed
from ..status import Show
from .plan import Task, Workload
from .workbench import Workbench

logger = logging.getLogger(__name__)

DEFAULT_SECONDS = 600.0
_LEAST_GROWTH, _MOST_GROWTH = 1.3, 30.0
_TO_BE_SURE = 1.5
_LEAST_WANTED_GROWTH = 2.0


def _true_gap(result: Result) -> float:
    return 100 * result.certificate.relative_gap


def _growth(result: Result, target: float) -> float | None:
    """The gap that sampling causes falls with the root of the sample's size. None if the rest is too much."""
    own = 100 * Certificate("objective", result.objective, result.upper_bound).relative_gap
    if own >= target and own > _true_gap(result) / 2:
        return None
    wanted = _TO_BE_SURE * ((_true_gap(result) - own) / max(target - own, target / 2)) ** 2
    return min(max(wanted, _LEAST_WANTED_GROWTH), _MOST_GROWTH)


def narrow_true_gap(workload: Workload, run: Task, resources: Resources, show: Show | None, target: float) -> Result:
    """Each look has a sample of its own and a share of the risk: 1/2, 1/6, 1/12, …, which add up to 1."""
    config, resample = workload.config, PROBLEMS[workload.config.problem].resample
    if resample is None:
        raise InputError(f"--gap does not apply to {config.problem}, which is not estimated from a sample")
    if math.isnan(target):
        raise InputError("--gap must be a number")
    end = time.perf_counter() + (run.time_limit or DEFAULT_SECONDS)

    def look_at(samples: int | None, look: int) -> Result:
        seed = derive_seed(workload.seed, "look", look) if look else workload.seed
        objective = resample(workload.dataset, config.options, seed, resources, samples, 1 / ((look + 1) * (look + 2)))
        timed = replace(run, time_limit=max(end - time.perf_counter(), 1e-3))
        return Workbench(workload, resources, objective).solve(timed, bounded=True, show=show)

    best, samples, most = None, None, ceilings.SAMPLES
    looks = itertools.count()
    while True:
        started = time.perf_counter()
        try:
            result = look_at(samples, next(looks))
        except TooLargeError as error:
            if best is None:
                raise
            samples = most = error.most
            if most < _LEAST_GROWTH * best.details["samples"]:
                return _short_of_target(best, "memory")
            continue
        best, samples = min(best or result, result, key=_true_gap), result.details["samples"]
        if _true_gap(result) < math.inf:
            logger.info("%s simulated cascades certify a true gap of %.2f %%", f"{samples:,}", _true_gap(result))
        if _true_gap(best) <= target:
            return best
        if result.objective <= 0 and not result.stopped:
            return _short_of_target(best, "profit")
        affordable, growth = (end - time.perf_counter()) / (time.perf_counter() - started), _growth(result, target)
        for cause, factor in (("time", affordable), ("memory", most / samples), ("search", growth or 0.0)):
            if factor < _LEAST_GROWTH:
                return _short_of_target(best, cause)
        samples = int(samples * min(growth or 0.0, affordable, most / samples))


def _short_of_target(result: Result, cause: str) -> Result:
    return changed(result, stopped=True, details=result.details | {"stopped_by": cause})
