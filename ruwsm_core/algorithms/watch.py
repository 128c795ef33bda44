"""Watches one run: its time limit, the best set so far, and what to show of both."""

import math
import threading
from collections.abc import Callable

import numpy as np

from ..common.arrays import Flags, Ints
from ..common.interruption import interrupted
from ..kernels.clock import own_clock
from ..kernels.compiled import inline

_TICK_SECONDS = 0.2
_RUNG, _HEARD = range(2)


class TimeUp(BaseException):
    """Ends a run from inside Python code. It is no `Exception`, so that a user's `except` lets it pass."""


@inline
def is_up(alarm: Flags) -> bool:
    """For kernels, which cannot read a clock. Ask only where there is work left to skip."""
    if alarm[_RUNG]:
        alarm[_HEARD] = True
    return alarm[_RUNG]


class Watch:
    """Time spent compiling does not count. While the watch is entered, a thread rings the alarm and calls `show`."""

    def __init__(self, seconds: float | None = None, show: Callable[["Watch"], None] | None = None) -> None:
        self.limit = math.inf if seconds is None else seconds
        self.alarm = np.zeros(2, np.bool_)
        self.best: Ints | None = None
        self.profit, self.bound = -math.inf, math.inf
        self._show, self._clock, self._done = show, own_clock(), threading.Event()
        self._started = self._clock()
        self._thread = threading.Thread(target=self._tick, daemon=True) if show or seconds else None

    def __enter__(self) -> "Watch":
        self.alarm[_RUNG] = not self.remaining()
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

    def _tick(self) -> None:
        while not self._done.wait(min(self.remaining() or math.inf, _TICK_SECONDS)):
            self.alarm[_RUNG] = not self.remaining()
            if self._show:
                self._show(self)

    def elapsed(self) -> float:
        return self._clock() - self._started

    def remaining(self) -> float:
        return 0.0 if interrupted.is_set() else max(0.0, self.limit - self.elapsed())

    @property
    def struck(self) -> bool:
        """Whether some work was skipped for lack of time."""
        return bool(self.alarm[_HEARD])

    def strike(self) -> None:
        self.alarm[_HEARD] = True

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
