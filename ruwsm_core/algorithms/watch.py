"""Watches one run: its time limit, the best set so far, and what to show of both."""

import math
import threading
import time
from collections.abc import Callable

from ..common.arrays import Ints
from ..common.interruption import interrupted
from ..model.deadline import Deadline

_TICK_SECONDS = 0.2


class TimeUp(BaseException):
    """Ends a run from inside Python code. It is no `Exception`, so that a user's `except` lets it pass."""


class Watch:
    """While the watch is entered, a thread calls `show`, and expires the deadline of the compiled loops on time."""

    def __init__(self, seconds: float | None = None, show: Callable[["Watch"], None] | None = None) -> None:
        self.limit = math.inf if seconds is None else seconds
        self.deadline = Deadline()
        self.best: Ints | None = None
        self.profit, self.bound = -math.inf, math.inf
        self._show = show
        self._done = threading.Event()
        self._started = time.perf_counter()
        self._thread = threading.Thread(target=self._tick, daemon=True) if show or seconds else None

    def __enter__(self) -> "Watch":
        self._expire_if_due()
        if self._show:
            self._show(self)
        if self._thread:
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        if self._thread:
            self._thread.join()
        self.limit = math.inf  # The final set may be scored, however late it is.

    def _expire_if_due(self) -> None:
        if not self.remaining():
            self.deadline.expire()

    def _tick(self) -> None:
        while not self._done.wait(min(self.remaining() or math.inf, _TICK_SECONDS)):
            self._expire_if_due()
            if self._show:
                self._show(self)

    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    def remaining(self) -> float:
        return 0.0 if interrupted.is_set() else max(0.0, self.limit - self.elapsed())

    @property
    def struck(self) -> bool:
        """Whether some work was skipped for lack of time."""
        return self.deadline.timed_out

    def strike(self) -> None:
        self.deadline.timed_out = True

    def portion(self, share: float) -> Callable[[], bool]:
        """Asks whether this share of the remaining time is over."""
        end = self.elapsed() + share * self.remaining()

        def is_over() -> bool:
            if answer := self.elapsed() >= end or interrupted.is_set():
                self.strike()
            return answer

        return is_over

    def is_over(self) -> bool:
        return self.portion(1.0)()

    def offer(self, selected: Ints, profit: float) -> None:
        if profit > self.profit:
            self.best, self.profit = selected, profit
