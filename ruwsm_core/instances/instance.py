"""One question to answer: an objective, its costs and its limits."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..common.arrays import Flags, Floats, Ints
from ..common.concurrency import Once
from ..model.slack import Slack
from ..model.state import State
from .limits import Limits
from .protocol import Objective


@dataclass(frozen=True)
class Instance:
    objective: Objective
    costs: Floats
    limits: Limits = field(default_factory=Limits)
    unit_value: float = 1.0
    """What one unit of f is worth in the costs' currency. Algorithms and bounds are given `in_units_of_f`."""
    pricing: str = ""
    """How the costs came about, if the user did not give them."""
    known: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    """A set that meets the rules, if one was needed and found. A derived instance uses it if it still fits."""
    once: Once = field(default_factory=Once, init=False)

    def in_units_of_f(self) -> "Instance":
        if self.unit_value == 1:
            return self
        limits = replace(self.limits, budget=self.limits.budget / self.unit_value)
        return self.once.get(
            "in units of f", lambda: replace(self, costs=self.costs / self.unit_value, limits=limits, unit_value=1.0)
        )

    @cached_property
    def copies(self) -> int:
        """No allowed set holds an element more often."""
        limits, most = self.limits, self.objective.replicates
        is_dear = most > 1 and limits.budget < most * self.costs.min()
        affordable = limits.budget // self.costs.min() + 1 if is_dear else most
        return int(max(min(most, limits.max_size, affordable), 1))

    def of_copies(self) -> "Instance":
        """With `copies` elements for each of these, so that no set repeats one. `// copies` leads back."""

        def compute() -> Instance:
            objective = self.objective.of_copies(self.copies)
            origins, limits = np.arange(objective.n) // self.copies, self.limits
            include, exclude = self.as_copies(limits.include), np.flatnonzero(np.isin(origins, limits.exclude))
            limits = replace(limits, include=include, exclude=exclude, rules=limits.rules.of_copies(origins))
            known = self.as_copies(self.known)
            return replace(self, objective=objective, costs=self.costs[origins], limits=limits, known=known)

        return self if self.copies == 1 else self.once.get("of copies", compute)

    def as_copies(self, selected: Ints) -> Ints:
        """For a sorted set."""
        return selected * self.copies + np.arange(len(selected)) - selected.searchsorted(selected)

    def cost(self, selected: Ints) -> float:
        return float(self.costs[selected].sum())

    def charge(self, selected: Ints) -> float:
        """What of the cost counts against the utility."""
        return self.cost(selected) if self.objective.has_profit else 0.0

    def utility(self, selected: Ints) -> float:
        return self.unit_value * self.objective.score(selected) if len(selected) else 0.0

    def profit(self, selected: Ints) -> float:
        return self.utility(selected) - self.charge(selected)

    def slack(self) -> Slack:
        """Return what the included elements leave of the limits."""
        return self.limits.slack(self.costs, self.limits.include)

    @cached_property
    def left(self) -> tuple[float, float]:
        """What that slack leaves of the budget and of the size."""
        slack = self.slack()
        return slack.budget, slack.size

    def has_room_for(self, selected: Ints) -> bool:
        """Whether the set keeps the budget, the size and the rules."""
        slack = self.limits.slack(self.costs, selected)
        return slack.budget >= 0 and slack.size >= 0 and not slack.total_deficit and not (slack.vacancies < 0).any()

    def fitting(self, slack: Slack) -> Flags:
        """Tell for every element whether it fits into this slack."""
        is_open = (self.costs <= slack.budget) & (slack.size >= 1)
        return is_open & ~self.limits.rules.in_any(slack.vacancies < 1) if self.limits.rules else is_open

    def needed(self) -> Flags:
        """Marks the members of groups that lack some. A best set may hold them although they do not pay."""
        slack = self.slack()
        return (
            self.limits.rules.in_any(slack.deficits > 0) if slack.total_deficit else np.zeros(len(self.costs), np.bool_)
        )

    @cached_property
    def candidates(self) -> Ints:
        """The elements that are left to decide on: not included, not excluded, and with room for them."""
        is_open = self.fitting(self.slack())
        is_open[self.limits.include] = is_open[self.limits.exclude] = False
        return np.flatnonzero(is_open)

    @cached_property
    def _surplus_members(self) -> float:
        """How many candidates the rules keep out of any one set, at least."""
        if not (rules := self.limits.rules):
            return 0.0
        excess = np.maximum(rules.counts(self.candidates) - self.slack().vacancies, 0)
        return max(excess[layer].sum() for layer in rules.layers)

    @cached_property
    def most_picks(self) -> int:
        """No allowed set holds more candidates."""
        slack, costs = self.slack(), self.costs[self.candidates]
        affordable = (
            len(costs) if slack.budget == np.inf else np.cumsum(np.sort(costs)).searchsorted(slack.budget, "right")
        )
        return int(min(affordable, slack.size, len(costs) - self._surplus_members))

    def is_limited(self) -> bool:
        """Whether the budget, the size or a rule keeps some candidates from being chosen together."""
        money, slots = self.left
        return bool(len(self.candidates) > slots or self.cost(self.candidates) > money or self._surplus_members)

    def including(self, selected: Ints) -> "Instance":
        """With these as the included elements."""
        if len(selected) == len(self.limits.include):
            return self
        return replace(self, limits=replace(self.limits, include=selected))

    def with_included(self, picks: Ints) -> Ints:
        return np.sort(np.concatenate((self.limits.include, picks)))

    def begin(self, state: State) -> State:
        """A new state, with the included elements added."""
        if len(self.limits.include):
            state.add_all(self.limits.include)
        return state

    def first_gains(self) -> Floats:
        """Each candidate's gain beside the included elements, and 0 for the others."""
        if len(self.candidates) == self.objective.n:
            return self.objective.singletons()
        return self.once.get("first gains", self._first_gains).copy()

    def _first_gains(self) -> Floats:
        gains = np.zeros(self.objective.n)
        gains[self.candidates] = self.begin(self.objective.start()).compute_gains(self.candidates)
        return gains
