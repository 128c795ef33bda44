"""What facility location asks of a table, and what reports show of it in place of the profit."""

import math
from numbers import Integral
from typing import Any

from ...data.options import Needs
from ...errors import InputError, unknown
from ...instances.terms import Terms

TABLES = ("points", "distances", "pairs", "benefits")
METRICS = ("euclidean", "cosine", "great_circle")


def check_options(
    table: Any, metric: Any, radius: Any = None, within: Any = None, has_sites: bool = False, neighbours: Any = None
) -> None:
    if table not in TABLES:
        raise InputError(unknown("table", table, TABLES))
    if metric not in (None, *METRICS):
        raise InputError(unknown("metric", metric, METRICS))
    if table != "points" and (has_sites or neighbours is not None or metric not in (None, "euclidean")):
        key = "sites" if has_sites else "metric" if neighbours is None else "neighbours"
        raise InputError(f"`{key}` is for points, but `table` says that these are {table}")
    if radius is not None and table == "benefits":
        raise InputError("`radius` caps distances, but `table` says that these are benefits")
    if within is not None and (table == "benefits" or radius is not None):
        raise InputError("`within` counts who is near enough, so it goes with neither `radius` nor benefits")
    if neighbours is not None and (
        isinstance(neighbours, bool) or not isinstance(neighbours, Integral) or int(neighbours) < 1
    ):
        raise InputError(f"neighbours must be a whole number, 1 or more, or None, not {neighbours!r}")
    if neighbours is not None and within is not None:
        raise InputError("`within` counts everyone who is near enough, so it does not go with `neighbours`")


def needs_of(table: str, metric: str | None, sites: str | None = None) -> Needs:
    if table == "points":
        return Needs(
            "matrix", weights_on="rows", on_earth=None if metric is None else metric == "great_circle", sites=sites
        )
    return Needs("matrix", weights_on="columns", blank=0.0 if table == "benefits" else math.inf, pairs=table == "pairs")


COVERED = Terms(
    column="covered",
    bound_column="covered_bound",
    more_is_better=True,
    noun="weight covered",
    short="covered",
    caption="weight covered",
    axis="weight covered",
    explanation="A customer is covered if a chosen site is within the distance; more is better.",
)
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
