"""The least total cost, as an integer program over the pairs that the bound cannot rule out."""

import numpy as np
from scipy import sparse

from ...common.arrays import Floats, Ints
from ...instances.instance import Instance
from ...instances.integer_program import Program, solve_program
from ...instances.knapsack import EPSILON
from ...instances.protocol import Proof
from .bound import Priced
from .pairs import Pairs, payments


def least_cost(
    pairs: Pairs, offers: Pairs, ceilings: Floats, instance: Instance, known: Ints, priced: Priced, seconds: float
) -> Proof:
    """The proof's bound is on the total cost, from below.

    Each customer takes one offer of an open candidate, or else pays its ceiling. Only what it pays above its
    best offer is in the program, and a ceiling only where a set as good as `known` could pay it.
    """
    include = instance.limits.include
    ceilings = payments(pairs, include, ceilings)
    floors, paid = payments(pairs, instance.candidates, ceilings), payments(pairs, known, ceilings)
    rounding = 64 * EPSILON * (instance.cost(known) + np.abs(floors).sum() + np.abs(paid).sum())
    gap = (instance.cost(known) + paid.sum() - priced.least_cost) * (1 + 1e-9) + rounding

    # A set costs at least the bound, plus what its elements fail to earn, plus what customers pay above their prices.
    losses = np.full(len(instance.costs), np.inf)
    losses[instance.candidates] = np.maximum(-priced.surplus[instance.candidates], 0)
    customers = np.repeat(np.arange(len(ceilings)), np.diff(offers.starts))
    excess = losses[offers.members] + np.maximum(offers.amounts - priced.prices[customers], 0)
    is_kept = (excess <= gap) & (offers.amounts < ceilings[customers])
    customers, amounts = customers[is_kept], offers.amounts[is_kept]
    elements, servers = np.unique(offers.members[is_kept].astype(np.int64), return_inverse=True)
    if not len(elements):
        return Proof(include, instance.cost(include) + ceilings.sum() - rounding)
    may_pass = np.flatnonzero(ceilings - priced.prices <= gap)

    def one_each(rows: Ints, height: int) -> sparse.csc_array:
        return sparse.csc_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), shape=(height, len(rows)))

    rows = sparse.block_array(
        [
            [-one_each(servers, len(elements)).T, sparse.eye_array(len(amounts)), None],
            [None, -one_each(customers, len(ceilings)), -one_each(may_pass, len(ceilings))],
        ]
    )
    extra = np.concatenate((instance.costs[elements], amounts - floors[customers], (ceilings - floors)[may_pass]))
    most = np.repeat([0.0, -1.0], [len(amounts), len(ceilings)])
    proof = solve_program(Program(include, elements, 0.0, -extra, rows, most), instance, seconds)
    return proof._replace(bound=instance.cost(include) + floors.sum() - proof.bound - rounding)
