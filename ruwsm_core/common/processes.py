"""Whether and how other processes can share the work."""

import contextlib
import multiprocessing
import os
import re
import shutil
import signal
import sys
import threading
import time
from pathlib import Path
from typing import Any

from .machine import core_count, memory_bytes

_MAX_PROCESSES = 6
_BYTES_PER_PROCESS = 1e9
_SECONDS_BETWEEN_CHECKS = 0.2
_INTERPRETER_NAME = re.compile(r"python[\d.]*[a-z]?(_d)?(\.exe)?", re.IGNORECASE)


def can_start_python() -> bool:
    """Tell whether `sys.executable` is an interpreter. In an embedded or a frozen program, it is that program."""
    return not getattr(sys, "frozen", False) and bool(_INTERPRETER_NAME.fullmatch(Path(sys.executable or "").name))


def spare_processes() -> int:
    """Return how many more processes the cores and the memory have room for."""
    if not can_start_python():
        return 0
    return max(int(min(core_count(), _MAX_PROCESSES, memory_bytes() / _BYTES_PER_PROCESS)) - 1, 0)


def _can_stop_workers() -> bool:
    """loky finds a worker's own children with psutil or pgrep. Without either, stopping the workers never ends."""
    try:
        import psutil  # noqa: F401
    except ImportError:
        return sys.platform == "win32" or shutil.which("pgrep") is not None
    return True


class NoWorkersError(Exception):
    """Worker processes cannot be used here. The message says why."""


def _wait_for_end_of(parent: int) -> None:
    if sys.platform == "win32":
        import psutil

        with contextlib.suppress(psutil.NoSuchProcess):
            psutil.Process(parent).wait()
    else:
        # An orphan is adopted by another process.
        while os.getppid() == parent:
            time.sleep(_SECONDS_BETWEEN_CHECKS)


def exit_with_parent(parent: int) -> None:
    """Make this process end when the one with that id does, even if that is killed."""

    def watch() -> None:
        _wait_for_end_of(parent)
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


def _initialize_worker(parent: int, initializer: Any, arguments: tuple[Any, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent hears Ctrl-C, and ends the workers.
    exit_with_parent(parent)
    if initializer:
        initializer(*arguments)


def start_pool(count: int, initializer: Any = None, *arguments: Any, environment: dict[str, str] | None = None) -> Any:
    """Return an executor with that many worker processes, or raise a `NoWorkersError`.

    The workers never outlive this process. End them with `shutdown(kill_workers=True)`.
    """
    if not can_start_python():
        raise NoWorkersError("this program embeds Python, and has no interpreter to start")
    if multiprocessing.current_process().daemon:
        raise NoWorkersError("this is a worker of another pool, which may not start processes")
    if not _can_stop_workers():
        raise NoWorkersError("stopping other processes needs psutil, which is not installed")
    try:
        # Unlike the standard library's executor, loky's does not run the caller's script again in each worker.
        from loky import ProcessPoolExecutor

        start = (os.getpid(), initializer, arguments)
        pool = ProcessPoolExecutor(count, initializer=_initialize_worker, initargs=start, env=environment)
        pool.submit(os.getpid)  # The first task starts the workers, which may fail too.
    except (OSError, ImportError, NotImplementedError) as error:  # Some sandboxes have no semaphores.
        raise NoWorkersError(f"this system cannot run a pool of processes ({error})") from error
    return pool
