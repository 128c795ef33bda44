"""Keeps compiling out of timings."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator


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

    @contextlib.contextmanager
    def stopped(self) -> Iterator[None]:
        self.stop()
        try:
            yield
        finally:
            self.resume()


class _ThisThread(threading.local):
    def __init__(self) -> None:
        self.clock = _Clock()


this_thread = _ThisThread()


def working_clock() -> float:
    """Seconds on a clock that stands still while this thread compiles."""
    return this_thread.clock.read()


def own_clock() -> Callable[[], float]:
    """The calling thread's `working_clock`, for any thread to read."""
    return this_thread.clock.read
