"""The default: local search, a proof where one is cheap, and kicks out of the local optimum where none is."""

import math

from ..instances.instance import Instance
from .contract import Outcome, Settings
from .own_search import own_search
from .refinement import Refinement
from .watch import Watch

# Work is counted, not timed, so that results repeat. A unit is about a nanosecond.
KICK_WORK = 2e9
_PROOF_WORK = 2e9
_PROOF_WORK_PER_KICK = 1e6
_SHARE_BEFORE_PROOF = 0.25
_QUICK_ENUMERATION = 1e8
_WIDE_GAP, _MOST_EXTRA_SHARE = 0.1, 2.0
_CONVINCING_RETURNS = 5


def default_kicks(run: Refinement, watch: Watch) -> int:
    instance, best = run.search.instance, run.best
    is_within_noise = watch.bound - best.profit <= instance.objective.resolution(best.selected)
    has_nothing_to_drop = len(best.selected) == len(instance.limits.include)
    is_too_dear = instance.objective.is_slow or run.search.last_round_work > KICK_WORK / 2
    return 0 if is_too_dear or is_within_noise or has_nothing_to_drop else len(instance.candidates) ** 2


def _extra_share(instance: Instance, best: Outcome, bound: float) -> float:
    """It grows with the gap. Where nearly all of f is gained, the cost is a better scale for that than the profit."""
    scale = min(abs(instance.objective.measure.of_profit(best.profit)), instance.cost(best.selected) or math.inf)
    if bound == math.inf or not scale:
        return 0.0
    return _MOST_EXTRA_SHARE * min((bound - best.profit) / (_WIDE_GAP * scale), 1.0)


def run_refine(instance: Instance, settings: Settings, watch: Watch) -> Refinement:
    """Take the steps of `refine` on an objective with a profit, and return the run for further ones."""
    # Under its default time limit, `exact` gets from these steps the very bound that `refine` does.
    run = Refinement(instance, settings, watch, watch.portion(0.5), is_timed=bool(settings.time_limit))
    effort = settings.effort
    if effort == 0 or not run.is_open():
        return run

    # Score every set, if that is quick.
    f = instance.objective
    work = _PROOF_WORK if effort is None else min(_PROOF_WORK, effort * _PROOF_WORK_PER_KICK)
    work_per_set = f.score_work(run.best.selected)
    if run.score_all((work if f.is_slow else min(work, _QUICK_ENUMERATION)) / work_per_set):
        run.use_exact_method(work)  # Rounding may have left the best set in doubt.
        return run

    # A proof is quicker from a better set, so some of the kicks come first.
    kicks = default_kicks(run, watch) if effort is None else effort
    run.kick(kicks, _SHARE_BEFORE_PROOF * KICK_WORK if effort is None else math.inf, watch.is_over)
    run.use_exact_method(work)
    if run.score_all(work / work_per_set) or effort is not None:
        return run
    run.kick(kicks, (1 - _SHARE_BEFORE_PROOF) * KICK_WORK, watch.is_over, among_promising=True)

    def is_settled() -> bool:
        """A search that keeps coming back to one set suggests that the gap is the bound's."""
        return run.search.returns >= _CONVINCING_RETURNS or watch.is_over()

    extra = _extra_share(instance, run.best, watch.bound)
    run.kick(kicks * (1 + extra) ** 2, extra * KICK_WORK, is_settled, among_promising=True)
    return run


def refine(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """Search for the best set and bound the optimum, with a fixed amount of work."""
    if not instance.objective.has_profit:
        return own_search(instance, settings, watch, _PROOF_WORK * (settings.effort != 0))
    return run_refine(instance, settings, watch).outcome()
