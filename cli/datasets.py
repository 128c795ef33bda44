"""ruwsm datasets"""

import click

from .console import print_table, printable


@click.group()
def datasets() -> None:
    """List or download the registered datasets."""


@datasets.command("list")
def list_datasets() -> None:
    """Show each dataset, where it is on this computer, and its credit."""
    from ruwsm_core.data import registry

    rows = []
    for entry in registry.entries().values():
        size = "{n:,} nodes, {m:,} arcs" if entry.kind == "graph" else "{n:,} rows, {d:,} columns"
        path = registry.find(entry)
        where = "not downloaded" if not path else "built in" if path.name == entry.built_in else str(path)
        rows.append([entry.name, size.format(**entry.size), where])
    print_table(["name", "size", "where"], rows, text_columns=range(3))
    for entry in registry.entries().values():
        if entry.urls:
            click.echo("\n".join([f"\n{entry.name}: {entry.credit}.", *entry.urls]))


@datasets.command()
@click.argument("names", metavar="[NAME...]", nargs=-1)
def fetch(names: tuple[str, ...]) -> None:
    """Download datasets, by default all, and verify their content."""
    from ruwsm_core.data import registry

    wanted = [registry.entry_named(name) for name in names or registry.entries()]
    registry.download_missing(wanted)
    for entry in wanted:
        registry.fetch(entry)
        click.echo(f"{entry.name}: verified, {printable(str(registry.find(entry)))}")
