"""For any prices 0 ≤ y_j ≤ w_j on the items, no profit exceeds Σ_j (w_j − y_j) + Σ_{e∈S} (Σ_{j of e} y_j − c(e)).

Good prices are sought on a smaller instance, by shortcuts that need not be sound. The bound is then computed from the
prices on the whole instance, with room for rounding. Effort is counted in steps, not seconds, so results repeat.
"""

from collections.abc import Callable

import numpy as np

from ...common.arrays import EPSILON, Floats, Ints
from ...common.set_lists import SetLists
from ...instances.instance import Instance
from ...instances.integer_program import solve_relaxed
from ...instances.knapsack import collect, forfeits, tolls_from
from ...instances.limits import may_bind
from ...instances.protocol import Relaxation
from ._incidence import count_coverings, sum_over_items
from ._primal_dual import PrimalDual
from .capping import Capped, cap_weights
from .merging import Merged, merge_equal_items
from .program import program_of
from .reduction import Core, Thresholds, reduce_to_core, safe_thresholds

_MOST_STEPS = 3000
_LEAST_STEPS = 100
_WORK = 1e9
_WORK_BETWEEN_LOOKS = 5e7
_CLOSE_ENOUGH = 1e-5
# How far prices step, against shares. Any value gives a valid bound; this one converged fastest on RR samples.
_BALANCE = 0.3
_SHORTCUTS_FROM_ENTRIES = 1_000_000
# An item that a good set covers this often is nearly always covered at the optimum too, where its price is 0.
_WELL_COVERED = 3
_SIMPLEX_WORK = 8e9
_SIMPLEX_FROM_GAP = 0.015


def price_bound(
    covers: SetLists, capped: Capped, instance: Instance, prices: Floats, tolls: Floats | None = None
) -> Relaxation:
    surplus = sum_over_items(covers, prices) * (1 + EPSILON * (np.diff(covers.starts) + 2)) - instance.costs
    pairwise = 1 + 64 * EPSILON  # NumPy adds in pairs, so its error stays this small.
    collected = collect(instance, surplus, tolls)
    bound = (capped.weights - prices).sum() * pairwise + collected.bound
    bounds_with = bound - forfeits(instance, collected.surplus) + 4 * EPSILON * abs(bound)
    # A search for prices that was cut short may be worse than having none.
    bound = min(bound, capped.weights.sum() * pairwise)
    return Relaxation(float(capped.carry_over(bound)), None, capped.carry_over(bounds_with))


def _bold_thresholds(covers: SetLists, weights: Floats, instance: Instance, good: Ints, is_open: Floats) -> Thresholds:
    """Under limits an element must beat more than its cost: roughly, the best that the good set had no room for."""
    if not instance.is_limited() or instance.limits.rules:
        return safe_thresholds(instance)
    others = np.setdiff1d(instance.candidates, good, assume_unique=True)
    surplus, costs = sum_over_items(covers, weights * is_open)[others] - instance.costs[others], instance.costs[others]
    if not (surplus > 0).any():
        return Thresholds(instance.costs, instance.costs)
    if instance.limits.slack(instance.costs, good).size < 1:
        charges = np.full(len(instance.costs), surplus.max())
    else:
        charges = instance.costs * np.divide(surplus, costs, out=np.zeros(len(costs)), where=costs > 0).max()
    is_doubly_limited = max(instance.slack().budget, instance.slack().size) < np.inf
    return Thresholds(instance.costs + charges * (0.0 if is_doubly_limited else 0.5), instance.costs + 3 * charges)


