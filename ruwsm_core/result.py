"""The answer to one instance."""

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import InputError, listed
from .instances.certificate import Certificate
from .instances.instance import Instance
from .instances.terms import PROFIT
from .picks import pick_table

if TYPE_CHECKING:
    import pandas as pd

_MOST_SHOWN = 10
_UNCERTIFIED = Certificate(PROFIT.column, -math.inf, None)


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """The set that `maximize` chose, what it achieves, and how close that is to the best.

    Attributes
    ----------
    selected : list of int
        The chosen elements' indices, ascending.
    labels : list
        The same elements by name: a graph's nodes, a DataFrame's index, or else the indices again.
    objective : float
        The profit, which is `utility` less `cost`.
    utility : float
        f of the set.
    cost : float
        The sum of its elements' costs.
    question : str
        What was solved, in plain sentences. Read it to see that it is what you meant.
    unused : list of str
        The columns of the table that played no part.
    optimal : bool
        True only if it is proven that no allowed set is better. Never for `Influence`, which is an estimate.
    certificate : Certificate
        The set's `value` and a `bound` on all allowed sets, in the terms that suit f, with their `gap`,
        `relative_gap`, `is_proof` and `confidence`.
    upper_bound : float or None
        No allowed set has a higher `objective`. `refine` and `exact` give it, where there is a proof.
    stopped : bool
        The time limit ended the search.
    details : dict
        What only some objectives report, under the keys of `ruwsm solve --json`.
    oracle_calls : int or None
        How many gains were evaluated. None for a method that reads the instance and calls no oracle.
    evaluations : int or None
        How often your own f really ran. None for a built-in objective.
    best_gamma : float or None
        The γ that gave the set, if the algorithm uses one.
    seconds : float
        The time of the algorithm alone.
    allowed : bool
        Whether the set meets the limits. Only a plan of your own can fail to.
    breaks : list of str
        The limits that it breaks, in words.
    compared : Result or None
        The plan given as `compare`. Its `details` say how far it is `behind` this set, in the certificate's terms,
        and what `to_add` and `to_drop` to get here. For `Influence`, both sets are scored on one independent sample,
        and `behind_stderr` is the standard error of the difference.
    alternatives : list of Result
        The next best sets found, in order. The `details` of each say how far it is `behind` this set, and what it has
        `added` and `dropped`. If `exact` refused to search for one, this result's `details` have
        `why_alternatives_missing`.
    order_proven : bool
        It is proven that no set that is left out is better than the last of the `alternatives`. Never for `Influence`,
        whose `details` have `order_proven_in_sample`.
    """

    # The instance is no field, so that `asdict`, `vars` and pickling carry the numbers alone.
    __slots__ = ("__dict__", "__weakref__", "_instance")

    selected: list[int]
    labels: list[Any]
    objective: float
    utility: float
    cost: float
    oracle_calls: int | None
    upper_bound: float | None
    stopped: bool
    evaluations: int | None = field(default=None, compare=False)
    details: dict[str, Any] = field(default_factory=dict)
    best_gamma: float | None = field(default=None, compare=False)
    seconds: float = field(default=0.0, compare=False)
    certificate: Certificate = field(default=_UNCERTIFIED, compare=False)
    question: str = field(default="", compare=False)
    unused: list[str] = field(default_factory=list, compare=False)
    breaks: list[str] = field(default_factory=list)
    compared: "Result | None" = field(default=None, compare=False)
    alternatives: list["Result"] = field(default_factory=list, compare=False)
    order_proven: bool = field(default=False, compare=False)

    def __post_init__(self) -> None:
        # JSON and `asdict` turn these into lists and mappings.
        object.__setattr__(self, "certificate", Certificate(*self.certificate))
        object.__setattr__(self, "compared", self.compared and _as_result(self.compared))
        object.__setattr__(self, "alternatives", list(map(_as_result, self.alternatives)))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)

    @property
    def optimal(self) -> bool:
        """True only if it is proven that no allowed set is better."""
        return self.certificate.optimal

    @property
    def allowed(self) -> bool:
        """Whether the set meets the limits."""
        return not self.breaks

    def to_frame(self) -> "pd.DataFrame":
        """Explain the set, pick by pick.

        Included elements come first. Each further row is the pick that adds the most profit to those above it.

        Returns
        -------
        pandas.DataFrame
            A row for each pick, indexed by element, with the columns `order`, `label`, `cost`, `gain` (in utility,
            beside the picks above), `running_profit` and `loss_if_dropped` (in profit, for the whole set). An
            objective that is judged in other terms adds columns in those.

        Raises
        ------
        InputError
            If the result was copied or pickled, and so has lost its f.
        """
        return pick_table(instance_of(self), self.selected)

    def assignments(self) -> "pd.DataFrame":
        """Say who is served by whom, for facility location.

        Returns
        -------
        pandas.DataFrame
            A row for each customer, with the columns `customer`, `site`, `distance` and `weight`. The site and the
            distance are empty for one who is not served. With `within`, a column `covered` follows.
        """
        if (assign := getattr(instance_of(self).objective, "assignments", None)) is None:
            raise InputError("only facility location assigns customers to sites")
        return assign(np.array(self.selected, np.int64))

    def _numbers(self) -> dict[str, Any]:
        measure, value, bound, _, _, confidence = self.certificate
        if measure != PROFIT.column and confidence is None:
            counts = {name: len(items) for name, items in self.details.items() if isinstance(items, list) and items}
            return {measure: value, f"{measure}_bound": bound, "cost": self.cost, **counts}
        numbers = {name: getattr(self, name) for name in ("objective", "utility", "cost", "upper_bound")}
        return numbers | ({"true_lower_bound": value, "true_upper_bound": bound} if confidence else {})

    def __repr__(self) -> str:
        more = f", … {len(self.labels):,} in all" * (len(self.labels) > _MOST_SHOWN)
        parts = [f"labels=[{', '.join(map(repr, self.labels[:_MOST_SHOWN]))}{more}]"]
        parts += [f"{name}={value:.7g}" for name, value in self._numbers().items() if value is not None]
        if self.unused:
            parts.append(f"unused=[{listed(list(map(repr, self.unused)))}]")
        if self.breaks:
            parts.append(f"breaks={self.breaks!r}")
        if why := self.details.get("why_empty"):
            parts.append(f"why_empty={why!r}")
        return f"Result({', '.join(parts + ['stopped=True'] * self.stopped)})"


def _as_result(given: Any) -> Result:
    return given if isinstance(given, Result) else Result(**given)


def figures_of(result: Result) -> dict[str, Any]:
    """What a measure reads, under the keys of `solve --json`."""
    numbers = {key: getattr(result, key) for key in ("objective", "utility", "cost")}
    numbers |= {"size": len(result.selected), "oracle_calls": result.oracle_calls, "upper_bound": result.upper_bound}
    return numbers | result.details


def with_instance(result: Result, instance: Instance) -> Result:
    object.__setattr__(result, "_instance", instance)
    return result


def changed(result: Result, **fields: Any) -> Result:
    """A copy that keeps its instance."""
    return with_instance(replace(result, **fields), instance_of(result))


def instance_of(result: Result) -> Instance:
    if not hasattr(result, "_instance"):
        raise InputError("a copied or pickled Result has no f; call this on the original")
    return result._instance
