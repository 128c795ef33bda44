"""What goes to the terminal: tables on standard output, notices and progress on standard error."""

import contextlib
import logging
import sys
import threading
import time
import warnings
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import click
from tqdm import tqdm

from ruwsm_core.errors import RuwsmWarning

if TYPE_CHECKING:
    from ruwsm_core.status import Show, Status

_SECONDS_BETWEEN_LINES = 5


def printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return "".join(repr(char)[1:-1] if char < " " or "\x7f" <= char <= "\x9f" else char for char in text)


class _Notices(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._shown: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        line = ("Warning: " if record.levelno >= logging.WARNING else "") + printable(record.getMessage())
        if line not in self._shown:
            self._shown.add(line)
            tqdm.write(line, file=sys.stderr)


@contextlib.contextmanager
def show_notices() -> Iterator[None]:
    logger, handler = logging.getLogger("ruwsm_core"), _Notices()
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        with warnings.catch_warnings(action="ignore", category=RuwsmWarning):  # They are logged too.
            yield
    finally:
        logger.removeHandler(handler)


class ProgressDisplay:
    """Bars on a terminal. In a log, a plain line every few seconds."""

    def __init__(self) -> None:
        self._bars: dict[str, Any] = {}
        self._lock = threading.Lock()
        self._last_line = time.monotonic()

    def __call__(self, activity: str, done: int, total: int) -> None:
        with self._lock:
            if sys.stderr.isatty():
                self._update_bar(printable(activity), done, total)
            elif time.monotonic() - self._last_line > _SECONDS_BETWEEN_LINES:
                self._last_line = time.monotonic()
                click.echo(f"{printable(activity)}: {done:,} of {total:,}", err=True)

    def _update_bar(self, activity: str, done: int, total: int) -> None:
        if activity not in self._bars:
            layout = "{desc}…" if total == 1 else "{l_bar}{bar}| {n:,}/{total:,} [{elapsed}<{remaining}]"
            self._bars[activity] = tqdm(desc=activity, total=total, leave=False, bar_format=layout, file=sys.stderr)
        self._bars[activity].update(done - self._bars[activity].n)
        if done == total:
            self._bars.pop(activity).close()


@contextlib.contextmanager
def status_display(title: str) -> Iterator["Show"]:
    """How a long search is doing: a bar on a terminal, and in a log a plain line every few seconds."""
    from ruwsm_core.status import status_bar

    last_line = 0.0

    def log(status: "Status") -> None:
        nonlocal last_line
        if status.elapsed > last_line + _SECONDS_BETWEEN_LINES:
            click.echo(f"{printable(title)}: {status.elapsed:.0f} s, {status.text}", err=True)
            last_line = status.elapsed
        last_line = min(last_line, status.elapsed)

    with status_bar(printable(title)) as bar:
        yield bar if sys.stderr.isatty() else log


def print_table(head: Sequence[str], rows: Sequence[Sequence[str]], text_columns: Sequence[int]) -> None:
    """The `text_columns` are aligned left, and the others right."""
    lines = [list(map(printable, row)) for row in (head, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = (cell.ljust(widths[j]) if j in text_columns else cell.rjust(widths[j]) for j, cell in enumerate(line))
        click.echo("  ".join(cells).rstrip())
