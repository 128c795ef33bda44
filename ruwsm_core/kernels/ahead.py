"""Once this process has to compile, others compile what it is about to need, and leave that in the cache."""

import importlib
from collections.abc import Iterable
from typing import NamedTuple

from ..common.assistant import Assistant
from ..common.processes import spare_processes
from .compiled import CACHE, always_compiles


class Piece(NamedTuple):
    """As much of a run as decides which kernels it needs."""

    problem: str
    algorithm: str
    has_budget: bool


_expected: list[Piece] = []
_handed_out: set[Piece] = set()
_assistants: list[Assistant] = []
_may_lend_core = False


def expect(pieces: Iterable[Piece]) -> None:
    """Say what will be run next, in that order. It costs nothing unless something has to be compiled."""
    _expected[:] = () if always_compiles() else dict.fromkeys(piece for piece in pieces if piece.problem)


def at_work() -> int:
    return sum(assistant.is_at_work() for assistant in _assistants)


def assist(pieces: list[Piece]) -> bool:
    """In an assistant. All that share a cache share its seats, or each worker of a user's pool would fill the cores."""
    from ..common.locks import try_acquire

    (seats := CACHE / "seats").mkdir(parents=True, exist_ok=True)
    for number in range(spare_processes() + 1):
        if seat := try_acquire(seats / str(number)):
            with seat:
                importlib.import_module("ruwsm_core.problems.rehearsal").compile_for(pieces)
            return True
    return False


def _add_assistant() -> None:
    _assistants.append(Assistant(__name__, "assist", _expected, RUWSM_CACHE_DIR=str(CACHE.parent)))


def begin() -> None:
    global _may_lend_core
    if not _handed_out.issuperset(_expected):
        _handed_out.update(_expected)
        _may_lend_core = True
        for _ in range(spare_processes() - at_work()):
            _add_assistant()


def lend_core() -> None:
    """While this process waits for one kernel, a further assistant can go on to the next."""
    global _may_lend_core
    if _may_lend_core and at_work():
        _may_lend_core = False
        _add_assistant()
