"""Facility location: f(S) is what the customers save when each takes its best offer in S, against its ceiling."""

import copy
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...common import ceilings
from ...common.arrays import EPSILON, Floats, Ints
from ...common.concurrency import Once
from ...common.pace import Pace
from ...errors import InputError, counted
from ...instances.instance import Instance
from ...instances.knapsack import are_whole
from ...instances.protocol import Attempt, ExactMethod, Objective, Observer, Proof, Relaxation, Search
from ...instances.question import Aim
from ...model.state import State
from ._pairs import compute_payments
from ._states import EditableFacilityState, FacilityState
from .bound import best_prices
from .pairs import Pairs, Survey, offers_by_customer, survey
from .penalty import Ceilings, against_the_empty_set, enough_to_serve, lowered, power_above
from .places import Places
from .program import least_cost
from .shortlist import shortlist_for, table_among
from .tables import Caps, Table, table_of
from .totals import Customers, TotalCost, proofs_for
from .true_cost import TrueCost

_PAIRS_IN_CACHE = 3e6
_AMOUNTS_SAMPLED = 100_000


class _Market(NamedTuple):
    """All that exists only once the distances are measured."""

    pairs: Pairs
    caps: Caps | None
    facts: Survey
    shared: Once
    ceilings: Floats
    constant: float

    def offers(self) -> Pairs:
        if self.caps:
            return self.caps.offers
        return self.shared.get("offers", lambda: offers_by_customer(self.pairs, self.facts.counts))


def _aim(places: Places, radius: float | None, caps: Caps | None = None) -> Aim:
    amount = places.given.matrix.titles.get("distance") or ("benefit" if places.kind == "benefits" else "distance")
    amount += f" × {places.weight_name}" if places.weight_name else ""
    are_apart = places.kind != "points" or places.candidates is not places.given
    whose = f"over {counted(len(places.weights), 'customer')}" if are_apart else "from each to the nearest chosen one"
    capped = [f"no distance counts for more than {radius:,.12g}{places.unit}"] if radius else []
    capped += [caps.clause()] if caps else []
    return places.aim(f"the total {amount} {whose}", places.kind != "benefits", *capped)


