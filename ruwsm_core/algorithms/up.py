"""UP (Zhu, Basu and Pavan 2024): take the top of the queue unless its density fell by more than a factor 1 − ε."""

import math

import numpy as np

from ..common.arrays import Floats, Ints
from ..kernels.compiled import kernel
from ..objectives.instance import Instance
from ..objectives.protocol import State, add, gain, run_on
from .comparisons import best_prefix, density, exceeds, reaches
from .contract import Outcome, Settings
from .density_queue import DensityQueue, is_empty, pop, push, queue_by_density


@kernel
def _up(f: State, costs: Floats, queue: DensityQueue, gamma: float, epsilon: float) -> tuple[Ints, Floats, int]:
    n = len(costs)
    picks, gains, size, calls = np.empty(n, np.int64), np.empty(n), 0, n
    tries, most_tries = np.zeros(len(queue.elements), np.int64), math.log(n / (gamma * epsilon)) / epsilon
    while not is_empty(queue):
        tau, rank = pop(queue)
        v = queue.elements[rank]
        tries[rank] += 1
        g = gain(f, v)
        calls += 1
        d = density(g, costs[v])
        if reaches(d, max(gamma, (1.0 - epsilon) * tau)):
            add(f, v)
            picks[size], gains[size] = v, g
            size += 1
        elif tries[rank] <= most_tries and exceeds(d, gamma):
            push(queue, d, rank)
    return picks[:size], gains[:size], calls


def up(instance: Instance, settings: Settings) -> Outcome:
    queue = queue_by_density(instance.objective.singletons(), instance.costs, settings.gamma, settings.ties)
    picks, gains, calls = run_on(
        _up, instance.objective.start(), instance.costs, queue, settings.gamma, settings.epsilon
    )
    return best_prefix(picks, gains, instance.costs, calls)
