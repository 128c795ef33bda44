"""What facility location asks of a table, and what reports show of it in place of the profit."""

import math

from ...data.options import Needs
from ...instances.terms import Terms

NEEDS = {
    "points": Needs("matrix", weights_on="rows"),
    "distances": Needs("matrix", weights_on="columns", blank=math.inf),
    "benefits": Needs("matrix", weights_on="columns", blank=0.0),
}
TOTAL_COST = Terms(
    column="total_cost",
    bound_column="total_cost_bound",
    more_is_better=False,
    noun="total cost",
    short="total cost",
    caption="total cost",
    axis="total cost",
    explanation="The total cost is that of the chosen sites and of serving everyone; lower is better.",
)
UNSERVED = Terms(
    column="unserved",
    bound_column="unserved_bound",
    more_is_better=False,
    noun="unserved",
    short="unserved",
    caption="customers left unserved",
    axis="unserved customers",
    explanation="No result serves everyone who could be served, so the unserved are counted; lower is better.",
    notice="results that leave customers unserved, and so have no total cost",
)
