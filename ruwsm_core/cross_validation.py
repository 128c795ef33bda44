"""Repeats a run on each fold of an objective that is cross-validated, all within one time limit."""

import math
from collections.abc import Callable

import numpy as np

from .algorithms.watch import Watch
from .common.arrays import Ints
from .errors import warn
from .instances.protocol import Objective
from .result import Result, changed

SHARE_FOR_FOLDS = 0.5
"""This much of a time limit is kept from the search on all rows."""


class _NoTimeLeftError(Exception):
    """The time ran out before the last fold."""


def cross_validate(
    result: Result, objective: Objective, solve_fold: Callable[[Objective, float | None], Result], watch: Watch
) -> Result:
    """Return the result with its figures on held-out rows.

    `solve_fold` is given a fold's objective and its time limit, which is an equal share of what is left on `watch`.
    """
    stopped: list[bool] = []

    def select(fold: Objective) -> Ints:
        seconds = watch.remaining() / (objective.folds - len(stopped))
        if not seconds:
            raise _NoTimeLeftError
        found = solve_fold(fold, seconds if seconds < math.inf else None)
        stopped.append(found.stopped)
        return np.array(found.selected, np.int64)

    try:
        details = objective.held_out(select)
    except _NoTimeLeftError:
        warn(
            f"the time ran out after {len(stopped):,} of the {objective.folds:,} folds, so there is no figure for "
            "held-out rows; raise `time_limit`, or use fewer `folds`"
        )
        return changed(result, stopped=True)
    if any(stopped):
        details["folds_stopped"] = sum(stopped)
    return changed(result, details=result.details | details, stopped=result.stopped or any(stopped))
