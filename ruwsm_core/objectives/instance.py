"""One question to answer: an objective with its costs."""

from dataclasses import dataclass, field

from ..common.arrays import Floats, Ints
from ..common.concurrency import Once
from .protocol import Objective, Relaxation


@dataclass(frozen=True)
class Instance:
    objective: Objective
    costs: Floats
    once: Once = field(default_factory=Once, init=False)

    def cost(self, selected: Ints) -> float:
        return float(self.costs[selected].sum())

    def profit(self, selected: Ints) -> float:
        return self.objective.score(selected) - self.cost(selected)

    def relaxation(self) -> Relaxation | None:
        return self.once.get("relaxation", lambda: self.objective.relax(self))