class Savings(Objective):
    submodular = True

    def __init__(self, places: Places, radius: float | None, neighbours: int | None) -> None:
        super().__init__(places.sites)
        self._places, self._radius, self._neighbours = places, radius, neighbours
        self.aim, self.is_built, self._is_fitted = _aim(places, radius), False, False

    @cached_property
    def _market(self) -> _Market:
        """`built` sets this. If nothing has called that, the first use does."""
        return self.built(Pace())._market

    def built(self, pace: Pace) -> "Savings":
        if self.is_built:
            return self
        table = table_of(self._places, self._radius, self._neighbours, pace)
        built = copy.copy(self) if table.is_hurried else self
        built._adopt(table)
        return built

    def _adopt(self, table: Table) -> None:
        places, radius, are_benefits = self._places, self._radius, self._places.kind == "benefits"
        pairs, caps, self.is_hurried = table
        facts = survey(pairs, len(places.weights) + bool(caps))
        can_be_served = places.weights > 0 if caps else facts.counts > 0
        if not (are_benefits or radius or can_be_served.any()):
            raise InputError("nobody can be served: every distance is empty or infinite, or every weight is zero")
        if caps:
            amounts = caps.amounts
        elif are_benefits or radius:
            amounts = places.weights * (radius or 0.0)
        else:
            amounts = np.where(can_be_served, power_above(2 * facts.highest.max()), 0.0)
        self._market, self._once = _Market(pairs, caps, facts, Once(), amounts, float(amounts.sum())), Once()
        if not are_benefits:
            given = (Customers(places, radius, can_be_served), pairs, Ceilings(amounts), self._market.constant)
            self.measure = TrueCost(*given, caps) if caps else TotalCost(*given)
        self.aim, self._is_fitted, self.is_built = _aim(places, radius, caps), False, True

    def fitted_to(self, instance: Instance) -> "Savings":
        """With ceilings that suit these costs and limits, which are in units of f."""
        market = self._market
        if self._is_fitted or not isinstance(self.measure, TotalCost):
            return self
        if self._radius:
            needed = Ceilings(market.ceilings)
        elif market.caps:
            needed = against_the_empty_set(market.ceilings, instance, self.singletons())
        else:
            needed = enough_to_serve(market.pairs, market.facts, instance)
        needed = lowered(needed, market.pairs, market.facts, instance)
        if np.array_equal(needed.amounts, market.ceilings) and not needed.outweighs_all:
            return self
        fitted, constant = copy.copy(self), float(needed.amounts.sum())
        fitted._market, fitted._once = market._replace(ceilings=needed.amounts, constant=constant), Once()
        fitted.measure, fitted._is_fitted = replace(self.measure, ceilings=needed, constant=constant), True
        return fitted

    def for_run(self, instance: Instance, observer: Observer) -> Objective:
        return self.fitted_to(instance)

    def second_chance(self, instance: Instance, found: Ints, greedy: Search, search: Search, pace: Pace) -> Ints:
        measure = self.measure
        if not isinstance(measure, TrueCost) or not len(instance.candidates):
            return found
        if (hidden := measure.hidden(instance, found)) is None:
            return found
        total, shortlist = measure.total(instance, found), shortlist_for(instance, self._places, found, hidden, greedy)
        among = copy.copy(self)
        among._adopt(table_among(shortlist, self._places, self._radius, pace))
        limits = replace(instance.limits, exclude=np.setdiff1d(np.arange(self.n), shortlist))
        narrow = replace(instance, objective=among, limits=limits, known=found)
        again = search(replace(narrow, objective=among.fitted_to(narrow)))
        return again if measure.total(instance, again) < total else found

    def score(self, selected: Ints) -> float:
        market = self._market
        return market.constant - float(compute_payments(market.pairs, selected, market.ceilings).sum())

    def rounding(self, elements: Ints) -> float:
        return 2 * EPSILON * self._market.constant

    def amounts(self) -> Floats:
        amounts = self._market.pairs.amounts
        return amounts[:: 1 + len(amounts) // _AMOUNTS_SAMPLED]

    def start(self) -> State:
        return FacilityState(self._market.pairs, self._market.ceilings)

    def start_editable(self) -> State:
        market = self._market
        return EditableFacilityState(market.pairs, market.offers(), market.ceilings, self.singletons())

    def edit_work(self, selected: Ints) -> float:
        # An element's own customers each go through their offers as far as the second chosen one.
        pairs, customers, size = self._market.pairs, len(self._market.ceilings), max(len(selected), 1)
        entries = len(pairs.amounts)
        row = entries / self.n if len(pairs.members) else customers
        steps = row + min(customers / size, row) * (20 + 2 * min(2 * self.n / size, entries / customers))
        return 50 + steps * min(1 + entries / _PAIRS_IN_CACHE, 4)

    def _is_whole(self, instance: Instance) -> bool:
        return self._market.facts.is_whole and are_whole(self._market.ceilings, instance.costs)

    def _most_profit(self, instance: Instance, least_total: float) -> float:
        proofs_for(instance).append(least_total)
        bound = self._market.constant - least_total + 2 * self.rounding(instance.candidates)
        bound = bound if self._places.kind == "benefits" else min(bound, self._market.constant)
        return float(np.floor(bound)) if self._is_whole(instance) else bound

    def relax(self, instance: Instance, good_set: Callable[[], Ints], is_over: Callable[[], bool]) -> Relaxation:
        f = self.fitted_to(instance)
        priced = best_prices(f._market.pairs, f._market.offers(), f._market.ceilings, instance, good_set(), is_over)
        preferred = np.argsort(-priced.shares, kind="stable")[: round(priced.shares.sum())]
        return Relaxation(f._most_profit(instance, priced.least_cost), preferred)

    def exact_method(self, instance: Instance, attempt: Attempt) -> ExactMethod | None:
        def solve(known: Ints) -> Proof:
            given = (self._market.pairs, self._market.offers(), self._market.ceilings, instance, known, attempt)
            return least_cost(*given, lambda least_total: self._most_profit(instance, least_total))

        # Pricing the pairs, which comes first, takes up to this much work for each.
        return solve if self._market.facts.counts.sum() <= min(ceilings.MILP_ENTRIES, attempt.work / 5000) else None

    def details(self, instance: Instance, selected: Ints, bound: float | None) -> dict[str, Any]:
        served = self._places.details(selected, self._places.service(selected, self._radius))
        if not isinstance(measure := self.built(Pace()).measure, TotalCost):
            return served
        return measure.details(instance, selected, bound, self._is_whole(instance.in_units_of_f())) | served

    def assignments(self, selected: Ints) -> Any:
        return self._places.assignments(self._places.service(selected, self._radius))
