"""One colour and marker for each algorithm, in every figure. The colours are Okabe and Ito's, then Paul Tol's."""

import itertools
from collections.abc import Iterable
from typing import Any, NamedTuple

RC: dict[str, Any] = {
    "text.parse_math": False,  # A `$` in a dataset's name stays a `$`.
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "lines.linewidth": 1.3,
    "lines.markersize": 5,
    "lines.markerfacecolor": "none",
    "savefig.dpi": 150,
    "figure.constrained_layout.wspace": 0.05,
    "figure.constrained_layout.hspace": 0.05,
}
BOUND = "upper bound"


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
    "UDG": Style("#CC79A7", "D"),
    "threshold ROI ε=0.1": Style("#999933", "v"),
    "threshold ROI ε=0.2": Style("#661100", "<"),
    "refine": Style("#000000", "*"),
    "exact": Style("#332288", "p", ":"),
    BOUND: Style("#777777", "_", "-."),
}
_SPARE_COLORS = ("#117733", "#882255", "#44AA99", "#AA4499", "#6699CC", "#DDCC77", "#CC6677")
_SPARE_MARKERS = (">", "h", "P", "X", "d", "1")


def styles_for(labels: Iterable[str]) -> dict[str, Style]:
    spare = map(Style, itertools.cycle(_SPARE_COLORS), itertools.cycle(_SPARE_MARKERS))
    return _FIXED | {label: next(spare) for label in sorted(set(labels) - set(_FIXED))}
