"""Prints the table of gaps in docs/performance.md from the result folders of the beyond_paper configs."""

from pathlib import Path

import click

from ruwsm_core.report.results import load_results

SERIES = ["UDG", "UP ε=0.5", "UP ε=0.1", "ROI", "refine"]


@click.command(help=__doc__)
@click.argument("folders", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
def main(folders: tuple[Path, ...]) -> None:
    print(f"| problem | data | {' | '.join(SERIES)} |\n|---|---|{'--:|' * len(SERIES)}")
    for results in map(load_results, folders):
        config, summary = results.manifest["config"], results.summary.query("upper_bound > 1e-6")
        summary = summary.assign(gap=100 * (1 - summary["objective"] / summary["upper_bound"]))
        prior = f", {config['options']['prior']} prior" if "prior" in config["options"] else ""
        for dataset in results.manifest["datasets"]:
            gaps = summary[summary["dataset"] == dataset["name"]].groupby("series")["gap"]
            cells = (f"{gaps.mean()[name]:.2f} ({gaps.max()[name]:.2f})" for name in SERIES)
            print(f"| {config['problem']} | {dataset['title']}{prior} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
