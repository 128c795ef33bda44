"""What a config may say, checked against the problem and the algorithms that it names."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, create_model

from ..algorithms.contract import Algorithm
from ..algorithms.custom import custom_algorithm
from ..algorithms.registry import ALGORITHMS
from ..common import ceilings
from ..common.locations import file_and_sheet
from ..common.schema import Listed, Model, NonNegative, Seed
from ..data.dataset import source_kind, source_name
from ..data.options import Needs, Source
from ..errors import nearest, unknown
from ..instances.named_rules import needs_groups
from ..problems.contract import RULE_KEYS, SHARED_KEYS, ProblemOptions, SweepKey
from ..problems.own import OwnProblem
from ..problems.registry import PROBLEMS
from . import own_config
from .entries import AlgorithmEntry, Gamma, resolve_entries
from .placed import M, PlacedError, at, validated
from .plugins import Plugin, load_plugin
from .yaml_document import Place


def _named(value: Any) -> Any:
    return {"name": value} if isinstance(value, str) else value


def _named_or_path(value: Any) -> Any:
    return {"path": value} if isinstance(value, str) and {".", "/", "\\"} & set(value) else _named(value)


class _Keys(Model):
    problem: str
    datasets: Listed[Annotated[Source, BeforeValidator(_named_or_path)]]
    sweeps: Listed[dict[Any, Any]] = Field(default=[{}])
    algorithms: Listed[Annotated[AlgorithmEntry, BeforeValidator(_named)]]
    options: dict[Any, Any] | None = None
    gamma: Gamma | None = None
    ties: Literal["index", "cheapest"] = "index"
    seed: Listed[Seed] = Field(default=[0])
    upper_bound: bool | None = None


@dataclass(frozen=True)
class Config:
    """Every default is filled in, and every path leads from the working folder."""

    name: str
    problem: str
    datasets: list[Source]
    sweeps: list[dict[str, list[float]]]
    algorithms: list[AlgorithmEntry]
    options: ProblemOptions
    gamma: float | str | None
    """None leaves it to the f that an own problem returns."""
    ties: str
    seed: int | list[int]
    """Only a list redraws generated data."""
    upper_bound: bool
    plugins: dict[str, Plugin]
    """The user's algorithms and problem, by their references."""
    own: OwnProblem | None = None

    @property
    def seeds(self) -> list[int]:
        return self.seed if isinstance(self.seed, list) else [self.seed]

    @property
    def longest_time_limit(self) -> float:
        return max(entry.time_limit or 0.0 for entry in self.algorithms)

    def algorithm(self, name: str, params: Collection[str] = ()) -> Algorithm:
        return custom_algorithm(self.plugins[name].function, params) if ":" in name else ALGORITHMS[name]

    def problem_keys(self) -> list[str]:
        """The sweep keys that not every problem has."""
        keys = dict.fromkeys(key for sweep in self.sweeps for key in sweep)
        if not self.own:
            problem = PROBLEMS[self.problem]
            penalties = [key for key in problem.penalties if key in keys or self.options.is_priced_by_default()]
            return [*penalties, *(key for key in problem.shapes if key in keys)]
        return [key for key in keys if key != "noise" and key not in SHARED_KEYS]

    def as_plain(self) -> dict[str, Any]:
        return {
            "problem": self.problem,
            "datasets": [source.model_dump(exclude_none=True) for source in self.datasets],
            "sweeps": self.sweeps,
            "algorithms": [entry.model_dump(exclude_none=True) for entry in self.algorithms],
            "options": self.own.options if self.own else self.options.model_dump(exclude_none=True),
            **{key: getattr(self, key) for key in ("gamma", "ties", "seed", "upper_bound")},
        }


def _existing(path: Path, place: Place, keywords: tuple[str, ...] = ()) -> str:
    if not file_and_sheet(path)[0].exists():
        meant = [*(sibling.name for sibling in path.parent.glob("*")), *keywords]
        raise PlacedError(place, f"no such file: {path}{nearest(path.name, meant)}")
    return str(path)


