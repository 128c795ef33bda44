"""The linear relaxation of coverage, by a preconditioned primal-dual method (Pock and Chambolle 2011).

For any prices 0 ≤ y_j ≤ w_j on the items, OPT ≤ Σ_j (w_j − y_j) + Σ_e max(0, Σ_{j covered by e} y_j − c(e)).
Every step therefore gives a valid bound. The effort is counted in steps, not seconds, so results repeat exactly.
"""

import numpy as np

from ...common.arrays import Floats
from ...kernels.compiled import kernel
from ...kernels.set_lists import SetLists, span
from ..protocol import Relaxation
from .reduction import reduce_to_core

_MOST_STEPS = 3000
_WORK = 1e9
_CLOSE_ENOUGH = 1e-4
# How far prices step, against shares. Any value gives a valid bound; this one converged fastest on RR samples.
_BALANCE = 0.3


@kernel
def _primal_dual(
    covers: SetLists, weights: Floats, costs: Floats, price_steps: Floats, share_steps: Floats, base: float, steps: int
) -> tuple[float, Floats]:
    """Returns the lowest bound met and each element's last share in [0, 1]."""
    shares, prices = np.zeros(len(costs)), weights * 0.5
    coverage, moved = np.zeros(len(weights)), np.zeros(len(weights))
    lowest = np.inf
    for _ in range(steps):
        bound = value = base
        for e in range(len(costs)):
            surplus = -costs[e]
            for k in span(covers, e):
                surplus += prices[covers.members[k]]
            bound += max(surplus, 0.0)
            share = min(max(shares[e] + share_steps[e] * surplus, 0.0), 1.0)
            if share != shares[e]:
                change = share - shares[e]
                for k in span(covers, e):
                    moved[covers.members[k]] += change
                shares[e] = share
            value -= share * costs[e]
        for item in range(len(weights)):
            bound += weights[item] - prices[item]
            coverage[item] += moved[item]
            value += weights[item] * min(coverage[item], 1.0)
            price = prices[item] + price_steps[item] * (1.0 - coverage[item] - moved[item])
            prices[item], moved[item] = min(max(price, 0.0), weights[item]), 0.0
        lowest = min(lowest, bound)
        if lowest - value <= _CLOSE_ENOUGH * lowest:
            break
    return lowest, shares


def relax_coverage(covers: SetLists, weights: Floats, costs: Floats) -> Relaxation:
    core = reduce_to_core(covers, weights, costs)
    work_per_step = 1 + len(core.covers.members) + len(core.weights) + 8 * len(core.elements)
    steps = int(np.clip(_WORK / work_per_step, 10, _MOST_STEPS))
    scale = _BALANCE * (core.weights.mean() if core.weights.any() else 1.0)
    share_steps = 1 / (scale * np.maximum(np.diff(core.covers.starts), 1))
    bound, shares = _primal_dual(
        core.covers, core.weights, core.costs, scale / core.times_covered, share_steps, core.profit, steps
    )
    if bound > 0:
        bound += 1e-11 * weights.sum()  # Room for rounding in the sums.
    if not (weights % 1).any() and not (costs % 1).any():
        bound = np.floor(bound)
    return Relaxation(float(bound), np.concatenate((core.taken, core.elements[shares > 0.5])))
