"""ruwsm compile"""

import logging
import tempfile

import click

from .console import ProgressDisplay, printable


@click.command("compile")
def compile_all() -> None:
    """Compile the code for all problems now.

    No later command then waits for that. It takes a minute or two, once. Use it in a Dockerfile, after installing.
    """
    from ruwsm_core.errors import RunError
    from ruwsm_core.kernels.compiled import CACHE
    from ruwsm_core.problems.rehearsal import compile_everything

    try:
        CACHE.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=CACHE).close()
    except OSError as error:
        raise RunError(f"cannot write in {CACHE}: {error.strerror}; RUWSM_CACHE_DIR names another folder") from None
    logging.getLogger("ruwsm_core").setLevel(logging.ERROR)  # Notices about the made-up data would mislead.
    compile_everything(ProgressDisplay())
    click.echo(f"The compiled code is in {printable(str(CACHE))}")
