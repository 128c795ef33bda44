"""The optimum: by the objective's own method, or else by scoring every allowed set afresh."""

import math

from ..common import ceilings
from ..errors import ExactRefusedError
from ..instances.instance import Instance
from ..instances.protocol import Attempt
from .contract import Outcome, Settings
from .enumeration import has_at_most
from .own_search import own_search
from .refine import KICK_WORK, default_kicks, run_refine
from .refinement import Refinement
from .watch import Watch

_SHARE_OF_SEARCH = 1 / 3


def _check_size(instance: Instance) -> bool:
    """Refuse an instance that is too large for a proof. Return whether the objective has a method of its own for it."""
    has_method = instance.objective.exact_method(instance, Attempt()) is not None
    if not has_method and not has_at_most(instance, ceilings.ENUMERATED_SETS):
        raise ExactRefusedError(
            f"{len(instance.candidates):,} elements make more than the {ceilings.ENUMERATED_SETS:,} sets that `exact` "
            "can enumerate; use `refine`, or set a smaller `max_size`"
        )
    return has_method


def _close_gap(run: Refinement, has_method: bool) -> Outcome:
    run.use_exact_method(math.inf)
    run.score_all(ceilings.ENUMERATED_SETS)
    # An objective's own method reads the instance and calls no oracle, so a count of calls would mislead.
    return run.outcome()._replace(calls=None) if has_method else run.outcome()


def _exact_after_refine(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """Solve an instance that is too large as a whole.

    The bound of `refine` may prove the optimum, or rule out so many elements that the rest is small enough.
    """
    run = run_refine(instance, settings, watch)
    if not run.is_open():
        return run.outcome()
    return _close_gap(run, has_method=_check_size(run.narrowed()))


def exact(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """Find the optimum and prove it, however much work that takes, or refuse an instance that is too large.

    Local search goes first, so that there is a good set and a bound whenever the time ends.
    """
    if not instance.objective.has_profit:
        return own_search(instance, settings, watch, math.inf)
    try:
        has_method = _check_size(instance)
    except ExactRefusedError:
        if not instance.objective.has_bound():
            raise
        return _exact_after_refine(instance, settings, watch)

    search_is_over = watch.portion(_SHARE_OF_SEARCH)
    run = Refinement(instance, settings, watch, watch.portion(_SHARE_OF_SEARCH / 2), is_timed=True)
    if settings.effort is None:
        run.kick(default_kicks(run, watch), KICK_WORK, search_is_over)
    else:
        run.kick(settings.effort, math.inf, search_is_over)
    return _close_gap(run, has_method)
