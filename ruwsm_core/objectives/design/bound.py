"""Upper bounds for A-optimal design. Each is valid, with room for its rounding, so the lowest is used."""

import contextlib
from collections.abc import Callable

import numpy as np

from ...common.arrays import Floats, Ints
from ...instances.instance import Instance
from ...instances.knapsack import EPSILON, collect
from .whitened import Whitened

_MOST_STEPS = 300
_WORK = 3e10
_PENALTY_ROUNDS = 4
_CLOSE_ENOUGH = 0.005
"""Where a quick bound is this near a good set, a large design is spared the slow one."""


def knapsack_bound(design: Whitened, instance: Instance, ceiling: float) -> float:
    """For subadditive f, f(S) ≤ t·ceiling + (1 − t)·Σ f({e}) for any t from 0 to 1. The bound is convex in t."""
    from scipy import optimize

    singletons = instance.objective.singletons() * (1 + 4 * EPSILON * (len(design.root) + 4))

    def bound(t: float) -> float:
        return t * ceiling * (1 + 4 * EPSILON) + collect(instance, (1 - t) * singletons - instance.costs).bound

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


def concave_bound(design: Whitened, instance: Instance, is_over: Callable[[], bool]) -> float:
    """For any matrix Z, f(S) ≤ ‖Lᵀ − Z‖² + Σ_{e∈S} ‖Zᵀb_e‖², by completing a square.

    The best Z is M⁻¹Lᵀ at the optimum over weights in [0, 1] on the rows, where this is the tangent plane of f.
    """
    from scipy import optimize

    elements = instance.with_included(instance.candidates)
    vectors, root, costs = design.vectors(elements), design.root, instance.costs[elements]
    (n, d), lowest, surplus = vectors.shape, np.inf, np.zeros(len(instance.costs))
    limits = np.array([instance.limits.budget, instance.limits.max_size])
    usage = np.stack((costs, np.ones(n))) / np.maximum(limits, 1e-100)[:, None]
    multipliers, slack = np.zeros(2), 2 * EPSILON * (d + 2)

    def loss(shares: Floats) -> tuple[float, Floats]:
        nonlocal lowest
        if is_over():
            raise StopIteration
        information = (vectors.T * shares) @ vectors
        z = root.T - np.linalg.solve(np.eye(d) + information, information @ root.T)
        projected = vectors @ z
        slopes = np.einsum("ij,ij->i", projected, projected)
        constant = np.square(root.T - z).sum()
        raised = np.sqrt(slopes) * (1 + slack) + 2 * slack * np.linalg.norm(z) * design.reaches[elements]
        surplus[elements] = raised**2 - costs
        lowest = min(lowest, constant * (1 + 64 * EPSILON) + collect(instance, surplus).bound)
        # The limits enter as an augmented Lagrangian.
        excess = np.maximum(multipliers + usage @ shares - 1, 0)
        value = (constant + (slopes - costs) @ shares) / design.trace - excess @ excess / 2
        return -value, excess @ usage - (slopes - costs) / design.trace

    rounds = _PENALTY_ROUNDS if instance.is_limited() else 1
    steps = int(np.clip(_WORK / (n * d * d + d**3), 10, _MOST_STEPS * rounds)) // rounds
    least = np.isin(elements, instance.limits.include).astype(np.float64)
    shares = np.maximum(least, min(d / n, instance.most_picks / n, 0.5))
    with contextlib.suppress(StopIteration, np.linalg.LinAlgError), np.errstate(all="ignore"):
        for _ in range(rounds):
            options = {"maxfun": steps, "ftol": 0.0, "gtol": 1e-9}
            shares = optimize.minimize(
                loss, shares, jac=True, method="L-BFGS-B", bounds=optimize.Bounds(least, 1), options=options
            ).x
            multipliers = np.maximum(multipliers + usage @ shares - 1, 0)
    return float(lowest)


def bound_design(
    design: Whitened, instance: Instance, good_set: Callable[[], Ints], is_over: Callable[[], bool]
) -> float:
    elements = instance.with_included(instance.candidates)
    if not len(elements):
        return 0.0
    explained, allowance = design.explained(elements), design.rounding(elements)
    bounds = [rank_bound(explained, instance, allowance)]
    if design.is_isotropic:
        # Rotfel'd's inequality makes f subadditive for these priors only.
        bounds.append(knapsack_bound(design, instance, np.square(explained).sum() + allowance))
    is_large = len(elements) * len(design.root) ** 2 > _WORK / _MOST_STEPS
    if not is_large or instance.profit(good_set()) < (1 - _CLOSE_ENOUGH) * min(bounds):
        bounds.append(concave_bound(design, instance, is_over) + allowance)
    return min(bounds)
