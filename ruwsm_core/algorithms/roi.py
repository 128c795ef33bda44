"""ROI: add the element of highest density while that density exceeds γ."""

import numpy as np

from ..common.arrays import Floats, Ints
from ..kernels.compiled import kernel
from ..objectives.instance import Instance
from ..objectives.protocol import State, add, gain, run_on
from .comparisons import best_prefix, density, exceeds, tie_order
from .contract import Outcome, Settings
from .density_queue import DensityQueue, is_empty, pop, push, queue_by_density


@kernel
def _lazy(f: State, costs: Floats, queue: DensityQueue, last_gains: Floats, gamma: float) -> tuple[Ints, Floats, int]:
    n = len(costs)
    picks, gains, size, calls = np.empty(n, np.int64), np.empty(n), 0, n
    evaluated_at_size = np.zeros(len(queue.elements), np.int64)
    while not is_empty(queue):
        _, rank = pop(queue)
        v = queue.elements[rank]
        if evaluated_at_size[rank] == size:
            add(f, v)
            picks[size], gains[size] = v, last_gains[v]
            size += 1
        else:
            last_gains[v], evaluated_at_size[rank] = gain(f, v), size
            calls += 1
            d = density(last_gains[v], costs[v])
            if exceeds(d, gamma):
                push(queue, d, rank)
    return picks[:size], gains[:size], calls


@kernel
def _eager(f: State, costs: Floats, unchosen: Ints, gamma: float) -> tuple[Ints, Floats, int]:
    n = len(costs)
    picks, gains, size, calls = np.empty(n, np.int64), np.empty(n), 0, 0
    while size < n:
        best, best_gain, best_density = 0, 0.0, 0.0
        for i in range(n - size):
            g, cost = gain(f, unchosen[i]), costs[unchosen[i]]
            # The product rules out most elements without a division.
            if (cost == 0.0 or g >= best_density * cost) and density(g, cost) > best_density:
                best, best_gain, best_density = i, g, density(g, cost)
        calls += n - size
        if not exceeds(best_density, gamma):
            break
        add(f, unchosen[best])
        picks[size], gains[size] = unchosen[best], best_gain
        size += 1
        for i in range(best, n - size):
            unchosen[i] = unchosen[i + 1]
    return picks[:size], gains[:size], calls


def roi_eager(instance: Instance, settings: Settings) -> Outcome:
    order = tie_order(instance.costs, settings.ties)
    picks, gains, calls = run_on(_eager, instance.objective.start_scanning(), instance.costs, order, settings.gamma)
    return best_prefix(picks, gains, instance.costs, calls)


def roi(instance: Instance, settings: Settings) -> Outcome:
    """Lazy where old densities are upper bounds, that is, where f is submodular."""
    if not instance.objective.submodular:
        return roi_eager(instance, settings)
    singletons = instance.objective.singletons()
    queue = queue_by_density(singletons, instance.costs, settings.gamma, settings.ties)
    picks, gains, calls = run_on(_lazy, instance.objective.start(), instance.costs, queue, singletons, settings.gamma)
    return best_prefix(picks, gains, instance.costs, calls)
