"""Work done in another process, only to save time. If that fails, whoever asked for it does the work itself."""

import contextlib
import gc
import importlib
import os
import pickle
import subprocess
import sys
from typing import Any

from .processes import exit_with_parent

_PROGRAM = f"import pickle, sys; sys.path = pickle.load(sys.stdin.buffer); import {__name__} as it; it.serve()"


class Assistant:
    """Calls a function of the library. It prints nothing, and never outlives this process."""

    def __init__(self, module: str, function: str, *arguments: Any, **environment: str) -> None:
        self._process: Any = None
        with contextlib.suppress(OSError):
            pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
            command = [sys.executable, "-P", "-c", _PROGRAM]
            self._process = subprocess.Popen(command, env=os.environ | environment, **pipes)
            self._process.stdin.write(pickle.dumps(sys.path) + pickle.dumps((os.getpid(), module, function, arguments)))
            self._process.stdin.flush()

    def is_at_work(self) -> bool:
        return bool(self._process) and self._process.poll() is None

    def result(self) -> Any:
        """Waits for it. None if the call failed."""
        with contextlib.suppress(Exception), self._process:
            return pickle.load(self._process.stdout)
        return None


def serve() -> None:
    parent, module, function, arguments = pickle.load(sys.stdin.buffer)
    exit_with_parent(parent)
    gc.set_threshold(100_000)
    results, sys.stdout = sys.stdout.buffer, sys.stderr
    pickle.dump(getattr(importlib.import_module(module), function)(*arguments), results)
    results.flush()
    os._exit(0)