def _solve_relaxation(
    merged: Merged, core: Core, instance: Instance, good: Ints, resolution: float, is_over: Callable[[], bool]
) -> tuple[PrimalDual, Ints]:
    """Run the primal-dual method from a good set. Also return which rows of `Limits.as_rows` are its constraints."""
    covers = merged.covers
    weights = merged.weights
    costs = instance.costs[core.elements]
    rows, most = instance.limits.as_rows(instance.costs, core.taken, core.elements)
    binding = may_bind(rows, most)
    constraints = rows[binding]
    # The shortcuts may have left a constraint that no shares can meet.
    capacities = np.maximum(most, rows.minimum(0).sum(axis=1))[binding]

    shares = np.isin(core.elements, good).astype(np.float64)
    coverage = count_coverings(covers, np.flatnonzero(shares), len(weights)).astype(np.float64)
    degrees = count_coverings(covers, np.arange(len(costs)), len(weights))
    scales = _BALANCE * weights
    reach = sum_over_items(covers, scales) + _BALANCE * (core.private + costs) * 1e-3
    method = PrimalDual(
        covers=covers,
        weights=weights,
        offsets=core.private - costs,
        constraints=constraints,
        capacities=capacities,
        share_steps=1 / np.maximum(reach, 1e-200),
        price_steps=scales / degrees,
        shares=shares,
        prices=weights * np.maximum(1 - coverage / 2, 0),
        coverage=coverage,
    )

    work = 1 + len(covers.members) + 2 * len(weights) + 8 * (len(costs) + constraints.nnz)
    has_rules = len(binding) > 2  # Their scattered members make a large step twice as slow.
    steps = int(np.clip(_WORK / work, _LEAST_STEPS * (0.6 if has_rules else 1), _MOST_STEPS))
    stride = int(np.clip(_WORK_BETWEEN_LOOKS / work, 1, 20))
    for done in range(0, steps, stride):
        close_enough = _CLOSE_ENOUGH * abs(method.bound) + resolution / 20
        if abs(method.bound - method.value) <= close_enough < np.inf or is_over():
            break
        method.advance(min(stride, steps - done))
    return method, binding


def _simplex_steps(covers: SetLists, items: int) -> int:
    """How many the work allows, or 0 if that is less than one for each item."""
    steps = int(_SIMPLEX_WORK / (1000 + len(covers.members) + 300 * items))
    return steps if steps >= items else 0


def relax_coverage(
    covers: SetLists, weights: Floats, instance: Instance, good: Ints, is_over: Callable[[], bool]
) -> Relaxation:
    capped, times = cap_weights(covers, weights, instance, good), count_coverings(covers, good, len(weights))
    weights = capped.weights
    if is_over():
        return price_bound(covers, capped, instance, weights * np.maximum(1 - times / 2, 0))
    if len(covers.members) < _SHORTCUTS_FROM_ENTRIES or _simplex_steps(covers, len(weights)):
        core = reduce_to_core(covers, weights, instance, safe_thresholds(instance))
    else:
        thresholds = _bold_thresholds(covers, weights, instance, good, times == 0)
        core = reduce_to_core(covers, weights, instance, thresholds, times >= _WELL_COVERED)
    merged, resolution = merge_equal_items(core), instance.objective.resolution(good)

    def bound_at(shares: Floats, core_prices: Floats, rates: Floats) -> Relaxation:
        prices = np.where(core.is_shared_out, 0.0, weights)
        fractions = np.divide(core_prices, merged.weights, out=np.zeros(len(core_prices)), where=merged.weights > 0)
        prices[core.items] *= np.clip(np.nan_to_num(fractions), 0, 1)[merged.groups]
        order = np.argsort(-shares, kind="stable")[: np.count_nonzero(shares > 0.5)]
        preferred = np.concatenate((core.taken, core.elements[order]))
        return price_bound(covers, capped, instance, prices, tolls_from(rates))._replace(preferred=preferred)

    method, binding = _solve_relaxation(merged, core, instance, good, resolution, is_over)
    shares, core_prices, multipliers = method.get_solution()
    rates = np.zeros(2 * len(instance.slack().vacancies) + 2)
    rates[binding] = multipliers
    found = bound_at(shares, core_prices, rates)
    steps = _simplex_steps(merged.covers, len(merged.weights))

    def by_simplex() -> Relaxation:
        solved = (
            None if is_over() else solve_relaxed(program_of(core, merged, instance.costs), instance, steps, is_over)
        )
        return found if solved is None else min(bound_at(*solved, rates), found, key=lambda relaxed: relaxed.bound)

    # Where nearly all is covered, users judge by what is spent and lost, which is far less than the profit.
    scale = min(abs(found.bound), abs(weights.sum() + capped.excess - found.bound))
    is_open = len(core.elements) and method.bound - method.value > _SIMPLEX_FROM_GAP * scale + resolution
    return found._replace(sharpened=by_simplex) if is_open and steps else found
