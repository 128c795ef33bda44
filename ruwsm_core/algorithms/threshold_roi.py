"""Threshold ROI: pass over the elements again and again, lowering the density that one must reach."""

import numpy as np

from ..common.arrays import Floats, Ints
from ..kernels.compiled import kernel
from ..objectives.instance import Instance
from ..objectives.protocol import State, add, gain, run_on
from .comparisons import best_prefix, densities, density, exceeds, reaches
from .contract import Outcome, Settings


@kernel
def _threshold_roi(
    f: State, costs: Floats, tau: float, finite_tau: float, gamma: float, epsilon: float
) -> tuple[Ints, Floats, int]:
    n = len(costs)
    picks, gains, size, calls = np.empty(n, np.int64), np.empty(n), 0, n
    chosen = np.zeros(n, np.bool_)
    while exceeds(tau, gamma):
        for v in range(n):
            if chosen[v]:
                continue
            g = gain(f, v)
            calls += 1
            if reaches(density(g, costs[v]), tau):
                add(f, v)
                picks[size], gains[size], chosen[v] = v, g, True
                size += 1
        # Free elements start τ at infinity, from where no factor brings it down.
        tau = min((1.0 - epsilon) * tau, finite_tau)
    return picks[:size], gains[:size], calls


def threshold_roi(instance: Instance, settings: Settings) -> Outcome:
    keys = densities(instance.objective.singletons(), instance.costs)
    tau, finite_tau = keys.max(), keys.max(initial=0.0, where=np.isfinite(keys))
    picks, gains, calls = run_on(
        _threshold_roi, instance.objective.start(), instance.costs, tau, finite_tau, settings.gamma, settings.epsilon
    )
    return best_prefix(picks, gains, instance.costs, calls)
