"""The kinds of chart, and a grid of them as one figure."""

import io
import textwrap
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .results import Panel, symbol
from .style import Style

Chart = Callable[[Axes, dict[str, Style]], dict[str, Any]]
"""Draws on the axes, and returns the legend's entries."""

_Y_LABELS = {
    "objective": "h = utility − cost",
    "holdout_objective": "h on the independent sample",
    "oracle_calls": "oracle calls",
}


class FigurePlan(NamedTuple):
    name: str
    caption: str
    charts: list[Chart]
    columns: int = 1
    in_report: bool = True


def short_number(value: float, _: Any = None) -> str:
    value = float(f"{value:.3g}")
    size, suffix = next(
        ((size, suffix) for size, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")) if value >= size), (1, "")
    )
    return f"{value / size:.3g}{suffix}"


def _fit(text: str) -> str:
    return text if len(text) <= 60 else f"{text[:35]}…{text[-24:]}"


def _scale_calls(ax: Axes, values: pd.DataFrame) -> None:
    lowest, highest = values.min().min(), values.max().max()
    if lowest > 0 and highest > 10 * lowest:
        ax.set_yscale("log")
        ax.yaxis.set_major_locator(ticker.LogLocator(subs=(1,) if highest > 300 * lowest else (1, 3)))
        ax.yaxis.set_minor_locator(ticker.NullLocator())
    else:
        ax.set_ylim(bottom=0)
    ax.yaxis.set_major_formatter(short_number)


def _lines(
    ax: Axes, styles: dict[str, Style], panel: Panel, column: str, transform: Callable[[pd.DataFrame], pd.DataFrame]
) -> dict[str, Any]:
    medians = panel.objectives_and_bound() if column == "objective" else panel.table(column)
    lows, highs = panel.table(f"{column}_min"), panel.table(f"{column}_max")
    medians, lows, highs = transform(medians), transform(lows), transform(highs)
    handles, is_single = {}, len(medians) == 1
    for i, label in enumerate(label for label in medians if medians[label].notna().any()):
        style, x = styles[label], [i] if is_single else medians.index
        (handles[label],) = ax.plot(x, medians[label], **style._asdict())
        if label in lows and (highs[label] > lows[label]).any():
            if is_single:
                ax.vlines(x, lows[label], highs[label], color=style.color, alpha=0.3, linewidth=5)
            else:
                ax.fill_between(x, lows[label], highs[label], color=style.color, alpha=0.2, linewidth=0)
    if is_single:
        ax.set_xticks([])
        ax.set_xlim(-0.5, max(len(handles), 1) - 0.5)
        ax.set_xlabel(f"{symbol(panel.axis)} = {medians.index[0]:g}" if panel.axis else "given costs")
    else:
        _label_axis(ax, symbol(panel.axis or ""), medians.index.to_numpy())
    return handles


def _label_axis(ax: Axes, label: str, values: Any) -> None:
    ax.set_xlabel(label)
    smallest = values[values > 0].min()
    if values.max() > 30 * smallest and np.median(values) < values.max() / 5:
        ax.set_xscale("symlog", linthresh=smallest, linscale=0.4)
        ax.xaxis.set_minor_locator(ticker.NullLocator())
    positions = ax.xaxis.get_transform().transform(values)
    if np.diff(positions).min() > np.ptp(positions) / 12:
        ax.set_xticks(values)
    ax.xaxis.set_major_formatter(lambda value, _: f"{value:g}")


def line_chart(panel: Panel, column: str = "objective", title: str | None = None) -> Chart:
    def draw(ax: Axes, styles: dict[str, Style]) -> dict[str, Any]:
        handles = _lines(ax, styles, panel, column, lambda table: table)
        ax.set(title=title or _fit(panel.title), ylabel=_Y_LABELS[column])
        if column == "oracle_calls":
            _scale_calls(ax, panel.table(column))
        return handles

    return draw


def relative_chart(panel: Panel) -> Chart:
    """The axis is linear within ±1 % and logarithmic beyond, so that UP's small gaps show beside UDG's large ones."""

    def draw(ax: Axes, styles: dict[str, Style]) -> dict[str, Any]:
        roi = panel.table("objective")["ROI"]
        ax.set_yscale("symlog", linthresh=1)
        handles = _lines(ax, styles, panel, "objective", lambda table: 100 * (table.div(roi[roi > 0], axis=0) - 1))
        low, high = ax.get_ylim()
        is_crowded = min(-low, high) > 3
        steps = [1, 10, 100, 1000, 10_000] if is_crowded else [0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000]
        ax.set_yticks([*(-step for step in reversed(steps)), 0, *steps], minor=False)
        ax.set(title=_fit(panel.title), ylabel="h relative to ROI", ylim=(min(low, -0.6), max(high, 0.2)))
        ax.yaxis.set_minor_locator(ticker.NullLocator())
        ax.yaxis.set_major_formatter(lambda value, _: f"{value:+g} %".replace("-", "−") if value else "0")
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


def render(charts: Sequence[Chart], columns: int, styles: dict[str, Style]) -> dict[str, bytes]:
    """The figure's bytes for each file type."""
    rows = -(-len(charts) // columns)
    figure = Figure(figsize=(5.2, 3.9) if len(charts) == 1 else (4.1 * columns, 2.9 * rows + 0.4), layout="constrained")
    handles: dict[str, Any] = {}
    for i, chart in enumerate(charts):
        ax = figure.add_subplot(rows, columns, i + 1)
        handles |= chart(ax, styles)
        if len(charts) > 1:
            ax.set_title(f"({chr(ord('a') + i)}) {ax.get_title()}", fontsize=10 if len(ax.get_title()) < 42 else 8)
    if handles:
        across = max(1, (20 + 45 * columns) // (max(map(len, handles)) + 8))
        across = -(-len(handles) // -(-len(handles) // across))
        figure.legend(handles.values(), map(_fit, handles), loc="outside lower center", ncols=across, columnspacing=1.2)
    files = {}
    for kind, undated in (("png", {}), ("pdf", {"CreationDate": None})):
        figure.savefig(content := io.BytesIO(), format=kind, metadata=undated)
        figure.set_layout_engine("none")
        files[kind] = content.getvalue()
    return files
