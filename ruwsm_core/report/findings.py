"""What is measured for a claim: a sentence, and whether each case passes. Missing runs raise a KeyError."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from .paper_layout import ROI_ONCE, UP
from .results import Panel


class Finding(NamedTuple):
    measured: str
    passed: list[bool]


def _span(values: Sequence[float], pattern: str) -> str:
    low, high = (pattern.format(value).replace("-", "−") for value in (min(values), max(values)))
    return low if low == high else f"{low} to {high}"


def _cases(panels: list[Panel], column: str, series: Sequence[str], base: str) -> list[tuple[pd.Series, pd.Series]]:
    tables = [panel.table(column)[[*series, base]] for panel in panels]
    if not tables or any(table.isna().any().any() for table in tables):
        raise KeyError("runs are missing")
    return [(table[label], table[base]) for table in tables for label in series]


def h_against(series: Sequence[str], base: str, passes: Callable[[float], bool]) -> Callable[[list[Panel]], Finding]:
    def measure(panels: list[Panel]) -> Finding:
        cases = _cases(panels, "objective", series, base)
        totals = [ours.sum() / theirs.sum() if theirs.sum() > 0 else np.inf for ours, theirs in cases]
        single = pd.concat([(ours / theirs)[theirs > 0] for ours, theirs in cases])
        text = f"h is {_span([100 * (ratio - 1) for ratio in totals], '{:+.1f} %')} against {base}'s over a sweep"
        if len(single):
            text += f" ({_span(100 * (single - 1), '{:+.1f} %')} at single penalties)"
        return Finding(text, list(map(passes, totals)))

    return measure


def calls_against(
    series: str, bases: Sequence[str], passes: Callable[[float], bool], pattern: str = "{:,.1f}"
) -> Callable[[list[Panel]], Finding]:
    def measure(panels: list[Panel]) -> Finding:
        ratios = [theirs.sum() / ours.sum() for ours, theirs in _cases(panels, "oracle_calls", bases, series)]
        others = bases[0] if len(bases) == 1 else "each other algorithm"
        return Finding(
            f"{series} makes {_span(ratios, pattern)} times the calls of {others}", list(map(passes, ratios))
        )

    return measure


def rises(panels: list[Panel]) -> Finding:
    steps = [ours.diff().dropna() > 0 for ours, _ in _cases(panels, "objective", [*UP, "ROI"], "UDG")]
    rising, total = sum(step.sum() for step in steps), sum(map(len, steps))
    return Finding(f"h rises at {rising} of {total} steps of q", [bool(step.all()) for step in steps])


def _without_singletons(panel: Panel) -> Panel:
    """UP starts with a call for each element, and under γ-Guess does so for each guess."""
    from ..algorithms.gamma_guess import GUESSES

    rows = panel.rows
    singletons = panel.dataset["size"]["n"] * np.where(rows["gamma"] == "guess", len(GUESSES), 1)
    return replace(
        panel, rows=rows.assign(oracle_calls=rows["oracle_calls"] - singletons * (rows["algorithm"] == "up"))
    )


def later_calls_against_udg(passes: Callable[[float], bool]) -> Callable[[list[Panel]], Finding]:
    def measure(panels: list[Panel]) -> Finding:
        text, passed = calls_against(UP[2], ["UDG"], passes, "{:.2f}")(list(map(_without_singletons, panels)))
        return Finding(f"after its singletons, {text}", passed)

    return measure


def calls_of_roi_run_once(panels: list[Panel]) -> Finding:
    """A case is a sweep: to need more calls than some of the others is not to need the most."""
    against_others = calls_against(ROI_ONCE, [*UP, "UDG"], lambda ratio: ratio > 1)
    text, passed = against_others(panels).measured, [all(against_others([panel]).passed) for panel in panels]
    closest = [once.sum() / up.sum() for once, up in _cases(panels, "oracle_calls", [ROI_ONCE], UP[0])]
    alike = [
        pd.concat(once == guessing for once, guessing in _cases(panels, column, [ROI_ONCE], "ROI")).to_numpy()
        for column in ("utility", "cost", "size")
    ]
    same = np.all(alike, axis=0)
    return Finding(
        f"{text} ({_span(closest, '{:.1f}')} times those of {UP[0]}); its set has the utility, cost and size of "
        f"γ-Guess's at {same.sum()} of {len(same)} penalties",
        passed,
    )
