"""Compiles what `compiled` has marked. To import this module is to import numba."""

import contextlib
import functools
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.extending import overload, typeof_impl

from ..common.machine import core_count
from .clock import this_thread
from .compiled import CACHE, Kernel, always_compiles, marked

_QUIET_SECONDS = 1.0
_NOTICE = "compiling for this kind of problem; the result is kept, and `ruwsm compile` does it for all kinds at once"
_COMPILE_ELSEWHERE = (
    "import gc, pickle, sys; gc.disable(); sys.path = pickle.load(sys.stdin.buffer); "
    "kernel, signature = pickle.load(sys.stdin.buffer); kernel.compiled().compile(signature)"
)

# Nothing is called from C, and a wrapper for that would take a third of the time to compile.
_ALWAYS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}

# Code that allocates nothing needs no reference counts, which would cost more than a small gain does.
# The option is private to numba, so it may go.
_CAN_SKIP_COUNTS = False
with contextlib.suppress(AttributeError):
    _CAN_SKIP_COUNTS = hasattr(numba.core.cpu.CPUTargetOptions, "_nrt")

_lock = threading.RLock()


def _options(allocates: bool = False, reorders: bool = False, **others: Any) -> dict[str, Any]:
    options = _ALWAYS | others | ({"_nrt": allocates} if _CAN_SKIP_COUNTS else {})
    return options | ({"fastmath": {"reassoc", "contract"}} if reorders else {})


def _register(function: Callable[..., Any], is_method: bool = False, **options: Any) -> None:
    @overload(function, strict=False, jit_options=_options(**options))
    def source_for(first: Any = None, *_: Any, **__: Any) -> Any:
        if not is_method:
            return function
        return getattr(first.instance_class, function.__name__) if hasattr(first, "instance_class") else None


@functools.cache
def _dispatcher(function: Callable[..., Any]) -> Any:
    dispatcher = numba.njit(nogil=True, **_ALWAYS)(function)
    with contextlib.suppress(Exception):
        from .disk_cache import DiskCache

        if isinstance(dispatcher._cache, DiskCache.__bases__):
            dispatcher._cache = DiskCache(function)
    return dispatcher


def dispatcher_of(function: Callable[..., Any]) -> Any:
    with _lock:
        while marked:
            _register(marked[0][0], **marked[0][1])
            del marked[0]  # Only now, so that no other thread compiles too early.
        return _dispatcher(function)


@typeof_impl.register(Kernel)
def _type_of_kernel(kernel: Kernel, _: Any) -> Any:
    return numba.typeof(dispatcher_of(kernel.function))


def begin_elsewhere(kernel: Kernel, arguments: tuple[Any, ...]) -> subprocess.Popen[bytes] | None:
    """The process leaves the kernel in the cache. If it fails, the kernel is compiled here as usual."""
    # In a program that embeds Python, `sys.executable` is that program.
    if core_count() < 2 or not Path(sys.executable or "").name.lower().startswith("python"):
        return None
    with contextlib.suppress(OSError, ImportError):
        from .disk_cache import DiskCache

        if DiskCache(kernel.function).could_gain(signature := tuple(map(numba.typeof, arguments))):
            quiet: dict[str, Any] = dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL)
            environment = os.environ | {"RUWSM_CACHE_DIR": str(CACHE.parent)}
            command = [sys.executable, "-P", "-c", _COMPILE_ELSEWHERE]
            process: Any = subprocess.Popen(command, stdin=subprocess.PIPE, env=environment, **quiet)
            with process.stdin as orders:
                orders.write(pickle.dumps(sys.path) + pickle.dumps((kernel, signature)))
            return process
    return None


def wait_for(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(_QUIET_SECONDS)
        return
    _say_so()
    process.wait()


@functools.cache
def _say_so() -> None:
    from tqdm import tqdm

    if sys.stderr and not always_compiles():
        tqdm.write(_NOTICE, file=sys.stderr)


class _Announcer(event.Listener):
    """It hears of each function, also of those that a kernel calls, and of one at a time."""

    depth, seconds, last = 0, 0.0, 0.0

    def on_start(self, started: Any) -> None:
        self._count(started, 1)

    def on_end(self, ended: Any) -> None:
        self._count(ended, -1)

    def _count(self, happening: Any, step: int) -> None:
        if (happening.data["dispatcher"].py_func.__module__ or "").startswith("ruwsm_core."):
            self.seconds += time.perf_counter() - self.last if self.depth else 0.0
            self.depth, self.last = self.depth + step, time.perf_counter()
            if self.seconds > _QUIET_SECONDS:
                _say_so()


class _StopWhileCompiling(event.Listener):
    def on_start(self, _: Any) -> None:
        this_thread.clock.stop()

    def on_end(self, _: Any) -> None:
        this_thread.clock.resume()


event.register("numba:compiler_lock", _StopWhileCompiling())
event.register("numba:compile", _Announcer())
