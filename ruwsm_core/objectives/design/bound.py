"""Upper bounds for designs. Each is valid, with room for its rounding, so the lowest is used."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from ...common.arrays import EPSILON, Floats, Ints
from ...instances.instance import Instance
from ...instances.knapsack import collect, tolls_from
from .classical import Classical
from .runs import Runs
from .whitened import Informative, Whitened

_MOST_STEPS = 300
_WORK = 3e10
_WORK_PER_SHARE = 5000
_FEW_PLANES = 6
_SPLITS, _LEAST_WORK_TO_SPLIT, _MOST_WORK_TO_SPLIT = 4, 1e3, 1e7
"""Branching closes a smaller design sooner, and a larger one would take too long."""
_PENALTY_ROUNDS = 4
_CLOSE_ENOUGH = 0.005
"""Where a quick bound is this near a good set, a large design is spared the slow one."""


def knapsack_bound(design: Whitened, instance: Instance, ceiling: float) -> float:
    """For subadditive f, f(S) ≤ t·ceiling + (1 − t)·Σ f({e}) for any t from 0 to 1. The bound is convex in t."""
    from scipy import optimize

    singletons = instance.objective.singletons() * (1 + 4 * EPSILON * (len(design.root) + 4))

    tolls = None

    def bound(t: float) -> float:
        nonlocal tolls
        collected = collect(instance, (1 - t) * singletons - instance.costs, tolls)
        tolls = collected.tolls
        return t * ceiling * (1 + 4 * EPSILON) + collected.bound

    # Without limits the best t is where the rows that still pay add up to the ceiling.
    paying = instance.candidates[singletons[instance.candidates] > instance.costs[instance.candidates]]
    paying = paying[np.argsort(instance.costs[paying] / singletons[paying])]
    beyond = paying[np.cumsum(singletons[paying]) >= ceiling][:1]
    guesses = [0.0, *(1 - instance.costs[beyond] / singletons[beyond])]
    if instance.is_limited() or len(instance.limits.include):
        guesses.append(optimize.minimize_scalar(bound, bounds=(0, 1), options={"maxiter": 25}).x)
    return min(map(bound, guesses))


def rank_bound(explained: Floats, instance: Instance, allowance: float) -> float:
    """k rows explain a matrix of rank at most k below what all rows explain, and cost at least the k cheapest."""
    include, eigenvalues = instance.limits.include, np.linalg.svd(explained, compute_uv=False) ** 2
    cheapest = np.sort(instance.costs[instance.candidates])[: instance.most_picks]
    further = eigenvalues[len(include) :][: len(cheapest)]
    gains = np.cumsum(further - cheapest[: len(further)] * (1 - 4 * EPSILON)) + allowance
    least_cost = instance.cost(include) * (1 - 64 * EPSILON)
    return float(eigenvalues[: len(include)].sum() - least_cost + gains.max(initial=allowance * bool(len(include))))


class Planes:
    """Tangents of f as a concave function of each row's share. Each bounds f on all sets, wherever it touches."""

    def __init__(self, design: Whitened | Classical, runs: Runs) -> None:
        self._design, self._most_rows = design, runs.size
        self.vectors, self._reaches = design.vectors(runs.rows), design.reaches[runs.rows]
        self.allowance = design.rounding(np.repeat(runs.rows, runs.most)) if isinstance(design, Whitened) else 0.0

    def at(self, shares: Floats) -> tuple[Any, Floats, Floats]:
        """The constant, the slopes, and the slopes with room for their rounding. `shares` may have a row a plane."""
        constant, z = self._design.plane((self.vectors.T * shares[..., None, :]) @ self.vectors, self._most_rows)
        projected, slack = self.vectors @ z, 2 * EPSILON * (self.vectors.shape[1] + 2)
        slopes = np.einsum("...ij,...ij->...i", projected, projected)
        raised = np.sqrt(slopes) * (1 + slack) + 2 * slack * np.linalg.norm(z, axis=(-2, -1))[..., None] * self._reaches
        return constant, slopes, raised**2


def _usage(runs: Runs) -> tuple[Any, Floats, Floats]:
    """The rules, the size and the budget as `usage @ shares ≤ ceilings`, and the unit of each."""
    units = np.maximum(np.abs(runs.capacities), np.append(np.ones(len(runs.ceilings)), [1e-100, 1e-100]))
    usage = sparse.csr_array(runs.usage / units[:, None])
    # A product with a sparse matrix has a fixed cost, which a single rule does not repay.
    return usage if len(runs.ceilings) > 2 else usage.toarray(), np.append(np.sign(runs.ceilings), [1, 1]), units


