"""The process that runs HiGHS for highs.py. It is started as a script, and imports nothing of the library.

It reads pickled jobs. To each it replies with the fields of reports, until their state is not "running".
"""

import math
import os
import pickle
import queue
import sys
import threading
from collections.abc import Callable
from typing import Any


def _run(job: dict[str, Any], report: Callable[..., None]) -> None:
    import highspy
    import numpy as np

    highs, (starts, members, entries), size = highspy.Highs(), job["columns"], len(job["costs"])
    highs.setOptionValue("output_flag", False)
    for name, value in job["options"].items():
        highs.setOptionValue(name, value)
    lp, whole, height = highspy.HighsLp(), job["whole"], len(job["ceilings"])
    lp.num_col_, lp.col_cost_, lp.col_lower_, lp.col_upper_ = size, job["costs"], np.zeros(size), np.ones(size)
    lp.num_row_, lp.row_lower_, lp.row_upper_ = height, np.full(height, -math.inf), job["ceilings"]
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = starts, members, entries
    if whole:
        kinds = highspy.HighsVarType
        lp.integrality_ = [kinds.kInteger] * whole + [kinds.kContinuous] * (size - whole)
    highs.passModel(lp)
    if job["start"] is not None:
        highs.setSolution(whole, np.arange(whole, dtype=np.int32), job["start"])
    checks, bound = 0, -math.inf

    def check(event: Any) -> None:
        nonlocal checks, bound
        checks += 1
        if event.data_out.mip_dual_bound > bound:
            report("running", None, bound := event.data_out.mip_dual_bound)
        event.data_in.user_interrupt = checks > job["most_checks"]

    highs.cbMipInterrupt.subscribe(check)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: report("running", np.array(event.data_out.mip_solution), bound)
    )
    highs.run()
    status, solution, statuses = highs.getModelStatus(), highs.getSolution(), highspy.HighsModelStatus
    if status not in (statuses.kOptimal, statuses.kInterrupt, statuses.kIterationLimit):
        report(highs.modelStatusToString(status))
    elif whole:
        values = np.array(solution.col_value) if solution.value_valid else None
        report("done", values, highs.getInfo().mip_dual_bound, checks)
    else:
        report("done", np.append(solution.col_value, solution.row_dual) if solution.dual_valid else None)


def _listen(jobs: queue.SimpleQueue[dict[str, Any]]) -> None:
    """The input ends when the parent does, however that happens. Then this process must end too."""
    try:
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _serve() -> None:
    replies, jobs = os.fdopen(os.dup(1), "wb"), queue.SimpleQueue[dict[str, Any]]()
    os.dup2(2, 1)  # Whatever HiGHS prints must not mix with the replies.
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()

    def report(*reply: Any) -> None:
        pickle.dump(reply, replies)
        replies.flush()

    while True:
        try:
            _run(jobs.get(), report)
        except Exception as error:
            report(repr(error))


if __name__ == "__main__":
    sys.path += sys.argv[1:]  # The parent's, in case it found its libraries in a place of its own.
    _serve()
