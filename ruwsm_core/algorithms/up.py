"""UP (Zhu, Basu and Pavan 2024): take the top of the queue unless its density fell by more than a factor 1 − ε."""

import math

import numpy as np

from ..common.arrays import Flags, Floats
from ..instances.instance import Instance
from ..instances.protocol import State, add, foresee, gain, run_on
from ..instances.room import Room, fits, take
from ..kernels.compiled import kernel
from .best_first import Picks
from .comparisons import best_prefix, densities, density, exceeds, reaches, tie_order
from .contract import Outcome, Settings
from .queue import Queue, foremost, is_empty, pop, push, queue_above
from .watch import Watch, is_up


@kernel
def _up(f: State, costs: Floats, room: Room, alarm: Flags, queue: Queue, gamma: float, epsilon: float) -> Picks:
    n = len(costs)
    picks, gains, size, calls = np.empty(n, np.int64), np.empty(n), 0, 0
    tries, most_tries = np.zeros(len(queue.elements), np.int64), math.log(n / (gamma * epsilon)) / epsilon
    while not is_empty(queue) and not is_up(alarm):
        tau, rank = pop(queue)
        v = queue.elements[rank]
        if not fits(room, v):
            continue
        tries[rank] += 1
        g = gain(f, v)
        calls += 1
        d = density(g, costs[v])
        if reaches(d, max(gamma, (1.0 - epsilon) * tau)):
            add(f, v)
            take(room, v)
            picks[size], gains[size] = v, g
            size += 1
        elif tries[rank] <= most_tries and exceeds(d, gamma):
            push(queue, d, rank)
    return picks[:size], gains[:size], calls


def up(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    costs, order = instance.costs, tie_order(instance, settings.ties)
    f = instance.begin(instance.objective.start_revisiting())
    queue = queue_above(densities(instance.first_gains(), costs), settings.gamma, order)
    foresee(f, lambda: foremost(queue))
    picks, gains, calls = run_on(_up, f, costs, instance.room(), watch.alarm, queue, settings.gamma, settings.epsilon)
    return best_prefix(instance, picks, gains, calls + len(order))
