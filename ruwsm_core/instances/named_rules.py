"""Rules in the user's names: from groupings, quotas and rivals, and back to a tally of the chosen set."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..common.arrays import Floats, Ints
from ..common.quotas import EVERY_GROUP, quotas_in
from ..common.wording import number
from ..errors import InputError, listed, nearest
from .instance import Instance
from .rules import Group, Rules

if TYPE_CHECKING:
    from ..data.groups import Grouping

Rivals = tuple[Ints, Sequence[Any]]
"""Elements, and their names."""


def _unknown(name: str, groupings: Sequence[Grouping]) -> str:
    for own in groupings:
        if name.startswith(f"{own.name}:") or (len(groupings) == 1 and not nearest(name, [own.name])):
            group = name.removeprefix(f"{own.name}:").strip()
            return f"there is no {own.name} {group!r}, only {listed(own.groups, 12)}"
    names = [own.name for own in groupings]
    return f"unknown grouping {name.partition(':')[0]!r}{nearest(name, names) or f'; there is {listed(names)}'}"


def needs_groups(key: str) -> str:
    return f"`{key}` counts the picks from each group, so it needs `groups` (--groups); `max_size` limits them in all"


def _quotas(key: str, value: Any, groupings: Sequence[Grouping], groups: list[Group], default: float) -> Floats:
    """A number for each group. One for the group itself overrides its grouping's, and that the one for every group."""
    try:
        quotas = quotas_in(value)
    except ValueError as error:
        raise InputError(f"{key} {error}") from None
    if quotas and not groups:
        raise InputError(needs_groups(key))
    counts, of_one = np.full(len(groups), quotas.pop(EVERY_GROUP, default), np.float64), dict[str, int]()
    for own in groupings:
        if own.name in quotas:
            counts[[group.grouping == own.name for group in groups]] = quotas.pop(own.name)
    for rule, (grouping, name) in enumerate(groups if quotas else ()):
        spellings = [f"{grouping}:{name}", f"{grouping}: {name}"] + [name] * (len(groupings) == 1)
        of_one |= dict.fromkeys(spellings, rule)
    for name, count in quotas.items():
        if name not in of_one:
            raise InputError(f"{key}: {_unknown(name, groupings)}")
        counts[of_one[name]] = count
    return counts


def rules_from(n: int, groupings: Sequence[Grouping], at_most: Any, at_least: Any, rivals: Sequence[Rivals]) -> Rules:
    names = [own.name for own in groupings]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"groups: two groupings are called {twice[0]!r}; give each a header of its own")
    if lone := [labels for elements, labels in rivals if len(set(labels)) < 2]:
        raise InputError(f"rivals: a list needs two elements or more, as in A,B, but one has only {listed(lone[0])}")
    groups = [Group(own.name, group) for own in groupings for group in own.groups]
    least = np.append(_quotas("at_least", at_least, groupings, groups, 0), np.zeros(len(rivals)))
    most = np.append(_quotas("at_most", at_most, groupings, groups, math.inf), np.ones(len(rivals)))
    members = [elements for own in groupings for elements in own.members()] + [elements for elements, _ in rivals]
    return Rules.of(n, members, least, most, groups + [Group(None, f"the rivals {listed(own)}") for _, own in rivals])


def use_of_limits(instance: Instance, selected: Ints) -> dict[str, Any]:
    """Where there are groups or rivals: how many each group has, and the limits that leave room for no more."""
    limits, rules = instance.limits, instance.limits.rules
    if rules.members is None:
        return {}
    counts, slack = rules.counts(selected), limits.slack(instance.costs, selected)
    tally = [
        {"grouping": grouping, "group": name, "chosen": int(count)}
        | {"at_least": int(least) or None, "at_most": int(most) if most < math.inf else None}
        for (grouping, name), count, least, most in zip(rules.groups, counts, rules.least, rules.most, strict=True)
        if grouping is not None
    ]
    others = np.delete(instance.costs, np.union1d(selected, limits.exclude))
    left = limits.budget - instance.cost(selected)
    rest = f", since nothing else fits in the {number(left)} left" if left > 1e-9 * limits.budget else ""
    is_spent = bool(len(others) and others.min() > slack.budget >= 0)
    return {"groups": tally, "used_up": limits.in_words(is_spent, slack.size == 0, counts == rules.most, rest)}
