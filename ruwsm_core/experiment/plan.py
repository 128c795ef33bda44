"""A config and its data become tasks, each with an identity that says nothing about its position."""

import functools
import itertools
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import scipy

from ..common.digests import digest, source_digest
from ..data.dataset import Dataset, load_dataset
from ..problems.registry import PROBLEMS
from .config import Config


@dataclass(frozen=True)
class Task:
    """One run or, without an algorithm, the upper bound at this point."""

    point: tuple[tuple[str, float], ...]
    """A value for each sweep key that shapes the instance: the penalties or the price, the limits, the unit value."""
    algorithm: str | None = None
    epsilon: float | None = None
    repeat: int = 0
    noise: float = 0.0
    time_limit: float | None = None
    effort: int | None = None


def code_version() -> str:
    # NumPy's generators and SciPy's solvers may answer differently in another release.
    return f"{source_digest()} numpy {np.__version__} scipy {scipy.__version__}"


@dataclass(frozen=True)
class Workload:
    """All that is needed to compute a config's tasks on one dataset, on any computer."""

    config: Config
    dataset: Dataset

    @functools.cached_property
    def data_digest(self) -> str:
        return self.dataset.digest()

    @functools.cached_property
    def identity(self) -> str:
        """What the objective depends on."""
        options = self.config.options.model_dump(exclude=set(self.config.options.files()))
        return digest(code_version(), self.config.problem, self.data_digest, options, self.config.seed)

    def name_of(self, element: int) -> Any:
        return (self.dataset.names([element]) or self.dataset.labels([element]))[0]

    def selection(self, selected: Any) -> dict[str, Any]:
        """A set as the result files and `solve --json` give it."""
        names = self.dataset.names(selected)
        return {"selected": self.dataset.labels(selected)} | ({} if names is None else {"names": names})

    def key(self, task: Task) -> str:
        settings: list[Any] = []
        if task.algorithm:
            plugin = self.config.plugins.get(task.algorithm)
            settings = [self.config.gamma, self.config.ties, plugin and plugin.source_digest]
        return digest(self.identity, asdict(task), settings)[:32]

    def _points(self) -> Iterator[tuple[tuple[tuple[str, float], ...], float]]:
        """Each with its noise. A dataset's own costs replace the penalties and the price."""
        unused = ["noise"] + ["price", *PROBLEMS[self.config.problem].penalties] * (self.dataset.costs is not None)
        for sweep in self.config.sweeps:
            names = [name for name in sweep if name not in unused]
            for *values, noise in itertools.product(*(sweep[name] for name in names), sweep["noise"]):
                yield tuple(zip(names, values, strict=True)), noise

    def runs(self) -> list[Task]:
        """In the order of the config. Sweeps that cross share the runs at the crossing."""
        tasks = (
            Task(point, entry.name, epsilon, repeat, noise, entry.time_limit, entry.effort)
            for point, noise in self._points()
            for entry in self.config.algorithms
            for epsilon in entry.epsilons()
            for repeat in range(entry.repeats)
        )
        return list(dict.fromkeys(tasks))

    def bounds(self) -> list[Task]:
        return list(dict.fromkeys(Task(run.point) for run in self.runs())) if self.config.upper_bound else []


def load_workloads(config: Config, stand_in: bool = False) -> list[Workload]:
    problem, workloads = PROBLEMS[config.problem], []
    for source in config.datasets:
        dataset = load_dataset(source, problem.needs(config.options), stand_in)
        if problem.with_files and config.options.files():
            dataset = problem.with_files(dataset, source, config.options)
        workloads.append(Workload(config, dataset))
    return workloads
