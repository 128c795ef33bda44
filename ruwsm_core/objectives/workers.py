"""Evaluates a user's f in other processes. Those import this module, so it imports nothing heavy."""

import functools
import io
import os
import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from typing import Any

import cloudpickle

from ..common.machine import core_count
from ..common.processes import NoWorkersError, start_pool
from ..errors import RunError
from .calls import Answer, Caller, Question

_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_SECONDS_BETWEEN_CHECKS = 0.1
_CACHED_FUNCTION = type(functools.cache(len))


def _cache_again(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def _is_importable(function: Any) -> bool:
    module = getattr(function, "__module__", "__main__")
    name = getattr(function, "__qualname__", "")
    return module != "__main__" and getattr(sys.modules.get(module), name, None) is function


class _Pickler(cloudpickle.Pickler):
    """Also takes a function under `functools.cache`, which would otherwise travel by its name alone."""

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, _CACHED_FUNCTION) and not _is_importable(obj):
            return _cache_again, (obj.__wrapped__, obj.cache_parameters())
        return super().reducer_override(obj)


def _pack(caller: Caller) -> bytes:
    packed = io.BytesIO()
    try:
        _Pickler(packed).dump(caller)
    except Exception as error:
        raise NoWorkersError(f"f cannot be pickled ({error})") from error
    return packed.getvalue()


# The following runs in the workers.

_packed_caller = b""


class _UnsendableError(Exception):
    """Stands for an exception of the user's that would not arrive whole."""


def _receive_caller(packed: bytes) -> None:
    global _packed_caller
    _packed_caller = packed


@functools.cache
def _unpack_caller() -> Caller:
    try:
        return pickle.loads(_packed_caller)
    except Exception as error:
        raise NoWorkersError(f"another process cannot load f ({error})") from None


def _survives_pickling(error: Exception) -> bool:
    """Unpickling calls the constructor with the exception's `args`, which need not be what it takes."""
    try:
        return str(pickle.loads(cloudpickle.dumps(error))) == str(error)
    except Exception:
        return False


def _answer(elements: Sequence[int]) -> Answer:
    caller = _unpack_caller()
    try:
        return caller.answer(elements)
    except Exception as error:
        if _survives_pickling(error):
            raise
        raise _UnsendableError from None


# The following runs in the caller's process.


class Workers:
    """Processes that answer the question at hand, and meanwhile those that are likely to follow.

    An answer, or an error, counts only once it is asked for. So a run takes the same course as on one process.
    The constructor and `answer` raise a `NoWorkersError` if f cannot be evaluated elsewhere.
    """

    def __init__(self, caller: Caller, count: int) -> None:
        # Numerical libraries in f would otherwise each take all cores.
        threads = {name: os.environ.get(name, str(max(1, core_count() // count))) for name in _THREAD_COUNTS}
        self._pool = start_pool(count, _receive_caller, _pack(caller), environment=threads)
        self._count = count
        self._asked: dict[int, Future[Answer]] = {}
        self._running: set[Future[Answer]] = set()

    def _fill_idle_workers(self, questions: Iterator[Question]) -> None:
        self._running = {future for future in self._running if not future.done()}
        while len(self._running) < self._count and (question := next(questions, None)):
            key, elements = question
            if key not in self._asked:
                self._asked[key] = self._pool.submit(_answer, elements)
                self._running.add(self._asked[key])

    def answer(self, key: int, questions: Iterator[Question], check: Callable[[], None]) -> Answer | None:
        """Wait for the answer to the first of `questions`, which has this key. `check` may end the wait by raising.

        Return None if f raised an exception that cannot be sent here. The caller then has to evaluate f itself.
        """
        try:
            while True:
                self._fill_idle_workers(questions)
                if key in self._asked and self._asked[key].done():
                    return self._asked.pop(key).result()
                wait(self._running, _SECONDS_BETWEEN_CHECKS, FIRST_COMPLETED)
                check()
        except _UnsendableError:
            return None
        except BrokenExecutor as error:
            raise RunError("a process that evaluates f died; f may have crashed, or run out of memory") from error

    def close(self) -> None:
        """End the processes, even within a call."""
        self._pool.shutdown(kill_workers=True)
