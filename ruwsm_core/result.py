"""The answer to one instance."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Result:
    selected: list[int]
    """The chosen elements' indices, ascending."""
    labels: list[Any]
    """The same elements by name: a graph's nodes, or else the indices again."""
    objective: float
    utility: float
    cost: float
    oracle_calls: int | None
    """None for the integer program, which reads the instance and calls no oracle."""
    upper_bound: float | None
    """No set scores higher. Given by `refine` and `exact`, where there is a proof."""
    stopped: bool
    """The time limit ended the search."""
    details: dict[str, Any] = field(default_factory=dict)
    """What only some objectives report, under the keys of `solve --json`."""
    best_gamma: float | None = field(default=None, compare=False)
    """The γ that gave the set."""
    seconds: float = field(default=0.0, compare=False)
    """The algorithm alone."""
