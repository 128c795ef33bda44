"""How kernels are compiled, cached on disk and kept out of timings."""

import contextlib
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from filelock import FileLock
from numba.core import event
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

from ..common.digests import source_digest
from ..common.locations import user_cache

F = TypeVar("F", bound=Callable[..., Any])

# Code that allocates nothing needs no reference counts, which would cost more than a small gain does.
INLINE_OPTIONS = {"error_model": "numpy", "_nrt": False, "forceinline": True}

# numba misses an edit to a callee in another file, so the folder is named after every file that imports this one.
_CACHE_FOLDER = user_cache() / "kernels" / source_digest(b"compiled import")


class _KernelCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(_CACHE_FOLDER)
        try:
            super().__init__(function)
        finally:
            numba.config.CACHE_DIR = users_folder
        if not Path(self.cache_path).is_relative_to(_CACHE_FOLDER.absolute()):
            self.disable()

    def save_overload(self, signature: Any, result: Any) -> None:
        # Unlocked, two processes can give one file name to different signatures. A full disk costs only the cache.
        with contextlib.suppress(OSError), FileLock(_CACHE_FOLDER / "lock"):
            super().save_overload(signature, result)


def kernel(function: F) -> F:
    """Compile on first call, without the GIL, and keep the result on disk if there is a place for it."""
    dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
    with contextlib.suppress(RuntimeError, OSError):
        dispatcher._cache = _KernelCache(function)
    return dispatcher


def inline(function: F) -> F:
    """Plain Python that kernels can call too. It must allocate no array."""
    return register_jitable(**INLINE_OPTIONS)(function)


class _CompileTime(event.Listener):
    """Adds up, for each thread, the time spent compiling or loading kernels."""

    def __init__(self) -> None:
        self.thread = threading.local()

    def on_start(self, _: Any) -> None:
        self.thread.depth = getattr(self.thread, "depth", 0) + 1
        if self.thread.depth == 1:
            self.thread.since = time.perf_counter()

    def on_end(self, _: Any) -> None:
        self.thread.depth = getattr(self.thread, "depth", 0) - 1
        if self.thread.depth == 0:
            self.thread.total = self.total() + time.perf_counter() - self.thread.since

    def total(self) -> float:
        return getattr(self.thread, "total", 0.0)


_compile_time = _CompileTime()
event.register("numba:compiler_lock", _compile_time)


def working_clock() -> float:
    """Seconds on a clock that stands still while this thread compiles."""
    return time.perf_counter() - _compile_time.total()
