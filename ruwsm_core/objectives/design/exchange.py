"""The search for a classical design: tabu walks of exchanges of one run for another, from random starts.

A step values all exchanges at once, by a few matrix products. An empty place is a run of a row of zeros that costs
nothing, so that adding and dropping a run are exchanges too.
"""

import functools
import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy import linalg, sparse

from ...common.arrays import Floats, Ints
from ...errors import NoSetError, counted
from ...instances.feasibility import as_many_as_fit
from ...instances.protocol import Kick
from .classical import SINGULAR, Classical, Trace
from .runs import Runs

_EXCHANGES = 40_000
"""About as many are valued in a step. If there are more, those of the most promising rows are."""
_MOST_LEAVING = 128
_STEPS_ON_A_POOL = 15
_PATIENCE = 150
_STAYS_IN, _STAYS_OUT = 3, 10
_RIDGE = 1e-9
"""It shows a singular design the way to full rank. Only the walk sees it."""
_LEAST_RATIO = 1e-6
_PROGRESS = 1e-10


def cheapest_basis(design: Classical, runs: Runs) -> Ints:
    """The counts of a design of full rank with the fewest runs and the least cost. It may break the rules."""
    rest, limits, counts = design.vectors(runs.rows), runs.instance.limits, runs.least.copy()
    prices = np.where(counts > 0, -1.0, runs.costs * (runs.money < math.inf))
    lengths, p = np.linalg.norm(rest, axis=1), rest.shape[1]
    too_few = (
        f"a design for {counted(p, 'term')} needs at least {{:,}} runs{{}}, but `max_size` is {limits.max_size:,.0f}"
    )
    if limits.max_size < p:
        raise NoSetError(too_few.format(p, "") + "; allow more runs, or use fewer terms")
    for rank in range(p):
        left = np.sqrt(np.einsum("ij,ij->i", rest, rest))
        if not (is_new := left > SINGULAR * lengths).any():
            raise NoSetError(f"the rows that the limits allow can estimate only {rank:,} of the {counted(p, 'term')}")
        j = np.argmax(np.where(is_new & (prices == prices[is_new].min()), left, 0))
        counts[j], direction = max(counts[j], 1), rest[j] / left[j]
        rest -= np.outer(rest @ direction, direction)
    if counts.sum() > limits.max_size:
        raise NoSetError(too_few.format(counts.sum(), " with those of `include`"))
    if (cost := runs.costs @ counts) > runs.money:
        raise NoSetError(
            f"a design for {counted(p, 'term')} needs at least {counts.sum():,} runs, and the cheapest that can "
            f"estimate them cost {cost:,.12g}, but `budget` is {limits.budget:,.12g}"
        )
    return counts


