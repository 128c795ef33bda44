"""Church and ReVelle's maximal covering: the most weight of customers that have a chosen site within a distance."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from ...common.arrays import Ints
from ...common.pace import Pace
from ...common.set_lists import SetLists
from ...common.wording import number
from ...errors import InputError, counted
from ...instances.certificate import Certificate, quality_in_words
from ...instances.instance import Instance
from ...instances.measure import Figures, Line, Measure
from ..coverage.objective import Coverage, Incidence
from .geometry import Points, check_memory
from .places import Places
from .terms import COVERED

if TYPE_CHECKING:
    import pandas as pd


def _covers(places: Places, within: float, pace: Pace) -> SetLists:
    if isinstance(places.geometry, Points):
        check_memory(places.geometry.bytes_of_table(within), "the near pairs", "lower `within`")
    table = places.geometry.table(within, pace)
    if sparse.issparse(table):
        table.data = table.data <= within
        table.eliminate_zeros()
    else:
        table = sparse.csr_array(table <= within)
    table.sort_indices()
    return SetLists(table.indptr.astype(np.int64), table.indices.astype(np.uint32))


def _is_free(instance: Instance) -> bool:
    return not instance.costs.any()


@dataclass(frozen=True)
class Covered(Measure):
    """Where sites cost something, the profit judges a set, and the weight covered is told beside it."""

    places: Places
    within: float

    def certify(self, instance: Instance, figures: Figures) -> Certificate:
        of_profit = super().certify(instance, figures)
        if not _is_free(instance):
            return of_profit
        return Certificate(COVERED.column, figures["covered"], figures["covered_bound"], of_profit.optimal)

    def lines(self, instance: Instance, figures: Figures) -> list[Line]:
        covered, total = figures["covered"], self.places.weights.sum()
        share = f" ({np.floor(1e4 * covered / total + 1e-9) / 100:g} %)" if total else ""
        lines = [
            Line("covered", f"{number(covered)} of {number(total)}{share} within {self.within:,.12g}{self.places.unit}")
        ]
        if _is_free(instance):
            lines.append(
                Line("quality", quality_in_words(self.certify(instance, figures), "the most that can be covered"))
            )
        else:
            lines += super().lines(instance, figures)
        return lines + self.places.lines(figures)

    def for_tables(self, instance: Instance, selected: Ints, figures: Figures) -> dict[str, Any]:
        return {} if _is_free(instance) else {"covered": None, "covered_bound": None}

    def bound_for_tables(self, instance: Instance, bound: float) -> dict[str, Any]:
        return {"covered_bound": bound / instance.unit_value} if _is_free(instance) else {}


class Covering(Coverage):
    def __init__(self, places: Places, within: float, pace: Pace) -> None:
        super().__init__(Incidence(places.sites, _covers(places, within, pace), len(places.weights)), places.weights)
        self._places, self._within, self.measure = places, within, Covered(places, within)
        who = counted(len(places.weights), "customer")
        what = f"{places.weight_name} of the {who}" if places.weight_name else f"number of the {who}"
        self.aim = places.aim(f"the {what} within {within:,.12g}{places.unit} of a chosen one", False)

    def details(self, instance: Instance, selected: Ints, bound: float | None) -> dict[str, Any]:
        """No allowed set that costs no more covers more than `covered_bound`."""
        covered, most = self.score(selected), float(self._places.weights.sum())
        limit = (
            None if bound is None else max(min((bound + instance.cost(selected)) / instance.unit_value, most), covered)
        )
        served = self._places.details(selected, self._places.service(selected), self._within)
        return {"covered": covered, "covered_bound": limit, **served}

    def assignments(self, selected: Ints) -> "pd.DataFrame":
        table = self._places.assignments(self._places.service(selected))
        return table.assign(covered=table["distance"] <= self._within)

    def total_cost(self, indices: Iterable[int], costs: Any) -> float:
        """Refuse, since coverage within a distance has no total cost."""
        raise InputError(
            "with `within`, a set is judged by the weight that it covers, which is `value`, and has no total cost; "
            "leave out `within` to get one"
        )
