"""Computes one task. All threads share the workbench of a dataset and a seed."""

import contextlib
import functools
from typing import Any

import numpy as np

from ..algorithms.contract import DEFAULT_EPSILON, Settings
from ..common.digests import derive_seed
from ..common.resources import Resources
from ..instances.instance import Instance
from ..instances.protocol import Objective
from ..objectives.noise import Noisy
from ..result import Result, figures_of, instance_of
from ..solving import bound_optimum, solve
from .failures import Failure, failure_from
from .instances import USERS_TURN, BuiltInInstances, OwnInstances
from .plan import Task, Workload
from .plugins import code_used

Record = dict[str, Any]
"""What a finished task measured."""

_RECORDED = ("objective", "utility", "cost", "oracle_calls", "evaluations", "best_gamma", "upper_bound", "question")


class Workbench:
    def __init__(self, workload: Workload, resources: Resources, objective: Objective | None = None) -> None:
        self._workload, self._config, self._threads = workload, workload.config, resources.threads
        self._instances = (
            OwnInstances(workload, self._config.own, workload.dataset)
            if self._config.own
            else BuiltInInstances(workload, resources, objective)
        )

    def instance(self, task: Task) -> Instance:
        return self._instances.at(task.point, submodular=1 in (task.gamma, self._config.gamma))

    def _gamma(self, task: Task) -> float | str:
        return task.gamma or self._config.gamma or (1.0 if self.instance(task).objective.submodular else "guess")

    def settings(self, task: Task) -> Settings:
        # γ and params are left out, so that the variants of a random algorithm are compared on the same draws.
        identity = (self._workload.data_digest, task.point, task.algorithm, task.epsilon, task.repeat)
        return Settings.of(
            self._gamma(task),
            epsilon=task.epsilon or DEFAULT_EPSILON,
            ties=self._config.ties,
            seed=derive_seed(self._workload.seed, *identity),
            time_limit=task.time_limit,
            effort=task.effort,
            params=task.arguments(),
        )

    def solve(self, task: Task, **options: Any) -> Result:
        algorithm, distort = self._config.algorithm(task.algorithm or "", task.arguments()), None
        if task.noise:
            # All algorithms of one repeat face the same approximate oracle.
            seed = derive_seed(self._workload.seed, "noise", task.repeat)
            distort = functools.partial(Noisy, delta=task.noise, seed=seed)
        instance, settings = self.instance(task), self.settings(task)
        with USERS_TURN if self._config.own and instance.objective.is_slow else contextlib.nullcontext():
            return solve(
                instance, algorithm, settings, detailed=True, distort=distort, threads=self._threads, **options
            )

    def _about_own_problem(self, task: Task, result: Result) -> Record:
        """So that the tables can be written again without calling the function."""
        labels = self.instance(task).objective.labels
        is_named = labels != range(len(labels)) and any(label != e for e, label in enumerate(labels))
        return {"elements": len(labels), "names": list(map(str, result.labels)) if is_named else None}

    def _bound(self, task: Task) -> Record:
        bound = bound_optimum(instance := self.instance(task))
        carried = {} if bound is None else instance.objective.measure.bound_for_tables(instance, bound)
        return {"upper_bound": bound, **carried}

    def compute(self, task: Task) -> Record:
        if task.algorithm is None:
            return self._bound(task)
        result, searches = self.solve(task), self._config.algorithm(task.algorithm, task.arguments()).searches
        instance, selected = instance_of(result), np.array(result.selected, np.int64)
        return {
            **{key: getattr(result, key) for key in _RECORDED},
            **result.details,
            **instance.objective.measure.for_tables(instance, selected, figures_of(result)),
            **(self._about_own_problem(task, result) if self._config.own else {}),
            "wording": self._workload.wording,
            "gamma": self._gamma(task),
            "size": len(result.selected),
            "seconds": round(result.seconds, 6),
            "stopped": result.stopped if searches or task.time_limit else None,
            "selected": selected,
        }

    def attempt(self, task: Task) -> Record | Failure:
        try:
            return self.compute(task) | code_used(self._config.plugins, self._config.problem, task.algorithm)
        except (Exception, SystemExit) as error:
            return failure_from(error, [file for plugin in self._config.plugins.values() for file in plugin.files])
