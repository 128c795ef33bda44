"""HiGHS in a process of its own, so that it can be stopped at once. Its presolve does not ask whether to go on."""

import atexit
import contextlib
import math
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..common.arrays import Floats

_SECONDS_BETWEEN_LOOKS = 0.05
INFEASIBLE = "Infeasible"
"""The state of a job that has no solution, as HiGHS spells it."""


class Job(NamedTuple):
    """Minimize `costs·v` over v in [0, 1] with `rows·v ≤ ceilings`. The first `whole` variables are whole numbers."""

    costs: Floats
    rows: Any
    ceilings: Floats
    options: dict[str, Any]
    whole: int = 0
    start: Floats | None = None
    """Values of the whole variables in a good solution."""
    most_checks: float = math.inf
    """An integer program ends once HiGHS has asked this often whether to go on. That count repeats from run to run."""


class Report(NamedTuple):
    state: str
    """Either "running" or "done", or else what went wrong."""
    values: Floats | None = None
    """Of the variables, if there is a new solution. In a linear program, the duals of the rows follow them."""
    bound: float = -math.inf
    checks: int = 0


class _Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("highs_worker.py")), *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the parent to act on.
        )
        self._jobs: Any = self._process.stdin
        self.reports: queue.SimpleQueue[Report] = queue.SimpleQueue()
        threading.Thread(target=self._listen, args=(self._process.stdout,), daemon=True).start()

    def _listen(self, replies: Any) -> None:
        with replies, contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                self.reports.put(Report(*pickle.load(replies)))
        self.reports.put(Report("its process ended"))

    def send(self, job: Job) -> None:
        rows = job.rows.tocsc()
        # One thread, so that the search takes the same course on every machine.
        plain = job._replace(rows=None, options=job.options | {"threads": 1})._asdict()
        with contextlib.suppress(OSError):  # The listener reports a process that has ended.
            pickle.dump(plain | {"columns": (rows.indptr, rows.indices, rows.data.astype(np.float64))}, self._jobs)
            self._jobs.flush()

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(OSError):
            self._jobs.close()


_idle: dict[int, list[_Worker]] = {}
"""By the id of the process that started them, so that a fork does not use its parent's."""


def _own_idle() -> list[_Worker]:
    return _idle.setdefault(os.getpid(), [])


@atexit.register
def _end_idle() -> None:
    while _own_idle():
        _own_idle().pop().end()


def _hire() -> _Worker:
    with contextlib.suppress(IndexError):
        while not (worker := _own_idle().pop()).is_alive():
            worker.end()
        return worker
    return _Worker()


def run(job: Job, is_over: Callable[[], bool], hear: Callable[[Report], None] = lambda _: None) -> Report:
    """Returns the last report, whose state is still "running" if the time is over. `hear` gets each as it comes."""
    try:
        worker, report = _hire(), Report("running")
    except OSError as error:
        return Report(f"its process could not be started: {error}")
    try:
        worker.send(job)
        while report.state == "running" and not is_over():
            with contextlib.suppress(queue.Empty):
                hear(report := worker.reports.get(timeout=_SECONDS_BETWEEN_LOOKS))
        return report
    finally:
        if report.state in ("done", INFEASIBLE):
            _own_idle().append(worker)
        else:
            worker.end()
