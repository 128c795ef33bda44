"""Computes one task. The objective, with its RR sample, is built once and shared by all threads."""

import traceback
from pathlib import Path
from typing import Any, NamedTuple

from ..algorithms.contract import DEFAULT_EPSILON, Settings
from ..algorithms.registry import ALGORITHMS
from ..api import run_algorithm, upper_bound
from ..common import ceilings
from ..common.arrays import Floats
from ..common.digests import derive_seed
from ..errors import InputError
from ..kernels.compiled import working_clock
from ..objectives.noise import Noisy
from ..problems.contract import Resources
from ..problems.registry import PROBLEMS
from .plan import Task, Workload

Record = dict[str, Any]
"""What a finished task measured."""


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
    def __init__(self, workload: Workload, resources: Resources) -> None:
        self._workload, self._config = workload, workload.config
        self._problem = PROBLEMS[self._config.problem]
        self._objective = self._problem.build(workload.dataset, self._config.options, self._config.seed, resources)
        self._objective.singletons()

    def _costs(self, task: Task) -> Floats:
        dataset = self._workload.dataset
        if dataset.costs is not None:
            return dataset.costs
        costs = self._problem.costs(dataset, self._objective, **dict(task.penalties))
        if not (costs <= ceilings.AMOUNT).all():
            raise InputError(f"the penalties {dict(task.penalties)} make a cost larger than {ceilings.AMOUNT:g}")
        return costs

    def _settings(self, task: Task) -> Settings:
        identity = (self._workload.data_digest, task.penalties, task.algorithm, task.epsilon, task.repeat)
        return Settings.of(
            self._config.gamma,
            epsilon=task.epsilon or DEFAULT_EPSILON,
            ties=self._config.ties,
            seed=derive_seed(self._config.seed, *identity),
            time_limit=task.time_limit,
        )

    def compute(self, task: Task) -> Record:
        costs, seen = self._costs(task), self._objective
        if task.algorithm is None:
            return {"upper_bound": upper_bound(self._objective, costs)}
        plugin = self._config.plugins.get(task.algorithm)
        algorithm = plugin.algorithm() if plugin else ALGORITHMS[task.algorithm]
        if task.noise:
            # All algorithms of one repeat face the same approximate oracle.
            seen = Noisy(self._objective, task.noise, derive_seed(self._config.seed, "noise", task.repeat))
        settings, started = self._settings(task), working_clock()
        outcome = run_algorithm(algorithm, seen, costs, settings)
        seconds = working_clock() - started

        utility, cost = self._objective._value(outcome.selected), float(costs[outcome.selected].sum())
        record = {
            "objective": utility - cost,
            "utility": utility,
            "cost": cost,
            "size": len(outcome.selected),
            "oracle_calls": outcome.calls,
            "seconds": round(seconds, 6),
            "best_gamma": outcome.gamma,
            "stopped": outcome.stopped if algorithm.takes_time_limit else None,
            "upper_bound": None if task.noise else outcome.bound,
            "selected": outcome.selected,
        }
        if hasattr(self._objective, "holdout"):
            spread, error = self._objective.holdout(outcome.selected)
            record |= {"holdout_objective": spread - cost, "holdout_stderr": error}
        return record

    def attempt(self, task: Task) -> Record | Failure:
        try:
            return self.compute(task)
        except (Exception, SystemExit) as error:
            return failure_from(error)
