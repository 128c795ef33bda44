"""ruwsm reproduce"""

import csv
from pathlib import Path
from typing import Any

import click

from .console import print_table, printable
from .experiments import describe_tally, experiment_flags, raise_for_failures, run_options


@click.command()
@experiment_flags
def reproduce(out: Path | None, overrides: tuple[str, ...], **flags: Any) -> None:
    """Run all of the paper's experiments, and judge its claims.

    Results go to results/paper, or with --stand-in to results/paper-stand-in.
    """
    from ruwsm_core.experiment import reproduction

    options, tallies = run_options(**flags), []
    folder = out or Path("results") / ("paper-stand-in" if options.stand_in else "paper")
    for tally in reproduction.reproduce(folder, overrides, options):
        click.echo(f"{tally.folder.name}: {describe_tally(tally)}", err=True)
        tallies.append(tally)
    with (folder / "claims.csv").open(encoding="utf-8", newline="") as file:
        rows = [[claim["verdict"], claim["claim"]] for claim in csv.DictReader(file)]
    print_table(["verdict", "claim"], rows, text_columns=range(2))
    click.echo("As in the paper, h is the profit, and a call is one evaluation of what an element would add.")
    files = "claims.csv, a folder for each experiment" + ", figures/, report.html" * options.plots
    click.echo(f"In {printable(str(folder))}: {files}")
    raise_for_failures(tallies)
