"""ROI: add the element of highest density while that density exceeds γ."""

from ..instances.instance import Instance
from .best_first import best_first
from .comparisons import BY_DENSITY, best_prefix
from .contract import Outcome, Settings
from .watch import Watch


def roi_eager(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    return best_prefix(instance, *best_first(instance, watch, settings.ties, BY_DENSITY, settings.gamma, lazy=False))


def roi(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    lazy = instance.objective.submodular
    return best_prefix(instance, *best_first(instance, watch, settings.ties, BY_DENSITY, settings.gamma, lazy=lazy))
