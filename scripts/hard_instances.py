"""Seeded instances of up to 16 elements on which greedy and local search go wrong, and their optima by brute force.

Each kind gives its objective and, by the definition and without the library, f of every subset. Row s of `members` is
the subset whose bits are those of s.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import ruwsm_core as ruwsm

Rng = np.random.Generator


def _covered(members: Any, matrix: Any, weights: Any) -> Any:
    return (members @ matrix.astype(np.float32) > 0) @ weights


def _coverage(rng: Rng, members: Any) -> tuple[Any, Any]:
    matrix, weights = rng.random((members.shape[1], 30)) < rng.uniform(0.1, 0.35), rng.lognormal(0, 1, 30)
    return ruwsm.Coverage(matrix, weights), _covered(members, matrix, weights)


def _knapsack(rng: Rng, members: Any) -> tuple[Any, Any]:
    weights = rng.integers(20, 200, members.shape[1])
    return ruwsm.Coverage(np.eye(len(weights)), weights), members @ weights


def _vertex_cover(rng: Rng, members: Any) -> tuple[Any, Any]:
    n = members.shape[1]
    arcs, weights = rng.random((n, n)) < 0.2, rng.integers(1, 9, n)
    return ruwsm.VertexCover(arcs, weights), _covered(members, arcs | np.eye(n, dtype=bool), weights)


def _influence(rng: Rng, members: Any) -> tuple[Any, Any]:
    """Only the sample is the library's."""
    n = members.shape[1]
    f, meets = ruwsm.Influence(rng.random((n, n)) < 0.2, samples=200, probability=0.3), np.zeros((n, 200), bool)
    meets[np.repeat(np.arange(n), np.diff(f._covers.starts)), f._covers.members] = True
    return f, _covered(members, meets, np.full(200, n / 200))


def _design(rng: Rng, members: Any) -> tuple[Any, Any]:
    rows, root = rng.normal(size=(members.shape[1], 5)), rng.normal(size=(5, 5))
    prior = root @ root.T + 0.01 * np.eye(5)
    precisions = np.linalg.inv(prior) + 5 * np.tensordot(members, rows[:, :, None] * rows[:, None], 1)
    left = np.trace(np.linalg.inv(precisions), axis1=1, axis2=2)
    return ruwsm.AOptimalDesign(rows, prior=prior, standardize=False), left[0] - left


def _facility(rng: Rng, members: Any) -> tuple[Any, Any]:
    """The utility is counted from the worst that each customer could pay. The empty set serves nobody."""
    distances = rng.lognormal(0, 1, (members.shape[1], 25))
    paid = np.full((1, 25), np.inf)
    for row in distances:
        paid = np.vstack((paid, np.minimum(paid, row)))
    return ruwsm.FacilityLocation(distances, table="distances"), (distances.max(axis=0) - paid).sum(axis=1)


def _regression(rng: Rng, members: Any) -> tuple[Any, Any]:
    """The columns share a few factors, which the target lacks, so they are useful only together."""
    n = members.shape[1]
    own = rng.normal(size=(40, n))
    x, y = own + 3 * rng.normal(size=(40, 3)) @ rng.normal(size=(3, n)), own @ rng.normal(size=n) + rng.normal(size=40)
    correlations = np.corrcoef(np.column_stack((x, y)).T)
    grams, overlaps = (
        np.where(members[:, :, None] & members[:, None], correlations[:n, :n], np.eye(n)),
        members * correlations[n, :n],
    )
    return ruwsm.Regression(x, y), (np.linalg.solve(grams, overlaps[..., None])[..., 0] * overlaps).sum(axis=1)


def _own_function(rng: Rng, members: Any) -> tuple[Any, Any]:
    """Bundles of up to three elements pay only when they are complete."""
    n = members.shape[1]
    values = members @ rng.uniform(1, 5, n)
    for _ in range(n):
        values = values + rng.uniform(1, 12) * members[:, rng.integers(n, size=3)].all(axis=1)
    return lambda chosen: values[sum(1 << e for e in chosen)], values


KINDS: dict[str, Callable[[Rng, Any], tuple[Any, Any]]] = {
    "coverage": _coverage,
    "knapsack": _knapsack,
    "vertex cover": _vertex_cover,
    "influence": _influence,
    "design": _design,
    "facility location": _facility,
    "regression": _regression,
    "own function": _own_function,
}


class Hard(NamedTuple):
    f: Any
    costs: Any
    limits: dict[str, Any]
    profits: Any
    """Of every subset, and −∞ for those that are not allowed."""

    def solve(self, **options: Any) -> tuple[bool, bool]:
        """Whether the answer is an optimum, and whether it says so."""
        result = ruwsm.maximize(self.f, self.costs, progress=False, **self.limits, **options)
        best, is_proven = self.profits.max(), result.optimal
        if isinstance(self.f, ruwsm.Influence):
            is_proven = (result.upper_bound or 0.0) <= result.objective * (1 + 1e-9)  # On the sample.
        return bool(self.profits[sum(1 << e for e in result.selected)] >= best - 1e-9 * abs(best)), is_proven


def hard_instance(kind: str, seed: int, most_elements: int = 16) -> Hard:
    """Seeds take turns to have no limit, a budget, a size, both, and both with `include` and `exclude`."""
    rng = np.random.default_rng([list(KINDS).index(kind), seed])
    n = int(rng.integers(most_elements - 6, most_elements + 1))
    members = np.arange(2**n)[:, None] >> np.arange(n) & 1 > 0
    f, values = KINDS[kind](rng, members)
    alone = values[1 << np.arange(n)]
    # Costs follow the worth closely, so that many sets are nearly as good as the best.
    costs = (np.abs(alone) + 0.2 * values[-1] / n) * rng.uniform(0.9, 1.1, n)
    costs *= rng.uniform(0.3, 1.5 if kind != "knapsack" else 0.7) * values[-1] / costs.sum()
    limits: dict[str, Any] = {}
    if seed % 5 in (1, 3, 4):
        limits["budget"] = max(costs.sum() * rng.uniform(0.15, 0.5), 1.01 * costs[0])
    if seed % 5 >= 2:
        limits["max_size"] = int(rng.integers(2, 7))
    is_allowed = (members @ costs <= limits.get("budget", np.inf)) & (members.sum(axis=1) <= limits.get("max_size", n))
    if seed % 5 == 4:
        limits |= {"include": [0], "exclude": [n - 1]}
        is_allowed &= members[:, 0] & ~members[:, -1]
    return Hard(f, costs, limits, np.where(is_allowed, values - members @ costs, -np.inf))
