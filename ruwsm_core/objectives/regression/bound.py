"""Upper bounds for a regression. Each is valid, with room for its rounding, so the lowest is used."""

import math
from collections.abc import Callable

import numpy as np

from ...common.arrays import EPSILON, Ints
from ...instances.instance import Instance
from ...instances.knapsack import collect
from ...instances.protocol import Relaxation
from ._fits import fit_each, highest_true_value
from .branch_and_bound import branch_and_bound
from .condensed import Condensed
from .root import Root, root_of, width_of, worth_trying

# Work is counted, not timed, so that results repeat. A unit is about a nanosecond.
_WORK = 2e7
_MOST_COLUMNS_TO_BRANCH_ON = 100
_MOST_ERROR_IN_DIRECTIONS = 1e-5


def _size_bound(table: Condensed, instance: Instance, ceiling: float) -> float:
    """The smallest sets are fitted. The others explain at most `ceiling`, and cost at least the cheapest columns."""
    include, columns = instance.limits.include, worth_trying(table, instance)
    bounds = [fit_each(table, include[None])[1][0] - instance.cost(include) if len(include) else 0.0]
    bounds = bounds if instance.has_room_for(include) else []
    least_size, most_size = 1, min(instance.most_picks, len(columns))
    if most_size and len(columns) * len(table.matrix) * width_of(table, include) ** 2 <= _WORK:
        sets = np.sort(np.column_stack((np.tile(include, (len(columns), 1)), columns)))
        sets = sets[list(map(instance.has_room_for, sets))] if instance.limits.rules else sets
        bounds.extend(fit_each(table, sets)[1] - instance.costs[sets].sum(axis=1))
        least_size = 2
    if least_size <= most_size:
        cheapest = ceiling - instance.cost(include) - np.sort(instance.costs[columns])[:least_size].sum()
        bounds.append(min(cheapest, ceiling + collect(instance, -instance.costs).bound))
    return float(max(bounds, default=math.inf) + EPSILON * len(include) * instance.cost(include))


def _eigenvalue_bound(table: Condensed, root: Root, instance: Instance) -> float:
    """Leaving several columns out loses at least the sum of their own losses, over the largest eigenvalue of the inner
    products of their directions. That is 1 for uncorrelated columns, where this bound is the optimum.
    """
    error = 4 * table.slip * root.reach * math.sqrt(len(root.owners))
    if not len(root.owners) or error > _MOST_ERROR_IN_DIRECTIONS:
        return math.inf
    losses = np.zeros(len(instance.costs))
    np.add.at(losses, root.owners, root.losses() / np.linalg.eigvalsh(root.directions @ root.directions.T)[-1])
    ceiling = highest_true_value(table, root.value() + error, root.reach)
    return float(ceiling - losses.sum() + collect(instance, losses - instance.costs).bound)


def relax_regression(
    table: Condensed, instance: Instance, good_set: Callable[[], Ints], is_over: Callable[[], bool]
) -> Relaxation:
    width = width_of(table, instance.candidates)
    # With more columns than rows, all of them together nearly always explain everything.
    if (width > max(len(table.matrix), _MOST_COLUMNS_TO_BRANCH_ON)) or is_over():
        return Relaxation(_size_bound(table, instance, 1.0))
    root = root_of(table, instance)
    bound = _size_bound(table, instance, highest_true_value(table, root.value(), root.reach))
    if not is_over():
        bound = min(bound, _eigenvalue_bound(table, root, instance))
    if width > _MOST_COLUMNS_TO_BRANCH_ON:
        return Relaxation(bound)
    proof = branch_and_bound(table, root, instance, good_set(), is_over, _WORK)
    return Relaxation(min(bound, proof.bound), proof.selected)
