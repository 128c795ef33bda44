"""Local search from a greedy set and from the relaxation, followed by kicks out of the local optimum."""

import math
from collections.abc import Callable

import numpy as np

from ..common.arrays import Floats, Ints
from ..instances.instance import Instance
from ..instances.protocol import State, add_all, gains_of, run_on
from ..kernels.bag import bag_of
from . import moves
from .comparisons import PROFIT_TOLERANCE, densities, is_proven
from .contract import Outcome, Settings, best_of
from .starts import completed, greedy_start, relaxation
from .watch import Watch

# Work is counted, not timed, so that results repeat. A unit is about a nanosecond.
_DEFAULT_KICK_WORK = 2e9
_MOST_DESCENT_WORK = 5e9
_LEAST_ROUND_WORK = 5e7
_MOST_KICKS_IN_A_ROUND = 500
_FITS_IN_CACHE = 100_000
_FORCED_KICKS = 3
_WAITING = 64
_NO_KICKS = np.empty((0, moves.DRAWS_PER_KICK))


class _Search:
    """Rounds of moves. Each has a fresh state and ends in a fresh score, so rounding can neither pile up nor cycle."""

    def __init__(self, instance: Instance, watch: Watch) -> None:
        self._instance, self._watch = instance, watch
        self.calls, self.work, self.kicks = 0, 0.0, 0
        self._last_round_work = 0.0

    def _prepare(self, f: State, start: Outcome) -> moves.Search:
        instance, n = self._instance, self._instance.objective.n
        sides = np.full(n, moves.FIXED, np.int8)
        sides[instance.candidates] = np.where(np.isin(instance.candidates, start.selected), moves.IN, moves.OUT)
        # Under a baseline the total cost sets the scale. A hundredth of the baseline still covers its rounding.
        baseline = instance.objective.baseline
        scale = abs(start.profit) if baseline is None else baseline - start.profit + baseline / 100
        tolerance = PROFIT_TOLERANCE * (scale + instance.cost(start.selected))
        work_per_look = 2.0 if n < _FITS_IN_CACHE else 8.0
        numbers = np.array([0.0, tolerance, instance.objective.edit_work(start.selected), work_per_look])
        outsiders = np.flatnonzero(sides == moves.OUT)
        surplus = run_on(gains_of, f, outsiders) - instance.costs[outsiders]
        self.calls += len(outsiders)
        paying, surplus = outsiders[surplus > tolerance], surplus[surplus > tolerance]
        return moves.Search(
            costs=instance.costs,
            room=instance.limits.room(instance.costs, start.selected),
            sides=sides,
            members=bag_of(np.flatnonzero(sides == moves.IN), n),
            doubted=bag_of(paying[:0], n),
            tempting=bag_of(paying[:0] if instance.is_limited() else paying, n),
            banned=bag_of(paying[:0], n),
            flipped=bag_of(paying[:0], n),
            waiting=self._waiting(paying, surplus),
            counts=np.zeros(3, np.int64),
            numbers=numbers,
        )

    def _waiting(self, paying: Ints, surplus: Floats) -> Ints:
        if not self._instance.is_limited():
            return paying[:0]
        keys = (surplus, densities(surplus, self._instance.costs[paying]))
        best = paying[np.unique([np.argsort(-key, kind="stable")[:_WAITING] for key in keys])]
        return np.pad(best, (0, max(len(best), _WAITING)), constant_values=-1)

    def round(self, start: Outcome, draws: Floats = _NO_KICKS, forced: int = 0, most_work: float = math.inf) -> Outcome:
        """Without `draws`, reconsider every element."""
        instance, f = self._instance, self._instance.objective.start_editable()
        run_on(add_all, f, start.selected)
        search = self._prepare(f, start)
        setting_up = len(start.selected) * search.numbers[moves.WORK_PER_EDIT] + 50 * instance.objective.n
        most_work = min(max(_LEAST_ROUND_WORK, 8 * setting_up), most_work)
        if not len(draws):
            search = search._replace(doubted=bag_of(np.flatnonzero(search.sides == moves.IN), len(search.sides)))
        self.kicks += run_on(moves.search, f, search, self._watch.alarm, draws, forced, float(most_work))
        self.calls += int(search.counts[moves.CALLS])
        self._last_round_work = setting_up + moves.work_done(search)
        self.work += self._last_round_work
        selected = instance.with_included(np.flatnonzero(search.sides == moves.IN))
        if not instance.has_room_for(selected) or np.array_equal(selected, start.selected):
            return start
        self._watch.offer(selected, profit := instance.profit(selected))
        return Outcome(selected, profit, 0)

    def descend(self, selected: Ints) -> Outcome:
        best = Outcome(selected, self._instance.profit(selected), 0)
        self._watch.offer(selected, best.profit)
        most_work = math.inf if self._instance.objective.is_slow else self.work + _MOST_DESCENT_WORK
        while self.work < most_work and not self._watch.is_over():
            if (reached := self.round(best)).profit <= best.profit:
                break
            best = reached
        return best

    def _default_kicks(self, best: Outcome) -> int:
        instance = self._instance
        is_too_dear = instance.objective.is_slow or self._last_round_work > _DEFAULT_KICK_WORK / 2
        is_within_noise = self._watch.bound - best.profit <= instance.objective.resolution(best.selected)
        has_nothing_to_drop = len(best.selected) == len(instance.limits.include)
        return 0 if is_too_dear or is_within_noise or has_nothing_to_drop else len(instance.candidates) ** 2

    def kick(self, best: Outcome, settings: Settings, is_over: Callable[[], bool]) -> Outcome:
        """After a round that finds nothing, the next begins with a few kicks that stand even if they lose."""
        most_kicks, most_work, rng = settings.effort, math.inf, np.random.default_rng(settings.seed)
        if most_kicks is None:
            most_kicks, most_work = self._default_kicks(best), self.work + _DEFAULT_KICK_WORK
        current, start, forced = best, best, 0
        while self.kicks < most_kicks and self.work < most_work and not self._is_done(best) and not is_over():
            draws = rng.random((min(most_kicks - self.kicks, _MOST_KICKS_IN_A_ROUND), moves.DRAWS_PER_KICK))
            reached = self.round(current, draws, forced, most_work - self.work)
            forced = 0 if reached.profit > current.profit or forced else _FORCED_KICKS
            best = best_of(reached, best)
            current = best if forced else reached
        return best if best.profit == start.profit or self._is_done(best) else self.descend(best.selected)

    def _is_done(self, best: Outcome) -> bool:
        return is_proven(self._instance, best.profit, self._watch.bound)


def refine(instance: Instance, settings: Settings, watch: Watch, share: float = 1.0) -> Outcome:
    """The bound and the kicks end when `share` of the time is over."""
    bound_is_over, kicks_are_over = watch.portion(share / 2), watch.portion(share)
    greedy, search = greedy_start(instance, settings, watch), _Search(instance, watch)
    best = search.descend(greedy.selected)
    relaxed = relaxation(instance, watch, bound_is_over, best.selected)
    if relaxed and relaxed.preferred is not None and not is_proven(instance, best.profit, relaxed.bound):
        rounded = completed(instance, relaxed.preferred, settings, watch)
        search.calls += rounded.calls or 0
        best = best_of(best, search.descend(rounded.selected))
    best = search.kick(best, settings, kicks_are_over)
    return best._replace(calls=(greedy.calls or 0) + search.calls, bound=relaxed.bound if relaxed else None)
