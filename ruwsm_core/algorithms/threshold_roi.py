"""Threshold ROI, the simpler algorithm from which the paper develops UP."""

from ..instances.instance import Instance
from ._threshold_roi import run_threshold_roi
from .comparisons import densities, start_selection, take_best_prefix
from .contract import Outcome, Settings
from .watch import Watch


def threshold_roi(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """Pass over the elements again and again, adding each whose density reaches a threshold τ.

    τ starts at the highest density τ₀, and falls by the factor 1 − ε after each pass, down to γ. The best prefix is
    returned. For submodular f it has UP's guarantee, after at most n + n·(1 + log(τ₀/γ)/ε) oracle calls.
    Source: Zhu, Basu and Pavan (2024).
    """
    first_densities = densities(instance.first_gains(), instance.costs)
    chosen = start_selection(instance, instance.objective.start_revisiting())
    chosen.calls += len(instance.candidates)
    run_threshold_roi(chosen, instance.candidates, first_densities, settings.gamma, settings.epsilon, watch.deadline)
    return take_best_prefix(instance, chosen)
