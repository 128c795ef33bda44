"""Locks by which processes that share a cache avoid compiling the same kernel."""

import contextlib
import time
from pathlib import Path

from ..common.locks import try_acquire
from . import ahead
from .notice import count_compiling

_PAUSE_SECONDS = 0.05
_MOST_PAUSES = 1200
"""The process that has the claim may be suspended, or have given up."""

_held: dict[Path, contextlib.ExitStack] = {}


def try_claim(file: Path) -> bool:
    if file not in _held:
        file.parent.mkdir(parents=True, exist_ok=True)
        if lock := try_acquire(file):
            _held[file] = lock
    return file in _held


def claim(file: Path) -> None:
    """Whoever had it has then probably left the kernel in the cache."""
    for _ in range(_MOST_PAUSES):
        if try_claim(file):
            return
        ahead.lend_core()
        time.sleep(_PAUSE_SECONDS)
        count_compiling(_PAUSE_SECONDS)


def release(file: Path) -> None:
    if lock := _held.pop(file, None):
        lock.close()
