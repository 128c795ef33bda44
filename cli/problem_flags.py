"""The flags of `solve` that come from declarations: a problem's penalties and options, and a dataset's keys."""

from typing import Any

import click
from pydantic import BaseModel

from ruwsm_core.problems.contract import Problem, SweepKey


def _spelled(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def sweep_flags(keys: dict[str, SweepKey]) -> list[click.Option]:
    return [
        click.Option([_spelled(name)], metavar="NUMBER", help=f"{key.help} [default: {key.default:g}]")
        for name, key in keys.items()
    ]


def field_flags(model: type[BaseModel]) -> list[click.Option]:
    """A flag for each field that has a description. Values stay text, for the model to check."""
    flags = []
    for name, field in model.model_fields.items():
        if field.description and field.annotation in (bool, bool | None):
            opposite = "--directed" if name == "undirected" else _spelled(f"no_{name}")
            flags.append(click.Option([f"{_spelled(name)}/{opposite}"], default=None, help=field.description))
        elif field.description:
            extra: Any = field.json_schema_extra
            flags.append(click.Option([_spelled(name)], metavar=extra["metavar"], help=field.description))
    return flags


def problem_flags(problem: Problem) -> list[click.Option]:
    return sweep_flags(problem.penalties) + field_flags(problem.options)
