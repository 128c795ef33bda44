"""Add the element of highest gain − cost, or of highest gain − 2·cost, while that is positive."""

from ..instances.instance import Instance
from .best_first import best_first
from .comparisons import all_picks
from .contract import Outcome, Settings
from .watch import Watch


def greedy(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    return all_picks(
        instance, *best_first(instance, watch, settings.ties, 1.0, 0.0, lazy=instance.objective.submodular)
    )


def cost_scaled_greedy(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """Nikolakaki, Ene and Terzi (2021)."""
    return all_picks(
        instance, *best_first(instance, watch, settings.ties, 2.0, 0.0, lazy=instance.objective.submodular)
    )
