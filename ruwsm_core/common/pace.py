"""Slow preparation, in blocks that threads share, that show progress, and that a time limit can end."""

import contextlib
import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

from .concurrency import Progress, in_parallel, no_progress, one_blas_thread
from .machine import core_count


class Pace(NamedTuple):
    threads: int | None = None
    """By default, one for each core."""
    progress: Progress = no_progress
    seconds_left: Callable[[], float] = lambda: math.inf
    precedes_search: bool = True
    """Local search follows, whose own setting up needs time too."""

    def in_blocks(self, activity: str, work: Callable[[slice], None], count: int, size: int, share: float = 1) -> bool:
        """Whether all blocks of `count` rows were done within this share of the time left. The first always is."""
        reserve, firsts = (1 - share) * self.seconds_left(), range(0, count, size)
        finished = itertools.count(1)

        def do(first: int) -> bool:
            if first and self.seconds_left() <= reserve < math.inf:
                return False
            work(slice(first, first + size))
            self.progress(activity, min(next(finished) * size, count), count)
            return True

        if len(firsts) <= 1:
            return not count or do(0)
        threads = self.threads or core_count()
        with one_blas_thread() if threads > 1 else contextlib.nullcontext():
            return all(in_parallel(do, firsts, threads))
