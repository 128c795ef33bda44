"""Runs HiGHS in a process of its own, so that it can be stopped at once. Its presolve does not ask whether to go on.

An executor would not do, since it delivers nothing before a job ends, and the bounds on the way are wanted too. Where
no process can be started, a thread runs HiGHS instead.
"""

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
from typing import Any, NamedTuple

import numpy as np

from ..common.arrays import Floats
from ..common.processes import can_start_python
from . import highs_worker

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


def _as_plain(job: Job) -> dict[str, Any]:
    """Return the job in types that a worker can take without importing this library or SciPy."""
    rows = job.rows.tocsc()
    # One thread, so that the search takes the same course on every machine.
    plain = job._replace(rows=None, options=job.options | {"threads": 1})._asdict()
    return plain | {"columns": (rows.indptr, rows.indices, rows.data.astype(np.float64))}


class _WorkerThread:
    """Solves one job. After `end` nobody waits for it, and it stops when HiGHS next asks whether to go on."""

    def __init__(self) -> None:
        self.reports: queue.SimpleQueue[Report] = queue.SimpleQueue()
        self._cancelled = threading.Event()

    def send(self, job: Job) -> None:
        def report(*fields: Any) -> None:
            self.reports.put(Report(*fields))

        # It is no daemon, since the interpreter must not be torn down under the running solver.
        arguments = (_as_plain(job), report, self._cancelled)
        threading.Thread(target=highs_worker.solve_job, args=arguments, daemon=False).start()

    def end(self) -> None:
        self._cancelled.set()


class _WorkerProcess:
    """Solves one job after another."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", highs_worker.__file__, *sys.path],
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
        with contextlib.suppress(OSError):  # The listener reports a process that has ended.
            pickle.dump(_as_plain(job), self._jobs)
            self._jobs.flush()

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(OSError):
            self._jobs.close()


_idle: dict[int, list[_WorkerProcess]] = {}
"""By the id of the process that started them, so that a fork does not use its parent's."""


def _own_idle() -> list[_WorkerProcess]:
    return _idle.setdefault(os.getpid(), [])


@atexit.register
def _end_idle() -> None:
    while _own_idle():
        _own_idle().pop().end()


def _get_worker() -> _WorkerProcess | _WorkerThread:
    """Return an idle process, or else a new one, or else a thread."""
    with contextlib.suppress(IndexError):
        while not (worker := _own_idle().pop()).is_alive():
            worker.end()
        return worker
    if can_start_python():
        with contextlib.suppress(OSError):
            return _WorkerProcess()
    return _WorkerThread()


def run(job: Job, is_over: Callable[[], bool], hear: Callable[[Report], None] = lambda _: None) -> Report:
    """Returns the last report, whose state is still "running" if the time is over. `hear` gets each as it comes."""
    worker = _get_worker()
    report = Report("running")
    try:
        worker.send(job)
        while report.state == "running" and not is_over():
            with contextlib.suppress(queue.Empty):
                hear(report := worker.reports.get(timeout=_SECONDS_BETWEEN_LOOKS))
        return report
    finally:
        if isinstance(worker, _WorkerProcess) and report.state in ("done", INFEASIBLE):
            _own_idle().append(worker)
        else:
            worker.end()
