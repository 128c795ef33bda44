"""The optimum of coverage, as an integer program."""

import functools

import numpy as np

from ...common import ceilings
from ..instance import Instance
from ..protocol import ExactMethod, Proof
from .reduction import Core

_SOLVER_TOLERANCE = 1e-7


def _solve(core: Core, instance: Instance, seconds: float) -> Proof:
    from scipy import optimize, sparse

    selected, stopped, bound = core.taken, False, np.inf
    if n := len(core.elements):
        # Maximize w·z − c·x, where z_j ≤ the number of chosen elements that cover j. The solver's tolerances are
        # absolute, so the typical coefficient is scaled far above them.
        items = len(core.weights)
        coefficients = np.concatenate((core.costs, -core.weights))
        scale = np.median(np.abs(coefficients[coefficients != 0])) / 100
        covered_by = sparse.csc_array((np.ones(len(core.covers.members)), *core.covers[::-1]), shape=(items, n))
        solution = optimize.milp(
            coefficients / scale,
            constraints=optimize.LinearConstraint(sparse.hstack([-covered_by, sparse.eye_array(items)]), ub=0),
            integrality=np.arange(n + items) < n,
            bounds=optimize.Bounds(0, 1),
            options={"time_limit": seconds, "mip_rel_gap": 0},
        )
        stopped = not solution.success
        if solution.x is not None:
            selected = np.concatenate((core.taken, core.elements[solution.x[:n] > 0.5]))
        if solution.mip_dual_bound is not None:
            bound = core.profit - solution.mip_dual_bound * scale
    selected = np.sort(selected)
    # Where the profit is a tiny difference of large sums, the solver's tolerance could hide a better set.
    tolerance = _SOLVER_TOLERANCE * core.weights.sum()
    return Proof(selected, bound + tolerance, not stopped and instance.profit(selected) >= 100 * tolerance, stopped)


def integer_program(core: Core, instance: Instance) -> ExactMethod:
    advice = "`exact` cannot solve this; use `refine`"
    ceilings.check(len(core.covers.members), ceilings.MILP_ENTRIES, "undecided (element, item) pairs", advice)
    return functools.partial(_solve, core, instance)
