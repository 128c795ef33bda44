"""ruwsm run"""

from pathlib import Path
from typing import Any

import click

from ruwsm_core.errors import InputError

from .console import print_table, printable
from .experiments import describe_tally, experiment_flags, raise_for_failures, run_options


def _print_tables(folder: Path) -> None:
    from ruwsm_core.report.overview import overviews
    from ruwsm_core.report.results import load_results

    tables = overviews(results := load_results(folder))
    for overview in tables:
        if len(tables) > 1:
            click.echo(printable(f"{overview.title}:"))
        print_table(list(overview.cells), overview.cells.to_numpy().tolist(), overview.text_columns)
        click.echo(nl=len(tables) > 1)
    if results.seeds > 1:
        click.echo(f"A setting's numbers are medians over {results.seeds} seeds; summary.csv has means too.")


@click.command()
@click.argument("references", metavar="CONFIG...", nargs=-1, required=True)
@experiment_flags
@click.option("--brief", is_flag=True, help="Print a line for each config, with the path of its report, and no tables.")
def run(references: tuple[str, ...], out: Path | None, overrides: tuple[str, ...], brief: bool, **flags: Any) -> None:
    """Run experiments, and write tables, figures and a report.

    CONFIG is a YAML file, or the name of a shipped config such as vertex_cover. Results go to results/<config name>,
    or to --out, which gets a folder for each config if there are several. Results on stand-ins go to
    results/<config name>-stand-in.
    """
    from ruwsm_core.experiment.config_file import load_config
    from ruwsm_core.experiment.runner import run_experiments, uses_stand_ins

    configs = [load_config(reference, overrides) for reference in references]
    options = run_options(**flags)
    if out is None:
        names = [f"{config.name}-stand-in" if uses_stand_ins(config, options) else config.name for config in configs]
        folders = [Path("results", name) for name in names]
    elif len(configs) == 1:
        folders = [out]
    else:
        folders = [out / config.name for config in configs]
    if len(set(folders)) < len(folders):
        raise InputError(f"two configs would share the folder {max(folders, key=folders.count)}; rename one")
    tallies = []
    for tally in run_experiments(dict(zip(folders, configs, strict=True)), options):
        if brief:
            place = tally.folder / "report.html" if options.plots else tally.folder
            click.echo(printable(f"{place}  ({describe_tally(tally)})"))
        else:
            _print_tables(tally.folder)
            files = "runs.csv, summary.csv, summary.tex, solutions.jsonl, manifest.json"
            files += ", figures/, report.html" * options.plots
            click.echo(f"{describe_tally(tally)}. In {printable(str(tally.folder))}: {files}\n")
        tallies.append(tally)
    raise_for_failures(tallies)
