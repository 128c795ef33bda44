"""The states of facility location. A gain is a sum of savings, so a large ceiling leaves no trace once it is beaten."""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Flags, Floats, Ints
from ...instances.affected import Affected, close_list, note
from ...kernels.compiled import helper, inline
from ...kernels.span import span
from .pairs import Pairs, member_at, serve

NOBODY = -1


class GrowingState(NamedTuple):
    pairs: Pairs
    paid: Floats

    def gain(self, e: int) -> float:
        total, paid = 0.0, self.paid
        if len(self.pairs.members):
            for k in span(self.pairs, e):
                total += max(paid[self.pairs.members[k]] - self.pairs.amounts[k], 0.0)
        else:
            row = self.pairs.amounts[self.pairs.starts[e] : self.pairs.starts[e + 1]]
            for j in range(len(row)):
                saving = paid[j] - row[j]
                total += saving if saving > 0.0 else 0.0
        return total

    def add(self, e: int) -> None:
        serve(self.pairs, e, self.paid)


class TrackedState(NamedTuple):
    """Keeps every gain current, from each customer's two best offers among the chosen."""

    pairs: Pairs
    offers: Pairs
    ceilings: Floats
    gains: Floats
    is_chosen: Flags
    server: Ints
    paid: Floats
    runner_up: Ints
    fallback: Floats
    """What the customer would pay without its server."""
    affected: Affected

    def gain(self, e: int) -> float:
        return self.gains[e]

    def add(self, e: int) -> None:
        self.is_chosen[e], count = True, 0
        for k in span(self.pairs, e):
            j, amount = member_at(self.pairs, e, k), self.pairs.amounts[k]
            if amount >= self.fallback[j]:
                continue
            if self.server[j] != NOBODY:
                count = note(self.affected, self.server[j], count)
            if amount < self.paid[j]:
                _shift_gains(self, j, amount, self.paid[j], -1.0)
                self.runner_up[j], self.fallback[j] = self.server[j], self.paid[j]
                self.server[j], self.paid[j] = e, amount
            else:
                self.runner_up[j], self.fallback[j] = e, amount
        close_list(self.affected, count)

    def remove(self, e: int) -> None:
        self.is_chosen[e], count = False, 0
        for k in span(self.pairs, e):
            j = member_at(self.pairs, e, k)
            if self.server[j] == e:
                end = _shift_gains(self, j, self.paid[j], self.fallback[j], 1.0)
                count = _note_offers(self, j, end, count)
                self.server[j], self.paid[j] = self.runner_up[j], self.fallback[j]
                _find_runner_up(self, j, end)
            elif self.runner_up[j] == e:
                _find_runner_up(self, j, np.uint64(self.offers.starts[j]))
        close_list(self.affected, count)


@inline
def _shift_gains(f: TrackedState, j: int, low: float, high: float, sign: float) -> np.uint64:
    """What the customer pays moves between `low` and `high`. Returns the position of its first offer not below that."""
    k, end = np.uint64(f.offers.starts[j]), np.uint64(f.offers.starts[j + 1])
    while k < end and f.offers.amounts[k] < high:
        f.gains[f.offers.members[k]] += sign * (high - max(f.offers.amounts[k], low))
        k += np.uint64(1)
    return k


@helper
def _find_runner_up(f: TrackedState, j: int, first: np.uint64) -> None:
    f.runner_up[j], f.fallback[j] = NOBODY, f.ceilings[j]
    for k in range(first, np.uint64(f.offers.starts[j + 1])):
        e = f.offers.members[k]
        if f.is_chosen[e] and e != f.server[j]:
            if f.offers.amounts[k] < f.ceilings[j]:
                f.runner_up[j], f.fallback[j] = e, f.offers.amounts[k]
            return


@inline
def _note_offers(f: TrackedState, j: int, end: np.uint64, count: int) -> int:
    for k in range(np.uint64(f.offers.starts[j]), end if count < len(f.gains) else np.uint64(0)):
        count = note(f.affected, f.offers.members[k], count)
    return count
