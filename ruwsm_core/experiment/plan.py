"""A config and its data become tasks, each with an identity that says nothing about its position."""

import functools
import itertools
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from importlib import metadata
from typing import Any

import numpy as np
import scipy

from ..algorithms.registry import ALGORITHMS
from ..common.concurrency import Once
from ..common.digests import digest, source_digest
from ..data import registry
from ..data.dataset import Dataset, load_dataset
from ..data.options import Source
from ..problems.registry import PROBLEMS
from .config import Config
from .entries import variants_of
from .own_data import load_own_data

Point = tuple[tuple[str, Any], ...]


@dataclass(frozen=True)
class Task:
    """One run or, without an algorithm, the upper bound at this point."""

    point: Point
    """A value for each sweep key that shapes the instance: the penalties or the price, the limits, the unit value."""
    algorithm: str | None = None
    epsilon: float | None = None
    repeat: int = 0
    noise: float = 0.0
    time_limit: float | None = None
    effort: int | None = None
    gamma: float | str | None = None
    """The entry's own, if it has one."""
    params: str | None = None
    """As JSON, which can be hashed."""
    label: str | None = None

    def arguments(self) -> dict[str, Any]:
        return json.loads(self.params or "{}")


def _may_break_ties(task: Task) -> bool:
    """Tell whether `ties` can change a run. It can for any algorithm in the greedy start that meets an `at_least`."""
    built_in = ALGORITHMS.get(task.algorithm or "")
    return built_in is None or built_in.breaks_ties or "at_least" in dict(task.point)


@functools.cache
def _solver_version() -> str:
    return metadata.version("highspy")


def code_version() -> str:
    # NumPy's generators and the solvers may answer differently in another release.
    return f"{source_digest()} numpy {np.__version__} scipy {scipy.__version__} highspy {_solver_version()}"


@dataclass(frozen=True)
class Workload:
    """All that is needed to compute a config's tasks on one dataset with one seed, on any computer."""

    config: Config
    dataset: Any
    """A `Dataset`, or for an own problem an `OwnData`."""
    seed: int
    shared_by_seeds: Once = field(default_factory=Once)
    _keys: dict[Task, str] = field(default_factory=dict, init=False, repr=False, compare=False)

    @functools.cached_property
    def data_digest(self) -> str:
        return self.dataset.digest()

    @functools.cached_property
    def identity(self) -> str:
        """What the objective depends on."""
        config = self.config
        if config.own:
            options: Any = [config.own.options, config.plugins[config.problem].imports.digest]
        else:
            options = config.options.model_dump(exclude=set(config.options.files()))
        return digest(code_version(), config.problem, self.data_digest, options, self.seed)

    @functools.cached_property
    def wording(self) -> str:
        """What the question depends on besides. A renamed column changes this, and no result."""
        return "" if self.config.own else digest(self.dataset.wording())[:16]

    def name_of(self, element: int) -> Any:
        return (self.dataset.names([element]) or self.dataset.labels([element]))[0]

    def selection(self, selected: Any) -> dict[str, Any]:
        """A set as the result files and `solve --json` give it."""
        names = self.dataset.names(selected)
        return {"selected": self.dataset.labels(selected)} | ({} if names is None else {"names": names})

    def shape_at(self, point: Point) -> dict[str, float]:
        return {key: value for key, value in point if key in PROBLEMS[self.config.problem].shapes}

    def sketch(self, point: Point, selected: Any) -> dict[str, Any] | None:
        """What a map of a set needs, if the problem and the data have one."""
        if self.config.own or not (draw := PROBLEMS[self.config.problem].sketch):
            return None
        return draw(self.dataset, self.config.options, np.array(selected, np.int64), **self.shape_at(point))

    def key(self, task: Task) -> str:
        """Return a digest of all that a task's result depends on."""
        if task not in self._keys:
            settings: list[Any] = []
            if task.algorithm:
                plugin = self.config.plugins.get(task.algorithm)
                ties = self.config.ties if _may_break_ties(task) else None
                settings = [self.config.gamma, ties, plugin and plugin.imports.digest]
            self._keys[task] = digest(self.identity, vars(task) | {"label": None}, settings)[:32]
        return self._keys[task]

    def _points(self) -> Iterator[tuple[Point, float]]:
        """Each with its noise. A dataset's own costs replace the penalties and the price."""
        has_costs = not self.config.own and self.dataset.costs is not None
        unused = ["noise"] + (["price", *PROBLEMS[self.config.problem].penalties] if has_costs else [])
        for sweep in self.config.sweeps:
            names = [name for name in sweep if name not in unused]
            for *values, noise in itertools.product(*(sweep[name] for name in names), sweep["noise"]):
                yield tuple(zip(names, values, strict=True)), noise

    def runs(self) -> list[Task]:
        """In the order of the config. Sweeps that cross share the runs at the crossing."""
        entries = self.config.algorithms
        variants = [(variant._asdict(), entry.repeats) for entry in entries for variant in variants_of(entry, entries)]
        tasks = (
            Task(point, repeat=repeat, noise=noise, **variant)
            for point, noise in self._points()
            for variant, repeats in variants
            for repeat in range(repeats)
        )
        return list(dict.fromkeys(tasks))

    def bounds(self) -> list[Task]:
        return list(dict.fromkeys(Task(run.point) for run in self.runs())) if self.config.upper_bound else []


def downloadable_datasets(config: Config) -> list[registry.Entry]:
    """Return the registered datasets of a config that are not built in. `--stand-in` replaces these."""
    if config.own and "data" not in config.own.parameters():
        return []
    names = [source.name or "" for source in config.datasets if not source.path and not source.generator]
    registered = [registry.entries()[name] for name in names if name in registry.entries()]
    return [entry for entry in registered if not entry.built_in]


def _load(config: Config, source: Source, stand_in: bool, plan: Sequence[str]) -> Dataset:
    problem = PROBLEMS[config.problem]
    dataset = load_dataset(source, problem.needs(config.options)._replace(scored=tuple(plan)), stand_in)
    if problem.with_files and config.options.files():
        return problem.with_files(dataset, source, config.options)
    return dataset


def load_workloads(config: Config, stand_in: bool = False, plan: Sequence[str] = ()) -> list[Workload]:
    """One for each dataset and seed."""
    workloads = []
    for source in config.datasets:
        if source.generator and source.seed is None and isinstance(config.seed, list):
            for seed in config.seed:
                redrawn = _load(config, source.model_copy(update={"seed": seed}), stand_in, plan)
                workloads.append(Workload(config, redrawn, seed))
        else:
            own = config.own
            dataset = load_own_data(source, own, stand_in) if own else _load(config, source, stand_in, plan)
            shared = Once()
            workloads += [Workload(config, dataset, seed, shared) for seed in config.seeds]
    return workloads
