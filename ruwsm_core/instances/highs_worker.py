"""Runs HiGHS for highs.py. It is usually started as a script, and imports nothing of the library.

The script reads pickled jobs. To each it replies with the fields of reports, until their state is not "running".
"""

import importlib
import math
import os
import pickle
import queue
import sys
import threading
from collections.abc import Callable
from typing import Any


def _load_model(highs: Any, job: dict[str, Any]) -> None:
    import highspy
    import numpy as np

    width = len(job["costs"])
    height = len(job["ceilings"])
    whole = job["whole"]
    model = highspy.HighsLp()
    model.num_col_ = width
    model.col_cost_ = job["costs"]
    model.col_lower_ = np.zeros(width)
    model.col_upper_ = np.ones(width)
    model.num_row_ = height
    model.row_lower_ = np.full(height, -math.inf)
    model.row_upper_ = job["ceilings"]
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = job["columns"]
    if whole:
        kinds = highspy.HighsVarType
        model.integrality_ = [kinds.kInteger] * whole + [kinds.kContinuous] * (width - whole)
    highs.passModel(model)
    if job["start"] is not None:
        highs.setSolution(whole, np.arange(whole, dtype=np.int32), job["start"])


def _solve(job: dict[str, Any], report: Callable[..., None], cancelled: threading.Event | None) -> None:
    import highspy
    import numpy as np

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    for name, value in job["options"].items():
        highs.setOptionValue(name, value)
    _load_model(highs, job)
    checks = 0
    bound = -math.inf

    def stop_if_cancelled(event: Any) -> None:
        event.data_in.user_interrupt = cancelled is not None and cancelled.is_set()

    def check(event: Any) -> None:
        nonlocal checks, bound
        checks += 1
        if event.data_out.mip_dual_bound > bound:
            bound = event.data_out.mip_dual_bound
            report("running", None, bound)
        stop_if_cancelled(event)
        event.data_in.user_interrupt |= checks > job["most_checks"]

    def report_solution(event: Any) -> None:
        report("running", np.array(event.data_out.mip_solution), bound)

    highs.cbMipInterrupt.subscribe(check)
    highs.cbMipImprovingSolution.subscribe(report_solution)
    if cancelled is not None:
        highs.cbSimplexInterrupt.subscribe(stop_if_cancelled)
    highs.run()

    status = highs.getModelStatus()
    statuses = highspy.HighsModelStatus
    solution = highs.getSolution()
    if status not in (statuses.kOptimal, statuses.kInterrupt, statuses.kIterationLimit):
        report(highs.modelStatusToString(status))
    elif job["whole"]:
        values = np.array(solution.col_value) if solution.value_valid else None
        report("done", values, highs.getInfo().mip_dual_bound, checks)
    else:
        report("done", np.append(solution.col_value, solution.row_dual) if solution.dual_valid else None)


def solve_job(job: dict[str, Any], report: Callable[..., None], cancelled: threading.Event | None = None) -> None:
    """Solve one job, and call `report` with the fields of each report. HiGHS stops soon after `cancelled` is set."""
    try:
        _solve(job, report, cancelled)
    except Exception as error:
        report(repr(error))


def _listen(jobs: queue.SimpleQueue[dict[str, Any]]) -> None:
    """Queue the jobs as they come. The input ends when the parent does, and then this process must end too."""
    try:
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever HiGHS prints must not mix with the replies.
    # On Windows, loading a compiled library can deadlock while another thread waits on the standard input.
    importlib.import_module("highspy")
    jobs = queue.SimpleQueue[dict[str, Any]]()
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()

    def report(*reply: Any) -> None:
        pickle.dump(reply, replies)
        replies.flush()

    while True:
        solve_job(jobs.get(), report)


if __name__ == "__main__":
    sys.path += sys.argv[1:]  # The parent's, in case it found its libraries in a place of its own.
    _serve()
