"""What readers see in place of the result files' keys."""

import json
import math
from collections.abc import Iterable
from typing import Any

from ..problems.contract import RULE_KEYS
from ..result_folder import as_written
from .numbers import plain

BOUNDS = ("upper bound", "lower bound")
LIMITS = ("budget", "max_size", *RULE_KEYS)
CONDITIONS = {
    "noise": "the oracle's noise",
    "budget": "the budget",
    "max_size": "the size limit",
    "at_most": "the most from a group",
    "at_least": "the least from a group",
    "within": "the distance",
    "price": "the price",
    "unit_value": "the value of a unit",
}
"""The sweep keys that are no penalties. Nothing is averaged over them."""

_SYMBOLS = {"lambda1": "λ₁", "lambda2": "λ₂", "noise": "δ", "max_size": "max size", "unit_value": "unit value"}
_SYMBOLS |= {"at_most": "at most", "at_least": "at least"}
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


def as_setting(value: Any) -> float | str:
    """From a config or from a table's cell, so that the two compare. An empty cell is NaN."""
    text = "; ".join(map(_spelled, value)) if isinstance(value, list | tuple) else value
    try:
        return as_written(float("nan" if text == "" else text))
    except ValueError:
        return text


def setting_in_words(key: str, value: Any) -> str:
    return f"{symbol(key)}{' ' if key in RULE_KEYS else ' = '}{plain(as_setting(value))}"


def titled(title: str, settings: dict[str, Any]) -> str:
    return ", ".join([title, *(setting_in_words(key, value) for key, value in settings.items())])


def shortened(text: str, most: int = 60) -> str:
    """The end stays, because that is where settings and file names differ."""
    tail = most * 2 // 5
    return text if len(text) <= most else f"{text[: most - tail - 1]}…{text[-tail:]}"
