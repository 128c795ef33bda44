"""The steps that `refine` and `exact` are made of. Each may raise the best set's profit or lower the bound."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..common.arrays import Ints
from ..instances.instance import Instance
from ..instances.protocol import Attempt, Proof
from ..instances.tolerance import is_proven
from .contract import Outcome, Settings, best_of
from .enumeration import has_at_most, score_all
from .local_search import LocalSearch
from .starts import completed, greedy_start, relaxation
from .watch import Watch

_PROMISING_PER_MEMBER = 10


def _is_better(instance: Instance, new: Ints, old: Ints) -> bool:
    """By what differs between the sets, which may be too little to show in their profits."""
    extra_cost = instance.cost(np.setdiff1d(new, old)) - instance.cost(np.setdiff1d(old, new))
    return instance.utility(new) - instance.utility(old) > extra_cost


class Refinement:
    """It begins with local search from a greedy set and from the relaxation.

    If it `is_timed`, the relaxation starts from the best set so far, which spares a second greedy run.
    """

    def __init__(
        self, instance: Instance, settings: Settings, watch: Watch, bound_is_over: Callable[[], bool], *, is_timed: bool
    ) -> None:
        self._whole, self._watch = instance, watch
        self.search = LocalSearch(instance, watch, settings.seed)
        greedy = greedy_start(instance, settings, watch)
        self.best, self._calls = self.search.descend(greedy.selected), greedy.calls or 0
        relaxed = relaxation(instance, watch, bound_is_over, self.best.selected if is_timed else None)
        self._bounds_with = relaxed.bounds_with if relaxed else None
        if relaxed and relaxed.preferred is not None and not self._is_proven(self.best):
            rounded = completed(instance, relaxed.preferred, settings, watch)
            self._calls += rounded.calls or 0
            self.best = best_of(self.best, self.search.descend(rounded.selected))

    def _is_proven(self, outcome: Outcome) -> bool:
        return is_proven(self._whole, outcome.profit, self._watch.bound)

    def is_open(self) -> bool:
        return not self._is_proven(self.best) and not self._watch.is_over()

    def _without(self, elements: Ints) -> Instance:
        """The best set's members stay, though."""
        instance = self.search.instance
        if not len(elements := np.setdiff1d(elements, self.best.selected, assume_unique=True)):
            return instance
        kept = instance.with_included(np.setdiff1d(instance.candidates, elements, assume_unique=True))
        limits = replace(instance.limits, exclude=np.concatenate((instance.limits.exclude, elements)))
        return replace(instance, objective=instance.objective.among(kept), limits=limits)

    def narrowed(self) -> Instance:
        """The instance without the elements that no better set can hold. Its optimum is the same."""
        if self._bounds_with is not None:
            candidates = self.search.instance.candidates
            self.search.instance = self._without(candidates[self._bounds_with[candidates] <= self.best.profit])
        return self.search.instance

    def kick(self, most_kicks: float, work: float, is_over: Callable[[], bool], among_promising: bool = False) -> None:
        """`most_kicks` counts the earlier ones too. The promising elements are those that lower the bound least."""
        if self.search.kicks >= most_kicks or work <= 0 or not self.is_open():
            return
        search, start, instance = self.search, self.best, self.narrowed()
        if among_promising and self._bounds_with is not None:
            ranked = instance.candidates[np.argsort(-self._bounds_with[instance.candidates], kind="stable")]
            search.instance = self._without(ranked[_PROMISING_PER_MEMBER * len(start.selected) :])
        reached = search.kick(start, most_kicks, work, lambda at: self._is_proven(at) or is_over())
        search.instance = instance  # No proof may rest on that guess.
        is_settled = reached.profit == start.profit or self._is_proven(reached)
        self.best = reached if is_settled else search.descend(reached.selected)

    def _accept(self, proof: Proof) -> None:
        self._watch.bound, self._calls = min(self._watch.bound, proof.bound), self._calls + (proof.calls or 0)
        found = Outcome(proof.selected, self._whole.profit(proof.selected), 0)
        is_hidden_gain = found.profit == self.best.profit and _is_better(
            self._whole, found.selected, self.best.selected
        )
        self.best = found if is_hidden_gain else best_of(self.best, found)
        self._watch.offer(self.best.selected, self.best.profit)

    def score_all(self, most_sets: float) -> bool:
        """Does nothing, and says so, if the gap is closed or more sets are allowed."""
        if is_done := self.is_open() and has_at_most(self.narrowed(), most_sets):
            self._accept(score_all(self.narrowed(), self.best.selected, self._watch))
        return is_done

    def use_exact_method(self, work: float) -> None:
        if not self.is_open():
            return
        instance, watch, earlier_bound = self.narrowed(), self._watch, self._watch.bound

        def tell(proof: Proof) -> None:
            watch.bound = min(watch.bound, proof.bound)
            if proof.selected is not watch.best and instance.has_room_for(proof.selected):
                watch.offer(proof.selected, instance.profit(proof.selected))

        if method := instance.objective.exact_method(instance, Attempt(work, watch.is_over, tell)):
            proof = method(self.best.selected)
            watch.bound = earlier_bound  # A method that fails takes back what it told.
            self._accept(proof)

    def outcome(self) -> Outcome:
        bound = self._watch.bound if self._watch.bound < math.inf else None
        return self.best._replace(calls=self._calls + self.search.calls, bound=bound)
