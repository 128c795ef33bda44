"""The problems by name."""

from . import a_optimal, facility_location, profit, regression, vertex_cover

PROBLEMS = {
    "vertex_cover": vertex_cover.PROBLEM,
    "profit": profit.PROBLEM,
    "a_optimal": a_optimal.PROBLEM,
    "facility_location": facility_location.PROBLEM,
    "regression": regression.PROBLEM,
}
