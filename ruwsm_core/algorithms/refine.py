"""Local search from ROI's set, and from the rounded relaxation where there is one."""

from dataclasses import replace

import numpy as np

from ..common.arrays import Flags, Floats, Ints
from ..kernels.compiled import kernel
from ..objectives.instance import Instance
from ..objectives.protocol import State, add, add_all, affected, gain, remove, run_on
from .comparisons import PROFIT_TOLERANCE, densities
from .contract import TIE_RULES, Deadline, Outcome, Settings
from .gamma_guess import with_gamma
from .roi import roi

# A pass is cut into this many parts, and the clock is read between them.
_PARTS = 256


@kernel
def _improve(f: State, costs: Floats, chosen: Flags, first: int, end: int, tolerance: float) -> int:
    """Make the best move, if one helps, for each element in turn: add it, drop it or swap it. Returns the calls."""
    calls = 0
    for u in range(first, end):
        was_chosen = chosen[u]
        if was_chosen:
            remove(f, u)
            chosen[u] = False
        margin = gain(f, u) - costs[u]
        calls += 1
        best, best_margin = (u, margin) if margin > (-tolerance if was_chosen else tolerance) else (-1, 0.0)
        if was_chosen:
            # An element whose gain did not change helps here only if adding it helps anyway.
            for v in affected(f):
                if v != u and not chosen[v]:
                    margin = gain(f, v) - costs[v]
                    calls += 1
                    if margin > best_margin + tolerance:
                        best, best_margin = int(v), margin
        if best >= 0:
            add(f, best)
            chosen[best] = True
    return calls


def _local_search(instance: Instance, start: Ints, deadline: Deadline) -> Outcome:
    selected = np.sort(start)
    profit, calls, stopped = instance.profit(selected), 0, False
    step = -(-instance.objective.n // _PARTS)
    while not stopped:
        # A fresh state and a fresh score for each pass: rounding can neither pile up nor cause a cycle.
        f = instance.objective.start_editable()
        run_on(add_all, f, selected)
        chosen = np.zeros(instance.objective.n, np.bool_)
        chosen[selected] = True
        tolerance = PROFIT_TOLERANCE * (abs(profit) + instance.costs[selected].sum())
        for first in range(0, instance.objective.n, step):
            if stopped := not deadline.remaining():
                break
            calls += run_on(
                _improve, f, instance.costs, chosen, first, min(first + step, instance.objective.n), tolerance
            )
        improved = instance.profit(np.flatnonzero(chosen))
        if improved <= profit:
            break
        selected, profit = np.flatnonzero(chosen), improved
    return Outcome(selected, profit, calls, stopped=stopped)


def _greedy_starts(instance: Instance, settings: Settings) -> list[Outcome]:
    """Without diminishing returns the first pick can decide a lot, so a tie for it is settled both ways."""
    keys, rules = densities(instance.objective.singletons(), instance.costs), [settings.ties]
    if not instance.objective.submodular and np.ptp(instance.costs[keys == keys.max()]) > 0:
        rules += [rule for rule in TIE_RULES if rule != settings.ties]
    return [with_gamma(roi, instance, replace(settings, ties=rule)) for rule in rules]


def refine(instance: Instance, settings: Settings) -> Outcome:
    greedy = _greedy_starts(instance, settings)
    starts = [outcome.selected for outcome in greedy]
    if instance.objective.submodular and (relaxation := instance.relaxation()) and relaxation.rounded is not None:
        starts.append(relaxation.rounded)
    deadline = Deadline(settings.time_limit)
    searches = [_local_search(instance, start, deadline) for start in starts]
    return max(searches, key=lambda search: search.profit)._replace(
        calls=sum(outcome.calls or 0 for outcome in greedy + searches),
        stopped=any(search.stopped for search in searches),
    )
