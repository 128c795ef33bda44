"""The answer to one instance."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from .errors import InputError
from .instances.instance import Instance
from .picks import pick_table

if TYPE_CHECKING:
    import pandas as pd

_MOST_SHOWN = 10


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    # The instance is no field, so that `asdict`, `vars` and pickling carry the numbers alone.
    __slots__ = ("__dict__", "__weakref__", "_instance")

    selected: list[int]
    """The chosen elements' indices, ascending."""
    labels: list[Any]
    """The same elements by name: a graph's nodes, a DataFrame's index, or else the indices again."""
    objective: float
    utility: float
    cost: float
    oracle_calls: int | None
    """None for the integer program, which reads the instance and calls no oracle."""
    upper_bound: float | None
    """No allowed set scores higher. Given by `refine` and `exact`, where there is a proof."""
    stopped: bool
    """The time limit ended the search."""
    evaluations: int | None = field(default=None, compare=False)
    """How often your own f really ran. None for a built-in objective."""
    details: dict[str, Any] = field(default_factory=dict)
    """What only some objectives report, under the keys of `solve --json`."""
    best_gamma: float | None = field(default=None, compare=False)
    """The γ that gave the set."""
    seconds: float = field(default=0.0, compare=False)
    """The algorithm alone."""

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each pick: `order`, `label`, `cost`, `gain`, `running_profit` and `loss_if_dropped`."""
        return pick_table(instance_of(self), self.selected)

    def __repr__(self) -> str:
        more = f", … {len(self.labels):,} in all" * (len(self.labels) > _MOST_SHOWN)
        parts = [f"labels=[{', '.join(map(repr, self.labels[:_MOST_SHOWN]))}{more}]"]
        numbers = {name: getattr(self, name) for name in ("objective", "utility", "cost", "upper_bound")}
        if "total_cost" in self.details:
            numbers = {name: self.details[name] for name in ("total_cost", "total_cost_bound")} | {"cost": self.cost}
            numbers["unserved"] = len(self.details["unserved"]) or None
        numbers |= {name: self.details.get(name) for name in ("true_lower_bound", "true_upper_bound")}
        parts += [f"{name}={value:.7g}" for name, value in numbers.items() if value is not None]
        parts += [f"why_empty={why!r}" for why in [self.details.get("why_empty")] if why]
        return f"Result({', '.join(parts + ['stopped=True'] * self.stopped)})"


def with_instance(result: Result, instance: Instance) -> Result:
    object.__setattr__(result, "_instance", instance)
    return result


def instance_of(result: Result) -> Instance:
    if not hasattr(result, "_instance"):
        raise InputError("a copied or pickled Result has no f; call to_frame() on the original")
    return result._instance