class _Walker:
    def __init__(self, design: Classical, runs: Runs, rng: np.random.Generator, is_over: Callable[[], bool]) -> None:
        self._runs, self._rng, self._is_over = runs, rng, is_over
        self._vectors = np.pad(design.vectors(runs.rows), ((0, 1), (0, 0)))
        self._costs, self._least, self._most = (
            np.append(runs.costs, 0),
            np.append(runs.least, 0),
            np.append(runs.most, runs.size),
        )
        self._rules = (
            sparse.hstack((runs.rules, np.zeros((len(runs.ceilings), 1))), "csr")
            if sparse.issparse(runs.rules)
            else np.pad(runs.rules, ((0, 0), (0, 1)))
        )
        self._root = design.root if isinstance(design, Trace) else None
        self.work, self.calls = 0.0, 0

    def _stand_at(self, counts: Ints) -> float:
        """Returns the logarithm of f, up to a constant."""
        chosen, p = np.flatnonzero(counts), self._vectors.shape[1]
        information = (self._vectors[chosen].T * counts[chosen]) @ self._vectors[chosen]
        ridge = _RIDGE * information.trace() / p + 1e-100
        information.flat[:: p + 1] += ridge
        self._whitener = linalg.lapack.dtrtri(np.linalg.cholesky(information), lower=True)[0].T
        self._money = self._runs.money - self._costs[chosen] @ counts[chosen]
        self._tight = self._rules[self._rules @ counts >= self._runs.ceilings]
        self.work += 7e4 + p * p * (len(chosen) + 2 * p) / 15 + len(counts) * (3 + len(self._runs.ceilings))
        is_singular = ridge * np.square(self._whitener).sum() > 0.5
        self._spread = None if self._root is None or is_singular else self._root @ self._whitener
        if self._spread is None:
            return -2 * np.log(self._whitener.diagonal()).mean() - 1e3 * is_singular
        variance = np.square(self._spread).sum()
        self._spread /= math.sqrt(variance)
        return -math.log(variance)

    def _factors(self, out: Ints, into: Ints) -> Floats:
        """By how much each exchange multiplies the determinant, or else divides the trace of the inverse."""
        leaving, entering = self._vectors[out] @ self._whitener, self._vectors[into] @ self._whitener
        stay, join = 1 - np.vecdot(leaving, leaving), 1 + np.vecdot(entering, entering)
        overlaps = leaving @ entering.T
        ratios = np.square(overlaps) + np.outer(stay, join)
        if self._spread is None:
            return ratios
        leaving, entering = leaving @ self._spread.T, entering @ self._spread.T
        saved = 2 * overlaps * (leaving @ entering.T)
        saved += np.column_stack((stay, -np.vecdot(leaving, leaving))) @ np.stack((np.vecdot(entering, entering), join))
        return np.where(ratios > _LEAST_RATIO, ratios / np.maximum(ratios - saved, _LEAST_RATIO**2), 0.0)

    def _merits(self, out: Ints, into: Ints, rate: float) -> Floats:
        """For each exchange, a number that grows with log f less `rate` times the cost, or 0 if a limit bars it."""
        merits, p = self._factors(out, into), len(self._whitener)
        if self._money < math.inf:
            extra = self._costs[into] - self._costs[out, None]
            merits *= extra <= self._money
            if rate:
                merits *= np.exp(np.clip(-rate * (p if self._spread is None else 1) * extra, -50, 50))
        if self._tight.shape[0]:
            # A run that joins a full group must replace one of it, and so must one that leaves a bare group.
            rise, fall = self._tight[:, into], self._tight[:, out]
            merits *= (rise > 0).sum(axis=0) + (fall < 0).sum(axis=0)[:, None] - fall.T @ rise == 0
        passes = (1 if self._spread is None else 2.5) + (self._money < math.inf) + bool(self._tight.shape[0])
        self.work += passes * (2e4 + len(into) * (p * (p + len(out)) / 15 + 2 * p + 3 * len(out)))
        self.calls += merits.size
        return merits

    def _leaving(self, counts: Ints) -> Ints:
        """Of many runs, an empty place and those that tell least for the share of the limits that they take."""
        if len(out := np.flatnonzero(counts > self._least)) <= _MOST_LEAVING:
            return out
        worth = np.square(self._vectors[out] @ self._whitener).sum(axis=1) * self._rng.uniform(0.5, 1, len(out))
        taken = 1 / self._runs.size + self._costs[out] / (self._runs.money or 1)
        return out[np.argsort(worth / taken)[:_MOST_LEAVING]]

    def _pool(self, counts: Ints, rate: float) -> Ints:
        out, rows = self._leaving(counts), np.arange(len(counts))
        if len(rows) <= 2 * (size := _EXCHANGES // max(len(out), len(self._whitener))):
            return rows
        best = [
            self._merits(out, block, rate).max(axis=0, initial=0) for block in np.array_split(rows, len(rows) // size)
        ]
        return np.union1d(np.argsort(-np.concatenate(best) * (counts < self._most))[:size], out)

    def walk(self, start: Ints, patience: int, rate: float) -> Ints:
        """The best counts on a path of best exchanges, of which none undoes a recent one."""
        counts = np.append(start, self._runs.size - start.sum())
        may_enter, may_leave = np.zeros((2, len(counts)), np.int64)
        best, highest, last = start, -math.inf, 0
        for step in itertools.count():
            if (value := self._stand_at(counts)) > highest + _PROGRESS:
                best, highest, last = counts[:-1].copy(), value, step
            if step - last > patience or self._is_over():
                break
            if step % _STEPS_ON_A_POOL == 0:
                pool = self._pool(counts, rate)
            out, into = self._leaving(counts), pool[((counts < self._most) & (may_enter <= step))[pool]]
            out = out[may_leave[out] <= step]
            merits = self._merits(out, into, rate) * (out[:, None] != into)
            if merits.any():
                i, j = divmod(merits.argmax(), len(into))
                counts[out[i]] -= 1
                counts[into[j]] += 1
                if patience:
                    may_enter[out[i]] = step + 2 + self._rng.integers(_STAYS_OUT)
                    may_leave[into[j]] = step + 1 + self._rng.integers(_STAYS_IN + 1)
        return best


def exchanges(design: Classical, runs: Runs, preferred: Ints, seed: int, is_over: Callable[[], bool]) -> Iterator[Kick]:
    """The first is a plain descent from the preferred elements. A further one may keep part of the best design."""
    instance, rng, everything = runs.instance, np.random.default_rng(seed), runs.selected(runs.most)
    basis, walker = runs.selected(cheapest_basis(design, runs)), _Walker(design, runs, rng, is_over)

    def start_from(*lists: Ints) -> Ints:
        elements = np.concatenate(lists)
        walker.work += 2e5 + 200 * len(elements)
        return as_many_as_fit(instance, elements[np.sort(np.unique(elements, return_index=True)[1])])

    def kick(start: Ints, *walks: tuple[int, float]) -> Kick:
        selected = runs.selected(functools.reduce(lambda at, how: walker.walk(at, *how), walks, runs.counts(start)))
        # The walk's own sum of costs may be rounded otherwise.
        selected = selected if instance.has_room_for(selected) else runs.selected(runs.counts(start))
        return Kick(selected, instance.utility(selected), walker.work, walker.calls)

    first, patience = start_from(preferred), min(_PATIENCE, 2 * len(runs.rows))
    yield (best := kick(first if instance.utility(first) else start_from(basis, preferred), (0, 0.0)))
    while True:
        # Money has a price on a first walk, so that a dear run can give way to several cheap ones.
        thrift = rng.uniform(0, 1.5) if 0 < runs.money < math.inf else 0.0
        walks = [(patience // 2, thrift / runs.money)] if thrift else []
        kept = rng.permutation(best.selected)[: int(len(best.selected) * rng.choice([0, 0.5, 0.8]))]
        keys = rng.exponential(size=len(everything)) * instance.costs[everything] ** thrift
        yield (found := kick(start_from(kept, everything[np.argsort(keys)]), *walks, (patience, 0.0)))
        best = found if found.value >= best.value else best
