"""Once this process has to compile, others compile what it is about to need, on the other cores.

They leave it in the cache. If they fail, it is compiled here as usual.
"""

import contextlib
import json
import os
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ..common.machine import core_count, memory_bytes
from .compiled import CACHE, always_compiles

_MOST_PROCESSES = 6
_BYTES_PER_PROCESS = 1e9
_PROGRAM = (
    "import json, sys; sys.path, pieces = json.loads(input()); "
    "from ruwsm_core.problems.rehearsal import assist; assist(pieces)"
)


class Piece(NamedTuple):
    """As much of a run as decides which kernels it needs."""

    problem: str
    algorithm: str
    has_budget: bool


_expected: list[Piece] = []
_handed_out: set[Piece] = set()
_assistants: list[subprocess.Popen[str]] = []
_has_lent_core = False


def expect(pieces: Iterable[Piece]) -> None:
    """Say what will be run next, in that order. It costs nothing unless something has to be compiled."""
    _expected[:] = () if always_compiles() else dict.fromkeys(piece for piece in pieces if piece.problem)


def is_under_way() -> bool:
    return any(assistant.poll() is None for assistant in _assistants)


def _spare_processes() -> int:
    return int(min(core_count(), _MOST_PROCESSES, memory_bytes() / _BYTES_PER_PROCESS)) - 1


def begin() -> None:
    global _has_lent_core
    # In a program that embeds Python, `sys.executable` is that program.
    if not _handed_out.issuperset(_expected) and Path(sys.executable or "").name.lower().startswith("python"):
        _handed_out.update(_expected)
        _has_lent_core = False
        for _ in range(_spare_processes() - sum(assistant.poll() is None for assistant in _assistants)):
            _start_assistant()


def lend_core() -> None:
    """While this process waits for one kernel, a further assistant can go on to the next."""
    global _has_lent_core
    if is_under_way() and not _has_lent_core:
        _has_lent_core = True
        _start_assistant()


def _start_assistant() -> None:
    """It ends when its input does, so it never outlives this process."""
    with contextlib.suppress(OSError):
        assistant = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"RUWSM_CACHE_DIR": str(CACHE.parent)},
            text=True,
        )
        _assistants.append(assistant)
        print(json.dumps([list(map(str, sys.path)), _expected]), file=assistant.stdin, flush=True)
