"""ruwsm plot"""

from pathlib import Path

import click

from .console import printable


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def plot(folder: Path) -> None:
    """Redraw a result folder's figures and report from its files."""
    from ruwsm_core.report.draw import draw_folder
    from ruwsm_core.result_folder import locked, read_manifest

    read_manifest(folder)
    with locked(folder):
        draw_folder(folder)
    click.echo(f"In {printable(str(folder))}: figures/, report.html")
