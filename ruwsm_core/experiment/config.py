"""What a config may say, checked against the problem and the algorithms that it names."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, Field, ValidationError, create_model, field_validator

from ..algorithms.contract import DEFAULT_EPSILON, Algorithm
from ..algorithms.registry import ALGORITHMS
from ..common import ceilings
from ..common.schema import Count, Listed, Model, NonNegative, Number, Positive, Seed, Size, describe
from ..data.dataset import source_kind, source_name
from ..data.options import Needs, Source
from ..errors import InputError, nearest, unknown
from ..problems.contract import SHARED_KEYS, Problem, ProblemOptions, SweepKey
from ..problems.registry import PROBLEMS
from .plugins import Plugin, load_plugin
from .yaml_document import Place

M = TypeVar("M", bound=BaseModel)


class PlacedError(InputError):
    """A fault at a place in a config. Whoever knows where the config came from says which file or flag that is."""

    def __init__(self, place: Place, cause: str) -> None:
        super().__init__(cause)
        self.place = place


def _named(value: Any) -> Any:
    return {"name": value} if isinstance(value, str) else value


def _named_or_path(value: Any) -> Any:
    return {"path": value} if isinstance(value, str) and {".", "/", "\\"} & set(value) else _named(value)


class AlgorithmEntry(Model):
    name: str
    epsilon: Listed[Annotated[Number, Field(gt=0, lt=1)]] | None = None
    repeats: Count = 1
    time_limit: Positive | None = None
    effort: Size | None = None

    def epsilons(self) -> list[float | None]:
        return list(self.epsilon) if self.epsilon else [None]


class _Keys(Model):
    problem: str
    datasets: Listed[Annotated[Source, BeforeValidator(_named_or_path)]]
    sweeps: Listed[dict[Any, Any]] = Field(default=[{}])
    algorithms: Listed[Annotated[AlgorithmEntry, BeforeValidator(_named)]]
    options: dict[Any, Any] | None = None
    gamma: float | str | None = None
    ties: Literal["index", "cheapest"] = "index"
    seed: Seed = 0
    upper_bound: bool | None = None

    @field_validator("gamma", mode="before")
    @classmethod
    def _is_ratio_or_guess(cls, value: Any) -> Any:
        try:
            if value in (None, "guess") or (not isinstance(value, bool) and 0 < (value := float(value)) <= 1):
                return value
        except (TypeError, ValueError):
            pass
        raise ValueError(f"must be a number in (0, 1] or `guess`, not {value!r}")


@dataclass(frozen=True)
class Config:
    """Every default is filled in, and every path leads from the working folder."""

    name: str
    problem: str
    datasets: list[Source]
    sweeps: list[dict[str, list[float]]]
    algorithms: list[AlgorithmEntry]
    options: ProblemOptions
    gamma: float | str
    ties: str
    seed: int
    upper_bound: bool
    plugins: dict[str, Plugin]

    def algorithm(self, name: str) -> Algorithm:
        return self.plugins[name].algorithm() if name in self.plugins else ALGORITHMS[name]

    def as_plain(self) -> dict[str, Any]:
        return {
            "problem": self.problem,
            "datasets": [source.model_dump(exclude_none=True) for source in self.datasets],
            "sweeps": self.sweeps,
            "algorithms": [entry.model_dump(exclude_none=True) for entry in self.algorithms],
            "options": self.options.model_dump(exclude_none=True),
            **{key: getattr(self, key) for key in ("gamma", "ties", "seed", "upper_bound")},
        }


def _validated(model: type[M], content: Any, place: Place) -> M:
    try:
        return model.model_validate(content)
    except ValidationError as error:
        inner, cause = describe(error)
        raise PlacedError((*place, *inner), cause) from None


def _at(place: Place, step: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return step(*arguments)
    except InputError as error:
        raise PlacedError(place, str(error)) from None


def _with_paths(model: M, paths: dict[str, str], folder: Path, place: Place, keywords: tuple[str, ...] = ()) -> M:
    resolved = {key: folder / Path(path).expanduser() for key, path in paths.items()}
    for key, path in resolved.items():
        if not path.exists():
            meant = [*(sibling.name for sibling in path.parent.glob("*")), *keywords]
            raise PlacedError((*place, key), f"no such file: {path}{nearest(path.name, meant)}")
    return model.model_copy(update={key: str(path) for key, path in resolved.items()})


def _datasets(sources: list[Source], needs: Needs, folder: Path) -> list[Source]:
    resolved = []
    for i, source in enumerate(sources):
        place, name = ("datasets", i), source_name(source)
        if (kind := _at(place, source_kind, source)) not in (None, needs.kind):
            raise PlacedError(place, f"{name} is a {kind}, but this problem takes a {needs.kind}")
        if source.weights and needs.kind != "graph" and not needs.weights_on:
            raise PlacedError(
                (*place, "weights"), "weights apply to a graph's nodes or to customers, not to this problem's matrix"
            )
        if name in map(source_name, sources[:i]):
            raise PlacedError(place, f"two datasets are called {name!r}; give one another `name`")
        paths = source.model_dump(include={"path", "costs", "weights"}, exclude_none=True)
        resolved.append(_with_paths(source, paths, folder, place))
    return resolved


def _sweep(content: dict[Any, Any], problem: Problem, place: Place) -> dict[str, list[float]]:
    """Penalties and `noise` get their defaults. The shared keys appear only where they are given."""
    keys = problem.penalties | {"noise": SweepKey(0.0, NonNegative, "")} | SHARED_KEYS
    fields: dict[str, Any] = {
        name: (Listed[key.allowed], None if key.default is None else [key.default])  # type: ignore[name-defined]
        for name, key in keys.items()
    }
    sweep = _validated(create_model("Sweep", __base__=Model, **fields), content, place)
    grid = {name: list(dict.fromkeys(values)) for name, values in sweep if values is not None}
    for name in problem.penalties if "price" in grid else ():
        if name in content:
            raise PlacedError((*place, name), f"`{name}` and `price` both set the costs; give one of them")
        del grid[name]
    return grid


def _check_sweeps_suffice(config: Config) -> None:
    unpriced = [source for source in config.datasets if not (source.costs or source.cost_column)]
    for i, sweep in enumerate(config.sweeps):
        if unpriced and not PROBLEMS[config.problem].costs and not {"price", "max_size"} & set(sweep):
            raise PlacedError(
                ("sweeps", i),
                f"{config.problem} needs a reason to leave elements out: give `price` (--price), a file of `costs` "
                "(--costs), or `max_size` (--max-size)",
            )
        if "price" in sweep and not unpriced:
            raise PlacedError(("sweeps", i, "price"), "the data's own costs and `price` both set the costs; give one")
        for entry in config.algorithms:
            if config.algorithm(entry.name).needs_max_size and "max_size" not in sweep:
                raise PlacedError(("sweeps", i), f"{entry.name} needs `max_size` (--max-size), its number of rounds")


def _algorithms(entries: list[AlgorithmEntry], folder: Path) -> tuple[list[AlgorithmEntry], dict[str, Plugin]]:
    resolved, plugins, seen = [], {}, set[tuple[str, float | None]]()
    for i, entry in enumerate(entries):
        place = ("algorithms", i)
        if ":" in entry.name:
            plugins[entry.name] = _at((*place, "name"), load_plugin, entry.name, folder)
        elif entry.name not in ALGORITHMS:
            raise PlacedError((*place, "name"), unknown("algorithm", entry.name, ALGORITHMS))
        algorithm = _at(place, plugins[entry.name].algorithm) if entry.name in plugins else ALGORITHMS[entry.name]
        for key, applies in (("epsilon", algorithm.takes_epsilon), ("effort", algorithm.searches)):
            if getattr(entry, key) is not None and not applies:
                raise PlacedError((*place, key), f"{entry.name} takes no {key}")
        if algorithm.takes_epsilon:
            entry = entry.model_copy(update={"epsilon": list(dict.fromkeys(entry.epsilon or [DEFAULT_EPSILON]))})
        variants = {(entry.name, epsilon) for epsilon in entry.epsilons()}
        if variants & seen:
            raise PlacedError(place, f"{entry.name} is listed twice")
        seen |= variants
        resolved.append(entry)
    return resolved, plugins


def resolve_config(content: Any, name: str, folder: Path) -> Config:
    """Check a config's content. Its paths lead from `folder`."""
    keys = _validated(_Keys, content, ())
    if keys.problem not in PROBLEMS:
        raise PlacedError(("problem",), unknown("problem", keys.problem, PROBLEMS))
    problem = PROBLEMS[keys.problem]
    options = _validated(problem.options, keys.options or {}, ("options",))
    sweeps = [_sweep(content, problem, ("sweeps", i)) for i, content in enumerate(keys.sweeps)]
    algorithms, plugins = _algorithms(keys.algorithms, folder)
    runs = len(keys.datasets) * sum(math.prod(map(len, sweep.values())) for sweep in sweeps)
    runs *= sum(entry.repeats * len(entry.epsilons()) for entry in algorithms)
    _at(("sweeps",), ceilings.check, runs, ceilings.RUNS, "runs", "use fewer penalties or repeats, or split the config")
    certifies = any(entry.name in ALGORITHMS and ALGORITHMS[entry.name].searches for entry in algorithms)
    certifies |= any("budget" in sweep for sweep in sweeps)
    config = Config(
        name=name,
        problem=keys.problem,
        datasets=_datasets(keys.datasets, problem.needs(options), folder),
        sweeps=sweeps,
        algorithms=algorithms,
        options=_with_paths(options, options.files(), folder, ("options",), options.keywords),
        gamma=keys.gamma or problem.default_gamma,
        ties=keys.ties,
        seed=keys.seed,
        upper_bound=certifies if keys.upper_bound is None else keys.upper_bound,
        plugins=plugins,
    )
    _check_sweeps_suffice(config)
    return config
