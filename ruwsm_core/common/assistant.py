"""Work done in another process, only to save time. If that fails, whoever asked for it does the work itself."""

import contextlib
import gc
import importlib
import os
import pickle
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

from .machine import core_count, memory_bytes

_MOST_PROCESSES = 6
_BYTES_PER_PROCESS = 1e9
_PROGRAM = f"import pickle, sys; sys.path = pickle.load(sys.stdin.buffer); import {__name__} as it; it.serve()"


def spare_processes() -> int:
    # In a program that embeds Python, `sys.executable` is that program.
    if not Path(sys.executable or "").name.lower().startswith("python"):
        return 0
    return max(int(min(core_count(), _MOST_PROCESSES, memory_bytes() / _BYTES_PER_PROCESS)) - 1, 0)


class Assistant:
    """Calls a function of the library. It prints nothing, and never outlives this process."""

    def __init__(self, module: str, function: str, *arguments: Any, **environment: str) -> None:
        self._process: Any = None
        with contextlib.suppress(OSError):
            pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
            command = [sys.executable, "-P", "-c", _PROGRAM]
            self._process = subprocess.Popen(command, env=os.environ | environment, **pipes)
            self._process.stdin.write(pickle.dumps(sys.path) + pickle.dumps((module, function, arguments)))
            self._process.stdin.flush()

    def is_at_work(self) -> bool:
        return bool(self._process) and self._process.poll() is None

    def result(self) -> Any:
        """Waits for it. None if the call failed."""
        with contextlib.suppress(Exception), self._process:
            return pickle.load(self._process.stdout)
        return None


def _end_with_input() -> None:
    os.read(0, 1)
    os._exit(0)


def serve() -> None:
    module, function, arguments = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_input, daemon=True).start()
    gc.set_threshold(100_000)
    results, sys.stdout = sys.stdout.buffer, sys.stderr
    pickle.dump(getattr(importlib.import_module(module), function)(*arguments), results)
    results.flush()
    os._exit(0)
