"""Where a search starts: from a greedy set, and from the relaxation, which also gives the bound."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ..common.arrays import Ints
from ..instances.instance import Instance
from ..instances.protocol import Relaxation
from ..instances.room import Room, fits, take
from ..kernels.compiled import kernel
from .contract import Outcome, Settings, best_of
from .gamma_guess import lowest_gamma
from .greedy import greedy
from .roi import roi
from .watch import Watch

T = TypeVar("T")


@kernel
def _fill(elements: Ints, room: Room) -> int:
    """Move those that fit, one after the other, to the front. Returns how many."""
    size = 0
    for e in elements:
        if fits(room, e):
            take(room, e)
            elements[size] = e
            size += 1
    return size


def as_many_as_fit(instance: Instance, elements: Ints) -> Ints:
    """An allowed set: the included elements, and then each of these that the limits still allow."""
    elements = elements[np.isin(elements, instance.candidates)]
    if instance.is_limited():
        elements = elements[: _fill(elements, instance.room())]
    return instance.with_included(elements)


def _shared(instance: Instance, watch: Watch, key: object, compute: Callable[[], T]) -> T:
    """Runs on one instance share their starts, unless a time limit could cut those short."""
    return instance.once.get(key, compute) if watch.limit == np.inf else compute()


def greedy_start(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """One run of ROI. Where room is scarce, large gains can count for more than density, so `greedy` runs too."""
    once = Settings(gamma=lowest_gamma(settings), ties=settings.ties)
    solvers = (greedy, roi) if instance.is_limited() else (roi,)

    def compute() -> Outcome:
        return best_of(*(solve(instance, once, watch) for solve in solvers))

    return _shared(instance, watch, (once.gamma, once.ties), compute)


def completed(instance: Instance, preferred: Ints, settings: Settings, watch: Watch) -> Outcome:
    """As many of the preferred elements as fit, and then whatever a greedy run adds to them."""
    limits = replace(instance.limits, include=as_many_as_fit(instance, preferred))
    return greedy_start(replace(instance, limits=limits), settings, watch)


def relaxation(
    instance: Instance, watch: Watch, is_over: Callable[[], bool], known: Ints | None = None
) -> Relaxation | None:
    """It depends on the instance alone, so that all algorithms get the same bound. Only haste makes it use `known`."""

    def good_set() -> Ints:
        if known is not None and watch.limit < np.inf:
            return known
        return greedy_start(instance, Settings(guess=not instance.objective.submodular), watch).selected

    def noted(found: Relaxation | None) -> Relaxation | None:
        watch.bound = min(watch.bound, found.bound) if found else watch.bound
        return found

    def compute() -> Relaxation | None:
        found = noted(instance.objective.relax(instance, good_set, is_over))
        return found.sharpened() if found and found.sharpened else found

    return noted(_shared(instance, watch, "relaxation", compute))
