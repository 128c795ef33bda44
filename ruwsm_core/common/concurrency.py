"""Work shared between threads."""

import threading
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from typing import Any, TypeVar

from .machine import core_count

T = TypeVar("T")

Progress = Callable[[str, int, int], None]
"""Told what is being done, how much of it is finished and how much there is, from any thread."""


def no_progress(activity: str, done: int, total: int) -> None:
    """The `Progress` of a caller that shows none."""


def parts_for(size: int) -> int:
    """How many threads are worth starting for one pass over `size` bytes or numbers."""
    return min(core_count(), 1 + size // 1_000_000)


def in_parallel(work: Callable[[Any], T], parts: Iterable[Any], threads: int) -> list[T]:
    if threads == 1:
        return list(map(work, parts))
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, parts))


def one_blas_thread() -> AbstractContextManager[Any]:
    """Keep BLAS to one thread from now on, or to the end of a `with` block.

    Runs that share the cores lose much time to its idle threads. And their number changes how sums are rounded, so it
    is one however many runs there are.
    """
    import scipy.linalg  # noqa: F401  SciPy has a BLAS of its own, and only a loaded one can be limited.
    from threadpoolctl import threadpool_limits

    return threadpool_limits(1, user_api="blas")


class Once:
    """Values computed once per key, however many threads ask at the same time."""

    def __init__(self) -> None:
        self._values: dict[Hashable, Any] = {}
        self._locks: dict[Hashable, threading.Lock] = {}

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        with self._locks.setdefault(key, threading.Lock()):
            if key not in self._values:
                self._values[key] = compute()
            return self._values[key]

    def forget(self, key: Hashable) -> None:
        self._values.pop(key, None)

    def __reduce__(self) -> tuple[type, tuple[()]]:
        # Locks cannot be pickled, and the values can be computed again.
        return Once, ()
