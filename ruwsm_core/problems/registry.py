"""The problems by name."""

from . import design, facility_location, profit, regression, vertex_cover

PROBLEMS = {
    "vertex_cover": vertex_cover.PROBLEM,
    "profit": profit.PROBLEM,
    "a_optimal": design.A_OPTIMAL,
    "d_optimal": design.D_OPTIMAL,
    "facility_location": facility_location.PROBLEM,
    "regression": regression.PROBLEM,
}
