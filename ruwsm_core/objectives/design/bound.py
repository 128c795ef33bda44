"""Upper bounds for A-optimal design. Rows come divided by σ. Each bound is valid, so the lowest is used."""

import numpy as np

from ...common.arrays import Floats

_MOST_STEPS = 300
_WORK = 3e10


def explained_covariance(prior: Floats, information: Floats) -> Floats:
    """Σ − (Σ⁻¹ + information)⁻¹, computed without inverting Σ or subtracting."""
    root = np.linalg.cholesky(prior)
    whitened = root.T @ information @ root
    return root @ np.linalg.solve(np.eye(len(prior)) + whitened, whitened) @ root.T


def _knapsack_bound(singletons: Floats, costs: Floats, ceiling: float) -> float:
    """For subadditive f: buy utility at the best rates, fractions allowed, until it reaches f(V)."""
    worthwhile = singletons > costs
    gains, prices = singletons[worthwhile], costs[worthwhile] / singletons[worthwhile]
    order = np.argsort(prices)
    bought = np.diff(np.minimum(np.cumsum(gains[order]), ceiling), prepend=0.0)
    return float(bought @ (1 - prices[order]))


def _rank_bound(explained_by_all: Floats, costs: Floats) -> float:
    """k rows explain a matrix of rank at most k below `explained_by_all`, and cost at least the k cheapest."""
    eigenvalues = np.linalg.eigvalsh(explained_by_all)[::-1][: len(costs)]
    return float(np.maximum(eigenvalues - np.sort(costs)[: len(eigenvalues)], 0.0).sum())


def _concave_bound(rows: Floats, prior: Floats, costs: Floats) -> float:
    """f is concave in weights on the rows, so each tangent plane's highest corner of [0, 1]ⁿ is a bound."""
    from scipy import optimize

    n, d = rows.shape
    scale, lowest = np.trace(prior), np.inf

    def loss(shares: Floats) -> tuple[float, Floats]:
        nonlocal lowest
        explained = explained_covariance(prior, (rows.T * shares) @ rows)
        projected = rows @ (prior - explained)
        slopes = np.einsum("ij,ij->i", projected, projected) - costs
        value = np.trace(explained) - costs @ shares
        lowest = min(lowest, value + np.maximum(slopes, 0.0).sum() - slopes @ shares)
        return -value / scale, -slopes / scale

    steps = int(np.clip(_WORK / (n * d * d + d**3), 10, _MOST_STEPS))
    options = {"maxfun": steps, "ftol": 0.0, "gtol": 1e-9}
    start = np.full(n, min(d / n, 0.5))
    optimize.minimize(loss, start, jac=True, method="L-BFGS-B", bounds=optimize.Bounds(0, 1), options=options)
    return float(lowest)


def bound_design(rows: Floats, prior: Floats, singletons: Floats, costs: Floats) -> float:
    information = rows.T @ rows
    explained_by_all = explained_covariance(prior, information)
    ceiling = float(np.trace(explained_by_all))
    bounds = [_rank_bound(explained_by_all, costs), _concave_bound(rows, prior, costs)]
    if np.array_equal(prior, prior[0, 0] * np.eye(len(prior))):
        # Rotfel'd's inequality makes f subadditive for these priors only.
        bounds.append(_knapsack_bound(singletons, costs, ceiling))
    # Room for rounding, which grows with the strength of the measurements.
    slack = 1e-9 * ceiling + 1e-15 * np.trace(prior) * np.trace(prior @ information)
    return min(bounds) + float(slack) if min(bounds) > 0 else 0.0
