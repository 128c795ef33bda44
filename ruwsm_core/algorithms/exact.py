"""The optimum: by the objective's own method, or else by scoring every allowed set afresh."""

import math

from ..common import ceilings
from ..errors import InputError
from ..instances.instance import Instance
from ..instances.protocol import Attempt
from .contract import Outcome, Settings
from .enumeration import has_at_most
from .own_search import own_search
from .refine import KICK_WORK, default_kicks
from .refinement import Refinement
from .watch import Watch

_SHARE_OF_SEARCH = 1 / 3


def exact(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """Local search goes first, so that there is a good set and a bound whenever the time ends."""
    if not instance.objective.has_profit:
        return own_search(instance, settings, watch, math.inf)
    has_method = instance.objective.exact_method(instance, Attempt()) is not None
    if not has_method and not has_at_most(instance, ceilings.ENUMERATED_SETS):
        raise InputError(
            f"{len(instance.candidates):,} elements make more than the {ceilings.ENUMERATED_SETS:,} sets that `exact` "
            "can enumerate; use `refine`, or set a smaller `max_size`"
        )
    search_is_over = watch.portion(_SHARE_OF_SEARCH)
    run = Refinement(instance, settings, watch, watch.portion(_SHARE_OF_SEARCH / 2))
    if settings.effort is None:
        run.kick(default_kicks(run, watch), KICK_WORK, search_is_over)
    else:
        run.kick(settings.effort, math.inf, search_is_over)
    run.use_exact_method(math.inf)
    run.score_all(ceilings.ENUMERATED_SETS)
    return run.outcome()._replace(calls=None) if has_method else run.outcome()
