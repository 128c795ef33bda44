"""Branch and bound for the variance removed, where rows cost something and the prior is uneven.

A node is a set's cheapest picks. k further ones remove at most the k largest eigenvalues of the covariance that is
left to remove, and cost at least as much as the next k rows in the order of cost. The highest bound is split first.
"""

import heapq
import math
from typing import Any

import numpy as np

from ...common.arrays import EPSILON, Floats, Ints
from ...instances.instance import Instance
from ...instances.limits import ROOM_TO_SPARE
from ...instances.protocol import Attempt, Proof
from .branching import Incumbent
from .whitened import Whitened


def work_of_a_child(d: int) -> float:
    return 80 * d * d + d**3 / 2


class _Tree:
    def __init__(self, design: Whitened, instance: Instance, known: Ints) -> None:
        self._instance, self._design, self.incumbent, self.work = instance, design, Incumbent(instance, known), 0.0
        self._elements = instance.candidates[np.argsort(instance.costs[instance.candidates], kind="stable")]
        self._vectors, self._given = design.vectors(self._elements), design.vectors(instance.limits.include)
        d, everything = len(design.root), instance.with_included(instance.candidates)
        self._costs = np.append(instance.costs[self._elements], np.full(d + 1, np.inf))
        self._money = instance.slack().budget * ROOM_TO_SPARE
        explained = design.explained(everything)
        self._beyond_all = design.root @ design.root.T - explained.T @ explained
        # Here the information is formed and factored, which squares the effect of rounding.
        error = 16 * EPSILON * (d + math.sqrt(len(everything)) + 4) * (d + np.square(design.reaches[everything]).sum())
        self._allowance = design.trace * error + 4 * design.rounding(everything)

    def _further(self, eigenvalues: Floats, firsts: Ints, picks: int, spent: Any) -> Floats:
        """The most profit from one or more of the rows from each of `firsts` on."""
        count = np.clip(self._instance.most_picks - picks, 0, eigenvalues.shape[-1])
        costs = np.cumsum(self._costs[firsts[:, None] + np.arange(count)], axis=1)
        profits = np.cumsum(eigenvalues[..., ::-1][..., :count].clip(0), axis=-1) - costs / ROOM_TO_SPARE
        return profits.max(axis=1, initial=-np.inf, where=costs + spent <= self._money)

    def children(self, picks: list[int]) -> tuple[Floats, Ints]:
        """Scores the sets with one more pick. Returns the bounds on the sets with more than that, and that pick."""
        instance, root, spent = self._instance, self._design.root, self._costs[picks].sum()
        chosen = np.vstack((self._given, self._vectors[picks]))
        whitener = np.linalg.inv(np.linalg.cholesky(np.eye(len(root)) + chosen.T @ chosen)).T
        spread, cost = root @ whitener, (spent + instance.cost(instance.limits.include)) / ROOM_TO_SPARE
        profit = self._design.trace - np.square(spread).sum() - cost + self._allowance
        left, nexts = (
            spread @ spread.T - self._beyond_all,
            np.arange(picks[-1] + 1 if picks else 0, len(self._elements)),
        )
        self.work += 2e5 + 15 * len(nexts) * len(root)
        nexts = nexts[
            profit + self._further(np.linalg.eigvalsh(left), nexts, len(picks), spent) > self.incumbent.profit
        ]
        self.work += len(nexts) * work_of_a_child(len(root))
        whitened = self._vectors[nexts] @ whitener
        removed = whitened @ spread.T / np.sqrt(1 + np.vecdot(whitened, whitened))[:, None]
        profits = profit + np.vecdot(removed, removed) - self._costs[nexts] / ROOM_TO_SPARE
        for e in nexts[profits > self.incumbent.profit]:
            self.incumbent.offer(instance.with_included(self._elements[[*picks, e]]))
            self.work += 1e5
        eigenvalues = np.linalg.eigvalsh(left - removed[:, :, None] * removed[:, None, :])
        bounds = profits + self._further(eigenvalues, nexts + 1, len(picks) + 1, spent + self._costs[nexts, None])
        order = np.argsort(-bounds)[: np.count_nonzero(bounds > self.incumbent.profit)]
        return bounds[order], nexts[order]


def cheapest_first(design: Whitened, instance: Instance, known: Ints, attempt: Attempt) -> Proof:
    tree = _Tree(design, instance, known)
    incumbent, open_nodes = tree.incumbent, list[tuple[float, list[int], Floats, Ints]]()

    def push(picks: list[int], bounds: Floats, nexts: Ints) -> None:
        """Only the best child is queued, and it carries its siblings."""
        if len(nexts):
            heapq.heappush(open_nodes, (-bounds[0], [*picks, int(nexts[0])], bounds[1:], nexts[1:]))

    def proof() -> Proof:
        return incumbent.proof(-open_nodes[0][0] if open_nodes else -math.inf)

    incumbent.offer(instance.limits.include)
    push([], *tree.children([]))
    while open_nodes and -open_nodes[0][0] > incumbent.profit and tree.work < attempt.work and not attempt.is_over():
        _, picks, bounds, siblings = heapq.heappop(open_nodes)
        push(picks[:-1], bounds, siblings)
        push(picks, *tree.children(picks))
        attempt.tell(proof())
    return proof()
