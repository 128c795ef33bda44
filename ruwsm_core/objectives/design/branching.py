"""Branch and bound on how often each row is run. A node is a least and a most count for each row.

Nodes are bounded in batches, each by the tangent planes along a few steps of Frank and Wolfe's method.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...common.arrays import EPSILON, Flags, Floats, Ints
from ...instances.instance import Instance
from ...instances.limits import ROOM_TO_SPARE
from ...instances.protocol import Attempt, Proof
from ...instances.tolerance import OPTIMAL_WITHIN, is_closed
from .bound import Planes
from .runs import Runs

_STEPS = 6
_BATCH_WORK = 3e6
_FEWEST_NODES = 2000


class Incumbent:
    """The best set so far, and the `highest` profit that any other may have which was scored or ruled out."""

    def __init__(self, instance: Instance, known: Ints) -> None:
        self._instance, self._best, self.profit, self.highest = instance, known, instance.profit(known), -math.inf

    def offer(self, selected: Ints) -> None:
        instance = self._instance
        if np.array_equal(selected, self._best) or not instance.has_room_for(selected):
            return
        if (profit := instance.profit(selected)) > self.profit:
            (self._best, self.profit), (selected, profit) = (selected, profit), (self._best, self.profit)
        self.highest = max(self.highest, profit + instance.objective.rounding(selected))

    def proof(self, still_open: float) -> Proof:
        # A profit is given as it was computed, but an efficiency speaks of the true value.
        f = self._instance.objective
        own = self.profit + (0 if f.has_profit else f.rounding(self._best))
        return Proof(self._best, float(max(own, self.highest, still_open)))


class _Nodes(NamedTuple):
    least: Floats
    most: Floats
    shares: Floats
    bounds: Floats

    def only(self, which: Flags | slice) -> "_Nodes":
        return _Nodes(*(field[which] for field in self))


def _tightened(runs: Runs, nodes: _Nodes) -> _Nodes:
    """Without the counts that a limit rules out, and without the nodes that then hold no set."""
    least, most = nodes.least, nodes.most
    slots, money = runs.size - least.sum(axis=1), runs.money * ROOM_TO_SPARE - least @ runs.costs
    rises, falls = runs.rules * (runs.rules > 0), runs.rules * (runs.rules < 0)
    further = np.fmin(slots[:, None], np.floor(money[:, None] / runs.costs))
    further[(least @ rises.T >= runs.ceilings) @ rises > 0] = 0
    most = np.minimum(most, least + further)
    is_possible = (slots >= 0) & (money >= 0) & (least @ rises.T + most @ falls.T <= runs.ceilings).all(axis=1)
    return _Nodes(least, most, nodes.shares.clip(least, most), nodes.bounds).only(is_possible)


def _filled(nodes: _Nodes, surplus: Floats, weights: Floats, capacity: float) -> Floats:
    """The shares that collect the most under one limit."""
    order = np.argsort(np.where(surplus > 0, -surplus / weights, 0.0), axis=1)
    free = np.take_along_axis((nodes.most - nodes.least) * (surplus > 0), order, 1)
    used = np.cumsum(np.pad((free * weights[order])[:, :-1], ((0, 0), (1, 0))), axis=1)
    room = np.maximum((capacity - nodes.least @ weights)[:, None] - used, 0)
    np.put_along_axis(taken := np.empty_like(free), order, np.fmin(free, room / weights[order]), 1)
    return nodes.least + taken


class _Tree:
    def __init__(self, planes: Planes, runs: Runs, known: Ints) -> None:
        self._planes, self._runs = planes, runs
        self.incumbent = Incumbent(runs.instance, runs.selected(runs.counts(known)))

    def _closed(self, nodes: _Nodes) -> _Nodes:
        best, tolerance = self.incumbent, OPTIMAL_WITHIN / 10 * abs(self.incumbent.profit)
        is_open = nodes.bounds > best.profit + tolerance * is_closed(self._runs.instance, tolerance, best.profit)
        best.highest = nodes.bounds[~is_open].max(initial=best.highest)
        return nodes.only(is_open)

    def bounded(self, nodes: _Nodes, step: float) -> _Nodes:
        runs, (constant, _, slopes) = self._runs, self._planes.at(nodes.shares)
        surplus = slopes - runs.charges
        corner = _filled(nodes, surplus, np.ones(len(runs.rows)), runs.size)
        if runs.money < math.inf:
            other = _filled(nodes, surplus, runs.costs, runs.money * ROOM_TO_SPARE)
            corner = np.where((np.vecdot(other, surplus) < np.vecdot(corner, surplus))[:, None], other, corner)
        rounding = 4 * EPSILON * (len(runs.rows) + 16) * (constant + np.vecdot(corner, slopes + runs.charges))
        bounds = np.fmin(nodes.bounds, constant + np.vecdot(corner, surplus) + rounding + self._planes.allowance)
        return self._closed(nodes._replace(shares=nodes.shares + step * (corner - nodes.shares), bounds=bounds))

    def children(self, nodes: _Nodes) -> tuple[_Nodes, int]:
        """With the number of sets that were scored."""
        nodes = _tightened(self._runs, self._closed(nodes))
        for step in range(_STEPS):
            nodes = self.bounded(nodes, 1 / (step + 4))
        is_set = (nodes.least == nodes.most).all(axis=1)
        for counts in nodes.least[is_set]:
            self.incumbent.offer(self._runs.selected(counts))
        least, most, shares, bounds = nodes.only(~is_set)
        at = np.arange(len(least)), np.where(least < most, shares - least, -1).argmax(axis=1)
        raised, lowered = least.copy(), most.copy()
        lowered[at] = np.floor(shares[at]).clip(least[at], most[at] - 1)
        raised[at] = lowered[at] + 1
        pairs = (least, raised), (lowered, most), (shares, shares), (bounds, bounds)
        return _Nodes(*map(np.concatenate, pairs)), int(is_set.sum())


def branch_and_bound(planes: Planes, runs: Runs, known: Ints, attempt: Attempt) -> Proof:
    """The plane at the known set comes first. It alone proves an orthogonal design, however many rows there are."""
    n, d = planes.vectors.shape
    tree, node_work = (
        _Tree(planes, runs, known),
        _STEPS * (2e3 + 120 * d * d + n * (60 + d * d / 4 + len(runs.ceilings))),
    )
    least, most, counts = np.array([runs.least, runs.most, runs.counts(known)], np.float64)[:, None]
    is_hopeless = node_work * _FEWEST_NODES > attempt.work or sparse.issparse(runs.rules)
    batch, work = math.ceil(_STEPS * _BATCH_WORK / node_work), 0.0

    def proof() -> Proof:
        return tree.incumbent.proof(np.concatenate([[-np.inf], *(nodes.bounds for nodes in stack)]).max())

    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        stack = [tree.bounded(_Nodes(least, most, counts, np.array([np.inf])), 0.5)]
        while stack and not is_hopeless and work < attempt.work and not attempt.is_over():
            nodes = stack.pop()
            while stack and len(nodes.bounds) < batch:
                nodes = _Nodes(*map(np.concatenate, zip(stack.pop(), nodes, strict=True)))
            stack += [nodes.only(slice(-batch))] * (len(nodes.bounds) > batch)
            children, scored = tree.children(nodes := nodes.only(slice(-batch, None)))
            stack += [children] * bool(len(children.bounds))
            work += 2e6 + len(nodes.bounds) * node_work + 2e5 * scored
            attempt.tell(proof())
    return proof()
