"""ruwsm run"""

from pathlib import Path
from typing import Any

import click

from ruwsm_core.errors import InputError

from .console import print_table, printable
from .experiments import describe_tally, experiment_flags, raise_for_failures, run_options


@click.command()
@click.argument("references", metavar="CONFIG...", nargs=-1, required=True)
@experiment_flags
def run(references: tuple[str, ...], out: Path | None, overrides: tuple[str, ...], **flags: Any) -> None:
    """Run experiments, and write tables, figures and a report.

    CONFIG is a YAML file, or the name of a shipped config such as vertex_cover. Results go to results/<config name>,
    or to --out, which gets a folder for each config if there are several.
    """
    from ruwsm_core.experiment.config_file import load_config
    from ruwsm_core.experiment.runner import run_experiments
    from ruwsm_core.report.results import load_results

    configs = [load_config(reference, overrides) for reference in references]
    folders = [out] if out and len(configs) == 1 else [(out or Path("results")) / config.name for config in configs]
    if len(set(folders)) < len(folders):
        raise InputError(f"two configs would share the folder {max(folders, key=folders.count)}; rename one")
    options, tallies = run_options(**flags), []
    for tally in run_experiments(dict(zip(folders, configs, strict=True)), options):
        results = load_results(tally.folder)
        overview = results.overview()
        print_table(list(overview.columns), overview.to_numpy().tolist(), text_columns=2)
        if results.seeds > 1:
            click.echo(f"A setting's numbers are medians over {results.seeds} seeds; summary.csv has means too.")
        files = "runs.csv, summary.csv, summary.tex, solutions.jsonl, manifest.json"
        files += ", figures/, report.html" * options.plots
        click.echo(f"{describe_tally(tally)}. In {printable(str(tally.folder))}: {files}\n")
        tallies.append(tally)
    raise_for_failures(tallies)
