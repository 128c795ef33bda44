"""The optimum of coverage, as an integer program."""

import numpy as np
from scipy import sparse

from ...common import ceilings
from ...common.arrays import Floats, Ints
from ...instances.instance import Instance
from ...instances.integer_program import Program, solve_program
from ...instances.knapsack import EPSILON, rounded_down
from ...instances.protocol import ExactMethod, Proof
from ...kernels.set_lists import SetLists
from .merging import merge_equal_items
from .reduction import reduce_to_core, safe_thresholds


def integer_program(covers: SetLists, weights: Floats, instance: Instance) -> ExactMethod:
    """Maximize w·z − c·x, where z_j is at most the number of chosen elements that cover j."""
    core = reduce_to_core(covers, weights, instance, safe_thresholds(instance))
    merged = merge_equal_items(core)
    advice = "`exact` cannot solve this; use `refine`"
    ceilings.check(len(merged.covers.members), ceilings.MILP_ENTRIES, "undecided (element, item) pairs", advice)

    def solve(known: Ints, seconds: float, found: object = None) -> Proof:
        shape = (len(merged.weights), len(core.elements))
        covered_by = sparse.csc_array((np.ones(len(merged.covers.members)), *merged.covers[::-1]), shape=shape)
        coefficients = np.concatenate((core.private - instance.costs[core.elements], merged.weights))
        rows = sparse.hstack([-covered_by, sparse.eye_array(shape[0])])
        program = Program(core.taken, core.elements, instance.profit(core.taken), coefficients, rows)
        proof = solve_program(program, instance, seconds)
        # The reduction compared sums of weights, each of which may be off in its last bits.
        longest = np.diff(covers.starts).max()
        allowance = 2 * EPSILON * longest * weights.sum()
        return proof._replace(bound=rounded_down(proof.bound + allowance, weights, instance.costs))

    return solve
