"""Finds an allowed set, or else a few limits that clash. Only rules with a least number make that hard."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from ..common.arrays import Flags, Ints
from ..errors import InputError, NoSetError, RunError, counted
from ..model.slack import Slack
from .instance import Instance
from .integer_program import Program, solve_program
from .protocol import Attempt

# Work is counted, not timed, so that results repeat. A unit is about a nanosecond.
_WORK_TO_REPAIR = 2e9
_MOST_TRIALS = 80
# Rules can make a hard puzzle of the first allowed set. But no time limit is so short that an easy one goes unsolved.
_DEFAULT_SECONDS, _LEAST_SECONDS = 60.0, 10.0


class UndecidedError(RunError):
    """No allowed set was found, nor a proof that there is none."""


def _never() -> bool:
    return False


def _filled(slack: Slack, *lists: Ints) -> Ints:
    """Those that fit, from each list in turn."""
    taken = lists[0][:0]
    for elements in lists:
        elements = elements[~np.isin(elements, taken)]
        taken = np.concatenate((taken, slack.add_those_that_fit(elements)))
    return taken


def _cheapest_needed(instance: Instance) -> Ints:
    """If any set is allowed, then one of these alone is. Of elements in the same groups, only the cheapest count."""

    def compute() -> Ints:
        rules, lacking = instance.limits.rules, instance.slack().deficits
        needed = instance.candidates[instance.needed()[instance.candidates]]
        needed = needed[np.argsort(instance.costs[needed], kind="stable")]
        kinds = np.zeros(len(needed), np.int64)
        kinds_so_far = 1
        # Partition refinement: the members of each group get new kinds, apart from the others of their old kind.
        for layer, places, starts in rules.members_by_layer(needed):
            groups = np.repeat(np.arange(len(layer)), np.diff(starts))
            distinct, new_kinds = np.unique(kinds[places] * len(layer) + groups, return_inverse=True)
            kinds[places] = kinds_so_far + new_kinds
            kinds_so_far += len(distinct)
        order = np.argsort(kinds, kind="stable")
        ranks = np.arange(len(order)) - kinds[order].searchsorted(kinds[order])
        return needed[np.sort(order[ranks < lacking.max()])]

    return instance.once.get("cheapest needed", compute)


def _by_program(
    instance: Instance, wanted: Ints, known: Ints | None, is_over: Callable[[], bool] = _never
) -> Ints | None:
    """An allowed set that keeps many of the `wanted`, or None if there is none at all."""
    elements = np.concatenate((wanted, np.setdiff1d(_cheapest_needed(instance), wanted)))
    if not len(elements):
        return None
    worth = np.pad(np.linspace(2, 1, len(wanted)), (0, len(elements) - len(wanted)), constant_values=-0.1)
    no_rows = sparse.csr_array((0, len(elements)))
    program = Program(instance.limits.include, elements, worth * bool(len(wanted)), no_rows, np.empty(0))
    attempt = Attempt(math.inf if known is None else _WORK_TO_REPAIR, is_over)
    proof = solve_program(program, instance, program.taken if known is None else known, attempt, float)
    if instance.has_room_for(proof.selected):
        return proof.selected
    if proof.bound > -math.inf:
        advice = "; relax some, or raise `time_limit` (--time-limit)" * is_over()
        raise UndecidedError(f"no set that meets the rules was found, nor a proof that there is none{advice}")
    return None


def _greedily(instance: Instance, wanted: Ints) -> Ints:
    slack = instance.slack()
    slack.admit_only_needed()
    return instance.with_included(_filled(slack, wanted, _cheapest_needed(instance)))


def _find(instance: Instance, is_over: Callable[[], bool]) -> Ints | None:
    include = instance.limits.include
    if not instance.slack().total_deficit:
        return include if instance.has_room_for(include) else None
    if instance.has_room_for(known := instance.with_included(np.intersect1d(instance.known, instance.candidates))):
        return known
    cheap = _greedily(instance, include[:0])
    return cheap if instance.has_room_for(cheap) else _by_program(instance, include[:0], None, is_over)


def _clash(instance: Instance, is_over: Callable[[], bool]) -> str:
    """Drops limits, in ever smaller blocks, for as long as the rest still allow no set."""
    limits, rules, count = instance.limits, instance.limits.rules, len(instance.limits.rules.least)

    def allows_none(kept: Flags) -> bool:
        least, most = np.where(kept[:count], rules.least, 0), np.where(kept[count:-2], rules.most, math.inf)
        budget, max_size = np.where(kept[-2:], (limits.budget, limits.max_size), math.inf)
        fewer = replace(limits, budget=budget, max_size=max_size, rules=replace(rules, least=least, most=most))
        try:
            return _find(replace(instance, limits=fewer), is_over) is None
        except UndecidedError:
            return False

    sizes = rules.counts(np.setdiff1d(np.arange(len(instance.costs)), limits.exclude))
    if len(too_small := np.flatnonzero(sizes < rules.least)):
        rule, others = too_small[0], len(too_small) - 1
        more = f" ({counted(others, 'more group')} of too few)" * bool(others)
        return f"{rules.in_words('least', too_small[:1])[0]}, but it has {sizes[rule]:,.0f} that can be chosen{more}"
    kept = np.concatenate((rules.least > 0, rules.most < math.inf, np.isfinite((limits.budget, limits.max_size))))
    blocks = [own for own in np.split(np.arange(len(kept)), [count, 2 * count, 2 * count + 1]) if kept[own].any()]
    for _ in range(_MOST_TRIALS):
        if not blocks or is_over():
            break
        block = blocks.pop(0)
        block = block[kept[block]]
        kept[block] = False
        if not allows_none(kept):
            kept[block] = True
            blocks += np.array_split(block, 2) if len(block) > 1 else []
    clauses = rules.in_words("least", kept[:count]) + rules.in_words("most", kept[count:-2])
    # By their keys, since the user is to change one.
    clauses += [f"a `budget` of {limits.budget:,.12g}"] * int(kept[-2])
    clauses += [f"a `max_size` of {limits.max_size:,.0f}"] * int(kept[-1])
    given = " and ".join(f"`{key}`" for key in ("include", "exclude") if len(getattr(limits, key)))
    return "; ".join(clauses) + f" (given {given})" * bool(given) + ". Relax one of these"


def allowed_set(instance: Instance, is_over: Callable[[], bool] = _never) -> Ints:
    """The included elements, and a few cheap ones that the rules call for."""
    if not instance.limits.rules:
        return instance.limits.include
    if (found := instance.once.get("allowed set", lambda: _find(instance, is_over))) is None:
        raise NoSetError(f"no set meets the rules: {_clash(instance, is_over)}")
    return found


def if_feasible(instance: Instance, is_over: Callable[[], bool]) -> Instance | None:
    """The instance with a `known` set. Quicker than `checked` where there is none, since it does not ask why."""
    found = _find(instance.of_copies(), is_over)
    return None if found is None else replace(instance, known=found // instance.copies)


def checked(instance: Instance, name_of: Callable[[int], Any], time_limit: float | None = None) -> Instance:
    """Refuse limits that no set meets."""
    times, most = np.bincount(instance.limits.include, minlength=1), instance.objective.replicates
    if times.max() > most:
        name = name_of(int(times.argmax()))
        raise InputError(f"`include` names {name!r} {times.max():,} times, but `replicates` is {most:,}; raise that")
    instance.limits.check(instance.costs, name_of)
    deadline = time.monotonic() + max(time_limit or _DEFAULT_SECONDS, _LEAST_SECONDS)
    found = allowed_set(instance.of_copies(), lambda: time.monotonic() > deadline)
    return replace(instance, known=found // instance.copies) if instance.limits.rules else instance


def as_many_as_fit(instance: Instance, elements: Ints) -> Ints:
    """An allowed set: the included elements, each of these that the limits still allow, and what the rules call for."""
    elements, slack = elements[np.isin(elements, instance.candidates)], instance.slack()
    if not slack.total_deficit:
        return instance.with_included(_filled(slack, elements) if instance.is_limited() else elements)
    if instance.has_room_for(selected := instance.with_included(_filled(slack, elements))):
        return selected
    needed = _greedily(instance, elements)
    if not instance.has_room_for(needed):
        known = allowed_set(instance)
        needed = _by_program(instance, elements[np.isin(elements, needed)], known)  # type: ignore[assignment]
    further = _filled(instance.limits.slack(instance.costs, needed), elements[~np.isin(elements, needed)])
    return np.union1d(needed, further)
