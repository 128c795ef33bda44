"""UP, the algorithm of the paper, and a variant whose guarantee needs no diminishing returns.

In the guarantees, O is an optimum, γ is the submodularity ratio of f, κ = γ(1 − ε) and A = c(O)·log(f(O)/c(O)).
They hold without limits.
"""

import math

import numpy as np

from ..instances.instance import Instance
from ._queue import PriorityQueue
from ._up import add_those_that_pass, run_up
from .comparisons import densities, exceeds, reaches, start_selection, take_best_prefix, tie_order
from .contract import Outcome, Settings
from .gamma_guess import lowest_gamma
from .watch import Watch


def up(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """Queue the elements by density, and add the top one unless its density has fallen by more than a factor 1 − ε.

    One that has fallen further goes back into the queue, at most log(n/(γε))/ε times. The best prefix is returned.

    For submodular f, the profit is at least κ·f(O) − c(O) − A/κ, after at most n + n·(1 + log(n/(γε))/ε) oracle calls.
    The paper states that for every γ, but docs/algorithms.md has a counterexample.
    Source: Zhu, Basu and Pavan, "Regularized Unconstrained Weakly Submodular Maximization" (CIKM 2024).
    """
    order = tie_order(instance, settings.ties)
    chosen = start_selection(instance, instance.objective.start_revisiting())
    queue = PriorityQueue(densities(instance.first_gains(), instance.costs), settings.gamma, order)
    chosen.calls += len(order)
    chosen.f.prefetch(queue.peek)
    run_up(chosen, queue, settings.gamma, settings.epsilon, watch.deadline)
    return take_best_prefix(instance, chosen)


def up_rescan(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """Run UP without trusting any old density: scan all elements again whenever the list of good ones is used up.

    For any γ, the profit is at least f(O) − c(O) − A/κ, after at most n(n + 1) oracle calls. For submodular f, each
    scan lowers the threshold by the factor 1 − ε. The algorithm is ours, and docs/algorithms.md has the proof.
    """
    gamma = lowest_gamma(settings)
    chosen = start_selection(instance, instance.objective.start_scanning())
    candidates = tie_order(instance, settings.ties)
    is_unchosen = np.ones(instance.objective.n, np.bool_)
    tau = math.inf
    while len(candidates) and not watch.is_over():
        # Scan every candidate.
        gains = chosen.f.compute_gains(candidates)
        chosen.calls += len(candidates)
        keys = densities(gains, instance.costs[candidates])
        tau = min(tau, keys.max())
        threshold = (1 - settings.epsilon) * tau
        passed = np.flatnonzero(exceeds(keys, gamma) & reaches(keys, threshold))
        if not len(passed):
            break

        # Go through those that passed, the densest first.
        passed = passed[np.argsort(-keys[passed], kind="stable")]
        add_those_that_pass(chosen, candidates[passed], gains[passed[0]], gamma, threshold, watch.deadline)
        is_unchosen[chosen.picks] = False
        is_candidate = is_unchosen & instance.fitting(chosen.slack)
        candidates = candidates[is_candidate[candidates]]
    return take_best_prefix(instance, chosen)._replace(gamma=gamma)
