"""Facility location: f(S) is what the customers save when each takes its best offer in S, against its ceiling."""

import copy
import functools
import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ...common import ceilings
from ...common.arrays import Floats, Ints, as_amounts
from ...common.concurrency import Once
from ...common.defaults import Usual, UsualText
from ...common.pace import Pace
from ...errors import InputError, counted
from ...instances.affected import Affected
from ...instances.instance import Instance
from ...instances.knapsack import EPSILON, rounded_down
from ...instances.protocol import Attempt, ExactMethod, Objective, Observer, Proof, Relaxation, Search, State
from ...instances.question import Aim
from . import totals
from .bound import best_prices
from .covering import Covering
from .pairs import Pairs, offers_by_customer, payments, survey
from .penalty import Ceilings, against_the_empty_set, enough_to_serve, lowered, power_above
from .places import Places, as_length
from .program import least_cost
from .shortlist import shortlist_for, table_among
from .states import NOBODY, GrowingState, TrackedState
from .tables import Caps, Table, check_neighbours, table_of
from .terms import check_options
from .true_cost import TrueCost

_PAIRS_IN_CACHE = 3e6
_AMOUNTS_SAMPLED = 100_000
_BUILT = ("_pairs", "_caps", "_facts", "_shared", "_customers", "_ceilings", "_constant", "_is_fitted")


def _places(
    matrix: Any,
    weights: Any = None,
    *,
    table: str = "points",
    metric: Any = None,
    radius: Any = None,
    within: Any = None,
    neighbours: Any = None,
    **others: Any,
) -> Places:
    metric = None if isinstance(metric, Usual) else metric
    check_options(table, metric, radius, within, neighbours=neighbours)
    return Places(matrix, weights, table, metric, **others)


def covering(pace: Pace, *arguments: Any, within: Any, **options: Any) -> Covering:
    """From the arguments of `FacilityLocation`."""
    return Covering(_places(*arguments, within=within, **options), as_length(within, "within"), pace)


def _aim(places: Places, radius: float | None, caps: Caps | None = None) -> Aim:
    amount = places.given.matrix.titles.get("distance") or ("benefit" if places.kind == "benefits" else "distance")
    amount += f" × {places.weight_name}" if places.weight_name else ""
    are_apart = places.kind != "points" or places.candidates is not places.given
    whose = f"over {counted(len(places.weights), 'customer')}" if are_apart else "from each to the nearest chosen one"
    capped = [f"no distance counts for more than {radius:,.12g}{places.unit}"] if radius else []
    capped += [caps.clause()] if caps else []
    return places.aim(f"the total {amount} {whose}", places.kind != "benefits", *capped)


