"""ruwsm solve"""

import functools
import json
import os
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ruwsm_core.common.locations import file_and_sheet
from ruwsm_core.common.machine import core_count
from ruwsm_core.errors import InputError, nearest, unknown
from ruwsm_core.problems.contract import SHARED_KEYS
from ruwsm_core.problems.registry import PROBLEMS

from .console import ProgressDisplay, status_display
from .problem_flags import as_list, spelled
from .solve_flags import GROUPS, GroupedCommand

_OF_ALGORITHM = ("epsilon", "time_limit", "effort")
_GENERAL = ("gamma", "ties", "seed")


def _source(data: str) -> dict[str, str]:
    from ruwsm_core.data.registry import entries

    if data in entries() and not Path(data).is_file():
        return {"name": data}
    if not file_and_sheet(data)[0].exists():
        hint = nearest(Path(data).name, [*entries(), *(path.name for path in Path(data).parent.glob("*"))])
        raise InputError(f"{data}: no such file or dataset{hint}")
    return {"path": data}


def _check_flags_agree(problem: str, given: dict[str, Any]) -> None:
    own = {flag.name for flag in GROUPS[f"For {problem}"]}
    for name in (flag.name or "" for other in PROBLEMS for flag in GROUPS[f"For {other}"]):
        if name in given and name not in own:
            raise InputError(f"{spelled(name)} does not apply to {problem}")
    ways = (PROBLEMS[problem].penalties, ["price"], ["costs", "cost_column"])
    sources = [named[0] for way in ways if (named := [name for name in way if name in given])]
    if len(sources) > 1:
        raise InputError(f"{spelled(sources[0])} and {spelled(sources[1])} both set the costs; give one of them")


def _as_config(problem: str, data: str, algorithm: str, flags: dict[str, Any]) -> dict[str, Any]:
    """The flags are a config of one run, and are checked as one."""
    if problem not in PROBLEMS:
        raise InputError(unknown("problem", problem, PROBLEMS))
    given = {name: value for name, value in flags.items() if value not in (None, ())}
    _check_flags_agree(problem, given)
    for name, value in given.items():
        if name == "rivals":  # Each use of this flag is a list of its own.
            given[name] = [as_list((text,), flags["encoding"]) for text in value]
        elif isinstance(value, tuple):
            given[name] = as_list(value, flags["encoding"])

    def take(*names: str) -> dict[str, Any]:
        return {name: given.pop(name) for name in names if name in given}

    return {
        "problem": problem,
        "sweeps": take(*PROBLEMS[problem].penalties, *PROBLEMS[problem].shapes, *SHARED_KEYS),
        "options": take(*PROBLEMS[problem].options.model_fields),
        "algorithms": {"name": algorithm, **take(*_OF_ALGORITHM)},
        **take(*_GENERAL),
        "datasets": _source(data) | given,
        "upper_bound": True,
    }


def _check_destination(flag: str, path: Path, data: str, flags: dict[str, Any]) -> None:
    if not path.parent.is_dir():
        raise InputError(f"{flag}: there is no folder {path.parent}")
    texts = [data, *(text for value in flags.values() for text in (value if isinstance(value, tuple) else [value]))]
    inputs = {os.path.realpath(file_and_sheet(text)[0]) for text in texts if isinstance(text, str)}
    if path.exists() and os.path.realpath(path) in inputs:
        raise InputError(f"{flag}: {path} is one of the inputs, and would be lost; give another name")


def _check_outputs(paths: dict[str, Path], problem: str, data: str, flags: dict[str, Any]) -> None:
    for flag, path in paths.items():
        _check_destination(flag, path, data, flags)
        if flag in ("--assignments", "--map") and not PROBLEMS[problem].sketch:
            raise InputError(f"{flag} does not apply to {problem}")
        if flag == "--map" and path.suffix.lower() not in (".png", ".pdf", ".svg"):
            raise InputError(f"--map: {path} must end in .png, .pdf or .svg")
    if len(set(map(os.path.realpath, paths.values()))) < len(paths):
        raise InputError(f"{' and '.join(paths)} must name different files")


@click.command(cls=GroupedCommand, params=[flag for flags in GROUPS.values() for flag in flags])
@click.argument("problem")
@click.argument("data")
def solve(
    problem: str,
    data: str,
    algorithm: str,
    gap: float | None,
    compare: tuple[str, ...],
    alternatives: int,
    jobs: int | None,
    stand_in: bool,
    csv: Path | None,
    assignments: Path | None,
    map_path: Path | None,
    report: Path | None,
    as_json: bool,
    **flags: Any,
) -> None:
    """Solve one instance, and bound its distance from the optimum.

    DATA is a file, or the name of a dataset (see `ruwsm datasets list`). The flags below serve all problems;
    `ruwsm solve PROBLEM --help` shows a problem's own, with an example.
    """
    from ruwsm_core.common.resources import Resources
    from ruwsm_core.experiment.config import resolve_config
    from ruwsm_core.experiment.outputs import write_assignments, write_map, write_picks, write_report
    from ruwsm_core.experiment.placed import PlacedError
    from ruwsm_core.experiment.plan import load_workloads
    from ruwsm_core.experiment.single import Request, as_answer, solve_once

    from .answer import print_answer

    try:
        config = resolve_config(_as_config(problem, data, algorithm, flags), "solve", Path())
    except PlacedError as error:
        flag = "".join(f"{spelled(step)}: " for step in error.place if step in flags)
        raise InputError(f"{flag}{error}") from None
    request = Request(gap, as_list(compare, flags["encoding"]) if compare else None, alternatives)
    arguments = click.get_current_context().meta["arguments"]
    command = shlex.join(["ruwsm", *arguments])
    outputs: dict[str, tuple[Path | None, Callable[..., None]]] = {
        "--csv": (csv, write_picks),
        "--assignments": (assignments, write_assignments),
        "--map": (map_path, write_map),
        "--report": (report, functools.partial(write_report, alternatives=alternatives, command=command)),
    }
    paths = {flag: path for flag, (path, _) in outputs.items() if path}
    lists = tuple(argument.partition("@")[2] for argument in arguments if "@" in argument)
    _check_outputs(paths, problem, data, flags | {"lists": lists})
    (workload,) = load_workloads(config, stand_in, request.compare or ())
    if map_path and not workload.sketch(workload.runs()[0].point, []):
        raise InputError("--map needs points with two coordinates, and a metric other than cosine")
    with status_display(algorithm) as show:
        result = solve_once(workload, Resources(jobs or core_count(), ProgressDisplay()), show, request)
    try:
        if as_json:
            click.echo(json.dumps(as_answer(workload, result, request)))
        else:
            print_answer(workload, result, alternatives)
    finally:  # A reader that has seen enough, such as `head`, must not cost the files.
        for path, write in outputs.values():
            if path:
                write(path, workload, result)
