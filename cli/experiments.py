"""What `run` and `reproduce` share: their flags, and how they end."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ruwsm_core.common.machine import core_count
from ruwsm_core.errors import InputError, RunError, counted

from .console import ProgressDisplay

if TYPE_CHECKING:
    from ruwsm_core.experiment.runner import RunOptions, Tally

_MOST_FAILURES_SHOWN = 5

_FLAGS = [
    click.option("--out", type=click.Path(path_type=Path), metavar="DIR", help="The result folder."),
    click.option("--jobs", type=click.IntRange(1, 1024), metavar="N", help="Threads. [default: all cores]"),
    click.option(
        "--set", "overrides", multiple=True, metavar="KEY=VALUE", help="Change a config key, as in options.samples=1e6."
    ),
    click.option("--fresh", is_flag=True, help="Compute every run again."),
    click.option("--no-plots", is_flag=True, help="Write no figures and no report."),
    click.option("--stand-in", is_flag=True, help="Replace the datasets that need a download by synthetic ones."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers."),
]


def experiment_flags(command: Callable[..., None]) -> Callable[..., None]:
    for flag in reversed(_FLAGS):
        command = flag(command)
    return command


def run_options(jobs: int | None, no_plots: bool, **flags: Any) -> "RunOptions":
    from ruwsm_core.experiment.runner import RunOptions

    return RunOptions(jobs=jobs or core_count(), plots=not no_plots, progress=ProgressDisplay(), **flags)


def describe_tally(tally: "Tally") -> str:
    failed = f", {len(tally.failures):,} failed" if tally.failures else ""
    return f"{counted(tally.computed, 'run')} computed, {tally.reused:,} reused{failed}"


def raise_for_failures(tallies: list["Tally"]) -> None:
    if failures := [failure for tally in tallies for failure in tally.failures]:
        # One fault in a user's function fails many runs, and is told once.
        alike = Counter(failure.cause for failure in failures)
        first = {failure.cause: failure for failure in reversed(failures)}
        lines = [
            f"  {first[cause].message}" + f"; likewise {count - 1:,} more" * (count > 1)
            for cause, count in list(alike.items())[:_MOST_FAILURES_SHOWN]
        ]
        more = ["  and more, listed in manifest.json"] * (len(alike) > _MOST_FAILURES_SHOWN)
        kind = InputError if all(failure.is_bad_input for failure in failures) else RunError
        raise kind("\n".join([f"{counted(len(failures), 'run')} failed; the others are saved.", *lines, *more]))
