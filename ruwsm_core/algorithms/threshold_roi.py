"""Threshold ROI: pass over the elements again and again, lowering the density that one must reach."""

import numpy as np

from ..common.arrays import Flags, Floats, Ints
from ..instances.instance import Instance
from ..instances.protocol import State, add, gain, run_on
from ..instances.room import Room, fits, take
from ..kernels.compiled import kernel
from .best_first import Picks
from .comparisons import best_prefix, densities, density, exceeds, reaches
from .contract import Outcome, Settings
from .watch import Watch, is_up


@kernel
def _threshold_roi(
    f: State,
    costs: Floats,
    room: Room,
    alarm: Flags,
    candidates: Ints,
    taus: tuple[float, float],
    gamma: float,
    epsilon: float,
) -> Picks:
    n, (tau, finite_tau) = len(costs), taus
    picks, gains, size, calls = np.empty(n, np.int64), np.empty(n), 0, len(candidates)
    chosen = np.zeros(n, np.bool_)
    while exceeds(tau, gamma) and not is_up(alarm):
        for v in candidates:
            if chosen[v] or not fits(room, v):
                continue
            g = gain(f, v)
            calls += 1
            if reaches(density(g, costs[v]), tau):
                add(f, v)
                take(room, v)
                picks[size], gains[size], chosen[v] = v, g, True
                size += 1
        # Free elements start τ at infinity, from where no factor brings it down.
        tau = min((1.0 - epsilon) * tau, finite_tau)
    return picks[:size], gains[:size], calls


def threshold_roi(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    keys, f = densities(instance.first_gains(), instance.costs), instance.begin(instance.objective.start_revisiting())
    taus = (keys.max(), keys.max(initial=0.0, where=np.isfinite(keys)))
    arguments = (instance.room(), watch.alarm, instance.candidates, taus, settings.gamma, settings.epsilon)
    return best_prefix(instance, *run_on(_threshold_roi, f, instance.costs, *arguments))
