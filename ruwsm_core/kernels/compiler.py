"""Compiles what `compiled` has marked. To import this module is to import numba."""

import contextlib
import functools
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numba
from numba.core import event
from numba.extending import overload, typeof_impl

from .clock import this_thread
from .compiled import Kernel, marked
from .notice import count_compiling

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


class Version(NamedTuple):
    """A kernel, for arguments of certain types."""

    kernel: Kernel
    signature: tuple[Any, ...]

    def compile(self, unless_taken: bool = False) -> None:
        """Taken means that it is in the cache, or that another process is compiling it."""
        if not unless_taken or self._take():
            self.kernel.compiled().compile(self.signature)

    def _take(self) -> bool:
        with contextlib.suppress(Exception):
            from .disk_cache import DiskCache

            return DiskCache(self.kernel.function).take(self.signature)
        return False


@contextlib.contextmanager
def rehearsal() -> Iterator[list[Version]]:
    """Within it, nothing is compiled. Afterwards, the list has the versions that were called."""
    versions: list[Version] = []
    calls = Kernel.rehearsed = []
    try:
        yield versions
    finally:
        Kernel.rehearsed = None
    versions += dict.fromkeys(Version(kernel, tuple(map(numba.typeof, arguments))) for kernel, arguments in calls)


class _Announcer(event.Listener):
    """It hears of each function, also of those that a kernel calls, and of one at a time."""

    depth, last = 0, 0.0

    def on_start(self, started: Any) -> None:
        self._count(started, 1)

    def on_end(self, ended: Any) -> None:
        self._count(ended, -1)

    def _count(self, happening: Any, step: int) -> None:
        if (happening.data["dispatcher"].py_func.__module__ or "").startswith("ruwsm_core."):
            count_compiling(time.perf_counter() - self.last if self.depth else 0.0)
            self.depth, self.last = self.depth + step, time.perf_counter()


class _StopWhileCompiling(event.Listener):
    def on_start(self, _: Any) -> None:
        this_thread.clock.stop()

    def on_end(self, _: Any) -> None:
        this_thread.clock.resume()


event.register("numba:compiler_lock", _StopWhileCompiling())
event.register("numba:compile", _Announcer())
