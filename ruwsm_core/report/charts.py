"""The kinds of chart."""

import textwrap
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from .names import setting_in_words, shortened, symbol
from .numbers import plain, short_number
from .results import Panel
from .style import Style

Chart = Callable[[Axes, dict[str, Style]], dict[str, Any]]
"""Draws on the axes, and returns the legend's entries."""

_SUFFIXES = ((1e6, "M"), (1e9, "G"))
_LEAST_SPAN = 0.1
"""Of a profit axis, as a share of the largest value on it."""
_ROUNDING = 1e-5
"""How far above 0 a solver's tolerance can leave the bound of an optimal empty set."""
_CHARACTERS_ACROSS = 38
_MOST_STEPS = 6
_ALL_BANDS_OPACITY = 0.4
"""Over seeds every line has a band, and the lines must show through them all."""


class FigurePlan(NamedTuple):
    name: str
    caption: str
    charts: list[Chart]
    columns: int = 1
    in_report: bool = True


def _tick(value: float, _: Any = None) -> str:
    """The whole number: an axis never has an offset or a factor in its corner."""
    size, suffix = next(((size, suffix) for size, suffix in _SUFFIXES if size <= abs(value) < 1000 * size), (1, ""))
    return plain(value / size + 0.0).replace("-", "−") + suffix


def _scale_profit(ax: Axes, panel: Panel) -> None:
    """Zoomed in without end, the rounding between an optimal answer and its bound would fill the chart."""
    low, high = ax.dataLim.intervaly
    if np.isfinite([low, high]).all():
        size = max(abs(low), abs(high))
        if size < _ROUNDING and not panel.rows[panel.measure.column].any():
            size = 1.0
        if high - low < (span := _LEAST_SPAN * size):
            ax.set_ylim((low + high) / 2 - 0.55 * span, (low + high) / 2 + 0.55 * span)
    ax.locator_params("y", nbins=_MOST_STEPS)
    ax.yaxis.set_major_formatter(_tick)


def _scale_calls(ax: Axes, values: pd.DataFrame) -> None:
    lowest, highest = values.min().min(), values.max().max()
    if lowest > 0 and highest > 10 * lowest:
        ax.set_yscale("log")
        ax.yaxis.set_major_locator(ticker.LogLocator(subs=(1,) if highest > 300 * lowest else (1, 3)))
        ax.yaxis.set_minor_locator(ticker.NullLocator())
    else:
        ax.set_ylim(bottom=0)
        ax.locator_params("y", nbins=_MOST_STEPS)
    ax.yaxis.set_major_formatter(short_number)


