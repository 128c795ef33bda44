"""What readers see in place of the result files' keys."""

import json
import math
from collections.abc import Iterable
from typing import Any

from .numbers import plain

BOUNDS = ("upper bound", "lower bound")
LIMITS = ("budget", "max_size")
CONDITIONS = {
    "noise": "the oracle's noise",
    "budget": "the budget",
    "max_size": "the size limit",
    "within": "the distance",
    "price": "the price",
    "unit_value": "the value of a unit",
}
"""The sweep keys that are no penalties. Nothing is averaged over them."""

_SYMBOLS = {"lambda1": "λ₁", "lambda2": "λ₂", "noise": "δ", "max_size": "max size", "unit_value": "unit value"}
_ALGORITHMS = {
    "up": "UP",
    "up_rescan": "UP (rescan)",
    "roi": "ROI",
    "roi_eager": "ROI (eager)",
    "threshold_roi": "threshold ROI",
    "udg": "UDG",
    "cost_scaled_greedy": "cost-scaled greedy",
    "distorted_greedy": "distorted greedy",
    "stochastic_distorted_greedy": "stochastic distorted greedy",
}


def algorithm_title(algorithm: str) -> str:
    return _ALGORITHMS.get(algorithm, algorithm)


def _spelled(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    return value if isinstance(value, str) and value.isprintable() else json.dumps(value, ensure_ascii=False)


def with_settings(title: str, settings: Iterable[tuple[str, Any]]) -> str:
    return " ".join([title, *(f"{key}={_spelled(value)}" for key, value in settings)])


def series_label(algorithm: str, epsilon: float) -> str:
    """For folders of format 1, which have no labels."""
    return with_settings(algorithm_title(algorithm), [] if math.isnan(epsilon) else [("ε", epsilon)])


def symbol(key: str) -> str:
    return _SYMBOLS.get(key, key)


def titled(title: str, settings: dict[str, float]) -> str:
    return ", ".join([title, *(f"{symbol(key)} = {plain(value)}" for key, value in settings.items())])


def shortened(text: str, most: int = 60) -> str:
    """The end stays, because that is where settings and file names differ."""
    tail = most * 2 // 5
    return text if len(text) <= most else f"{text[: most - tail - 1]}…{text[-tail:]}"