def concave_bound(design: Whitened | Classical, runs: Runs, is_over: Callable[[], bool]) -> tuple[float, Floats]:
    """The lowest plane on the way to the best shares, which are returned too."""
    from scipy import optimize

    instance, planes, (usage, ceilings, units) = runs.instance, Planes(design, runs), _usage(runs)
    (n, d), lowest, multipliers = planes.vectors.shape, np.inf, np.zeros(len(units))
    shares = np.maximum(runs.least, min(d / n, instance.most_picks / n, 0.5))
    # The variance removed is so flat that the steps go on to the last digit, and any of their planes may be the lowest.
    is_flat = type(design) is Whitened
    scale = design.trace if type(design) is Whitened else 0.0

    def note(constant: float, raised: Floats, excess: Floats) -> None:
        nonlocal lowest
        tolls = tolls_from(scale * excess / units) if instance.limits.rules else None
        collected = collect(instance, runs.for_each_copy(raised - runs.charges), tolls)
        lowest = min(lowest, constant * (1 + 64 * EPSILON) + collected.bound)

    def loss(shares: Floats) -> tuple[float, Floats]:
        nonlocal scale
        if is_over():
            raise StopIteration
        constant, slopes, raised = planes.at(shares)
        scale = scale or constant + slopes @ shares * max(runs.size / max(shares.sum(), 1), 1) or 1.0
        # The limits enter as an augmented Lagrangian.
        excess = np.maximum(multipliers + usage @ shares - ceilings, 0)
        if lowest == np.inf or (is_flat and not instance.limits.rules):
            note(constant, raised, excess)
        value = (constant + (slopes - runs.charges) @ shares) / scale - excess @ excess / 2
        return -value, excess @ usage - (slopes - runs.charges) / scale

    rounds = _PENALTY_ROUNDS if instance.is_limited() or instance.limits.rules else 1
    step_work = n * d * d + d**3 + (0 if instance.objective.has_profit else _WORK_PER_SHARE * n)
    steps = int(np.clip(_WORK / step_work, 10, _MOST_STEPS * rounds)) // rounds
    options, box = (
        {"maxfun": steps, "ftol": 0.0 if is_flat else 1e-11, "gtol": 1e-9},
        optimize.Bounds(runs.least, runs.most),
    )
    with contextlib.suppress(StopIteration, np.linalg.LinAlgError), np.errstate(all="ignore"):
        for _ in range(rounds):
            shares = optimize.minimize(loss, shares, jac=True, method="L-BFGS-B", bounds=box, options=options).x
            multipliers = np.maximum(multipliers + usage @ shares - ceilings, 0)
            note(*planes.at(shares)[::2], multipliers)
    return float(lowest) + planes.allowance, shares


def _few_planes(design: Whitened, runs: Runs, good: Ints, is_over: Callable[[], bool]) -> float:
    """For a few picks from very many free rows. Multiplying the shares by the slopes gets far in a few steps."""
    planes, lowest, power = Planes(design, runs), np.inf, 2 if isinstance(design, Informative) else 1
    shares = runs.counts(good).astype(np.float64)
    for step in range(_FEW_PLANES):
        if is_over() or not shares.any():
            break
        constant, slopes, raised = planes.at(shares * runs.size / shares.sum())
        lowest = min(lowest, constant * (1 + 64 * EPSILON) + collect(runs.instance, runs.for_each_copy(raised)).bound)
        shares = shares * (slopes / slopes.max()) ** power if step else np.ones(len(shares))
    return float(lowest) + planes.allowance


def bound_by_size(design: Informative, runs: Runs, bound: float, enough: float, is_over: Callable[[], bool]) -> float:
    """Few rows inform few directions, and many cost much. So the range of sizes with the highest bound is halved."""
    instance, n, given = runs.instance, len(runs.instance.costs), runs.instance.limits.include
    ranges = [(bound, len(given) + 1, runs.size)]
    for _ in range(_SPLITS):
        highest, fewest, most = max(ranges)
        if highest <= enough or fewest >= min(most, len(design.root)) or is_over():
            break
        ranges.remove(max(ranges))
        middle = (fewest + min(most, len(design.root))) // 2
        for low, high in ((fewest, middle), (middle + 1, most)):
            limits = replace(instance.limits, max_size=high).with_rule(n, np.arange(n), least=low)
            part = Runs(replace(instance, limits=limits), runs.copies)
            ranges.append((min(highest, concave_bound(design, part, is_over)[0]), low, high))
    return max(max(ranges)[0], instance.profit(given) + instance.objective.rounding(given))


def bound_design(design: Whitened, runs: Runs, good_set: Callable[[], Ints], is_over: Callable[[], bool]) -> float:
    instance, elements = runs.instance, np.repeat(runs.rows, runs.most)
    allowance = design.rounding(elements)
    if isinstance(design, Informative):
        bounds = [knapsack_bound(design, instance, design.value(elements) + allowance) + allowance]
    else:
        bounds = [rank_bound(explained := design.explained(elements), instance, allowance)]
        if design.is_isotropic:
            # Rotfel'd's inequality makes f subadditive for these priors only.
            bounds.append(knapsack_bound(design, instance, np.square(explained).sum() + allowance))
    work = len(runs.rows) * len(design.root) ** 2
    if work > _WORK / _MOST_STEPS and instance.profit(good_set()) >= (1 - _CLOSE_ENOUGH) * min(bounds):
        return min(bounds)
    if work > _WORK / 30 and runs.size < len(design.root) and not instance.costs.any():
        return min(*bounds, _few_planes(design, runs, good_set(), is_over))
    bound = min(*bounds, concave_bound(design, runs, is_over)[0])
    if isinstance(design, Informative) and instance.costs.any() and _LEAST_WORK_TO_SPLIT < work < _MOST_WORK_TO_SPLIT:
        return min(
            bound, bound_by_size(design, runs, bound, instance.profit(good_set()) / (1 - _CLOSE_ENOUGH), is_over)
        )
    return bound