def _lines(
    ax: Axes,
    styles: dict[str, Style],
    panel: Panel,
    column: str,
    transform: Callable[[pd.DataFrame], pd.DataFrame],
    bands: bool = True,
) -> dict[str, Any]:
    medians, lows, highs = (
        transform(panel.measured_and_bound(end) if column == panel.measure.column else panel.table(column + end))
        for end in ("", "_min", "_max")
    )
    has_band = (highs > lows).any() & bands
    opacity = min(0.2, _ALL_BANDS_OPACITY / max(has_band.sum(), 1))
    handles, is_single = {}, len(medians) == 1
    is_text = medians.index.dtype != float
    places = np.arange(len(medians)) if is_text else medians.index.to_numpy()
    for i, label in enumerate(medians.columns[medians.notna().any()]):
        style, x = styles[label], [i] if is_single else places
        (handles[label],) = ax.plot(x, medians[label].to_numpy(), **style._asdict())
        if has_band.get(label):
            if is_single:
                ax.vlines(x, lows[label], highs[label], color=style.color, alpha=0.3, linewidth=5)
            else:
                ax.fill_between(x, lows[label], highs[label], color=style.color, alpha=opacity, linewidth=0)
    if is_single:
        ax.set_xticks([])
        ax.set_xlim(-0.5, max(len(handles), 1) - 0.5)
        ax.set_xlabel(shortened(setting_in_words(panel.axis, medians.index[0])) if panel.axis else "")
    elif is_text:
        room = max(2 * _CHARACTERS_ACROSS // len(places) - 4, 5)
        ax.set_xticks(places, [shortened(plain(value), room) for value in medians.index], size=7)
        ax.set(xlabel=symbol(panel.axis or ""), xlim=(-0.5, len(places) - 0.5))
    else:
        _label_axis(ax, "noise δ" if panel.axis == "noise" else symbol(panel.axis or ""), medians.index.to_numpy())
    return handles


def _label_axis(ax: Axes, label: str, values: Any) -> None:
    ax.set_xlabel(label)
    smallest = values[values > 0].min(initial=np.inf)
    if values.min() >= 0 and values.max() > 30 * smallest and np.median(values) < values.max() / 5:
        ax.set_xscale("symlog", linthresh=smallest, linscale=0.4)
        ax.xaxis.set_minor_locator(ticker.NullLocator())
    positions, widest = ax.xaxis.get_transform().transform(values), max(len(_tick(value)) for value in values)
    if np.diff(positions).min() > np.ptp(positions) * max(widest, 3) / _CHARACTERS_ACROSS:
        ax.set_xticks(values)
    elif ax.get_xscale() == "linear":
        bins, are_whole = min(7, _CHARACTERS_ACROSS // (widest + 2)), bool((values % 1 == 0).all())
        ax.xaxis.set_major_locator(ticker.MaxNLocator(bins, steps=[1, 2, 5, 10], integer=are_whole))
    ax.xaxis.set_major_formatter(_tick)


def line_chart(panel: Panel, column: str = "", title: str | None = None) -> Chart:
    column = column or panel.measure.column

    def draw(ax: Axes, styles: dict[str, Style]) -> dict[str, Any]:
        handles = _lines(ax, styles, panel, column, lambda table: table)
        labels = {
            "holdout_objective": f"{panel.measure.short} on the independent sample",
            "oracle_calls": "oracle calls",
        }
        ax.set(title=title or shortened(panel.title), ylabel=labels.get(column, panel.measure.axis))
        if column == "oracle_calls":
            _scale_calls(ax, panel.table(column))
        else:
            _scale_profit(ax, panel)
        return handles

    return draw


def relative_chart(panel: Panel) -> Chart:
    """The axis is linear within ±1 % and logarithmic beyond, so that UP's small gaps show beside UDG's large ones."""

    def draw(ax: Axes, styles: dict[str, Style]) -> dict[str, Any]:
        column = panel.measure.column
        roi = panel.table(column)["ROI"]
        ax.set_yscale("symlog", linthresh=1)
        # Seeds move ROI too, so a band over them would show how instances differ, not how algorithms do.
        bands = not panel.has_seeds
        handles = _lines(ax, styles, panel, column, lambda table: 100 * (table.div(roi[roi > 0], axis=0) - 1), bands)
        low, high = ax.get_ylim()
        is_crowded = min(-low, high) > 3
        steps = [1, 10, 100, 1000, 10_000] if is_crowded else [0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000]
        low, high = min(low, -0.6), max(high, 0.2)
        ax.set_yticks([tick for tick in (*(-step for step in reversed(steps)), 0, *steps) if low <= tick <= high])
        ax.set(title=shortened(panel.title), ylabel=f"{panel.measure.short} relative to ROI", ylim=(low, high))
        ax.yaxis.set_minor_locator(ticker.NullLocator())
        ax.yaxis.set_major_formatter(lambda value, _: f"{value:+g} %".replace("-", "−") if value else "0")
        return handles

    return draw


def tradeoff_chart(panel: Panel, title: str) -> Chart:
    def draw(ax: Axes, styles: dict[str, Style]) -> dict[str, Any]:
        profits, calls, handles = panel.table("objective").mean(), panel.table("oracle_calls").mean().dropna(), {}
        for label, count in calls.items():
            style = styles[label]._replace(linestyle="none")
            (handles[label],) = ax.plot(count, profits[label], markersize=7, markeredgewidth=1.4, **style._asdict())
        ax.set(title=title, xlabel="mean oracle calls", ylabel="mean h", xscale="log")
        ax.margins(0.08)
        ax.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 3)))
        ax.xaxis.set_minor_locator(ticker.NullLocator())
        ax.xaxis.set_major_formatter(short_number)
        _scale_profit(ax, panel)
        return handles

    return draw


def calls_bar_chart(title: str, groups: dict[str, Panel]) -> Chart:
    def draw(ax: Axes, styles: dict[str, Style]) -> dict[str, Any]:
        means = pd.DataFrame({name: panel.table("oracle_calls").mean() for name, panel in groups.items()}).dropna(
            how="all"
        )
        handles, width = {}, 0.88 / len(means)
        for i, (label, calls) in enumerate(means.iterrows()):
            x = np.arange(len(groups)) + (i - (len(means) - 1) / 2) * width
            handles[label] = ax.bar(x, calls, width * 0.94, color=styles[label].color)
            ax.bar_label(
                handles[label], [short_number(float(f"{value:.2g}")) for value in calls], fontsize=6, padding=1
            )
        ax.set_xticks(range(len(groups)), [textwrap.fill(name, 20) for name in groups])
        ax.set(title=title, ylabel="mean oracle calls")
        ax.grid(False, axis="x")
        _scale_calls(ax, means)
        if ax.get_yscale() == "log":
            ax.set_ylim(10 ** np.floor(np.log10(means.min().min() * 0.7)), means.max().max() * 2)
        return handles

    return draw
