"""What a config may say where its problem is `module:function`."""

from typing import Annotated, Any

from pydantic import PlainValidator, RootModel

from ..common.schema import Listed
from ..data.options import Source
from ..data.registry import entries, entry_named
from ..errors import unknown
from ..problems.contract import RULE_KEYS, SHARED_KEYS
from ..problems.own import SUPPLIED, OwnProblem
from .columns import RESERVED
from .placed import Argument, PlacedError, at, validated
from .plugins import Plugin
from .yaml_document import Place

_COMMON_KEYS = ("noise", *SHARED_KEYS)
_DATASET_KEYS = ("name", "path", "include", "exclude", "groups", "rivals", "encoding")


def _as_given(value: Any) -> int | float:
    """A whole number stays one, so that it can be a length or an index."""
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise ValueError(f"must be a number, not {value!r}; other values go under `options`")
    return value


_Numbers = RootModel[dict[str, Listed[Annotated[Any, PlainValidator(_as_given)]]]]


def _check_named(name: Any, valid: list[str], reference: str, place: Place) -> None:
    if name in SUPPLIED:
        raise PlacedError(place, f"`{name}` comes from {SUPPLIED[name]}")
    if name not in valid:
        raise PlacedError(place, f"{reference}: {unknown('parameter', name, valid)}")


def resolve_own(reference: str, plugin: Plugin, options: dict[Any, Any]) -> OwnProblem:
    problem = OwnProblem(plugin.function, options)
    valid = [name for name in at(("problem",), problem.parameters) if name not in SUPPLIED]
    for name in options:
        _check_named(name, valid, reference, ("options", name))
    validated(RootModel[dict[str, Argument]], options, ("options",))
    return problem


def split_sweep(
    content: dict[Any, Any], reference: str, problem: OwnProblem, place: Place
) -> tuple[dict[str, list[float]], dict[str, Any]]:
    """The function's own keys with their values, and what is left: the keys that every problem has."""
    parameters = {name: is_required for name, is_required in problem.parameters().items() if name not in SUPPLIED}
    for name in content:
        _check_named(name, list(dict.fromkeys([*parameters, *_COMMON_KEYS])), reference, (*place, name))
        if name in problem.options:
            raise PlacedError((*place, name), f"`{name}` is under `options` too; give it once")
        if name in RESERVED or (name == "noise" and name in parameters):
            meaning = "the oracle's noise" if name == "noise" else "a column of the results"
            raise PlacedError((*place, name), f"`{name}` is {meaning}; to sweep yours, rename it in {reference}")
    for name, is_required in parameters.items():
        if is_required and name not in content and name not in problem.options:
            raise PlacedError(place, f"{reference} needs `{name}`; give it in every sweep, or under `options`")
    common = {*_COMMON_KEYS} - {key for key in RULE_KEYS if key in parameters}
    own = {name: values for name, values in content.items() if name not in common}
    grid = {name: list(dict.fromkeys(values)) for name, values in validated(_Numbers, own, place).root.items()}
    return grid, {name: values for name, values in content.items() if name in common}


def with_default_names(datasets: Any, reference: str) -> Any:
    """Without data there is one dataset, which is called after the function."""
    if isinstance(datasets, list):
        return [with_default_names(entry, reference) for entry in datasets]
    if datasets is None or (isinstance(datasets, dict) and not {"path", "generator"} & set(datasets)):
        return {"name": reference.partition(":")[2]} | (datasets or {})
    return datasets


def check_sources(sources: list[Source], reference: str, problem: OwnProblem) -> None:
    parameters, default_name = problem.parameters(), reference.partition(":")[2]
    for i, source in enumerate(sources):
        for key in source.model_dump(exclude_none=True, exclude=set(_DATASET_KEYS)):
            cause = f"{reference} makes its own data and costs, so a dataset takes only {', '.join(_DATASET_KEYS)}"
            raise PlacedError(("datasets", i, key), cause)
        is_registered = source.name in entries()
        if "data" not in parameters and (source.path or (is_registered and source.name != default_name) or i):
            raise PlacedError(("datasets", i), f"{reference} has no parameter `data`, so it cannot be given a dataset")
        if "data" in parameters and not source.path and not is_registered:
            if source.name != default_name:
                at(("datasets", i), entry_named, source.name)
            elif parameters["data"]:
                raise PlacedError(("datasets", i), f"{reference} needs `data`; give a dataset's path under `datasets`")
