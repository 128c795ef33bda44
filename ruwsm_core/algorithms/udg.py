"""Unconstrained Distorted Greedy (Harshaw, Feldman, Ward and Karbasi 2019)."""

import numpy as np

from ..common.arrays import Flags, Floats, Ints
from ..kernels.compiled import kernel
from ..objectives.instance import Instance
from ..objectives.protocol import State, add, gain, run_on
from .comparisons import exceeds
from .contract import Outcome, Settings


@kernel
def _udg(f: State, costs: Floats, draws: Ints, gamma: float) -> tuple[Flags, float, int]:
    n = len(costs)
    chosen, profit, calls = np.zeros(n, np.bool_), 0.0, 0
    for i in range(n):
        e = draws[i]
        if chosen[e]:
            continue
        g = gain(f, e)
        calls += 1
        if exceeds((1.0 - gamma / n) ** float(n - i - 1) * g, costs[e]):
            add(f, e)
            chosen[e] = True
            profit += g - costs[e]
    return chosen, profit, calls


def udg(instance: Instance, settings: Settings) -> Outcome:
    draws = np.random.default_rng(settings.seed).integers(instance.objective.n, size=instance.objective.n)
    chosen, profit, calls = run_on(_udg, instance.objective.start(), instance.costs, draws, settings.gamma)
    return Outcome(np.flatnonzero(chosen), float(profit), int(calls))
