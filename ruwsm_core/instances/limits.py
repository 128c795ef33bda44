"""Which sets are allowed."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy import sparse

from ..common.arrays import Flags, Floats, Ints
from ..data.labels import labels_at
from ..errors import NoSetError, counted, listed
from ..model.slack import Slack
from .rules import Group, Rules

BUDGET_TOLERANCE = 1e-13
"""Costs of 0.1 and 0.2 fit a budget of 0.3, although their sum is rounded up."""
ROOM_TO_SPARE = 1 + 1e-12
"""On the budget, for a search whose sums of costs may be rounded otherwise than those that judge a set."""


def _nothing() -> Ints:
    return np.empty(0, np.int64)


def may_bind(rows: Any, most: Floats) -> Ints:
    """The rows of `Limits.as_rows` that some shares would break."""
    return np.flatnonzero(rows.maximum(0).sum(axis=1) > most)


@dataclass(frozen=True)
class Limits:
    budget: float = math.inf
    max_size: float = math.inf
    include: Ints = field(default_factory=_nothing)
    exclude: Ints = field(default_factory=_nothing)
    rules: Rules = field(default_factory=Rules)

    def slack(self, costs: Floats, selected: Ints) -> Slack:
        """Return what the selected elements leave of the limits."""
        budget = self.budget * (1 + BUDGET_TOLERANCE) - costs[selected].sum()
        size = self.max_size - len(selected)
        rules = self.rules
        if not rules:
            return Slack(costs, budget, size, rules.of_each, np.empty(0), np.empty(0))
        counts = rules.counts(selected)
        return Slack(costs, budget, size, rules.of_each, rules.most - counts, rules.least - counts)

    def as_rows(self, costs: Floats, taken: Ints, elements: Ints) -> tuple[Any, Floats]:
        """Beside those `taken`, shares x of these elements are allowed if `rows·x ≤ most`.

        The rows are each rule's `most`, each rule's `least`, the size and the budget.
        """
        slack = self.slack(costs, taken)
        rows = [sparse.csr_array(np.stack((np.ones(len(elements)), costs[elements])))]
        if self.rules:
            members = self.rules.members[:, elements]
            rows = [members, -members, *rows]
        return sparse.vstack(rows, "csr"), np.concatenate(
            (slack.vacancies, -slack.deficits, (slack.size, slack.budget))
        )

    def with_rule(self, n: int, members: Ints, least: float = 0, most: float = math.inf) -> "Limits":
        """With one more rule, on some of the `n` elements."""
        added = Rules.of(n, [members], [least], [most], [Group(None, "certain elements")])
        return replace(self, rules=self.rules.joined(added))

    def in_words(self, budget: bool, max_size: bool, at_most: Flags, about_budget: str = "") -> list[str]:
        """Those of the upper limits that are marked."""
        found = [f"the budget of {self.budget:,.12g}{about_budget}"] * budget
        return found + [f"at most {self.max_size:,.0f} in all"] * max_size + self.rules.in_words("most", at_most)

    def breaches(self, costs: Floats, selected: Ints, labels: Sequence[Any]) -> list[str]:
        """The limits that a set breaks, in words."""
        slack = self.slack(costs, selected)
        found = self.in_words(slack.budget < 0, slack.size < 0, slack.vacancies < 0)
        found += self.rules.in_words("least", slack.deficits > 0)
        wanted, held = (np.bincount(own, minlength=len(costs)) for own in (self.include, selected))
        absent, present = np.flatnonzero(held < wanted), np.intersect1d(self.exclude, selected)
        for verb, elements in (("include", absent), ("leave out", present)):
            found += [f"the rule to {verb} {listed(labels_at(labels, elements))}"] * bool(len(elements))
        return found

    def check(self, costs: Floats, name_of: Callable[[int], Any]) -> None:
        """Refuse an `include` that breaks a limit."""
        if len(self.include) and len(both := np.intersect1d(self.include, self.exclude)):
            raise NoSetError(f"{name_of(int(both[0]))!r} is in both `include` and `exclude`; take it out of one")
        slack = self.slack(costs, self.include)
        if slack.size < 0:
            raise NoSetError(
                f"`include` names {counted(len(self.include), 'element')}, but `max_size` is {self.max_size:g}; "
                "include fewer, or raise `max_size`"
            )
        if slack.budget < 0:
            raise NoSetError(
                f"what `include` names costs {costs[self.include].sum():,.12g}, but `budget` is {self.budget:,.12g}; "
                "include less, or raise `budget`"
            )
        if len(exceeded := np.flatnonzero(slack.vacancies < 0)):
            raise NoSetError(f"what `include` names breaks the rule of {self.rules.in_words('most', exceeded[:1])[0]}")
