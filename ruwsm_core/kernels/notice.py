"""Tells the user once that compiling is what takes the time."""

import math
import sys

from .compiled import always_compiles

_QUIET_SECONDS = 1.0
_NOTICE = "compiling for this kind of problem; the result is kept, and `ruwsm compile` does it for all kinds at once"

_seconds = 0.0


def keep_quiet() -> None:
    global _seconds
    _seconds = math.inf


def count_compiling(seconds: float) -> None:
    global _seconds
    if _seconds <= _QUIET_SECONDS < _seconds + seconds and sys.stderr and not always_compiles():
        from tqdm import tqdm

        tqdm.write(_NOTICE, file=sys.stderr)
    _seconds += seconds
