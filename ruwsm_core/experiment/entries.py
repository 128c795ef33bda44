"""A config's algorithm entries, and the labelled variants that they stand for."""

import inspect
import itertools
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, Field, field_validator

from ..algorithms.contract import DEFAULT_EPSILON
from ..algorithms.custom import custom_algorithm
from ..algorithms.registry import ALGORITHMS
from ..common import ceilings
from ..common.schema import Count, Listed, Model, Number, Positive, Size, Text
from ..errors import unknown
from ..report.names import BOUNDS, algorithm_title, with_settings
from .placed import Argument, PlacedError, at
from .plugins import Plugin, load_plugin
from .yaml_document import Place


def _as_gamma(value: Any) -> float | str:
    try:
        if value == "guess" or (not isinstance(value, bool) and 0 < (value := float(value)) <= 1):
            return value
    except (TypeError, ValueError):
        pass
    raise ValueError(f"must be a number in (0, 1] or `guess`, not {value!r}")


Gamma = Annotated[float | str, BeforeValidator(_as_gamma)]


class AlgorithmEntry(Model):
    name: str
    epsilon: Listed[Annotated[Number, Field(gt=0, lt=1)]] | None = None
    repeats: Count = 1
    time_limit: Positive | None = None
    effort: Size | None = None
    label: Text | None = None
    gamma: Listed[Gamma] | None = None
    params: dict[str, Listed[Argument]] | None = None

    @field_validator("label")
    @classmethod
    def _can_be_shown(cls, label: str | None) -> str | None:
        if label is not None and not (label.strip() and label.isprintable()):
            raise ValueError(f"must be one line of visible text, not {label!r}")
        if label in BOUNDS:
            raise ValueError(f"{label!r} is the name of the bound's line; choose another")
        return label

    def grid(self) -> list[list[Any]]:
        """The distinct values of ε, of γ and of each param."""
        lists: list[Any] = [self.epsilon, self.gamma, *(self.params or {}).values()]
        return [
            list({json.dumps(value, sort_keys=True): value for value in values or [None]}.values()) for values in lists
        ]


class Variant(NamedTuple):
    """An algorithm with one value for each of its settings: one line in a figure."""

    algorithm: str
    epsilon: float | None = None
    gamma: float | str | None = None
    time_limit: float | None = None
    effort: int | None = None
    params: str | None = None
    label: str = ""


def variants_of(entry: AlgorithmEntry, entries: list[AlgorithmEntry]) -> Iterator[Variant]:
    """A given label gains only the settings that its entry sweeps. Another names all that tell it from its like."""
    grid, names = entry.grid(), list(entry.params or {})
    alike = [other for other in entries if other.name == entry.name and not (other.label or entry.label)]
    differing = [key for key in ("effort", "time_limit") if len({getattr(other, key) for other in alike}) > 1]
    for values in itertools.product(*grid):
        epsilon, gamma, *arguments = values
        settings = zip(["ε", "γ", *names], values, grid, strict=True)
        shown = [(key, value) for key, value, swept in settings if len(swept) > 1 or not entry.label]
        shown += [(key, getattr(entry, key)) for key in differing]
        shown = [(key, value) for key, value in shown if value is not None or key in names]
        params = json.dumps(dict(zip(names, arguments, strict=True)), sort_keys=True) if names else None
        label = with_settings(entry.label or algorithm_title(entry.name), shown)
        yield Variant(entry.name, epsilon, gamma, entry.time_limit, entry.effort, params, label)


def _check_params(entry: AlgorithmEntry, plugin: Plugin, place: Place) -> None:
    parameters = list(inspect.signature(plugin.function).parameters.values())
    if all(parameter.kind != parameter.VAR_KEYWORD for parameter in parameters):
        valid = [parameter.name for parameter in parameters[2:]]
        for name in entry.params or ():
            if name not in valid:
                raise PlacedError((*place, "params", name), f"{entry.name}: {unknown('parameter', name, valid)}")


def _check_distinct(entries: list[AlgorithmEntry], gamma: float | str | None) -> None:
    settings, labels = set[Variant](), set[str]()
    for i, entry in enumerate(entries):
        for variant in variants_of(entry, entries):
            if (bare := variant._replace(label="", gamma=variant.gamma or gamma)) in settings:
                raise PlacedError(("algorithms", i), f"{entry.name} is listed twice with the same settings")
            if variant.label in labels:
                cause = f"two algorithms are called {variant.label!r}; give one another `label`"
                raise PlacedError(("algorithms", i, "label"), cause)
            settings.add(bare)
            labels.add(variant.label)


def resolve_entries(
    entries: list[AlgorithmEntry], gamma: float | str | None, folder: Path
) -> tuple[list[AlgorithmEntry], dict[str, Plugin]]:
    resolved, plugins = [], {}
    for i, entry in enumerate(entries):
        place = ("algorithms", i)
        if ":" in entry.name:
            plugin = plugins[entry.name] = at((*place, "name"), load_plugin, entry.name, folder)
            _check_params(entry, plugin, place)
            algorithm = at(place, custom_algorithm, plugin.function, list(entry.params or {}))
        elif entry.name in ALGORITHMS:
            algorithm = ALGORITHMS[entry.name]
        else:
            raise PlacedError((*place, "name"), unknown("algorithm", entry.name, ALGORITHMS))
        applying = {"epsilon": algorithm.takes_epsilon, "effort": algorithm.searches, "params": entry.name in plugins}
        for key, applies in applying.items():
            if getattr(entry, key) is not None and not applies:
                raise PlacedError((*place, key), f"{entry.name} takes no {key}")
        if algorithm.takes_epsilon:
            entry = entry.model_copy(update={"epsilon": list(dict.fromkeys(entry.epsilon or [DEFAULT_EPSILON]))})
        at(place, ceilings.check, math.prod(map(len, entry.grid())), ceilings.RUNS, "runs", "sweep fewer params")
        resolved.append(entry)
    _check_distinct(resolved, gamma)
    return resolved, plugins
