"""From a point of a sweep to its instance, for a built-in problem and for a researcher's own."""

import math
import threading
from dataclasses import replace
from typing import Any

import numpy as np

from ..common import ceilings
from ..common.arrays import Floats
from ..common.concurrency import Once
from ..common.pace import Pace
from ..common.resources import Resources
from ..data.elements import Elements
from ..errors import InputError
from ..instances.feasibility import checked
from ..instances.instance import Instance
from ..instances.limits import Limits
from ..instances.named_rules import rules_from
from ..instances.protocol import Objective
from ..objectives.user import objective_and_costs, with_idle
from ..problems.contract import RULE_KEYS
from ..problems.own import OwnProblem
from ..problems.registry import PROBLEMS
from .own_data import OwnData
from .plan import Point, Workload

USERS_TURN = threading.RLock()
"""Held while a user's problem is built or their f is in use. A shared model or global seed would mix threads up."""


def _limits(point: dict[str, Any], n: int, data: Any) -> Limits:
    """`data` has the lists and the groups of a `Dataset`."""
    rules = rules_from(n, data.groupings, point.get("at_most"), point.get("at_least"), data.rivals)
    return Limits(point.get("budget", math.inf), point.get("max_size", math.inf), data.include, data.exclude, rules)


def _moderate(costs: Floats, point: dict[str, float]) -> Floats:
    if not (costs <= ceilings.AMOUNT).all():
        raise InputError(f"the settings {point} make a cost larger than {ceilings.AMOUNT:g}")
    return costs


class BuiltInInstances:
    """An objective, with its RR sample, is built once. All tasks at a point share an instance and its relaxation."""

    def __init__(self, workload: Workload, resources: Resources, objective: Objective | None) -> None:
        self._workload, self._dataset, self._resources, self._given = workload, workload.dataset, resources, objective
        self._problem, self._objectives, self._instances = PROBLEMS[workload.config.problem], Once(), Once()
        self._objective(workload.runs()[0].point)  # So that bad data stops everything, and not each run.

    def _build(self, shape: dict[str, float]) -> Objective:
        arguments = (self._dataset, self._workload.config.options, self._workload.seed, self._resources)
        objective = self._given or self._problem.build(*arguments, **shape)
        if self._resources.many_runs:  # A single run builds it within its time limit.
            objective = objective.built(Pace(self._resources.threads, self._resources.progress))
        if objective.is_built and not objective.is_slow:
            objective.singletons()
        return objective

    def _objective(self, point: Point) -> Objective:
        shape = self._workload.shape_at(point)
        return self._objectives.get(tuple(shape.items()), lambda: self._build(shape))

    def _costs(self, objective: Objective, point: dict[str, float]) -> tuple[Floats, str]:
        """With the clause that explains them, if they are the paper's."""
        if self._dataset.costs is not None:
            return self._dataset.costs, ""
        penalties = {name: point[name] for name in self._problem.penalties if name in point}
        if not penalties or not self._problem.costs:
            return _moderate(np.full(objective.n, point.get("price", 0.0)), point), ""
        rule = self._problem.pricing.format(**penalties)
        pricing = f"the costs are the paper's, {rule} (--price or --costs replaces them)"
        return _moderate(self._problem.costs(self._dataset, objective, **penalties), point), pricing

    def _instance(self, point: dict[str, float]) -> Instance:
        objective = self._objective(tuple(point.items()))
        costs, pricing = self._costs(objective, point)
        limits = _limits(point, objective.n, self._dataset)
        instance = Instance(objective, costs, limits, point.get("unit_value", 1.0), pricing)
        return checked(instance, self._workload.name_of, self._workload.config.longest_time_limit)

    def at(self, point: Point, submodular: bool) -> Instance:
        return self._instances.get(point, lambda: self._instance(dict(point)))


class OwnInstances:
    """The function is called once for each combination of the arguments that it names, even if it fails."""

    def __init__(self, workload: Workload, problem: OwnProblem, data: OwnData) -> None:
        self._problem, self._data, self._seed, self._instances = problem, data, workload.seed, Once()
        self._seconds = workload.config.longest_time_limit
        self._built = Once() if "seed" in problem.parameters() else workload.shared_by_seeds

    def _call(self, arguments: dict[str, Any]) -> tuple[Any, Any] | BaseException:
        try:
            with USERS_TURN:
                return self._problem.build(arguments)
        except (Exception, SystemExit) as error:
            return error

    def _objective_and_costs(self, arguments: dict[str, Any], submodular: bool) -> tuple[Objective, Floats]:
        key = tuple(arguments.items())
        built = self._built.get(key, lambda: self._call(arguments))
        if isinstance(built, BaseException):
            raise built
        return self._built.get((key, submodular), lambda: objective_and_costs(built[0], built[1], submodular))

    def _instance(self, point: dict[str, float], submodular: bool) -> Instance:
        arguments = self._problem.arguments({**point, "data": self._data.path, "seed": self._seed})
        objective, costs = self._objective_and_costs(arguments, submodular)
        # A function that takes the price or the unit value has applied it already.
        left = {name: value for name, value in point.items() if name not in arguments}
        if "price" in left:
            costs = _moderate(np.full(objective.n, left["price"]), point)
        elements = Elements("element", list(map(str, objective.labels)), range(objective.n))
        lists = self._data.among(elements)
        limits = _limits(point | {key: None for key in RULE_KEYS if key in arguments}, objective.n, lists)
        limits = replace(limits, exclude=with_idle(limits.exclude, objective))
        instance = Instance(objective, costs, limits, left.get("unit_value", 1.0))
        return checked(instance, objective.labels.__getitem__, self._seconds)

    def at(self, point: Point, submodular: bool) -> Instance:
        """`submodular` is what the config declares of a Python f."""
        return self._instances.get((point, submodular), lambda: self._instance(dict(point), submodular))