def _with_paths(model: M, paths: dict[str, str], folder: Path, place: Place, keywords: tuple[str, ...] = ()) -> M:
    found = {key: _existing(folder / Path(path).expanduser(), (*place, key), keywords) for key, path in paths.items()}
    return model.model_copy(update=found)


def _file_or_column(text: str, folder: Path, place: Place) -> str:
    path = folder / Path(text).expanduser()
    is_file = path.is_file() or re.search(r"\.(csv|tsv|txt|xlsx|parquet|gz)(#.*)?$", text, re.IGNORECASE)
    return _existing(path, (*place, "groups")) if is_file else text


def _check_kinds(sources: list[Source], needs: Needs) -> None:
    for i, source in enumerate(sources):
        place, name = ("datasets", i), source_name(source)
        if (kind := at(place, source_kind, source)) not in (None, needs.kind):
            raise PlacedError(place, f"{name} is a {kind}, but this problem takes a {needs.kind}")
        if source.weights and needs.kind != "graph" and not needs.weights_on:
            raise PlacedError(
                (*place, "weights"), "weights apply to a graph's nodes or to customers, not to this problem's matrix"
            )


def _datasets(sources: list[Source], folder: Path) -> list[Source]:
    resolved = []
    for i, source in enumerate(sources):
        place, name = ("datasets", i), source_name(source)
        if name in map(source_name, sources[:i]):
            raise PlacedError(place, f"two datasets are called {name!r}; give one another `name`")
        paths = source.model_dump(include={"path", "costs", "weights"}, exclude_none=True)
        if source.groups:
            groups = [_file_or_column(own, folder, place) for own in source.groups]
            source = source.model_copy(update={"groups": groups})
        resolved.append(_with_paths(source, paths, folder, place))
    return resolved


def _sweep(
    content: dict[Any, Any], penalties: dict[str, SweepKey], shapes: dict[str, SweepKey], place: Place
) -> dict[str, list[float]]:
    """Penalties and `noise` get their defaults. The shared keys appear only where they are given."""
    keys = penalties | shapes | {"noise": SweepKey(0.0, NonNegative, "")} | SHARED_KEYS
    fields: dict[str, Any] = {
        name: (Listed[key.allowed], None if key.default is None else [key.default])  # type: ignore[name-defined]
        for name, key in keys.items()
    }
    sweep = validated(create_model("Sweep", __base__=Model, **fields), content, place)
    grid = {name: list(dict.fromkeys(values)) for name, values in sweep if values is not None}
    for name in penalties if "price" in grid else ():
        if name in content:
            raise PlacedError((*place, name), f"`{name}` and `price` both set the costs; give one of them")
        grid.pop(name, None)
    return grid


def _check_without_profit(sweep: dict[str, Any], has_penalty: bool, has_costs: bool, place: Place) -> None:
    if has_penalty:
        raise PlacedError(
            place, "a design without a prior has no profit for `p` to price; give a `prior`, or leave `p` out"
        )
    if not ({"max_size", "at_most"} & set(sweep) or (has_costs and "budget" in sweep)):
        advice = "give `max_size` (--max-size), or costs and a `budget` (--budget)"
        raise PlacedError(place, f"without a prior, every further run makes a design better; {advice}")


