"""The optimum: an integer program for coverage, enumeration for any other function of few elements."""

from dataclasses import replace

import numpy as np

from ..bounds.coverage_core import Core, reduce_to_core
from ..common import ceilings
from ..common.arrays import Floats
from ..kernels.compiled import kernel
from ..objectives.coverage import Coverage
from ..objectives.protocol import Objective, State, add, add_all, gain, remove, run_on
from .contract import Deadline, Outcome, Settings, profit_of
from .gamma_guess import with_gamma
from .refine import refine
from .roi import roi

DEFAULT_TIME_LIMIT = 60.0
_SOLVER_TOLERANCE = 1e-7
_ADVICE = "`exact` cannot solve this; use `refine`"
# Each walk starts from a fresh state, so that rounding stays small and the clock is read in between.
_WALKED_ELEMENTS = 10


def check_size(objective: Objective, costs: Floats) -> Core | None:
    """Refuse an instance that is too large. For coverage, returns the part that the integer program must decide."""
    if not isinstance(objective, Coverage):
        ceilings.check(objective.n, ceilings.ENUMERATED_ELEMENTS, "elements to enumerate", _ADVICE)
        return None
    core = reduce_to_core(objective._covers, objective._item_weights(), costs)
    ceilings.check(len(core.covers.members), ceilings.MILP_ENTRIES, "undecided (element, item) pairs", _ADVICE)
    return core


@kernel
def _walk_subsets(f: State, costs: Floats, count: int) -> int:
    """Visit the subsets of the first `count` elements in Gray-code order. Returns the best as a bit mask."""
    mask, change, best_mask, best_change = 0, 0.0, 0, 0.0
    for step in range(1, 1 << count):
        e = 0
        while not step >> e & 1:
            e += 1
        mask ^= 1 << e
        if mask >> e & 1:
            change += gain(f, e) - costs[e]
            add(f, e)
        else:
            remove(f, e)
            change -= gain(f, e) - costs[e]
        if change > best_change:
            best_mask, best_change = mask, change
    return best_mask


def _enumerate(objective: Objective, costs: Floats, settings: Settings, deadline: Deadline) -> Outcome:
    walked, bits = min(objective.n, _WALKED_ELEMENTS), 1 << np.arange(objective.n)
    best, calls = Outcome(np.empty(0, np.int64), 0.0, 0), 0
    for fixed in range(0, 1 << objective.n, 1 << walked):
        if not deadline.remaining():
            greedy = with_gamma(roi, objective, costs, settings)
            best = max(best, greedy, key=lambda outcome: outcome.profit)
            return best._replace(calls=calls + (greedy.calls or 0), gamma=None, stopped=True)
        f = objective._start_editable()
        run_on(add_all, f, np.flatnonzero(bits & fixed))
        selected = np.flatnonzero(bits & (fixed | run_on(_walk_subsets, f, costs, walked)))
        calls += (1 << walked) - 1
        if (profit := profit_of(objective, costs, selected)) > best.profit:
            best = Outcome(selected, profit, 0)
    return best._replace(calls=calls, bound=best.profit)


def _integer_program(
    objective: Objective, costs: Floats, core: Core, settings: Settings, deadline: Deadline
) -> Outcome:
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
            options={"time_limit": deadline.remaining(), "mip_rel_gap": 0},
        )
        stopped = not solution.success
        if solution.x is not None:
            selected = np.concatenate((core.taken, core.elements[solution.x[:n] > 0.5]))
        if solution.mip_dual_bound is not None:
            bound = core.profit - solution.mip_dual_bound * scale
    selected = np.sort(selected)
    best = Outcome(selected, profit_of(objective, costs, selected), None)
    # Where the profit is a tiny difference of large sums, the solver's tolerance could hide a better set.
    tolerance = _SOLVER_TOLERANCE * core.weights.sum()
    if not stopped and best.profit >= 100 * tolerance:
        return best._replace(bound=best.profit)
    best = max(best, refine(objective, costs, replace(settings, time_limit=None)), key=lambda outcome: outcome.profit)
    proven = float(bound + tolerance) if np.isfinite(bound) else None
    return Outcome(best.selected, best.profit, None, stopped=stopped, bound=proven)


def exact(objective: Objective, costs: Floats, settings: Settings) -> Outcome:
    core = check_size(objective, costs)
    deadline = Deadline(DEFAULT_TIME_LIMIT if settings.time_limit is None else settings.time_limit)
    if core is None:
        return _enumerate(objective, costs, settings, deadline)
    return _integer_program(objective, costs, core, settings, deadline)
