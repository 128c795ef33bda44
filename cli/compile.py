"""ruwsm compile"""

import click


@click.command("compile", hidden=True)
def compile_all() -> None:
    """Do nothing. Scripts that were written for earlier releases may call this."""
    click.echo("There is nothing to do: ruwsm is compiled when it is installed.")
