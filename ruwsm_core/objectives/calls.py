"""Calls a user's code, here or in other processes. Those import this module, so it imports nothing heavy."""

import copy
import functools
import math
import os
import pickle
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from typing import Any

from ..common.machine import core_count
from ..errors import InputError, RunError

_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_SECONDS_BETWEEN_CHECKS = 0.1
_IDLE_SECONDS = 300
"""So that no process stays for ever if the first one is killed."""

Question = tuple[int, Sequence[int]]
"""A key, and the elements that a caller is given."""
Answer = tuple[float, float]
"""A number, and the seconds that it took."""


def _finite(answer: Any, question: Callable[[], str]) -> float:
    try:
        number = math.nan if isinstance(answer, str | bytes) else float(answer)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{question()} returned {answer!r}, which is not a finite number")
    return number


class Caller:
    """Asks a function for the value of a set."""

    def __init__(self, source: Any, labels: Sequence[Any]) -> None:
        self._source, self._labels = source, labels

    def answer(self, elements: Sequence[int]) -> Answer:
        started = time.perf_counter()
        return self._call(elements), time.perf_counter() - started

    def _call(self, elements: Sequence[int]) -> float:
        # Sorted, since the order in which a set is filled can change the order of a sum over it.
        names = [self._labels[e] for e in sorted(elements)]
        return _finite(self._source(frozenset(names)), lambda: f"f({names})" if names else "f of the empty set")


class ObjectCaller(Caller):
    """Asks an object what the last element gains after the others. It works on a deep copy."""

    _copy: Any = None
    _added: Sequence[int] = ()

    def _call(self, elements: Sequence[int]) -> float:
        *order, e = elements
        if self._copy is None or order[: len(self._added)] != self._added:
            try:
                self._copy, self._added = copy.deepcopy(self._source), []
            except (TypeError, copy.Error) as error:
                raise InputError(f"f cannot be copied ({error}); give it a __deepcopy__, or pass a function") from error
        own_copy, self._copy, labels = self._copy, None, self._labels  # A copy whose `add` fails is not used again.
        for added in order[len(self._added) :]:
            own_copy.add(labels[added])
        self._copy, self._added = own_copy, order
        name = labels[e]
        return _finite(own_copy.gain(name), lambda: f"gain({name!r}) after adding {[labels[v] for v in order]}")


_packed_caller = b""


def _begin(packed: bytes) -> None:
    global _packed_caller
    _packed_caller = packed
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The first process hears Ctrl-C, and ends this one.


@functools.cache
def _unpacked_caller() -> Caller:
    return pickle.loads(_packed_caller)


def _answer(elements: Sequence[int]) -> Answer:
    return _unpacked_caller().answer(elements)


class Workers:
    """Processes that answer the question at hand, and meanwhile those that are likely to follow.

    An answer, or an error, counts only once it is asked for. So a run takes the same course as on one process.
    """

    def __init__(self, caller: Caller, count: int) -> None:
        import cloudpickle
        from loky import ProcessPoolExecutor

        try:
            packed = cloudpickle.dumps(caller)
        except Exception as error:
            raise InputError(f"with `jobs`, f is sent to other processes, but it cannot be pickled: {error}") from error
        threads = {name: os.environ.get(name, str(max(1, core_count() // count))) for name in _THREAD_COUNTS}
        self._pool = ProcessPoolExecutor(
            count, initializer=_begin, initargs=(packed,), env=threads, timeout=_IDLE_SECONDS
        )
        self._count, self._asked, self._running = count, dict[int, Future[Answer]](), set[Future[Answer]]()

    def answer(self, key: int, questions: Iterator[Question], check: Callable[[], None]) -> Answer:
        """`questions` begins with that of `key`. `check` may end the waiting by raising."""
        try:
            while True:
                self._running = {future for future in self._running if not future.done()}
                while len(self._running) < self._count and (question := next(questions, None)):
                    if question[0] not in self._asked:
                        self._asked[question[0]] = self._pool.submit(_answer, question[1])
                        self._running.add(self._asked[question[0]])
                if key in self._asked and self._asked[key].done():
                    return self._asked.pop(key).result()
                wait(self._running, _SECONDS_BETWEEN_CHECKS, FIRST_COMPLETED)
                check()
        except BrokenExecutor as error:
            raise RunError("a process that evaluates f died; f may have crashed, or run out of memory") from error

    def close(self) -> None:
        self._pool.shutdown(kill_workers=True)
