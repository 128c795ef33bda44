"""The problems by name."""

from . import a_optimal, profit, regression, vertex_cover

PROBLEMS = {
    "vertex_cover": vertex_cover.PROBLEM,
    "profit": profit.PROBLEM,
    "a_optimal": a_optimal.PROBLEM,
    "regression": regression.PROBLEM,
}
