"""`FacilityLocation`, as users make it: from their tables and options."""

import functools
import math
from collections.abc import Iterable
from typing import Any

from ...common.arrays import as_amounts
from ...common.defaults import Usual, UsualText
from ...common.pace import Pace
from ...errors import InputError
from .covering import Covering
from .places import Places, as_length
from .savings import Savings
from .tables import check_neighbours
from .terms import check_options
from .totals import TotalCost


def _places(matrix: Any, weights: Any = None, *, table: str = "points", metric: Any = None, **options: Any) -> Places:
    metric = None if isinstance(metric, Usual) else metric
    check_options(table, metric, **{key: options.pop(key, None) for key in ("radius", "within", "neighbours")})
    return Places(matrix, weights, table, metric, **options)


def covering(pace: Pace, *arguments: Any, within: Any, **options: Any) -> Covering:
    """From the arguments of `FacilityLocation`."""
    return Covering(_places(*arguments, within=within, **options), as_length(within, "within"), pace)


class FacilityLocation(Savings):
    """Choose the depots, sensors or representatives that serve all customers best.

    Each row is a candidate, and each customer is served by the best chosen one. With distances, the aim is the least
    total cost, which `Result.details` gives.

    Parameters
    ----------
    matrix : array, sparse array or DataFrame
        A row for each candidate. A DataFrame is read like a file: text and ids are no coordinates and no customers.
    weights : number, sequence, mapping or Series, optional
        How much each customer counts, 1 by default.
    table : {"points", "distances", "pairs", "benefits"}, default "points"
        With "points", the columns are coordinates, and the rows are the customers too. With "distances" or "benefits",
        each column is a customer. "pairs" has a line for each site, customer and distance. A distance that is NaN,
        infinite or absent means "cannot serve".
    metric : {"euclidean", "cosine", "great_circle"}
        The distance between points. Unless you give it, it is "great_circle", in kilometres, where columns are called
        latitude and longitude, and else "euclidean". An array has the latitude first.
    radius : float, optional
        Longer distances count as this much, so that only near pairs take memory.
    neighbours : int, optional
        For points: search among only this many nearest sites of each customer. The total cost and its bound stay true.
        By default all pairs are used, unless memory or a time limit does not allow that.
    sites : array or DataFrame, optional
        Points that are the candidates. The rows of `matrix` are then only the customers.
    within : float, optional
        Cover the most weight within this distance, in place of the least total cost. The objective is then a
        `Coverage`, and `Result.details` has `covered`.
    columns : list of str, optional
        The columns to use. For "pairs": the site, the customer and the distance.
    names : str or list of str, optional
        The columns that name the candidates.
    weight_column : str, optional
        The column of `matrix` that holds the weights.
    keep : str or list of str, optional
        Columns to use although they look like ids, costs or weights.
    blanks : {"unreachable", "mirror"}, optional
        Whether a NaN cannot serve, or has the value of the way back and is 0 on the diagonal. By default the names of
        the rows and the columns decide.
    """

    def __init__(
        self,
        matrix: Any,
        weights: Any = None,
        *,
        table: str = "points",
        metric: str | None = UsualText("euclidean"),
        radius: float | None = None,
        neighbours: int | None = None,
        sites: Any = None,
        within: float | None = None,
        columns: Any = None,
        names: Any = None,
        weight_column: str | None = None,
        keep: Any = None,
        blanks: str | None = None,
    ) -> None:
        reading = {"columns": columns, "names": names, "weight_column": weight_column, "keep": keep, "blanks": blanks}
        places = _places(
            matrix, weights, table=table, metric=metric, radius=radius, neighbours=neighbours, sites=sites, **reading
        )
        radius, neighbours = None if radius is None else as_length(radius, "radius"), neighbours and int(neighbours)
        super().__init__(places, radius, neighbours)
        if neighbours:
            check_neighbours(neighbours, places)
        # Distances between points are measured once a run's time limit and progress bar can cover that.
        if table != "points" or not places.weights.any():
            self.built(Pace())

    @functools.wraps(__init__)  # type: ignore[misc]  # So that help() shows the parameters.
    def __new__(cls, *arguments: Any, within: Any = None, **options: Any) -> Any:
        """`within` asks a question of coverage, which is another objective."""
        return super().__new__(cls) if within is None else covering(Pace(), *arguments, within=within, **options)

    def total_cost(self, indices: Iterable[int], costs: Any) -> float:
        """The costs of these rows plus each customer's weighted distance to the nearest of them.

        Without a `radius`, it is infinite if they leave out a customer whom some other row could serve.
        """
        if not isinstance(measure := self.built(Pace()).measure, TotalCost):
            raise InputError("a table of benefits has no total cost; the profit is `value` less the costs")
        selected = self.indices(indices)
        serving, unserved = measure.served_by(selected)
        if measure.customers.are_neglected(unserved):
            return math.inf
        return serving + float(as_amounts(costs, "costs", self.labels)[selected].sum())
