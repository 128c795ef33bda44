"""The optimum of coverage, as an integer program."""

import math

import numpy as np
from scipy import sparse

from ...common import ceilings
from ...common.arrays import EPSILON, Floats, Ints
from ...common.set_lists import SetLists
from ...errors import ExactRefusedError
from ...instances.instance import Instance
from ...instances.integer_program import Program, most_entries, solve_program
from ...instances.protocol import Attempt, ExactMethod, Proof
from ._incidence import count_coverings
from .capping import cap_weights
from .merging import Merged, merge_equal_items
from .reduction import Core, reduce_to_core, safe_thresholds

_REDUCING_WORK_PER_ENTRY = 100


def program_of(core: Core, merged: Merged, costs: Floats) -> Program:
    """Each item is covered or its weight is lost. The objective is the core's profit less the items' total weight."""
    items, covers = len(merged.weights), merged.covers
    entries = (np.ones(len(covers.members)), covers.members, covers.starts)
    rows = -sparse.hstack([sparse.csc_array(entries, shape=(items, len(core.elements))), sparse.eye_array(items)])
    coefficients = np.concatenate((core.private - costs[core.elements], -merged.weights))
    return Program(core.taken, core.elements, coefficients, rows, -np.ones(items))


def integer_program(covers: SetLists, weights: Floats, instance: Instance, attempt: Attempt) -> ExactMethod | None:
    def reduced(weights: Floats) -> tuple[Core, Merged]:
        core = reduce_to_core(covers, weights, instance, safe_thresholds(instance))
        return core, merge_equal_items(core)

    if attempt.work == math.inf and len(covers.members) > ceilings.MILP_ENTRIES:
        _, undecided = reduced(weights)
        if (pairs := len(undecided.covers.members)) > ceilings.MILP_ENTRIES:
            raise ExactRefusedError(
                f"{pairs:,} undecided (element, item) pairs are more than the limit of {ceilings.MILP_ENTRIES:,}; "
                "`exact` cannot solve this; use `refine`"
            )

    def solve(known: Ints) -> Proof:
        capped = cap_weights(covers, weights, instance, known)
        core, merged = reduced(capped.weights)
        if len(merged.covers.members) > most_entries(attempt.work):
            return Proof(known, math.inf, stopped=True)
        certain = capped.weights[count_coverings(covers, core.taken, len(weights)) > 0].sum()
        # The reduction added up and compared weights, and each sum may be off in its last bits.
        longest, spent = max(np.diff(covers.starts).max(), 32), instance.cost(core.taken)
        allowance = 2 * EPSILON * (longest * capped.weights.sum() + 32 * spent)
        constant = certain - spent + merged.weights.sum() + allowance
        program = program_of(core, merged, instance.costs)
        return solve_program(
            program, instance, known, attempt, lambda bound: float(capped.carry_over(constant + bound))
        )

    entries = np.diff(covers.starts)[instance.candidates].sum()
    return solve if _REDUCING_WORK_PER_ENTRY * (entries + len(weights)) <= attempt.work else None
