"""UP made sound for γ < 1: it trusts no old density, and scans all elements again whenever its list is used up."""

import math

import numpy as np

from ..common.arrays import Flags, Floats, Ints
from ..instances.instance import Instance
from ..instances.protocol import State, add, gain, gains_of, run_on
from ..instances.room import Room, fits, take
from ..kernels.compiled import kernel
from .best_first import Picks
from .comparisons import best_prefix, densities, density, exceeds, reaches, tie_order
from .contract import Outcome, Settings
from .gamma_guess import lowest_gamma
from .watch import Watch, is_up


@kernel
def _add_those_that_pass(
    f: State, costs: Floats, room: Room, alarm: Flags, listed: Ints, first_gain: float, gamma: float, threshold: float
) -> Picks:
    picks, gains, size, calls = np.empty_like(listed), np.empty(len(listed)), 0, 0
    for v in listed:
        if not fits(room, v) or is_up(alarm):
            continue
        # The scan's gain still holds for the first.
        g = gain(f, v) if size else first_gain
        calls += size > 0
        d = density(g, costs[v])
        if exceeds(d, gamma) and reaches(d, threshold):
            add(f, v)
            take(room, v)
            picks[size], gains[size] = v, g
            size += 1
    return picks[:size], gains[:size], calls


def up_rescan(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    costs, room, gamma = instance.costs, instance.room(), lowest_gamma(settings)
    f, unchosen = instance.begin(instance.objective.start_scanning()), tie_order(instance, settings.ties)
    rounds: list[Picks] = [(unchosen[:0], np.empty(0), 0)]
    tau = math.inf
    while len(unchosen) and not watch.is_over():
        scanned = run_on(gains_of, f, unchosen)
        keys = densities(scanned, costs[unchosen])
        tau = min(tau, keys.max())
        threshold = (1 - settings.epsilon) * tau
        passed = np.flatnonzero(exceeds(keys, gamma) & reaches(keys, threshold))  # type: ignore[arg-type]
        if not len(passed):
            rounds.append((passed, np.empty(0), len(unchosen)))
            break
        passed = passed[np.argsort(-keys[passed], kind="stable")]
        listed, first_gain = unchosen[passed], scanned[passed[0]]
        picks, gains, calls = run_on(
            _add_those_that_pass, f, costs, room, watch.alarm, listed, first_gain, gamma, threshold
        )
        rounds.append((picks, gains, calls + len(unchosen)))
        unchosen = unchosen[~np.isin(unchosen, picks) & instance.fitting(room)[unchosen]]
    picked, gained, counts = zip(*rounds, strict=True)
    return best_prefix(instance, np.concatenate(picked), np.concatenate(gained), sum(counts))._replace(gamma=gamma)
