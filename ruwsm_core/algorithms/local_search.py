"""Local search in rounds. Each has a fresh state and ends in a fresh score, so rounding cannot pile up or cycle."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..common.arrays import Floats, Ints
from ..instances.instance import Instance
from ..instances.protocol import State, add_all, foresee, gains_of, run_on
from ..instances.room import Room
from ..instances.tolerance import is_closed
from ..kernels.bag import as_flags, empty_bags, fill
from ..kernels.compiled import kernel
from . import moves
from .comparisons import PROFIT_TOLERANCE, densities
from .contract import Outcome, best_of
from .watch import Watch

# Work is counted, not timed, so that results repeat. A unit is about a nanosecond.
_MOST_DESCENT_WORK = 5e9
_LEAST_ROUND_WORK = 5e7
_TRADE_WORK = 1e8
_MOST_KICKS_IN_A_ROUND = 500
_FITS_IN_CACHE = 100_000
_FORCED_KICKS, _SHARE_FORCED = 3, 0.25
_WAITING, _STANDBY = 64, 12
_MOST_TRADERS, _MOST_TRADERS_IF_SLOW = 64, 8
_NO_KICKS = np.empty((0, moves.DRAWS_PER_KICK))


def _foremost(elements: Ints, count: int, *keys: Floats) -> Ints:
    """Those that are among the `count` highest by any of the keys."""
    return elements[np.unique([np.argsort(-key, kind="stable")[:count] for key in keys])]


@kernel
def _highest_of_each(starts: Ints, members: Ints, keys: Floats) -> Ints:
    """A row for each list, with the members of highest key. Those at −∞ are left out."""
    rows = np.full((len(starts) - 1, _STANDBY), -1)
    for rule in range(len(rows)):
        for k in range(starts[rule], starts[rule + 1]):
            e, place = members[k], _STANDBY
            while place and keys[e] > (keys[rows[rule, place - 1]] if rows[rule, place - 1] >= 0 else -np.inf):
                place -= 1
                if place + 1 < _STANDBY:
                    rows[rule, place + 1] = rows[rule, place]
                rows[rule, place] = e
    return rows


def _standby(instance: Instance, room: Room, sides: Any, surpluses: Floats) -> Ints:
    """Each group's outsiders of the highest surplus, and those that would do with the least money."""
    if not (rules := instance.limits.rules):
        return np.empty((0, 0), np.int64)
    thrift = np.where(surpluses > 0, densities(surpluses, instance.costs), -instance.costs)
    lists = rules.members.indptr.astype(np.int64), rules.members.indices.astype(np.int64)
    keys = (surpluses, thrift) if room.money < math.inf else (surpluses,)
    return np.hstack([_highest_of_each(*lists, np.where(sides == moves.OUT, key, -np.inf)) for key in keys])


def _tolerance(instance: Instance, start: Outcome) -> float:
    # A hundredth of the constant that a measure takes off still covers that constant's rounding.
    measured = instance.objective.measure.of_profit
    tolerance = PROFIT_TOLERANCE * (
        abs(measured(start.profit)) + abs(measured(0.0)) / 100 + instance.cost(start.selected)
    )
    # Where that would hide a real difference between sets, only the last bits count as rounding.
    return tolerance if is_closed(instance, tolerance, math.inf) else tolerance / 1000


