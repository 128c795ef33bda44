"""The optimum, by scoring every allowed set afresh."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..common.arrays import Ints
from ..instances.instance import Instance
from ..instances.limits import ROOM_TO_SPARE
from ..instances.protocol import Proof
from .watch import Watch

_SETS_AT_A_TIME = 2048


def _picks_by_size(instance: Instance, most_sets: float) -> list[Ints] | None:
    """A table for each size, with a set of candidates in each row, or None if they would be more than `most_sets`."""
    if instance.most_picks > math.log2(max(most_sets, 1)) or most_sets < 1:
        return None  # The subsets of one large set are too many already.
    elements = instance.candidates[np.argsort(instance.costs[instance.candidates], kind="stable")]
    costs, money = instance.costs[elements], instance.slack().budget * ROOM_TO_SPARE
    rules = instance.limits.rules
    tables, spent, firsts = [np.empty((1, 0), np.int64)], np.zeros(1), np.zeros(1, np.int64)
    for _ in range(instance.most_picks):
        # A set grows by each later element that it can still afford.
        counts = np.maximum(costs.searchsorted(money - spent, "right") - firsts, 0)
        if sum(map(len, tables)) + counts.sum() > most_sets:
            return None
        parents = np.repeat(np.arange(len(counts)), counts)
        added = np.arange(len(parents)) + (firsts - np.cumsum(counts) + counts)[parents]
        table = np.column_stack((tables[-1][parents], elements[added]))
        is_kept: Any = rules.judge(table, instance.limits.include)[0] if rules else slice(None)
        tables.append(table[is_kept])
        spent, firsts = (spent[parents] + costs[added])[is_kept], added[is_kept] + 1
    return tables


def has_at_most(instance: Instance, sets: float) -> bool:
    """Whether no more sets are allowed."""
    return _picks_by_size(instance, sets) is not None


def _allowed_sets(instance: Instance) -> Iterator[Ints]:
    """Tables with a set in each row."""
    include, money = instance.limits.include, instance.slack().budget
    for table in _picks_by_size(instance, math.inf) or ():
        for first in range(0, len(table), _SETS_AT_A_TIME):
            picks = np.sort(table[first : first + _SETS_AT_A_TIME])
            if instance.limits.rules:
                picks = picks[instance.limits.rules.judge(picks, include)[1]]
            if len(picks := picks[instance.costs[picks].sum(axis=1) <= money]):
                yield np.sort(np.column_stack((np.tile(include, (len(picks), 1)), picks)))


def score_all(instance: Instance, known: Ints, watch: Watch) -> Proof:
    # What good sets share is taken off first, so that it cannot swamp the digits in which they differ.
    shared, costs = instance.utility(known), instance.costs.copy()
    costs[instance.limits.include] = 0.0
    best, highest, runner_up, calls = known, -math.inf, -math.inf, 0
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