class FacilityLocation(Objective):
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

    submodular = True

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
        self._places = places = _places(
            matrix, weights, table=table, metric=metric, radius=radius, neighbours=neighbours, sites=sites, **reading
        )
        self._radius = radius = None if radius is None else as_length(radius, "radius")
        super().__init__(places.sites)
        self.aim, self._neighbours, self.is_built = _aim(places, radius), neighbours and int(neighbours), False
        if self._neighbours:
            check_neighbours(self._neighbours, places)
        # Distances between points are measured once a run's time limit and progress bar can cover that.
        if table != "points" or not places.weights.any():
            self.built(Pace())

    @functools.wraps(__init__)  # type: ignore[misc]  # So that help() shows the parameters.
    def __new__(cls, *arguments: Any, within: Any = None, **options: Any) -> Any:
        if within is None:
            return super().__new__(cls)
        return covering(Pace(), *arguments, within=within, **options)

    def __getattr__(self, name: str) -> Any:
        if name not in _BUILT or self.is_built:
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        return getattr(self.built(Pace()), name)

    def built(self, pace: Pace) -> "FacilityLocation":
        if self.is_built:
            return self
        table = table_of(self._places, self._radius, self._neighbours, pace)
        built = copy.copy(self) if table.is_hurried else self
        built._adopt(table)
        return built

    def _adopt(self, table: Table) -> None:
        places, radius, are_benefits = self._places, self._radius, self._places.kind == "benefits"
        self._pairs, self._caps, self.is_hurried = table
        self._facts, self._shared = survey(table.pairs, len(places.weights) + bool(table.caps)), Once()
        can_be_served = places.weights > 0 if table.caps else self._facts.counts > 0
        self._customers = None if are_benefits else totals.Customers(places, radius, can_be_served)
        if not (are_benefits or radius or can_be_served.any()):
            raise InputError("nobody can be served: every distance is empty or infinite, or every weight is 0")
        if table.caps:
            self._given_ceilings = table.caps.amounts
        elif are_benefits or radius:
            self._given_ceilings = places.weights * (radius or 0.0)
        else:
            self._given_ceilings = np.where(can_be_served, power_above(2 * self._facts.highest.max()), 0.0)
        self._set_ceilings(Ceilings(self._given_ceilings), is_fitted=are_benefits)
        self.aim, self.is_built = _aim(places, radius, table.caps), True

    def _set_ceilings(self, limits: Ceilings, is_fitted: bool) -> None:
        self._ceilings, self._is_fitted = limits.amounts, is_fitted
        self._constant, self._once = float(self._ceilings.sum()), Once()
        if self._customers is not None:
            given = (self._customers, self._pairs, limits, self._constant)
            self.measure = TrueCost(*given, self._caps) if self._caps else totals.TotalCost(*given)

    def fitted_to(self, instance: Instance) -> "FacilityLocation":
        """With ceilings that suit these costs and limits, which are in units of f."""
        if self._is_fitted or self._customers is None:
            return self
        if self._customers.radius:
            needed = Ceilings(self._given_ceilings)
        elif self._caps:
            needed = against_the_empty_set(self._given_ceilings, instance, self.singletons())
        else:
            needed = enough_to_serve(self._pairs, self._facts, instance)
        needed = lowered(needed, self._pairs, self._facts, instance)
        if np.array_equal(needed.amounts, self._ceilings) and not needed.outweighs_all:
            return self
        fitted = copy.copy(self)
        fitted._set_ceilings(needed, is_fitted=True)
        return fitted

    def for_run(self, instance: Instance, observer: Observer) -> Objective:
        return self.fitted_to(instance)

    def second_chance(self, instance: Instance, found: Ints, greedy: Search, search: Search, pace: Pace) -> Ints:
        measure = self.measure
        if not isinstance(measure, TrueCost) or (hidden := measure.hidden(instance, found)) is None:
            return found
        if not len(instance.candidates):
            return found
        total, shortlist = measure.total(instance, found), shortlist_for(instance, self._places, found, hidden, greedy)
        among = copy.copy(self)
        among._adopt(table_among(shortlist, self._places, self._radius, pace))
        limits = replace(instance.limits, exclude=np.setdiff1d(np.arange(self.n), shortlist))
        narrow = replace(instance, objective=among, limits=limits)
        again = search(replace(narrow, objective=among.fitted_to(narrow)))
        return again if measure.total(instance, again) < total else found

    def total_cost(self, indices: Iterable[int], costs: Any) -> float:
        """The costs of these rows plus each customer's weighted distance to the nearest of them.

        Without a `radius`, it is infinite if they leave out a customer whom some other row could serve.
        """
        if self._customers is None or not isinstance(self.measure, totals.TotalCost):
            raise InputError("a table of benefits has no total cost; the profit is `value` less the costs")
        selected = self.indices(indices)
        serving, unserved = self.measure.served_by(selected)
        if self._customers.are_neglected(unserved):
            return math.inf
        return serving + float(as_amounts(costs, "costs", self.labels)[selected].sum())

    def score(self, selected: Ints) -> float:
        return self._constant - float(payments(self._pairs, selected, self._ceilings).sum())

    def rounding(self, elements: Ints) -> float:
        return 2 * EPSILON * self._constant

    def amounts(self) -> Floats:
        return self._pairs.amounts[:: 1 + len(self._pairs.amounts) // _AMOUNTS_SAMPLED]

    def _offers(self) -> Pairs:
        if self._caps:
            return self._caps.offers
        return self._shared.get("offers", lambda: offers_by_customer(self._pairs, self._facts.counts))

    def start(self) -> State:
        return GrowingState(self._pairs, self._ceilings.copy())

    def start_editable(self) -> State:
        return TrackedState(
            pairs=self._pairs,
            offers=self._offers(),
            ceilings=self._ceilings,
            gains=self.singletons(),
            is_chosen=np.zeros(self.n, np.bool_),
            server=np.full(len(self._ceilings), NOBODY),
            paid=self._ceilings.copy(),
            runner_up=np.full(len(self._ceilings), NOBODY),
            fallback=self._ceilings.copy(),
            affected=Affected.nothing_yet(self.n),
        )

    def edit_work(self, selected: Ints) -> float:
        # An element's own customers each go through their offers as far as the second chosen one.
        size, entries = max(len(selected), 1), len(self._pairs.amounts)
        row, offers = (
            entries / self.n if len(self._pairs.members) else len(self._ceilings),
            entries / len(self._ceilings),
        )
        steps = row + min(len(self._ceilings) / size, row) * (20 + 2 * min(2 * self.n / size, offers))
        return 50 + steps * min(1 + entries / _PAIRS_IN_CACHE, 4)

    def _is_whole(self, instance: Instance) -> bool:
        return self._facts.is_whole and rounded_down(0.5, self._ceilings, instance.costs) == 0

    def _most_profit(self, instance: Instance, least_total: float) -> float:
        totals.proofs_for(instance).append(least_total)
        bound = self._constant - least_total + 2 * self.rounding(instance.candidates)
        bound = bound if self._customers is None else min(bound, self._constant)
        return float(np.floor(bound)) if self._is_whole(instance) else bound

    def relax(self, instance: Instance, good_set: Callable[[], Ints], is_over: Callable[[], bool]) -> Relaxation:
        f = self.fitted_to(instance)
        priced = best_prices(f._pairs, f._offers(), f._ceilings, instance, good_set(), is_over)
        preferred = np.argsort(-priced.shares, kind="stable")[: round(priced.shares.sum())]
        return Relaxation(f._most_profit(instance, priced.least_cost), preferred)

    def exact_method(self, instance: Instance, attempt: Attempt) -> ExactMethod | None:
        def solve(known: Ints) -> Proof:
            given = (self._pairs, self._offers(), self._ceilings, instance, known, attempt)
            return least_cost(*given, lambda least_total: self._most_profit(instance, least_total))

        # Pricing the pairs, which comes first, takes up to this much work for each.
        return solve if self._facts.counts.sum() <= min(ceilings.MILP_ENTRIES, attempt.work / 5000) else None

    def details(self, instance: Instance, selected: Ints, bound: float | None) -> dict[str, Any]:
        served = self._places.details(selected, self._places.service(selected, self._radius))
        if self._customers is None or not isinstance(self.measure, totals.TotalCost):
            return served
        return self.measure.details(instance, selected, bound, self._is_whole(instance.in_units_of_f())) | served

    def assignments(self, selected: Ints) -> Any:
        return self._places.assignments(self._places.service(selected, self._radius))
