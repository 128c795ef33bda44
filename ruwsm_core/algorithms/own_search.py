"""What `refine` and `exact` do where costs count only against the budget: the objective's own search, and its proof."""

import math

from ..errors import InputError, NoSetError
from ..instances.instance import Instance
from ..instances.protocol import Attempt, Proof
from ..instances.tolerance import OPTIMAL_WITHIN
from .contract import Outcome, Settings
from .starts import relaxation
from .watch import Watch

# Work is counted, not timed, so that results repeat. A unit is about a nanosecond.
_WORK_BEFORE_PROOF, _WORK = 2e8, 3e9
_CONVINCING_RETURNS = 40


class _Run:
    def __init__(self, instance: Instance, settings: Settings, watch: Watch) -> None:
        self._instance, self._watch, self._effort = instance, watch, settings.effort
        relaxed = relaxation(instance, watch, watch.portion(0.3))
        preferred = instance.candidates if relaxed is None or relaxed.preferred is None else relaxed.preferred
        self._kicks = enumerate(instance.objective.own_search(instance, preferred, settings.seed, watch.is_over))
        self.best, self._returns = Outcome(instance.limits.include, -math.inf, 0), 0

    def _is_open(self) -> bool:
        return self.best.profit < (1 - OPTIMAL_WITHIN) * self._watch.bound and not self._watch.is_over()

    def _offer(self, found: Outcome) -> None:
        self._watch.offer(found.selected, found.profit)
        self.best = found if found.profit > self.best.profit else self.best._replace(calls=found.calls)

    def kick(self, work: float) -> None:
        """`effort` overrules the work. A search that keeps coming back to one value is unlikely to pass it."""
        for count, kick in self._kicks if self.best.profit < 0 or self._is_open() else ():
            if kick.value >= (1 - OPTIMAL_WITHIN) * self.best.profit:
                self._returns = (self._returns + 1) * (kick.value <= (1 + OPTIMAL_WITHIN) * self.best.profit)
            self._offer(Outcome(kick.selected, kick.value, kick.calls))
            is_spent = kick.work >= work or self._returns >= _CONVINCING_RETURNS
            if (is_spent if self._effort is None else count >= self._effort) or not self._is_open():
                return

    def prove(self, work: float) -> None:
        def tell(proof: Proof) -> None:
            self._watch.bound = min(self._watch.bound, proof.bound)
            self._offer(Outcome(proof.selected, self._instance.profit(proof.selected), self.best.calls))

        attempt = Attempt(work, self._watch.is_over, tell)
        if self._is_open() and (method := self._instance.objective.exact_method(self._instance, attempt)):
            tell(method(self.best.selected))


def own_search(instance: Instance, settings: Settings, watch: Watch, proof_work: float) -> Outcome:
    run = _Run(instance, settings, watch)
    run.kick(_WORK_BEFORE_PROOF)
    run.prove(min(proof_work, _WORK / 4))
    if settings.effort is None:
        run.kick(_WORK)
    run.prove(proof_work if proof_work == math.inf else 0.0)
    if run.best.profit <= 0 and (watch.bound <= 0 or not len(instance.candidates)):
        raise NoSetError("no design within the limits and rules can estimate all terms; relax them, or use fewer terms")
    if run.best.profit <= 0:
        raise InputError(
            "no design was found that keeps the rules and can estimate all terms; relax them, or try `exact`"
        )
    return run.best._replace(bound=watch.bound if watch.bound < math.inf else None)
