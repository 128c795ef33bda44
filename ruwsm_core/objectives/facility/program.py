"""The least total cost, as an integer program over the pairs that the bound cannot rule out."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from ...common.arrays import EPSILON, Floats, Ints
from ...instances.instance import Instance
from ...instances.integer_program import Program, solve_program
from ...instances.protocol import Attempt, Proof
from ._pairs import compute_payments
from .bound import best_prices
from .pairs import Pairs


def least_cost(
    pairs: Pairs,
    offers: Pairs,
    ceilings: Floats,
    instance: Instance,
    known: Ints,
    attempt: Attempt,
    most_profit: Callable[[float], float],
) -> Proof:
    """`most_profit` turns a lower bound on the total cost into the proof's bound.

    Each customer takes one offer of an open candidate, or else pays its ceiling. Only what it pays above its
    best offer is in the program, and a ceiling only where a set as good as `known` could pay it.
    """
    include, priced = instance.limits.include, best_prices(pairs, offers, ceilings, instance, known, attempt.is_over)
    ceilings = compute_payments(pairs, include, ceilings)
    floors, paid = compute_payments(pairs, instance.candidates, ceilings), compute_payments(pairs, known, ceilings)
    rounding = 64 * EPSILON * (instance.cost(known) + np.abs(floors).sum() + np.abs(paid).sum())
    gap = (instance.cost(known) + paid.sum() - priced.least_cost) * (1 + 1e-9) + rounding

    # A set costs at least the bound, plus what its elements fail to earn, plus what customers pay above their prices.
    losses = np.full(len(instance.costs), np.inf)
    losses[instance.candidates] = np.maximum(-priced.surplus[instance.candidates], 0)
    customers = np.repeat(np.arange(len(ceilings)), np.diff(offers.starts))
    excess = losses[offers.members] + np.maximum(offers.amounts - priced.prices[customers], 0)
    is_kept = (excess <= gap) & (offers.amounts < ceilings[customers])
    customers, amounts = customers[is_kept], offers.amounts[is_kept]
    elements = np.union1d(offers.members[is_kept], np.flatnonzero(instance.needed() & (losses <= gap)))
    servers = elements.searchsorted(offers.members[is_kept])
    if not len(elements):
        return Proof(include, most_profit(max(instance.cost(include) + ceilings.sum() - rounding, priced.least_cost)))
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
    least = instance.cost(include) + floors.sum() - rounding

    def as_profit(bound: float) -> float:
        return most_profit(max(least - bound, priced.least_cost))

    proof = solve_program(Program(include, elements, -extra, rows, most), instance, known, attempt, as_profit)
    return proof._replace(bound=min(proof.bound, most_profit(priced.least_cost)))
