"""Integer programs, solved by HiGHS, with the limits added and with room for the solver's tolerances."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..common.arrays import Floats, Ints
from ..errors import warn
from . import highs
from .instance import Instance
from .limits import ROOM_TO_SPARE, may_bind
from .protocol import Attempt, Proof

# The solver's tolerances are absolute, so the coefficients are scaled far above them.
_LARGEST_COEFFICIENT = 1e6
_TOLERANCE = 1e-6
_BUDGET_BITS = 15
_MOST_RUNS = 50
# Between two of its checks, HiGHS does about this much work for each entry of the rows.
_CHECK_WORK_PER_ENTRY, _LEAST_CHECK_WORK = 3000, 5e5
_FEWEST_CHECKS = 30
_WHEN_WORK_IS_SHORT = {
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")},
    "mip_heuristic_effort": 0.0,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
}
"""The start is good already, and the work of heuristics and of trial branches would go uncounted."""


class Program(NamedTuple):
    """Maximize `coefficients·v` over v in [0, 1] with `rows·v ≤ ceilings`.

    The first variables are whole numbers and stand for `elements`. The elements in `taken` are chosen already.
    """

    taken: Ints
    elements: Ints
    coefficients: Floats
    rows: Any
    ceilings: Floats


def _coarse_budget(costs: Floats, money: float) -> tuple[Floats, float]:
    """The budget in small whole numbers, rounded so that it rules out no allowed set.

    Given the costs as they are, HiGHS proves false bounds when some set is within its tolerance of the budget.
    """
    step = math.ldexp(1.0, math.frexp(costs.max())[1] - _BUDGET_BITS)
    return np.floor(costs / step), float(np.floor(money / step * ROOM_TO_SPARE))


def _with_rows(job: highs.Job, rows: Any, most: Any) -> highs.Job:
    """`rows` are for the elements. Those that could not bind are left out."""
    rows, most = sparse.csr_array(rows), np.asarray(most)
    rows, most = rows[kept := may_bind(rows, most)], most[kept]
    rows.resize(len(kept), len(job.costs))
    return job._replace(rows=sparse.vstack((job.rows, rows)), ceilings=np.append(job.ceilings, most))


def _job(program: Program, instance: Instance) -> tuple[highs.Job, float]:
    """The linear relaxation within the limits, and the unit of its objective."""
    scale = float(np.abs(program.coefficients).max()) / _LARGEST_COEFFICIENT or 1.0
    job = highs.Job(-program.coefficients / scale, program.rows, program.ceilings, {})
    rows, most = instance.limits.as_rows(instance.costs, program.taken, program.elements)
    costs, money = _coarse_budget(instance.costs[program.elements], most[-1])
    most[-2] = instance.most_picks + len(instance.limits.include) - len(program.taken)
    return _with_rows(_with_rows(job, costs[None], [money]), rows[:-1], most[:-1]), scale


def solve_relaxed(
    program: Program, instance: Instance, most_steps: int, is_over: Callable[[], bool]
) -> tuple[Floats, Floats] | None:
    """The elements' shares and the rows' prices after that many simplex steps at most. Neither is to be trusted."""
    job, scale = _job(program, instance)
    values = highs.run(job._replace(options={"presolve": "off", "simplex_iteration_limit": most_steps}), is_over).values
    if values is None:
        return None
    return values[: len(program.elements)], -scale * values[len(job.costs) :][: len(program.ceilings)]


def most_entries(work: float) -> float:
    """Of a program's rows. On a larger one, HiGHS would get nowhere with this work."""
    return (work / _FEWEST_CHECKS - _LEAST_CHECK_WORK) / _CHECK_WORK_PER_ENTRY


def solve_program(
    program: Program, instance: Instance, known: Ints, attempt: Attempt, as_profit: Callable[[float], float]
) -> Proof:
    """`as_profit` turns a bound on the program into one on the profit. That is −∞ if no set is allowed."""
    n = len(program.elements)
    if not n:
        return Proof(program.taken, as_profit(0.0))
    if program.rows.nnz > most_entries(attempt.work):
        return Proof(known, math.inf, stopped=True)
    job, scale = _job(program, instance)
    job = job._replace(
        options={"mip_rel_gap": 0.0} | (_WHEN_WORK_IS_SHORT if attempt.work < math.inf else {}),
        whole=n,
        start=np.isin(program.elements, known).astype(np.float64),
        most_checks=attempt.work / (_LEAST_CHECK_WORK + _CHECK_WORK_PER_ENTRY * job.rows.nnz),
    )
    proof, allowance = Proof(known, math.inf), _TOLERANCE * (len(job.costs) + 1)

    def chosen(values: Floats) -> Ints:
        return np.sort(np.concatenate((program.taken, program.elements[values[:n] > 0.5])))

    def hear(report: highs.Report) -> None:
        nonlocal proof
        if report.values is not None and instance.has_room_for(chosen(report.values)):
            proof = proof._replace(selected=chosen(report.values))
        if math.isfinite(report.bound):
            proof = proof._replace(bound=min(proof.bound, as_profit((allowance - report.bound) * scale)))
        attempt.tell(proof)

    for _ in range(_MOST_RUNS):
        report = highs.run(job, attempt.is_over, hear)
        if report.state == highs.INFEASIBLE and not instance.has_room_for(known):
            return Proof(known, -math.inf)
        if report.state not in ("running", "done"):
            warn(f"the integer program failed, so it proves nothing: {report.state}")
            return Proof(known, math.inf)
        if report.state == "running" or report.checks > job.most_checks:
            return proof._replace(stopped=True)
        if report.values is None or instance.has_room_for(chosen(report.values)):
            break
        # The coarse budget let in a set that is slightly over the budget.
        is_chosen = report.values[:n] > 0.5
        job = _with_rows(job, is_chosen[None].astype(np.float64), [is_chosen.sum() - 1])
        job = job._replace(most_checks=job.most_checks - report.checks)
    return proof
