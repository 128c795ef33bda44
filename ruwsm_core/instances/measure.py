"""What users judge a set by. Algorithms always maximize the profit; a measure translates it."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ..common.arrays import Ints
from ..common.wording import number
from .certificate import Certificate, quality_in_words
from .terms import PROFIT
from .tolerance import is_proven

if TYPE_CHECKING:
    from .instance import Instance

Figures = Mapping[str, Any]
"""A result's numbers and details, in the costs' currency, under the keys of `solve --json`."""


class Line(NamedTuple):
    """Of an answer."""

    name: str
    text: str
    labels: Sequence[Any] = ()
    """To list below it."""
    are_columns: bool = False
    """The labels are those of the table's columns."""


class Measure:
    """The profit itself. An objective whose users think in other terms has a subclass."""

    has_plain_gains = True
    """A gain of f means something to users."""
    is_estimate = False
    """f comes from a sample. Sets are then ranked by their profit in it."""

    def of_profit(self, profit: float) -> float:
        """The measure of a set of this profit, both in units of f. It sets the scale of tolerances."""
        return profit

    def certify(self, instance: "Instance", figures: Figures) -> Certificate:
        profit, bound = figures["objective"], figures["upper_bound"]
        return Certificate(PROFIT.column, profit, bound, bound is not None and is_proven(instance, profit, bound))

    def shortfall(self, figures: Figures) -> int:
        """How many the set leaves unserved. This counts before the certificate's value does."""
        return 0

    def paired(self, instance: "Instance", best: Ints, other: Ints) -> dict[str, float]:
        """For an estimate: how far `other` is `behind` on an independent sample, and the `behind_stderr` of that."""
        return {}

    def lines(self, instance: "Instance", figures: Figures) -> list[Line]:
        """What the set achieves, and how close that is to the best."""
        amounts = {"profit": "objective", "utility": "utility", "cost": "cost"}
        quality = quality_in_words(self.certify(instance, figures), "the optimum")
        return [*(Line(name, number(figures[key])) for name, key in amounts.items()), Line("quality", quality)]

    def highlights(self, instance: "Instance", figures: Figures) -> list[tuple[str, str]]:
        """Further figures for the top of a page, each with what it is."""
        return []

    def progress(self, instance: "Instance", best: Ints | None, profit: float, bound: float) -> dict[str, float]:
        """What to show during a search. `profit` and `bound` are in units of f, and infinite until they are known."""
        shown = {"best profit": profit, "bound": bound}
        return {name: instance.unit_value * value for name, value in shown.items() if math.isfinite(value)}

    def amend_picks(self, columns: dict[str, Any], instance: "Instance", order: Ints) -> dict[str, Any]:
        """The columns of a table of picks, with this measure's after them."""
        return columns

    def for_tables(self, instance: "Instance", selected: Ints, figures: Figures) -> dict[str, Any]:
        """The figures that must read differently beside other runs on this instance."""
        return {}

    def bound_for_tables(self, instance: "Instance", bound: float) -> dict[str, Any]:
        """A bound on the profit, carried over to the column that bounds this measure."""
        return {}
