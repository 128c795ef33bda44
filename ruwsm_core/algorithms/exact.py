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
from ..instances.tolerance import is_proven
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


def _enumerate(instance: Instance, known: Ints, watch: Watch) -> Proof:
    # What good sets share is taken off first, so that it cannot swamp the digits in which they differ.
    shared, costs = instance.utility(known), instance.costs.copy()
    costs[instance.limits.include] = 0.0
    best, highest, runner_up, calls = instance.limits.include, -math.inf, -math.inf, 0
    for sets in _allowed_sets(instance):
        if watch.is_over():
            return Proof(best, math.inf, stopped=True, calls=calls)
        profits = (instance.objective.scores(sets) - shared) - costs[sets].sum(axis=1)
        calls += len(sets)
        if profits.max() > highest:
            best = sets[profits.argmax()]
            watch.offer(best, profits.max() + shared - instance.cost(instance.limits.include))
        runner_up, highest = np.sort(np.append(profits, (runner_up, highest)))[-2:]
    # Only a set that comes within the rounding of the best could truly be better.
    allowance = instance.objective.rounding(instance.with_included(instance.candidates))
    is_clear = not allowance or runner_up + allowance < highest - allowance
    return Proof(best, instance.profit(best) + (0.0 if is_clear else 2 * allowance), calls=calls)


def _is_better(instance: Instance, new: Ints, old: Ints) -> bool:
    """By what differs between the sets, which may be too little to show in their profits."""
    extra_cost = instance.cost(np.setdiff1d(new, old)) - instance.cost(np.setdiff1d(old, new))
    return instance.utility(new) - instance.utility(old) > extra_cost


def _with_proof(instance: Instance, best: Outcome, proof: Proof, watch: Watch) -> Outcome:
    if proof.stopped:
        watch.strike()
    watch.bound = min(watch.bound, proof.bound)
    found = Outcome(proof.selected, instance.profit(proof.selected), proof.calls)
    is_hidden_gain = found.profit == best.profit and _is_better(instance, found.selected, best.selected)
    return best_of(found, best) if is_hidden_gain else best_of(best, found)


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
        best = _with_proof(instance, best, _enumerate(instance, best.selected, watch), watch)
    bound = watch.bound if watch.bound < math.inf else None
    return best._replace(calls=None if method else best.calls, bound=bound)
