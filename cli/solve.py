"""ruwsm solve"""

import json
from pathlib import Path
from typing import Any

import click

from ruwsm_core.common.concurrency import core_count
from ruwsm_core.errors import InputError, nearest
from ruwsm_core.problems.registry import PROBLEMS

from .answer import print_answer
from .console import ProgressDisplay
from .experiments import jobs_flag, stand_in_flag
from .problem_flags import problem_flags

_PROBLEM_FLAGS = [flag for problem in PROBLEMS.values() for flag in problem_flags(problem)]
_OF_ALGORITHM = ("epsilon", "time_limit")
_GENERAL = ("gamma", "ties", "seed")


def _source(data: str) -> dict[str, str]:
    from ruwsm_core.data.registry import entries

    if data in entries() and not Path(data).is_file():
        return {"name": data}
    if not Path(data).exists():
        hint = nearest(Path(data).name, [*entries(), *(path.name for path in Path(data).parent.glob("*"))])
        raise InputError(f"{data}: no such file or dataset{hint}")
    return {"path": data}


def _as_config(problem: str, data: str, algorithm: str, flags: dict[str, Any]) -> dict[str, Any]:
    """The flags are a config of one run, and are checked as one."""
    given = {name: value for name, value in flags.items() if value is not None}
    declared = PROBLEMS.get(problem)
    penalties, options = (tuple(declared.penalties), tuple(declared.options.model_fields)) if declared else ((), ())
    for name in (flag.name for flag in _PROBLEM_FLAGS if declared and flag.name in given):
        if name not in (*penalties, *options):
            raise InputError(f"--{name} does not apply to {problem}")
        if name in penalties and "costs" in given:
            raise InputError(f"--{name} and --costs both set the costs; give one of them")

    def take(names: tuple[str, ...]) -> dict[str, Any]:
        return {name: given.pop(name) for name in names if name in given}

    lists = {name: [part.strip() for part in text.split(",")] for name, text in take(("columns", "drop")).items()}
    return {
        "problem": problem,
        "sweeps": take(penalties),
        "options": take(options),
        "algorithms": {"name": algorithm, **take(_OF_ALGORITHM)},
        **take(_GENERAL),
        "datasets": _source(data) | lists | given,
        "upper_bound": True,
    }


@click.command(params=list(_PROBLEM_FLAGS))
@click.argument("problem")
@click.argument("data")
@click.option(
    "--algorithm",
    default="refine",
    metavar="NAME",
    help="refine (default), exact, up, roi, roi_eager, threshold_roi, udg, or module:function.",
)
@click.option("--epsilon", type=float, help="For up and threshold_roi. [default: 0.1]")
@click.option("--time-limit", type=float, metavar="SECONDS", help="For refine (default: none) and exact (default: 60).")
@click.option("--gamma", metavar="G", help="The submodularity ratio, or guess. [default: guess for a_optimal, else 1]")
@click.option("--ties", metavar="RULE", help="index (default) or cheapest.")
@click.option("--seed", type=int, help="[default: 0]")
@click.option("--costs", metavar="FILE", help="Your own costs, by node label or by row.")
@click.option("--weights", metavar="FILE", help="What each node is worth, by label. [default: 1]")
@click.option("--undirected/--directed", default=None, help="[default: what the file declares, else directed]")
@click.option(
    "--columns", metavar="A,B", help="A matrix's columns to use, or a graph's source and target; by name or from 1."
)
@click.option("--drop", metavar="A,B", help="A matrix's columns to leave out.")
@click.option("--missing", metavar="RULE", help="For a matrix's rows with missing cells: error (default) or drop.")
@click.option("--header/--no-header", default=None, help="Whether the first line is a header or counts.")
@click.option("--comments/--no-comments", default=None, help="Whether lines that start with # or % are comments.")
@click.option("--separator", metavar="NAME", help="comma, semicolon, tab, space or pipe.")
@click.option("--decimal", metavar="NAME", help="point or comma.")
@click.option("--encoding", metavar="NAME", help="For a file that is not Unicode, such as cp1251.")
@jobs_flag
@stand_in_flag
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def solve(
    problem: str, data: str, algorithm: str, jobs: int | None, stand_in: bool, as_json: bool, **flags: Any
) -> None:
    """Solve one instance, and bound its distance from the optimum.

    PROBLEM is vertex_cover, profit or a_optimal. DATA is a file or a dataset's name.
    """
    from ruwsm_core.common.resources import Resources
    from ruwsm_core.experiment.config import PlacedError, resolve_config
    from ruwsm_core.experiment.plan import load_workloads
    from ruwsm_core.experiment.single import solve_once

    try:
        config = resolve_config(_as_config(problem, data, algorithm, flags), "solve", Path())
    except PlacedError as error:
        flag = "".join(f"--{step.replace('_', '-')}: " for step in error.place if step in flags)
        raise InputError(f"{flag}{error}") from None
    (workload,) = load_workloads(config, stand_in)
    answer = solve_once(workload, Resources(jobs or core_count(), ProgressDisplay()))
    if as_json:
        click.echo(json.dumps(answer))
    else:
        print_answer(answer, workload.dataset.title, dict(workload.runs()[0].penalties))
