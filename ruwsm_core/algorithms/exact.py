"""The optimum: by the objective's own method, or else by enumeration."""

from dataclasses import replace

import numpy as np

from ..common import ceilings
from ..common.arrays import Floats
from ..kernels.compiled import kernel
from ..objectives.instance import Instance
from ..objectives.protocol import ExactMethod, State, add, add_all, gain, remove, run_on
from .contract import Deadline, Outcome, Settings
from .gamma_guess import with_gamma
from .refine import refine
from .roi import roi

DEFAULT_TIME_LIMIT = 60.0
_ADVICE = "`exact` cannot solve this; use `refine`"
# Each walk starts from a fresh state, so that rounding stays small and the clock is read in between.
_WALKED_ELEMENTS = 10


@kernel
def _walk_subsets(f: State, costs: Floats, count: int) -> int:
    """Visit the subsets of the first `count` elements in Gray-code order. Returns the best as a bit mask."""
    mask, change, best_mask, best_change = 0, 0.0, 0, 0.0
    for step in range(1, 1 << count):
        e = 0
        while not step >> e & 1:
            e += 1
        mask ^= 1 << e
        if mask >> e & 1:
            change += gain(f, e) - costs[e]
            add(f, e)
        else:
            remove(f, e)
            change -= gain(f, e) - costs[e]
        if change > best_change:
            best_mask, best_change = mask, change
    return best_mask


def _enumerate(instance: Instance, settings: Settings, deadline: Deadline) -> Outcome:
    walked, bits = min(instance.objective.n, _WALKED_ELEMENTS), 1 << np.arange(instance.objective.n)
    best, calls = Outcome(np.empty(0, np.int64), 0.0, 0), 0
    for fixed in range(0, 1 << instance.objective.n, 1 << walked):
        if not deadline.remaining():
            greedy = with_gamma(roi, instance, settings)
            best = max(best, greedy, key=lambda outcome: outcome.profit)
            return best._replace(calls=calls + (greedy.calls or 0), gamma=None, stopped=True)
        f = instance.objective.start_editable()
        run_on(add_all, f, np.flatnonzero(bits & fixed))
        selected = np.flatnonzero(bits & (fixed | run_on(_walk_subsets, f, instance.costs, walked)))
        calls += (1 << walked) - 1
        if (profit := instance.profit(selected)) > best.profit:
            best = Outcome(selected, profit, 0)
    return best._replace(calls=calls, bound=best.profit)


def _prove(instance: Instance, method: ExactMethod, settings: Settings, deadline: Deadline) -> Outcome:
    selected, bound, is_optimal, stopped = method(deadline.remaining())
    best = Outcome(selected, instance.profit(selected), None)
    if is_optimal:
        return best._replace(bound=best.profit)
    best = max(best, refine(instance, replace(settings, time_limit=None)), key=lambda outcome: outcome.profit)
    return Outcome(
        best.selected, best.profit, None, stopped=stopped, bound=float(bound) if np.isfinite(bound) else None
    )


def exact(instance: Instance, settings: Settings) -> Outcome:
    method = instance.objective.exact_method(instance)
    deadline = Deadline(DEFAULT_TIME_LIMIT if settings.time_limit is None else settings.time_limit)
    if method is None:
        ceilings.check(instance.objective.n, ceilings.ENUMERATED_ELEMENTS, "elements to enumerate", _ADVICE)
        return _enumerate(instance, settings, deadline)
    return _prove(instance, method, settings, deadline)
