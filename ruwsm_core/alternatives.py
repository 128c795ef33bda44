"""The next best sets, by Lawler's splitting of the allowed sets into parts that are each solved like the whole.

The sets other than S lack one of its members, or hold all of them and more. A rule says each of these, so an
alternative costs two searches however large S is.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .algorithms.contract import Algorithm, Outcome, Settings, best_of
from .algorithms.local_search import LocalSearch
from .algorithms.watch import Watch
from .common.arrays import Ints
from .errors import ExactRefusedError, InputError, NoSetError
from .instances.certificate import Certificate
from .instances.feasibility import UndecidedError, as_many_as_fit, if_feasible
from .instances.instance import Instance
from .instances.limits import Limits
from .instances.measure import Measure
from .picks import most_needed_first
from .result import Result, figures_of, instance_of
from .solving import scored, solve
from .status import Show, Status

_MOST_SPLITS_FOR_EACH = 2
"""A part may hold a better set than those split before it, which then needs splitting too."""


class Standing(NamedTuple):
    """What sets are ranked by. The profit would not do: it may hold a constant that depends on the limits."""

    shortfall: int
    certificate: Certificate

    @classmethod
    def of(cls, result: Result) -> "Standing":
        instance, figures = instance_of(result), figures_of(result)
        measure = Measure() if instance.objective.measure.is_estimate else instance.objective.measure
        return cls(measure.shortfall(figures), measure.certify(instance, figures))

    def rank(self) -> tuple[int, float]:
        """Lower is better."""
        return self.shortfall, -self.certificate.value if self.certificate.more_is_better else self.certificate.value

    def best_possible(self) -> tuple[int, float]:
        """No set of the same instance ranks lower."""
        if self.certificate.optimal:
            return self.rank()
        if self.shortfall or self.certificate.bound is None:
            return 0, -math.inf
        return 0, -self.certificate.bound if self.certificate.more_is_better else self.certificate.bound


class _Part(NamedTuple):
    limits: Limits
    champion: Result
    """The best set found in it, scored on the whole."""
    rank: tuple[int, float]
    best_possible: tuple[int, float]


def _without(selected: Ints, limits: Limits, n: int, copies: int) -> Iterator[Limits]:
    """Parts that share no set, and together hold all allowed sets but this one."""
    yield replace(limits, include=selected).with_rule(n, np.arange(n), least=len(selected) + 1)
    counts, given = np.bincount(selected, minlength=n), np.bincount(limits.include, minlength=n)
    is_open = counts > given
    # A row that could be run more often would make up for another, so it needs a rule to itself.
    blocks = [
        np.flatnonzero(is_open & (counts == copies)),
        *np.flatnonzero(is_open & (counts < copies))[:, None],
    ]
    for block in filter(len, blocks):
        part = replace(limits, include=np.repeat(np.arange(n), given))
        yield part.with_rule(n, block, most=counts[block].sum() - 1)
        given[block] = counts[block]


def _also_from(neighbour: Ints, algorithm: Algorithm) -> Algorithm:
    """The next best set is often a step from the last, which a search from nothing may miss on a large instance."""

    def search(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
        start = as_many_as_fit(instance, most_needed_first(instance, neighbour))
        near = LocalSearch(instance, watch, settings.seed).descend(start)
        found = algorithm.solve(instance, settings, watch)
        return best_of(near, found)._replace(bound=found.bound)

    return algorithm._replace(solve=search)


class Ranking:
    """The best set and the `count` after it, as far as they are known."""

    def __init__(self, instance: Instance, best: Result, count: int) -> None:
        """`instance` is as the user gave it, since a run may fit the objective to its limits."""
        self._instance, self._best, self._count = instance, best, count
        standing = Standing.of(best)
        # Rounding must not unseat a set that is proven to be the best.
        rank = (-1, 0.0) if standing.certificate.optimal else standing.rank()
        self._open, self._split = [_Part(instance.limits, best, rank, standing.best_possible())], list[_Part]()
        self._unsearched = 0
        self.stopped = False
        self.refusal: str | None = None
        """Why `exact` would not search a part, which ended the ranking."""

    def _leaders(self) -> list[_Part]:
        return sorted(self._split + self._open, key=lambda part: part.rank)[: self._count + 1]

    def results(self) -> list[Result]:
        return [part.champion for part in self._leaders()]

    def is_proven(self) -> bool:
        """Whether no set that is left out is better than the last."""
        leaders = self._leaders()
        if self._unsearched or (len(leaders) <= self._count and self._open):
            return False
        return all(part.best_possible >= leaders[-1].rank for part in self._open)

    def _explore(self, part: Instance, algorithm: Algorithm, settings: Settings, **options: Any) -> None:
        try:
            found = solve(part, algorithm, settings, detailed=False, **options)
        except NoSetError:
            self._unsearched -= 1
            return
        except InputError:
            if self._instance.objective.has_profit:
                raise
            return  # No design that can estimate all terms was found, but there may be one.
        whole, standing, n = instance_of(self._best), Standing.of(found), part.objective.n
        if standing.shortfall and not found.selected:  # To serve nobody is no alternative.
            limits = part.limits.with_rule(n, np.arange(n), least=1)
            return self._explore(replace(part, limits=limits), algorithm, settings, **options)
        selected, has_details = np.array(found.selected, np.int64), not whole.objective.has_slow_details
        champion = scored(whole, selected, self._best.upper_bound, has_details)
        self._open.append(_Part(part.limits, champion, standing.rank(), standing.best_possible()))
        self._unsearched -= 1
        self.stopped |= found.stopped

    def search(
        self, algorithm: Algorithm, settings: Settings, watch: Watch, show: Show | None, threads: int | None
    ) -> None:
        instance, objective, n = self._instance, self._instance.objective, self._instance.objective.n
        if instance_of(self._best).objective.is_hurried:
            return  # It would have to be built again for each part, and the time is over.

        def tell(status: Status) -> None:
            if show:
                text = f"alternative {min(len(self._split), self._count)} of {self._count}, {status.text}"
                show(Status(watch.elapsed(), watch.limit, text))

        while self._open and len(self._split) < _MOST_SPLITS_FOR_EACH * self._count:
            self._open.sort(key=lambda part: part.rank)
            if sum(other.rank <= self._open[0].rank for other in self._split) >= self._count:
                return
            part = self._open[0]
            selected = np.array(part.champion.selected, np.int64)
            split = (replace(instance, limits=own) for own in _without(selected, part.limits, n, instance.copies))
            try:
                parts = [found for own in split if (found := if_feasible(own, lambda: not watch.remaining()))]
            except UndecidedError:
                self.stopped = True
                return
            self._unsearched += len(parts)
            self._split.append(self._open.pop(0))
            solver = _also_from(instance.as_copies(selected), algorithm) if objective.has_profit else algorithm
            for i, own in enumerate(parts):
                if not (remaining := watch.remaining()):
                    self.stopped = True
                    return
                seconds = remaining / (len(parts) - i + max(self._count - len(self._split), 0))
                timed = replace(settings, time_limit=seconds if seconds < math.inf else None)
                try:
                    self._explore(own, solver, timed, show=show and tell, threads=threads)
                except ExactRefusedError as error:
                    self.refusal = str(error)
                    return
