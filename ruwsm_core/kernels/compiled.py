"""Marks the code that numba compiles. numba is imported only when a call is large enough to be worth it."""

import functools
import os
import time
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypeVar, cast

import numpy as np

from ..common.locations import user_cache
from . import sources  # noqa: F401  It must read the source now, while that is what was imported.
from .clock import this_thread

F = TypeVar("F", bound=Callable[..., Any])

CACHE = user_cache().absolute() / "kernels"
_NEVER_COMPILES = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")
_MOST_PLAIN_STEPS = 20_000
# Plain Python goes on until it has cost a good part of what it saves.
_SECONDS_TO_LOAD, _SECONDS_TO_START_NUMBA, _SECONDS_TO_COMPILE = 0.02, 0.4, 2.0

_is_within_plain_kernel = ContextVar("is within a plain kernel", default=False)
marked: list[tuple[Callable[..., Any], dict[str, Any]]] = []
"""Functions that kernels may call, with numba's options for them, until numba is told of them."""


def always_compiles() -> bool:
    return os.environ.get("RUWSM_ALWAYS_COMPILE", "0") not in ("", "0")


def numbers_in(*values: Any) -> int:
    return sum(numbers_in(*value) if isinstance(value, tuple) else getattr(value, "size", 1) for value in values)


def _as_numba_returns(value: Any) -> Any:
    """With Python's numbers in place of NumPy's."""
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_as_numba_returns, value))
    return value.item() if isinstance(value, np.number | np.bool_) else value


class Kernel:
    """Runs as plain Python while that is quicker than compiling or loading it, and compiled from then on."""

    has_numba, all_plain_seconds = False, 0.0
    rehearsed: "list[tuple[Kernel, tuple[Any, ...]]] | None" = None
    """While it is a list, every call runs as plain Python, and is noted there."""

    def __init__(self, function: Callable[..., Any], steps: Callable[..., float]) -> None:
        functools.update_wrapper(self, function)
        self.function, self._steps, self._plain_seconds = function, steps, 0.0
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any) -> Any:
        if _is_within_plain_kernel.get():
            return self.function(*arguments)
        if Kernel.rehearsed is not None:
            Kernel.rehearsed.append((self, arguments))
            return self.plainly(*arguments)
        return self.plainly(*arguments) if self.prefers_plain(*arguments) else self.compiled()(*arguments)

    def __reduce__(self) -> str:
        return self.function.__name__

    def prefers_plain(self, *arguments: Any) -> bool:
        if _NEVER_COMPILES or self._dispatcher or always_compiles():
            return _NEVER_COMPILES
        if Kernel.has_numba:
            has_time = self._plain_seconds < _SECONDS_TO_LOAD
        else:
            has_time = Kernel.all_plain_seconds < _SECONDS_TO_START_NUMBA or (
                Kernel.all_plain_seconds < _SECONDS_TO_COMPILE and not self._is_on_disk
            )
        return has_time and self._steps(*arguments) <= _MOST_PLAIN_STEPS

    @functools.cached_property
    def _is_on_disk(self) -> bool:
        return any(CACHE.glob(f"*/{self.function.__name__}-*"))

    def plainly(self, *arguments: Any) -> Any:
        started, token = time.thread_time(), _is_within_plain_kernel.set(True)
        try:
            with np.errstate(all="ignore"):  # Compiled code wraps around and divides by zero without a word.
                return _as_numba_returns(self.function(*arguments))
        finally:
            _is_within_plain_kernel.reset(token)
            self._plain_seconds += (seconds := time.thread_time() - started)
            Kernel.all_plain_seconds += seconds

    def compiled(self) -> Any:
        if marked or not self._dispatcher:
            with this_thread.clock.stopped():
                from . import ahead

                if not Kernel.has_numba and not self._is_on_disk:
                    ahead.begin()  # So that the others import numba while this process does.
                from . import compiler

                Kernel.has_numba = True
                self._dispatcher = compiler.dispatcher_of(self.function)
        return self._dispatcher


def kernel_of(steps: Callable[..., float]) -> Callable[[F], F]:
    """For a kernel whose work is not like the size of its arrays. `steps` estimates it from the arguments."""

    def mark(function: F) -> F:
        return cast(F, Kernel(function, steps))

    return mark


def kernel(function: F) -> F:
    """Compiled when needed, to run without the GIL, and kept on disk if there is a place for it."""
    return kernel_of(numbers_in)(function)


def _mark(function: F, **options: Any) -> F:
    marked.append((function, options))
    return function


def inline(function: F) -> F:
    """Plain Python that kernels can call too. It must allocate no array."""
    return _mark(function, forceinline=True)


def helper(function: F) -> F:
    """Like `inline`, but compiled once and called, for a large piece that a kernel needs in several places."""
    return _mark(function, forceinline=False)


def summing(function: F) -> F:
    """A `helper` with leave to reorder its sums, so that they can use vector instructions."""
    return _mark(function, forceinline=False, reorders=True)


def allocating(function: F) -> F:
    """Plain Python that `inline` code can call, and that may allocate arrays for its own use."""
    return _mark(function, allocates=True)


def by_method(**options: bool) -> Callable[[F], F]:
    """In a kernel, the function stands for the method of that name of its first argument, a NamedTuple."""
    return lambda function: _mark(function, is_method=True, **options)
