"""The entry point: turns errors into one message and an exit code, and answers Ctrl-C at once."""

import contextlib
import gc
import io
import os
import shlex
import sys
import threading
import traceback
from typing import Any

import click

from ruwsm_core import __version__
from ruwsm_core.common.interruption import interrupted
from ruwsm_core.errors import InputError, RunError, UnavailableError

from . import compile, datasets, plot, reproduce, run, solve
from .console import printable, show_notices

_SECONDS_TO_ANSWER = 1.5
_OUTPUT_FLAGS = ("--out", "--csv", "--assignments", "--map", "--report")


class _Failure(click.ClickException):
    def __init__(self, message: str, exit_code: int) -> None:
        super().__init__("\n".join(map(printable, message.split("\n"))))
        self.exit_code = exit_code  # type: ignore[misc]


def _stand_in_command(arguments: list[str]) -> str:
    """Return the same command on synthetic data. It names no output, where it could replace real results."""
    kept = []
    remaining = iter(arguments)
    for argument in remaining:
        if argument in _OUTPUT_FLAGS:
            next(remaining, None)  # Its value goes too.
        elif argument.partition("=")[0] not in _OUTPUT_FLAGS:
            kept.append(argument)
    return shlex.join(["ruwsm", *kept, "--stand-in"])


class _Commands(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["arguments"] = list(args)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with show_notices():
                return super().invoke(ctx)
        except UnavailableError as error:
            command = _stand_in_command(ctx.meta["arguments"])
            offer = "" if ctx.invoked_subcommand == "datasets" else f"\nOr run on synthetic data instead: {command}"
            raise _Failure(f"{error}{offer}", 2) from None
        except InputError as error:
            raise _Failure(str(error), 2) from None
        except RunError as error:
            raise _Failure(str(error), 1) from None
        except MemoryError:
            raise _Failure("out of memory; use less data, fewer `samples` or fewer --jobs", 1) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="ruwsm")
def cli() -> None:
    """Choose the set S that maximizes utility minus cost, f(S) - c(S)."""


for _command in (run.run, reproduce.reproduce, plot.plot, solve.solve, datasets.datasets, compile.compile_all):
    cli.add_command(_command)


def _keep_native_output_off_stdout() -> None:
    """HiGHS prints some remarks straight to file descriptor 1. They go to standard error, so that --json stays JSON."""
    with contextlib.suppress(OSError, AttributeError):
        stdout: Any = sys.stdout
        own = os.fdopen(os.dup(1), "w", buffering=1 if stdout.line_buffering else -1, encoding=stdout.encoding)
        os.dup2(2, 1)
        sys.stdout = own


def main() -> None:
    """Run the command on another thread, so that this one answers Ctrl-C at once, even during compiled code."""
    if sys.platform != "win32" or not sys.stdout.isatty():  # A Windows console needs its own stream.
        _keep_native_output_off_stdout()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # After Ctrl-C the command ends at once. A helper process of loky's then frees the semaphores of the workers that
    # draw, and would warn about each.
    os.environ["PYTHONWARNINGS"] = ",".join(filter(None, (os.environ.get("PYTHONWARNINGS"), "ignore:resource_tracker")))
    # Importing and drawing make millions of long-lived objects, and scanning them again and again takes seconds.
    gc.set_threshold(100_000)
    exit_code, finished = 1, threading.Event()

    def work() -> None:
        nonlocal exit_code
        try:
            cli(prog_name="ruwsm")
        except SystemExit as stop:
            exit_code = stop.code if isinstance(stop.code, int) else 1
        except BaseException:
            traceback.print_exc()
        finally:
            finished.set()

    try:
        threading.Thread(target=work, daemon=True).start()
        while not finished.wait(0.2):
            pass
    except KeyboardInterrupt:
        if sys.argv[1:2] == ["solve"]:
            # A search ends as at its time limit, and its answer is printed. Reading or sampling is not waited for.
            interrupted.set()
            with contextlib.suppress(KeyboardInterrupt, OSError):
                if finished.wait(_SECONDS_TO_ANSWER):
                    sys.stdout.flush()
        resumes = {"run", "reproduce"} & set(sys.argv[1:2])
        advice = " Finished runs are saved; the same command, without --fresh, goes on from them." if resumes else ""
        os.write(2, f"\nInterrupted.{advice}\n".encode())
        os._exit(130)
    if exit_code == 0:
        gc.freeze()  # Spares one last scan on the way out.
        sys.exit(0)
    # Every file is safe against a kill, so there is no need to wait for kernels that are still running.
    with contextlib.suppress(OSError):
        sys.stdout.flush()
        sys.stderr.flush()
    os._exit(exit_code)
