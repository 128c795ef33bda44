"""The optimum: by the objective's own method, or else by scoring every allowed set afresh."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ..common import ceilings
from ..common.arrays import Ints
from ..errors import InputError
from ..instances.instance import Instance
from ..instances.protocol import Proof
from .comparisons import is_proven
from .contract import Outcome, Settings, best_of
from .refine import refine
from .watch import Watch

_SETS_AT_A_TIME = 2048
_SHARE_OF_REFINE = 1 / 3


def _is_enumerable(instance: Instance) -> bool:
    sizes = range(instance.most_picks + 1)
    totals = itertools.accumulate(math.comb(len(instance.candidates), size) for size in sizes)
    return all(total <= ceilings.ENUMERATED_SETS for total in totals)


def _allowed_sets(instance: Instance) -> Iterator[Ints]:
    """Tables with a set in each row."""
    include, money = instance.limits.include, instance.room().money
    for size in range(instance.most_picks + 1):
        combinations = itertools.combinations(instance.candidates.tolist(), size)
        while batch := list(itertools.islice(combinations, _SETS_AT_A_TIME)):
            picks = np.array(batch, np.int64)
            if len(picks := picks[instance.costs[picks].sum(axis=1) <= money]):
                yield np.sort(np.column_stack((np.tile(include, (len(picks), 1)), picks)))


def _enumerate(instance: Instance, watch: Watch) -> Proof:
    best, highest, runner_up, calls = instance.limits.include, -math.inf, -math.inf, 0
    for sets in _allowed_sets(instance):
        if watch.is_over():
            return Proof(best, math.inf, stopped=True, calls=calls)
        profits = instance.objective.scores(sets) - instance.costs[sets].sum(axis=1)
        calls += len(sets)
        if profits.max() > highest:
            watch.offer(best := sets[profits.argmax()], profits.max())
        runner_up, highest = np.sort(np.append(profits, (runner_up, highest)))[-2:]
    # Only a set that comes within the rounding of the best could truly be better.
    allowance = instance.objective.rounding(instance.with_included(instance.candidates))
    is_clear = not allowance or runner_up + allowance < highest - allowance
    return Proof(best, instance.profit(best) if is_clear else highest + 2 * allowance, calls=calls)


def _with_proof(instance: Instance, best: Outcome, proof: Proof, watch: Watch) -> Outcome:
    if proof.stopped:
        watch.strike()
    watch.bound = min(watch.bound, proof.bound)
    return best_of(best, Outcome(proof.selected, instance.profit(proof.selected), proof.calls))


def exact(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """`refine` goes first, so that there is a good set and a bound whenever the time ends."""
    method, is_enumerable = instance.objective.exact_method(instance), _is_enumerable(instance)
    if not method and not is_enumerable:
        raise InputError(
            f"{len(instance.candidates):,} elements make more than the {ceilings.ENUMERATED_SETS:,} sets that `exact` "
            "can enumerate; use `refine`, or set a smaller `max_size`"
        )
    best = refine(instance, settings, watch, _SHARE_OF_REFINE)

    def is_open() -> bool:
        return not is_proven(instance, best.profit, watch.bound) and not watch.is_over()

    def offer(selected: Ints) -> None:
        if instance.has_room_for(selected):
            watch.offer(selected, instance.profit(selected))

    if method and is_open():
        best = _with_proof(instance, best, method(best.selected, watch.remaining(), offer), watch)
    if is_enumerable and is_open():
        best = _with_proof(instance, best, _enumerate(instance, watch), watch)
    bound = watch.bound if watch.bound < math.inf else None
    if bound is not None and bound > best.profit and is_proven(instance, best.profit, bound):
        bound = best.profit
    return best._replace(calls=None if method else best.calls, bound=bound)
