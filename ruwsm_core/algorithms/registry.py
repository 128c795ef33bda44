"""The algorithms by name."""

from .contract import Algorithm
from .distorted import distorted_greedy, stochastic_distorted_greedy, udg
from .exact import exact
from .greedy import cost_scaled_greedy, greedy
from .refine import refine
from .roi import roi, roi_eager
from .threshold_roi import threshold_roi
from .up import up
from .up_rescan import up_rescan

ALGORITHMS = {
    "up": Algorithm(up, takes_epsilon=True, ranks_by_density=True),
    "up_rescan": Algorithm(up_rescan, takes_epsilon=True, wrapped_by_guess=False, ranks_by_density=True),
    "roi": Algorithm(roi, ranks_by_density=True),
    "roi_eager": Algorithm(roi_eager, ranks_by_density=True),
    "threshold_roi": Algorithm(threshold_roi, takes_epsilon=True, ranks_by_density=True),
    "udg": Algorithm(udg),
    "greedy": Algorithm(greedy, wrapped_by_guess=False),
    "cost_scaled_greedy": Algorithm(cost_scaled_greedy, wrapped_by_guess=False),
    "distorted_greedy": Algorithm(distorted_greedy, needs_max_size=True),
    "stochastic_distorted_greedy": Algorithm(stochastic_distorted_greedy, takes_epsilon=True, needs_max_size=True),
    "refine": Algorithm(refine, wrapped_by_guess=False, searches=True),
    "exact": Algorithm(exact, wrapped_by_guess=False, searches=True, default_time_limit=60.0),
}