def _check_sweeps_suffice(config: Config) -> None:
    unpriced = [source for source in config.datasets if not (source.costs or source.cost_column)]
    for i, sweep in enumerate(config.sweeps):
        has_costs = config.own or sweep.keys() & PROBLEMS[config.problem].penalties
        if not config.options.has_profit():
            _check_without_profit(sweep, bool(has_costs), not unpriced or "price" in sweep, ("sweeps", i))
        if unpriced and not has_costs and not {"price", "max_size", "at_most"} & set(sweep):
            raise PlacedError(
                ("sweeps", i),
                f"{config.problem} needs a reason to leave elements out: give `price` (--price), a file of `costs` "
                "(--costs), or `max_size` (--max-size)",
            )
        if "price" in sweep and not unpriced:
            raise PlacedError(("sweeps", i, "price"), "the data's own costs and `price` both set the costs; give one")
        own_keys = config.own.parameters() if config.own else ()
        quotas = [key for key in RULE_KEYS if key in sweep and key not in own_keys]
        if quotas and not all(source.groups for source in config.datasets):
            raise PlacedError(("sweeps", i), needs_groups(quotas[0]))
        for entry in config.algorithms:
            if config.algorithm(entry.name, entry.params or ()).needs_max_size and "max_size" not in sweep:
                raise PlacedError(("sweeps", i), f"{entry.name} needs `max_size` (--max-size), its number of rounds")


def _check_size(config: Config) -> None:
    runs = len(config.datasets) * len(config.seeds)
    runs *= sum(math.prod(map(len, sweep.values())) for sweep in config.sweeps)
    runs *= sum(entry.repeats * math.prod(map(len, entry.grid())) for entry in config.algorithms)
    advice = "use fewer penalties, seeds or repeats, or split the config"
    at(("sweeps",), ceilings.check, runs, ceilings.RUNS, "runs", advice)


def resolve_config(content: dict[Any, Any], name: str, folder: Path) -> Config:
    """Check a config's content. Its paths lead from `folder`."""
    if isinstance(reference := content.get("problem"), str) and ":" in reference:
        content = content | {"datasets": own_config.with_default_names(content.get("datasets"), reference)}
    keys = validated(_Keys, content, ())
    own, gamma, plugins = None, keys.gamma, {}
    if ":" in keys.problem:
        plugins[keys.problem] = at(("problem",), load_plugin, keys.problem, folder)
        own, options = own_config.resolve_own(keys.problem, plugins[keys.problem], keys.options or {}), ProblemOptions()
        own_config.check_sources(keys.datasets, keys.problem, own)
        parts = (own_config.split_sweep(sweep, keys.problem, own, ("sweeps", i)) for i, sweep in enumerate(keys.sweeps))
        sweeps = [grid | _sweep(common, {}, {}, ("sweeps", i)) for i, (grid, common) in enumerate(parts)]
    elif problem := PROBLEMS.get(keys.problem):
        options, gamma = validated(problem.options, keys.options or {}, ("options",)), gamma or problem.default_gamma
        _check_kinds(keys.datasets, problem.needs(options))
        unasked = {name: key._replace(default=None) for name, key in problem.penalties.items()}
        penalties = problem.penalties if options.is_priced_by_default() else unasked
        sweeps = [_sweep(sweep, penalties, problem.shapes, ("sweeps", i)) for i, sweep in enumerate(keys.sweeps)]
    else:
        raise PlacedError(("problem",), unknown("problem", keys.problem, [*PROBLEMS, "module:function"]))
    algorithms, own_algorithms = resolve_entries(keys.algorithms, gamma, folder)
    certifies = any(entry.name in ALGORITHMS and ALGORITHMS[entry.name].searches for entry in algorithms)
    certifies |= any("budget" in sweep for sweep in sweeps)
    config = Config(
        name=name,
        problem=keys.problem,
        datasets=_datasets(keys.datasets, folder),
        sweeps=sweeps,
        algorithms=algorithms,
        options=_with_paths(options, options.files(), folder, ("options",), options.keywords),
        gamma=gamma,
        ties=keys.ties,
        seed=list(dict.fromkeys(keys.seed)) if isinstance(content.get("seed"), list) else keys.seed[0],
        upper_bound=certifies if keys.upper_bound is None else keys.upper_bound,
        plugins=plugins | own_algorithms,
        own=own,
    )
    _check_size(config)
    _check_sweeps_suffice(config)
    return config
