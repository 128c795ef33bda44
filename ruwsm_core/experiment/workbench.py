"""Computes one task. The objective, with its RR sample, is built once and shared by all threads."""

import functools
import math
import traceback
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..algorithms.contract import DEFAULT_EPSILON, Settings
from ..common import ceilings
from ..common.arrays import Floats
from ..common.concurrency import Once
from ..common.digests import derive_seed
from ..common.resources import Resources
from ..errors import InputError
from ..objectives.instance import Instance
from ..objectives.limits import Limits
from ..objectives.noise import Noisy
from ..objectives.protocol import Objective
from ..problems.registry import PROBLEMS
from ..result import Result
from ..solving import bound_optimum, solve
from .plan import Task, Workload

Record = dict[str, Any]
"""What a finished task measured."""

_RECORDED = ("objective", "utility", "cost", "oracle_calls", "evaluations", "best_gamma", "upper_bound")


class Failure(NamedTuple):
    message: str
    is_bad_input: bool = False


def failure_from(error: BaseException) -> Failure:
    if isinstance(error, InputError):
        return Failure(str(error), is_bad_input=True)
    frames = traceback.extract_tb(error.__traceback__)
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return Failure(f"{type(error).__name__}: {error}{place}")


class Workbench:
    def __init__(self, workload: Workload, resources: Resources, objective: Objective | None = None) -> None:
        self._workload, self._config, self._dataset = workload, workload.config, workload.dataset
        self._problem, self._instances = PROBLEMS[self._config.problem], Once()
        self._objective = objective or self._problem.build(
            self._dataset, self._config.options, self._config.seed, resources
        )
        if not self._objective.is_slow:
            self._objective.singletons()

    def _costs(self, point: dict[str, float]) -> Floats:
        if self._dataset.costs is not None:
            return self._dataset.costs
        if "price" in point or not self._problem.costs:
            costs = np.full(self._objective.n, point.get("price", 0.0))
        else:
            penalties = {name: point[name] for name in self._problem.penalties}
            costs = self._problem.costs(self._dataset, self._objective, **penalties)
        if not (costs <= ceilings.AMOUNT).all():
            raise InputError(f"the settings {point} make a cost larger than {ceilings.AMOUNT:g}")
        return costs

    def _instance(self, point: dict[str, float]) -> Instance:
        costs, (budget, max_size) = self._costs(point), (point.get(key, math.inf) for key in ("budget", "max_size"))
        limits = Limits(budget, max_size, self._dataset.include, self._dataset.exclude)
        limits.check(costs, self._workload.name_of)
        return Instance(self._objective, costs, limits, point.get("unit_value", 1.0))

    def _settings(self, task: Task) -> Settings:
        identity = (self._workload.data_digest, task.point, task.algorithm, task.epsilon, task.repeat)
        return Settings.of(
            self._config.gamma,
            epsilon=task.epsilon or DEFAULT_EPSILON,
            ties=self._config.ties,
            seed=derive_seed(self._config.seed, *identity),
            time_limit=task.time_limit,
            effort=task.effort,
        )

    def instance(self, task: Task) -> Instance:
        """Shared by all tasks at the same point, so that they share its relaxation."""
        return self._instances.get(task.point, lambda: self._instance(dict(task.point)))

    def solve(self, task: Task, **options: Any) -> Result:
        algorithm, distort = self._config.algorithm(task.algorithm or ""), None
        if task.noise:
            # All algorithms of one repeat face the same approximate oracle.
            seed = derive_seed(self._config.seed, "noise", task.repeat)
            distort = functools.partial(Noisy, delta=task.noise, seed=seed)
        return solve(self.instance(task), algorithm, self._settings(task), detailed=True, distort=distort, **options)

    def compute(self, task: Task) -> Record:
        if task.algorithm is None:
            return {"upper_bound": bound_optimum(self.instance(task))}
        result = self.solve(task)
        return {
            **{key: getattr(result, key) for key in _RECORDED},
            **result.details,
            "size": len(result.selected),
            "seconds": round(result.seconds, 6),
            "stopped": result.stopped if self._config.algorithm(task.algorithm).searches or task.time_limit else None,
            "selected": np.array(result.selected, np.int64),
        }

    def attempt(self, task: Task) -> Record | Failure:
        try:
            return self.compute(task)
        except (Exception, SystemExit) as error:
            return failure_from(error)
