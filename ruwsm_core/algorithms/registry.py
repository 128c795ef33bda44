"""The algorithms by name."""

from .contract import Algorithm
from .exact import exact
from .refine import refine
from .roi import roi, roi_eager
from .threshold_roi import threshold_roi
from .udg import udg
from .up import up

ALGORITHMS = {
    "up": Algorithm(up, takes_epsilon=True),
    "roi": Algorithm(roi),
    "roi_eager": Algorithm(roi_eager),
    "threshold_roi": Algorithm(threshold_roi, takes_epsilon=True),
    "udg": Algorithm(udg),
    "refine": Algorithm(refine, wrapped_by_guess=False, takes_time_limit=True, certifies=True),
    "exact": Algorithm(exact, wrapped_by_guess=False, takes_time_limit=True, certifies=True),
}
