"""γ-Guess: run an algorithm for a geometric range of γ, keep the best set and add up the calls."""

import math
from dataclasses import replace

from ..common.digests import derive_seed
from ..instances.instance import Instance
from .comparisons import PROFIT_TOLERANCE
from .contract import Outcome, Settings, Solver
from .watch import Watch

DELTA = 0.2
GUESSES = [(1 - DELTA) ** r for r in range(math.ceil(math.log(1 / DELTA) / DELTA))]


def lowest_gamma(settings: Settings) -> float:
    """For algorithms that a lower γ only makes run longer, so that one run does for all guesses."""
    return GUESSES[-1] if settings.guess else settings.gamma


def with_gamma(solve: Solver, instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """Run `solve` at the given γ, or under γ-Guess where γ is unknown. Of equal sets the first guess wins."""
    if not settings.guess:
        return solve(instance, settings, watch)._replace(gamma=settings.gamma)
    outcomes: list[Outcome] = []
    for r, gamma in enumerate(GUESSES):
        if outcomes and watch.is_over():
            break
        guessed = replace(settings, gamma=gamma, guess=False, seed=derive_seed(settings.seed, r))
        outcomes.append(with_gamma(solve, instance, guessed, watch))
        watch.offer(outcomes[-1].selected, outcomes[-1].profit)
    highest = max(outcome.profit for outcome in outcomes)
    best = next(outcome for outcome in outcomes if outcome.profit >= highest - PROFIT_TOLERANCE * abs(highest))
    return best._replace(calls=sum(outcome.calls or 0 for outcome in outcomes))
