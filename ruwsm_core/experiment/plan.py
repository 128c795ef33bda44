"""A config and its data become tasks, each with an identity that says nothing about its position."""

import functools
import itertools
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import scipy

from ..common.digests import digest, source_digest
from ..data.dataset import Dataset
from ..problems.registry import PROBLEMS
from .config import Config


@dataclass(frozen=True)
class Task:
    """One run or, without an algorithm, the upper bound at these penalties."""

    penalties: tuple[tuple[str, float], ...]
    """Empty where the dataset brings its own costs."""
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

    def key(self, task: Task) -> str:
        settings: list[Any] = []
        if task.algorithm:
            plugin = self.config.plugins.get(task.algorithm)
            settings = [self.config.gamma, self.config.ties, plugin and plugin.source_digest]
        return digest(self.identity, asdict(task), settings)[:32]

    def runs(self) -> list[Task]:
        """In the order of the config. Sweeps that cross share the runs at the crossing."""
        names = [] if self.dataset.costs is not None else list(PROBLEMS[self.config.problem].penalties)
        tasks = (
            Task(
                tuple(zip(names, values, strict=True)),
                entry.name,
                epsilon,
                repeat,
                noise,
                entry.time_limit,
                entry.effort,
            )
            for sweep in self.config.sweeps
            for *values, noise in itertools.product(*(sweep[name] for name in names), sweep["noise"])
            for entry in self.config.algorithms
            for epsilon in entry.epsilons()
            for repeat in range(entry.repeats)
        )
        return list(dict.fromkeys(tasks))

    def bounds(self) -> list[Task]:
        return list(dict.fromkeys(Task(run.penalties) for run in self.runs())) if self.config.upper_bound else []


def load_workloads(config: Config, stand_in: bool = False) -> list[Workload]:
    load = PROBLEMS[config.problem].load
    return [Workload(config, load(source, config.options, stand_in)) for source in config.datasets]
