"""One colour and marker for each algorithm, in every figure. The first colours are Okabe and Ito's and Paul Tol's."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .names import BOUNDS
from .paper_layout import ROI_ONCE

RC: dict[str, Any] = {
    "text.parse_math": False,  # A `$` in a dataset's name stays a `$`.
    "text.hinting": "no_hinting",
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titley": 1.0,  # Or matplotlib measures every tick label to place the title.
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "ytick.left": False,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "lines.linewidth": 1.3,
    "lines.markersize": 5,
    "lines.markerfacecolor": "none",
    "pdf.fonttype": 42,  # TrueType, which publishers ask for.
}


class Style(NamedTuple):
    color: str
    marker: str
    linestyle: str = "-"


_FIXED = {
    "UP ε=0.1": Style("#0072B2", "o"),
    "UP ε=0.2": Style("#56B4E9", "s"),
    "UP ε=0.5": Style("#009E73", "^"),
    "ROI": Style("#D55E00", "x", "--"),
    "ROI (eager)": Style("#E69F00", "+", ":"),
    ROI_ONCE: Style("#882200", "2", "--"),
    "UDG": Style("#CC79A7", "D"),
    "threshold ROI ε=0.1": Style("#999933", "v"),
    "threshold ROI ε=0.2": Style("#661100", "<"),
    "refine": Style("#000000", "*"),
    "exact": Style("#332288", "p", ":"),
    "UP (rescan) ε=0.1": Style("#7722EE", "H"),
    "greedy": Style("#995544", "1", "--"),
    "cost-scaled greedy": Style("#EE0088", "P"),
    "distorted greedy": Style("#115511", "d"),
    "stochastic distorted greedy ε=0.1": Style("#55DD22", "X", ":"),
    **dict.fromkeys(BOUNDS, Style("#777777", "_", "-.")),
}
_SPARE_MARKERS = (">", "h", "P", "X", "d", "1", "H", "2", "8")
_SPARE_LINES = ("-", "--", "-.", ":")

# Björn Ottosson's Oklab, in which equal distances look about equally far.
_TO_CONES = [[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.6300]]
_TO_OKLAB = [[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]]
_LIGHTNESS = (0.35, 0.8)
"""Darker colours all look black, and lighter ones fade on white."""


def _as_seen(colors: list[str]) -> np.ndarray:
    light = (np.array([list(bytes.fromhex(color[1:])) for color in colors]) / 255) ** 2.2
    return np.cbrt(light @ np.transpose(_TO_CONES)) @ np.transpose(_TO_OKLAB)


def _spare_colors(taken: list[str]) -> Iterator[str]:
    """Each is as far as can be from all before it."""
    colors = ["#" + bytes(levels).hex() for levels in itertools.product(range(0, 256, 17), repeat=3)]
    points = _as_seen(colors)
    room = np.linalg.norm(points[:, None] - _as_seen(taken), axis=2).min(axis=1)
    room[(points[:, 0] < _LIGHTNESS[0]) | (points[:, 0] > _LIGHTNESS[1])] = -1
    while True:
        yield colors[best := int(room.argmax())]
        room = np.minimum(room, np.linalg.norm(points - points[best], axis=1))


def styles_for(labels: Iterable[str]) -> dict[str, Style]:
    used = {*labels, *BOUNDS}
    colors = _spare_colors([style.color for label, style in _FIXED.items() if label in used])
    spare = map(Style, colors, itertools.cycle(_SPARE_MARKERS), itertools.cycle(_SPARE_LINES))
    return _FIXED | {label: next(spare) for label in sorted(used - set(_FIXED))}
