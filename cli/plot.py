"""ruwsm plot"""

from pathlib import Path

import click

from .console import printable


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def plot(folder: Path) -> None:
    """Redraw a result folder's figures, report and LaTeX table."""
    from ruwsm_core.report.present import present_again
    from ruwsm_core.result_folder import locked, read_manifest

    read_manifest(folder)
    with locked(folder):
        present_again(folder)
    click.echo(f"In {printable(str(folder))}: figures/, report.html")
