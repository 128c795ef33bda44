"""The distorted greedy algorithms of Harshaw, Feldman, Ward and Karbasi (2019).

In round i of k, each looks at some elements. It adds the one of highest (1 − γ/k)^(k−i−1)·gain − cost, if that is
positive.
"""

import math

import numpy as np

from ..common.arrays import Flags, Floats, Ints
from ..instances.instance import Instance
from ..instances.protocol import State, add, gain, run_on
from ..instances.room import Room, fits, take
from ..kernels.compiled import kernel
from .best_first import Picks
from .comparisons import all_picks, margin, tie_order
from .contract import Outcome, Settings
from .watch import Watch, is_up


@kernel
def _distorted(
    f: State, costs: Floats, room: Room, alarm: Flags, is_open: Flags, looks: Ints, k: int, gamma: float
) -> Picks:
    """`looks` has a row of elements for each round, or one row for all. The first in a row wins a tie."""
    picks, gains, size, calls = np.empty(len(costs), np.int64), np.empty(len(costs)), 0, 0
    for i in range(k):
        if is_up(alarm):
            break
        row, weight = min(i, len(looks) - 1), (1.0 - gamma / k) ** float(k - i - 1)
        best, best_gain, best_margin = -1, 0.0, 0.0
        for j in range(looks.shape[1]):
            e = looks[row, j]
            if is_open[e] and fits(room, e):
                g = gain(f, e)
                calls += 1
                if margin(weight * g, costs[e]) > best_margin:
                    best, best_gain, best_margin = e, g, margin(weight * g, costs[e])
        if best >= 0:
            add(f, best)
            take(room, best)
            picks[size], gains[size], is_open[best] = best, best_gain, False
            size += 1
    return picks[:size], gains[:size], calls


def distorted(instance: Instance, f: State, looks: Ints, k: int, gamma: float, watch: Watch) -> Outcome:
    is_open = np.zeros(instance.objective.n, np.bool_)
    is_open[instance.candidates] = True
    arguments = (instance.costs, instance.room(), watch.alarm, is_open, looks, k, gamma)
    return all_picks(instance, *run_on(_distorted, instance.begin(f), *arguments))


def udg(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """Unconstrained: n rounds, each with one random element."""
    n = instance.objective.n
    draws = np.random.default_rng(settings.seed).integers(n, size=(n, 1))
    return distorted(instance, instance.objective.start(), draws, n, settings.gamma, watch)


def distorted_greedy(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """As many rounds as `max_size` leaves, each with every element."""
    looks, k = tie_order(instance, settings.ties)[None], int(instance.room().slots)
    return distorted(instance, instance.objective.start_scanning(), looks, k, settings.gamma, watch)


def stochastic_distorted_greedy(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """The same rounds, each with ⌈(n/k)·log(1/ε)⌉ random elements."""
    n, k = instance.objective.n, int(instance.room().slots)
    count = math.ceil(n / max(k, 1) * math.log(1 / settings.epsilon))
    draws = np.random.default_rng(settings.seed).integers(n, size=(k, count))
    order, ranks = tie_order(instance, settings.ties), np.zeros(n, np.int64)
    ranks[order] = np.arange(len(order))
    looks = np.take_along_axis(draws, np.argsort(ranks[draws], axis=1), axis=1)
    return distorted(instance, instance.objective.start(), looks, k, settings.gamma, watch)