class LocalSearch:
    def __init__(self, instance: Instance, watch: Watch, seed: int) -> None:
        self.instance, self._watch, self.rng = instance, watch, np.random.default_rng(seed)
        self.calls, self.work, self.kicks = 0, 0.0, 0
        self.last_round_work = 0.0
        self.returns = 0
        """How many rounds in a row were forced away from the best set, and came back to it."""

    def _prepare(self, start: Outcome) -> tuple[State, moves.Search]:
        instance, n = self.instance, self.instance.objective.n
        run_on(add_all, f := instance.objective.start_editable(), start.selected)
        sides = np.full(n, moves.FIXED, np.int8)
        sides[instance.candidates] = np.where(np.isin(instance.candidates, start.selected), moves.IN, moves.OUT)
        tolerance = _tolerance(instance, start)
        outsiders, surpluses = np.flatnonzero(sides == moves.OUT), np.zeros(n)
        surpluses[outsiders] = run_on(gains_of, f, outsiders) - instance.costs[outsiders]
        self.calls += len(outsiders)
        room, is_paying = instance.limits.room(instance.costs, start.selected), surpluses > tolerance
        if instance.limits.rules:  # Those in a full group wait in its own list.
            is_paying &= ~instance.limits.rules.in_any(room.spare < 1)
        paying, spent = np.flatnonzero(is_paying), instance.cost(start.selected)
        bags = empty_bags(len(moves.BAGS), n)
        fill(bags[moves.MEMBERS], np.flatnonzero(sides == moves.IN))
        if not instance.is_limited():
            fill(bags[moves.TEMPTING], paying)
        return f, moves.Search(
            room=room,
            sides=sides,
            bags=bags,
            waiting=self._waiting(paying, surpluses[paying]),
            standby=_standby(instance, room, sides, surpluses),
            reward=float(4 * (abs(start.profit) + spent + surpluses.max(initial=0.0)) or 1.0),
            surpluses=surpluses,
            tally=moves.new_tally(),
            tolerance=float(tolerance),
            work_per_edit=float(instance.objective.edit_work(start.selected)),
            work_per_look=(2.0 if n < _FITS_IN_CACHE else 8.0),
        )

    def _waiting(self, paying: Ints, surplus: Floats) -> Ints:
        if not self.instance.is_limited():
            return paying[:0]
        best = _foremost(paying, _WAITING, surplus, densities(surplus, self.instance.costs[paying]))
        return np.pad(best, (0, max(len(best), _WAITING)), constant_values=-1)

    def _setting_up(self, start: Outcome, search: moves.Search) -> float:
        return len(start.selected) * search.work_per_edit + 50 * self.instance.objective.n

    def _finish(self, start: Outcome, search: moves.Search) -> Outcome:
        instance = self.instance
        self.calls += int(search.tally.calls)
        self.last_round_work = self._setting_up(start, search) + moves.work_done(search)
        if instance.limits.rules:  # Each element's groups are one more look-up, and in a large instance a slow one.
            self.last_round_work *= 1.5 if len(search.sides) < _FITS_IN_CACHE else 2.5
        self.work += self.last_round_work
        is_in_best = (search.sides == moves.IN) != as_flags(search.bags[moves.STRAYED])
        selected = instance.with_included(np.flatnonzero(is_in_best))
        if not instance.has_room_for(selected) or np.array_equal(selected, start.selected):
            return start
        self._watch.offer(selected, profit := instance.profit(selected))
        return Outcome(selected, profit, 0)

    def _trade(self, f: State, search: moves.Search) -> None:
        """Where there are many, only the weakest members and the strongest outsiders take part."""
        most = _MOST_TRADERS_IF_SLOW if self.instance.objective.is_slow else _MOST_TRADERS
        count = min(int(math.sqrt(_TRADE_WORK / search.work_per_edit / 16)), most)

        def foremost(side: int, sign: int) -> Ints:
            elements = np.flatnonzero(search.sides == side)
            surplus = search.surpluses[elements]
            return _foremost(elements, count, sign * surplus, sign * densities(surplus, search.room.costs[elements]))

        outsiders = foremost(moves.OUT, 1)
        foresee(f, lambda: outsiders[::-1])  # A scan begins anywhere, and goes on to the last.
        run_on(moves.trade, f, search, self._watch.alarm, foremost(moves.IN, -1), outsiders)

    def _reconsider(self, start: Outcome) -> Outcome:
        """Try to move every element. If none moves and the budget binds, try trades."""
        instance, (f, search) = self.instance, self._prepare(start)
        search.bags[moves.DOUBTED] = search.bags[moves.MEMBERS]
        run_on(moves.search, f, search, self._watch.alarm, _NO_KICKS, 0, 0.0, math.inf)
        is_stuck = search.tally.change <= search.tolerance
        if is_stuck and instance.cost(instance.candidates) > instance.room().money:
            self._trade(f, search)
        return self._finish(start, search)

    def descend(self, selected: Ints) -> Outcome:
        best = Outcome(selected, self.instance.profit(selected), 0)
        self._watch.offer(selected, best.profit)
        most_work = math.inf if self.instance.objective.is_slow else self.work + _MOST_DESCENT_WORK
        while self.work < most_work and not self._watch.is_over():
            if (reached := self._reconsider(best)).profit <= best.profit:
                break
            best = reached
        return best

    def _round_of_kicks(self, start: Outcome, kicks: int, forced: int, slack: float, most_work: float) -> Outcome:
        (f, search), draws = self._prepare(start), self.rng.random((kicks, moves.DRAWS_PER_KICK))
        most_work = min(max(_LEAST_ROUND_WORK, 8 * self._setting_up(start, search)), most_work)
        self.kicks += run_on(moves.search, f, search, self._watch.alarm, draws, forced, float(slack), float(most_work))
        return self._finish(start, search)

    def kick(self, best: Outcome, most_kicks: float, work: float, is_done: Callable[[Outcome], bool]) -> Outcome:
        """A round that finds nothing is followed by one that roams: it has some slack, or begins with forced kicks."""
        current, is_stuck, most_work = best, False, self.work + work
        while self.kicks < most_kicks and self.work < most_work and not is_done(best):
            # The slack is up to the cost of an average member, and free members give no such scale.
            share, chance = self.rng.random(2) if is_stuck else (0.0, 1.0)
            slack = share * self.instance.cost(best.selected) / max(len(best.selected), 1)
            is_forced = is_stuck and (not slack or chance < _SHARE_FORCED)
            kicks = math.ceil(min(most_kicks - self.kicks, _MOST_KICKS_IN_A_ROUND))
            reached = self._round_of_kicks(
                current, kicks, _FORCED_KICKS if is_forced else 0, slack, most_work - self.work
            )
            is_stuck = reached.profit <= current.profit and not is_forced
            if is_forced or reached.profit > best.profit:
                self.returns = self.returns + 1 if np.array_equal(reached.selected, best.selected) else 0
            best = best_of(reached, best)
            current = best if is_stuck else reached
        return best
