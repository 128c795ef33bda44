"""Which experiments a reproduction holds."""

from pathlib import Path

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

UP = ("UP ε=0.1", "UP ε=0.2", "UP ε=0.5")
ROI_ONCE = "ROI (run once)"
"""In design: at the smallest of γ-Guess's guesses."""

Paper = dict[str, Results]


def variant_title(name: str) -> str:
    return "{} prior, ties: {}".format(*DESIGN_VARIANTS[name])


def load_paper(folder: Path) -> Paper:
    return {name: load_results(folder / name) for name in (*PROFIT, COVER, *DESIGN_VARIANTS)}
