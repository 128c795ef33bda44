"""Local search from a greedy set and from the relaxation, followed by kicks out of the local optimum."""

import math

from ..instances.instance import Instance
from ..instances.tolerance import is_proven
from .contract import Outcome, Settings, best_of
from .local_search import LocalSearch
from .starts import completed, greedy_start, relaxation
from .watch import Watch

# Work is counted, not timed, so that results repeat. A unit is about a nanosecond.
_DEFAULT_KICK_WORK = 2e9


def _default_kicks(search: LocalSearch, best: Outcome, watch: Watch) -> int:
    instance = search.instance
    is_too_dear = instance.objective.is_slow or search.last_round_work > _DEFAULT_KICK_WORK / 2
    is_within_noise = watch.bound - best.profit <= instance.objective.resolution(best.selected)
    has_nothing_to_drop = len(best.selected) == len(instance.limits.include)
    return 0 if is_too_dear or is_within_noise or has_nothing_to_drop else len(instance.candidates) ** 2


def refine(instance: Instance, settings: Settings, watch: Watch, share: float = 1.0) -> Outcome:
    """The bound and the kicks end when `share` of the time is over."""
    bound_is_over, kicks_are_over = watch.portion(share / 2), watch.portion(share)
    greedy, search = greedy_start(instance, settings, watch), LocalSearch(instance, watch, settings.seed)
    best = search.descend(greedy.selected)
    relaxed = relaxation(instance, watch, bound_is_over, best.selected)
    if relaxed and relaxed.preferred is not None and not is_proven(instance, best.profit, relaxed.bound):
        rounded = completed(instance, relaxed.preferred, settings, watch)
        search.calls += rounded.calls or 0
        best = best_of(best, search.descend(rounded.selected))
    kicks, work = settings.effort, math.inf
    if kicks is None:
        kicks, work = _default_kicks(search, best, watch), _DEFAULT_KICK_WORK
    best = search.kick(best, kicks, work, lambda at: is_proven(instance, at.profit, watch.bound) or kicks_are_over())
    return best._replace(calls=(greedy.calls or 0) + search.calls, bound=relaxed.bound if relaxed else None)
