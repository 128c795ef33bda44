"""The algorithms by name."""

from typing import Any

from .contract import Algorithm, Solver
from .distorted import distorted_greedy, stochastic_distorted_greedy, udg
from .exact import exact
from .greedy import cost_scaled_greedy, greedy, roi, roi_eager
from .refine import refine
from .starts import after_needed_picks
from .threshold_roi import threshold_roi
from .up import up, up_rescan


def _adding(solve: Solver, **traits: Any) -> Algorithm:
    """One that builds its set by adding elements."""
    return Algorithm(after_needed_picks(solve), **traits)


ALGORITHMS = {
    "up": _adding(up, takes_epsilon=True, ranks_by_density=True),
    "up_rescan": _adding(up_rescan, takes_epsilon=True, wrapped_by_guess=False, ranks_by_density=True),
    "roi": _adding(roi, ranks_by_density=True),
    "roi_eager": _adding(roi_eager, ranks_by_density=True),
    "threshold_roi": _adding(threshold_roi, takes_epsilon=True, ranks_by_density=True),
    "udg": _adding(udg, breaks_ties=False),
    "greedy": _adding(greedy, wrapped_by_guess=False),
    "cost_scaled_greedy": _adding(cost_scaled_greedy, wrapped_by_guess=False),
    "distorted_greedy": _adding(distorted_greedy, needs_max_size=True),
    "stochastic_distorted_greedy": _adding(stochastic_distorted_greedy, takes_epsilon=True, needs_max_size=True),
    "refine": Algorithm(refine, wrapped_by_guess=False, searches=True),
    "exact": Algorithm(exact, wrapped_by_guess=False, searches=True, default_time_limit=60.0),
}
