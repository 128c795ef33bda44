"""Local search in rounds. Each has a fresh state and ends in a fresh score, so rounding cannot pile up or cycle."""

import math
from collections.abc import Callable

import numpy as np

from ..common.arrays import Floats, Ints
from ..instances.instance import Instance
from ..instances.tolerance import is_closed
from ..model.slack import Slack
from ._local_search import DRAWS_PER_KICK, SearchRound, find_highest_of_each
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


def _foremost(elements: Ints, count: int, *keys: Floats) -> Ints:
    """Those that are among the `count` highest by any of the keys."""
    return elements[np.unique([np.argsort(-key, kind="stable")[:count] for key in keys])]


def _choose_standby(instance: Instance, slack: Slack, outsiders: Ints, surpluses: Floats) -> Ints:
    """Return a row for each group, with its outsiders of the highest surplus and those that need the least money."""
    rules = instance.limits.rules
    if not rules:
        return np.empty((0, 0), np.int64)
    rankings = [surpluses]
    if slack.budget < math.inf:
        rankings.append(np.where(surpluses > 0, densities(surpluses, instance.costs), -instance.costs))

    starts = rules.members.indptr.astype(np.int64)
    members = rules.members.indices.astype(np.int64)
    tables = []
    for ranking in rankings:
        keys = np.full(len(ranking), -np.inf)
        keys[outsiders] = ranking[outsiders]
        tables.append(find_highest_of_each(starts, members, keys, _STANDBY))
    return np.hstack(tables)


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

    def _begin_round(self, start: Outcome) -> SearchRound:
        instance = self.instance
        n = instance.objective.n
        f = instance.objective.start_editable()
        f.add_all(start.selected)
        slack = instance.limits.slack(instance.costs, start.selected)
        is_selected = np.zeros(n, np.bool_)
        is_selected[start.selected] = True
        is_member = is_selected[instance.candidates]
        outsiders = instance.candidates[~is_member]

        # Find the outsiders that would pay. Those in a full group wait in its own list.
        surpluses = np.zeros(n)
        surpluses[outsiders] = f.compute_gains(outsiders) - instance.costs[outsiders]
        self.calls += len(outsiders)
        tolerance = _tolerance(instance, start)
        is_paying = surpluses > tolerance
        if instance.limits.rules:
            is_paying &= ~instance.limits.rules.in_any(slack.vacancies < 1)
        paying = np.flatnonzero(is_paying)

        # More than any move can change the profit.
        reward = 4 * (abs(start.profit) + instance.cost(start.selected) + surpluses.max(initial=0.0)) or 1.0
        return SearchRound(
            f,
            slack,
            members=instance.candidates[is_member],
            outsiders=outsiders,
            promising=paying[:0] if instance.is_limited() else paying,
            waiting=self._waiting(paying, surpluses[paying]),
            standby=_choose_standby(instance, slack, outsiders, surpluses),
            surpluses=surpluses,
            reward=reward,
            tolerance=tolerance,
            work_per_edit=instance.objective.edit_work(start.selected),
            work_per_look=2.0 if n < _FITS_IN_CACHE else 8.0,
            deadline=self._watch.deadline,
        )

    def _waiting(self, paying: Ints, surplus: Floats) -> Ints:
        if not self.instance.is_limited():
            return paying[:0]
        best = _foremost(paying, _WAITING, surplus, densities(surplus, self.instance.costs[paying]))
        return np.pad(best, (0, max(len(best), _WAITING)), constant_values=-1)

    def _setting_up(self, start: Outcome, search: SearchRound) -> float:
        return len(start.selected) * search.work_per_edit + 50 * self.instance.objective.n

    def _finish(self, start: Outcome, search: SearchRound) -> Outcome:
        instance = self.instance
        self.calls += search.calls
        self.last_round_work = self._setting_up(start, search) + search.work
        if instance.limits.rules:  # Each element's groups are one more look-up, and in a large instance a slow one.
            self.last_round_work *= 1.5 if instance.objective.n < _FITS_IN_CACHE else 2.5
        self.work += self.last_round_work
        selected = instance.with_included(search.get_best_members())
        if not instance.has_room_for(selected) or np.array_equal(selected, start.selected):
            return start
        self._watch.offer(selected, profit := instance.profit(selected))
        return Outcome(selected, profit, 0)

    def _trade(self, search: SearchRound) -> None:
        """Where there are many, only the weakest members and the strongest outsiders take part."""
        most = _MOST_TRADERS_IF_SLOW if self.instance.objective.is_slow else _MOST_TRADERS
        count = min(int(math.sqrt(_TRADE_WORK / search.work_per_edit / 16)), most)

        def foremost(inside: bool) -> Ints:
            elements, surpluses = search.get_side(inside)
            sign = -1 if inside else 1
            thrift = densities(surpluses, self.instance.costs[elements])
            return _foremost(elements, count, sign * surpluses, sign * thrift)

        outsiders = foremost(inside=False)
        search.f.prefetch(lambda: outsiders[::-1])  # A scan begins anywhere, and goes on to the last.
        search.trade(foremost(inside=True), outsiders)

    def _reconsider(self, start: Outcome) -> Outcome:
        """Try to move every element. If none moves and the budget binds, try trades."""
        instance = self.instance
        search = self._begin_round(start)
        search.check_all_members()
        is_stuck = search.change <= search.tolerance
        if is_stuck and instance.cost(instance.candidates) > instance.slack().budget:
            self._trade(search)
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

    def _round_of_kicks(self, start: Outcome, kicks: int, forced: int, threshold: float, most_work: float) -> Outcome:
        search = self._begin_round(start)
        draws = self.rng.random((kicks, DRAWS_PER_KICK))
        most_work = min(max(_LEAST_ROUND_WORK, 8 * self._setting_up(start, search)), most_work)
        self.kicks += search.kick(draws, forced, threshold, most_work)
        return self._finish(start, search)

    def kick(self, best: Outcome, most_kicks: float, work: float, is_done: Callable[[Outcome], bool]) -> Outcome:
        """Kick in rounds. One that finds nothing is followed by one that accepts small losses, or forces some kicks."""
        current, is_stuck, most_work = best, False, self.work + work
        while self.kicks < most_kicks and self.work < most_work and not is_done(best):
            # The threshold for a loss is up to the cost of an average member, and free members give no such scale.
            share, chance = self.rng.random(2) if is_stuck else (0.0, 1.0)
            threshold = share * self.instance.cost(best.selected) / max(len(best.selected), 1)
            is_forced = is_stuck and (not threshold or chance < _SHARE_FORCED)
            kicks = math.ceil(min(most_kicks - self.kicks, _MOST_KICKS_IN_A_ROUND))
            reached = self._round_of_kicks(
                current, kicks, _FORCED_KICKS if is_forced else 0, threshold, most_work - self.work
            )
            is_stuck = reached.profit <= current.profit and not is_forced
            if is_forced or reached.profit > best.profit:
                self.returns = self.returns + 1 if np.array_equal(reached.selected, best.selected) else 0
            best = best_of(reached, best)
            current = best if is_stuck else reached
        return best
