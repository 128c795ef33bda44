"""Which experiments a reproduction holds."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..instances import terms
from .results import Results, load_results

PROFIT = ("profit_gnutella08", "profit_nethept")
COVER = "vertex_cover"
DESIGN = "a_optimal"
DESIGN_VARIANTS = {
    DESIGN: ("random", "index"),
    "a_optimal_cheapest": ("random", "cheapest"),
    "a_optimal_identity": ("identity", "index"),
    "a_optimal_identity_cheapest": ("identity", "cheapest"),
}
EXPERIMENTS = (*PROFIT, COVER, *DESIGN_VARIANTS)
READY_TO_DRAW = (PROFIT[-1], DESIGN)
"""After each of these, in the order above, further figures have all that they need."""

UP = ("UP ε=0.1", "UP ε=0.2", "UP ε=0.5")
ROI_ONCE = "ROI (run once)"
"""In design: at the smallest of γ-Guess's guesses."""

_H = terms.PROFIT._replace(short="h", axis="h = utility − cost", explanation="h is utility minus cost.")
"""The paper's name for the profit."""

Paper = dict[str, Results]


def variant_title(name: str) -> str:
    return "{} prior, ties: {}".format(*DESIGN_VARIANTS[name])


def load_paper(folder: Path, names: Sequence[str] = EXPERIMENTS) -> Paper:
    return {name: replace(load_results(folder / name), profit=_H) for name in names}
