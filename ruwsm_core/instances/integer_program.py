"""Integer programs, solved by HiGHS, with the limits added and with room for the solver's tolerances."""

import logging
import math
import time
from typing import Any, NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints
from .instance import Instance
from .protocol import Proof

logger = logging.getLogger(__name__)

_SOLVED, _TIME_LIMIT = 0, 1
# The solver's tolerances are absolute, so the coefficients are scaled far above them.
_LARGEST_COEFFICIENT = 1e6
_TOLERANCE = 1e-6
_BUDGET_BITS = 15
_MOST_ATTEMPTS = 50


class Program(NamedTuple):
    """Maximize `constant + coefficients·v` over v in [0, 1] with `rows·v ≤ ceilings`.

    The first variables are whole numbers and stand for `elements`. The elements in `taken` are chosen already.
    """

    taken: Ints
    elements: Ints
    constant: float
    coefficients: Floats
    rows: Any
    ceilings: Any = 0.0


def _coarse_budget(costs: Floats, money: float) -> tuple[Floats, float]:
    """The budget in small whole numbers, rounded so that it rules out no allowed set.

    Given the costs as they are, HiGHS proves false bounds when some set is within its tolerance of the budget.
    """
    step = math.ldexp(1.0, math.frexp(costs.max())[1] - _BUDGET_BITS)
    return np.floor(costs / step), float(np.floor(money / step * (1 + 1e-12)))


def solve_program(program: Program, instance: Instance, seconds: float) -> Proof:
    from scipy import optimize

    n, size = len(program.elements), len(program.coefficients)
    if not n:
        return Proof(program.taken, instance.profit(program.taken))
    scale = np.abs(program.coefficients).max() / _LARGEST_COEFFICIENT or 1.0
    constraints = [optimize.LinearConstraint(program.rows, ub=program.ceilings)]

    def limit(row: Floats, most: float) -> None:
        if row.sum() > most:
            constraints.append(optimize.LinearConstraint(np.pad(row, (0, size - n)), ub=most))

    limit(*_coarse_budget(instance.costs[program.elements], instance.limits.room(instance.costs, program.taken).money))
    limit(np.ones(n), instance.most_picks + len(instance.limits.include) - len(program.taken))
    bound, deadline = np.inf, time.monotonic() + seconds
    for _ in range(_MOST_ATTEMPTS):
        solution = optimize.milp(
            -program.coefficients / scale,
            constraints=constraints,
            integrality=np.arange(size) < n,
            bounds=optimize.Bounds(0, 1),
            options={"time_limit": max(deadline - time.monotonic(), 0.0), "mip_rel_gap": 0},
        )
        if solution.status not in (_SOLVED, _TIME_LIMIT):
            logger.warning("the integer program failed, so it proves nothing: %s", solution.message)
            break
        if solution.mip_dual_bound is not None and np.isfinite(solution.mip_dual_bound):
            allowance = _TOLERANCE * (size + 1) * scale + 1e-12 * abs(program.constant)
            bound = min(bound, program.constant - solution.mip_dual_bound * scale + allowance)
        is_chosen = np.zeros(n, np.bool_) if solution.x is None else solution.x[:n] > 0.5
        selected = np.sort(np.concatenate((program.taken, program.elements[is_chosen])))
        if instance.has_room_for(selected):
            return Proof(selected, bound, stopped=solution.status == _TIME_LIMIT)
        if solution.status == _TIME_LIMIT:
            return Proof(program.taken, bound, stopped=True)
        # The coarse budget let in a set that is slightly over the budget.
        limit(is_chosen.astype(np.float64), is_chosen.sum() - 1)
    return Proof(program.taken, bound)
