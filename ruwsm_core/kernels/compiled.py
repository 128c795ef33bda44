"""How kernels are compiled and kept out of timings."""

import contextlib
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

INLINE_OPTIONS: dict[str, Any] = {"error_model": "numpy", "forceinline": True}
with contextlib.suppress(AttributeError):
    # Code that allocates nothing needs no reference counts, which would cost more than a small gain does.
    # The option is private to numba, so it may go.
    if hasattr(numba.core.cpu.CPUTargetOptions, "_nrt"):
        INLINE_OPTIONS["_nrt"] = False


def kernel(function: F) -> F:
    """Compile on first call, without the GIL, and keep the result on disk if there is a place for it."""
    if numba.config.DISABLE_JIT:
        # Compiled code wraps around and divides by zero without a word.
        return np.errstate(all="ignore")(function)
    dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
    with contextlib.suppress(Exception):
        from .disk_cache import DiskCache

        if isinstance(dispatcher._cache, DiskCache.__bases__):
            dispatcher._cache = DiskCache(function)
    return dispatcher


def inline(function: F) -> F:
    """Plain Python that kernels can call too. It must allocate no array."""
    return register_jitable(**INLINE_OPTIONS)(function)


def helper(function: F) -> F:
    """Like `inline`, but compiled once and called, for a large piece that a kernel needs in several places."""
    return register_jitable(**INLINE_OPTIONS | {"forceinline": False})(function)


def allocating(function: F) -> F:
    """Plain Python that `inline` code can call, and that may allocate arrays for its own use."""
    return register_jitable(error_model="numpy", **dict.fromkeys(INLINE_OPTIONS.keys() & {"_nrt"}, True))(function)


def uncompiled(kernel_function: F) -> F:
    """A kernel's source as plain Python."""
    return getattr(kernel_function, "py_func", kernel_function)


class _Clock:
    """One thread's seconds, less those spent compiling or loading kernels. Any thread may read it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._depth = 0
        self._lost = 0.0
        self._stopped_at = 0.0

    def read(self) -> float:
        with self._lock:
            return (self._stopped_at if self._depth else time.perf_counter()) - self._lost

    def stop(self) -> None:
        with self._lock:
            if not self._depth:
                self._stopped_at = time.perf_counter()
            self._depth += 1

    def resume(self) -> None:
        with self._lock:
            if self._depth == 1:
                self._lost += time.perf_counter() - self._stopped_at
            self._depth = max(0, self._depth - 1)


class _ThisThread(threading.local):
    def __init__(self) -> None:
        self.clock = _Clock()


class _StopWhileCompiling(event.Listener):
    def on_start(self, _: Any) -> None:
        _this_thread.clock.stop()

    def on_end(self, _: Any) -> None:
        _this_thread.clock.resume()


_this_thread = _ThisThread()
event.register("numba:compiler_lock", _StopWhileCompiling())


def working_clock() -> float:
    """Seconds on a clock that stands still while this thread compiles."""
    return _this_thread.clock.read()


def own_clock() -> Callable[[], float]:
    """The calling thread's `working_clock`, for any thread to read."""
    return _this_thread.clock.read
