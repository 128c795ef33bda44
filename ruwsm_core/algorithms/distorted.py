"""The distorted greedy algorithms of Harshaw, Feldman, Ward and Karbasi (2019).

In round i of k, each looks at a sample of the elements. It adds the one of the highest (1 − γ/k)^(k−i−1)·gain − cost,
if that is positive. In the guarantees, O is an optimum and γ is the submodularity ratio of f.
"""

import math

import numpy as np

from ..common.arrays import Ints
from ..instances.instance import Instance
from ..model.state import State
from ._distorted import run_distorted_greedy
from .comparisons import start_selection, take_all_picks, tie_order
from .contract import Outcome, Settings
from .watch import Watch


def run_rounds(instance: Instance, f: State, samples: Ints, k: int, gamma: float, watch: Watch) -> Outcome:
    """Run k rounds from a state at the empty set. `samples` has a row of elements for each round, or one for all."""
    is_candidate = np.zeros(instance.objective.n, np.bool_)
    is_candidate[instance.candidates] = True
    chosen = start_selection(instance, f)
    run_distorted_greedy(chosen, is_candidate, samples, k, gamma, watch.deadline)
    return take_all_picks(instance, chosen)


def udg(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """Run unconstrained distorted greedy: n rounds, each with one random element.

    Without limits, the expected profit is at least (1 − e^−γ)·f(O) − c(O), after at most n oracle calls.
    """
    n = instance.objective.n
    samples = np.random.default_rng(settings.seed).integers(n, size=(n, 1))
    return run_rounds(instance, instance.objective.start(), samples, n, settings.gamma, watch)


def distorted_greedy(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """Run as many rounds k as `max_size` leaves, each with every element.

    The profit is at least (1 − e^−γ)·f(O) − c(O) among the sets of at most k, after at most k·n oracle calls.
    """
    k = int(instance.slack().size)
    samples = tie_order(instance, settings.ties)[np.newaxis]
    return run_rounds(instance, instance.objective.start_scanning(), samples, k, settings.gamma, watch)


def stochastic_distorted_greedy(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """Run as many rounds k as `max_size` leaves, each with ⌈(n/k)·log(1/ε)⌉ random elements.

    The expected profit is at least (1 − e^−γ − ε)·f(O) − c(O) among the sets of at most k.
    """
    n = instance.objective.n
    k = int(instance.slack().size)
    sample_size = math.ceil(n / max(k, 1) * math.log(1 / settings.epsilon))
    draws = np.random.default_rng(settings.seed).integers(n, size=(k, sample_size))

    # Put each round's draws in the order that settles ties.
    order = tie_order(instance, settings.ties)
    ranks = np.zeros(n, np.int64)
    ranks[order] = np.arange(len(order))
    samples = np.take_along_axis(draws, np.argsort(ranks[draws], axis=1), axis=1)
    return run_rounds(instance, instance.objective.start(), samples, k, settings.gamma, watch)
