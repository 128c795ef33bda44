"""The flags of `solve` that come from declarations: a problem's penalties and options, and a dataset's keys."""

import csv
import os
from pathlib import Path
from typing import Any, cast

import click
from pydantic import BaseModel

from ruwsm_core.common.locations import file_and_sheet
from ruwsm_core.problems.contract import RULE_KEYS, Problem, SweepKey

LIST = "A,B"


def spelled(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _as_one_rule(_context: Any, _flag: Any, texts: tuple[str, ...]) -> str | None:
    return "; ".join(texts) if texts else None


def sweep_flags(keys: dict[str, SweepKey]) -> list[click.Option]:
    return [
        click.Option(
            [spelled(name)],
            metavar="RULE" if name in RULE_KEYS else "NUMBER",
            multiple=name in RULE_KEYS,
            callback=_as_one_rule if name in RULE_KEYS else None,
            help=key.help + ("" if key.default is None else f" [default: {key.default:g}]"),
        )
        for name, key in keys.items()
    ]


def field_flags(model: type[BaseModel]) -> list[click.Option]:
    """A flag for each field that has a description. Values stay text, for the model to check."""
    flags = []
    for name, field in model.model_fields.items():
        if field.description and field.annotation in (bool, bool | None):
            opposite = "--directed" if name == "undirected" else spelled(f"no_{name}")
            flags.append(click.Option([f"{spelled(name)}/{opposite}"], default=None, help=field.description))
        elif field.description:
            metavar = cast(dict[str, str], field.json_schema_extra)["metavar"]
            flags.append(
                click.Option([spelled(name)], metavar=metavar, help=field.description, multiple=LIST in metavar)
            )
    return flags


def _is_file(text: str) -> bool:
    return os.path.isfile(file_and_sheet(Path(text).expanduser())[0])  # noqa: PTH113 - Path fails on long texts


def as_list(texts: tuple[str, ...], encoding: str | None) -> list[str]:
    """`A,B`, with quotes around what holds a comma, or `@FILE`. Where no such file is, `@ann` is a label."""
    from ruwsm_core.data.read_amounts import read_labels

    items = []
    for text in texts:
        if text.startswith("@") and _is_file(text[1:]):
            items += read_labels(Path(text[1:]).expanduser(), encoding)
        else:
            items += [item.strip() for row in csv.reader(text.splitlines(), skipinitialspace=True) for item in row]
    return items


def problem_flags(problem: Problem) -> list[click.Option]:
    return sweep_flags(problem.penalties | problem.shapes) + field_flags(problem.options)
