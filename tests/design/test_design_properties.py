"""Designs against brute force over all counts of runs, in rational arithmetic."""

import functools
import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import reference
import ruwsm_core as ruwsm
import strategies
from reference import determinant_and_inverse, exactly
from ruwsm_core.errors import NoSetError
from ruwsm_core.instances.protocol import Attempt
from ruwsm_core.objectives.design.bound import bound_by_size
from ruwsm_core.objectives.design.cheapest_first import cheapest_first
from ruwsm_core.objectives.design.runs import Runs
from ruwsm_core.result import instance_of

CLASSES = {"a": ruwsm.AOptimalDesign, "d": ruwsm.DOptimalDesign}
criteria = st.sampled_from(list(CLASSES))


def by_definition(criterion, rows, prior=None, variance=1):
    """f of a sorted tuple of rows."""
    rows, d = exactly(rows), rows.shape[1]
    of_prior, precision = (1, 0) if prior is None else determinant_and_inverse(exactly(prior))

    @functools.cache
    def f(runs):
        chosen = rows[list(runs)]
        information = exactly(np.zeros((d, d))) + (chosen.T.dot(chosen) if runs else 0) / Fraction(variance)
        determinant, inverse = determinant_and_inverse(precision + information)
        if prior is None:
            return determinant and (float(determinant) ** (1 / d) if criterion == "d" else float(1 / np.trace(inverse)))
        if criterion == "d":
            return math.log1p(determinant * of_prior - 1) / 2
        return float(np.trace(exactly(prior) - inverse))

    return f


def allowed(costs, replicates, budget=math.inf, max_size=math.inf, include=(), exclude=(), rivals=(), **rules):
    for counts in itertools.product(range(replicates + 1), repeat=len(costs)):
        runs = tuple(e for e, count in enumerate(counts) for _ in range(count))
        if (
            len(runs) <= max_size
            and sum(costs[e] for e in runs) <= budget * (1 + 1e-13)
            and all(counts[e] >= include.count(e) for e in include)
            and not any(counts[e] for e in exclude)
            and all(sum(counts[e] for e in own) <= 1 for own in rivals)
            and reference.keeps_rules(runs, **rules)
        ):
            yield runs


def limits_around(rng, costs, replicates, least_size):
    """Limits and rules that a random design nearly exhausts."""
    n = len(costs)
    anchor = rng.permutation(np.repeat(np.arange(n), replicates))[: least_size + rng.integers(3)]
    limits = {
        "max_size": len(anchor),
        "budget": costs[anchor].sum() * rng.choice([1, 1.1]),
        "include": anchor[: rng.integers(3)].tolist(),
        "exclude": np.setdiff1d(rng.integers(n, size=1), anchor).tolist(),
    }
    limits = {key: value for key, value in limits.items() if rng.random() < 0.65}
    if rng.random() < 0.5:
        limits["groups"] = {name: rng.permutation(np.resize(list("ab"), n)).tolist() for name in ("x", "y")}
        counts = {name: sum(own[e] == "a" for e in anchor) for name, own in limits["groups"].items()}
        limits |= {"at_most": {"x:a": int(counts["x"])}, "at_least": {"y:a": int(counts["y"])}}
        limits["rivals"] = [[0, 1]] * int(np.count_nonzero(anchor < 2) < 2)
    return limits


@st.composite
def classical_cases(draw):
    """Grids that are full of ties and singular designs, and polynomials on wild scales."""
    rng, replicates = np.random.default_rng(draw(strategies.seeds)), draw(st.integers(1, 3))
    n, kind = [7, 4, 4][replicates - 1], draw(st.sampled_from(["grid", "normal", "wild"]))
    if kind == "wild":
        heat = rng.choice([300, 1e4]) + rng.permutation(12)[:n] / 4
        rows = np.column_stack((np.ones(n), heat, heat**2, 1e-9 * rng.random(n)))[:, : rng.integers(3, 5)]
    else:
        rows = rng.standard_normal((n, rng.integers(1, 5)))
        rows = np.round(rows) if kind == "grid" else rows
    assume(determinant_and_inverse(exactly(rows).T.dot(exactly(rows)))[0])
    costs = rng.integers(0, 5, n) * rng.choice([1, 0.1, 1e9])
    return rows, costs, replicates, limits_around(rng, costs, replicates, rows.shape[1])


@pytest.mark.filterwarnings("ignore:in these units")
@given(criteria, classical_cases())
def test_classical_values_bounds_and_proofs(criterion, case):
    rows, costs, replicates, limits = case
    f, objective = by_definition(criterion, rows), CLASSES[criterion](rows, prior="none", replicates=replicates)
    values = {runs: f(runs) for runs in allowed(costs, replicates, **limits)}
    best = max(values.values())
    assert ruwsm.upper_bound(objective, costs, **limits) >= best
    for runs, value in itertools.islice(values.items(), 0, None, 7):
        assert abs(objective.value(runs) - value) <= objective.rounding(np.array(runs, np.int64))
    if not best:
        with pytest.raises(NoSetError):
            ruwsm.maximize(objective, costs, "exact", effort=0, **limits)
        return
    result = ruwsm.maximize(objective, costs, "exact", effort=0, **limits)
    assert result.optimal and values[tuple(result.selected)] == pytest.approx(best, rel=1e-9, abs=0)
    assert result.details[f"{criterion}_value"] == pytest.approx(
        best if criterion == "d" else 1 / best, rel=1e-9, abs=0
    )
    assert result.cost == costs[result.selected].sum() and result.objective == result.utility
    # The proof alone, from the worst design, and at every stage.
    instance, told = instance_of(result).of_copies(), []
    worst = instance_of(result).as_copies(np.array(min(values, key=values.get), np.int64))
    if method := instance.objective.exact_method(instance, Attempt(tell=told.append)):
        proof = method(worst)
        assert values[tuple(proof.selected // instance_of(result).copies)] == pytest.approx(best, rel=1e-9, abs=0)
        assert min(each.bound for each in (*told, proof)) >= best * (1 - 1e-13)


@st.composite
def bayesian_cases(draw, criterion):
    """From signals lost in the noise to very strong ones."""
    rng, replicates = np.random.default_rng(draw(strategies.seeds)), draw(st.integers(1 + (criterion == "a"), 3))
    n, d, sigma = [6, 3, 3][replicates - 1], draw(st.integers(1, 5)), draw(st.sampled_from([1e-3, 0.5, 1, 1e8]))
    rows, root = rng.standard_normal((n, d)), rng.standard_normal((d, d))
    prior = np.eye(d) if draw(st.booleans()) else np.round(root @ root.T, 3) + np.eye(d) / 64
    f = by_definition(criterion, rows, prior, sigma**2)
    costs = np.array([f((e,)) for e in range(n)]) * rng.uniform(0, 1.1, n) * draw(st.sampled_from([0, 0.3, 1]))
    objective = CLASSES[criterion](rows, prior=prior, sigma=sigma, standardize=False, replicates=replicates)
    return objective, f, costs, limits_around(rng, costs, replicates, 1)


@given(criteria, st.data())
def test_gains_bounds_and_proofs_with_a_prior(criterion, data):
    objective, f, costs, limits = data.draw(bayesian_cases(criterion))
    profits = {runs: f(runs) - costs[list(runs)].sum() for runs in allowed(costs, objective.replicates, **limits)}
    best, slack = max(profits.values()), 1e-12 * f(tuple(range(objective.n)))
    assert ruwsm.upper_bound(objective, costs, **limits) >= best
    assert tuple(ruwsm.maximize(objective, costs, "greedy", **limits).selected) in profits
    result = ruwsm.maximize(objective, costs, "exact", effort=0, **limits)
    assert profits[tuple(result.selected)] >= best - 1e-9 * abs(best) - slack
    assert best - slack <= result.upper_bound <= best + 1e4 * slack
    picks, whole = result.to_frame(), tuple(result.selected)
    assert sorted(picks.index) == result.selected
    for i, (e, pick) in enumerate(picks.iterrows()):
        before, after = (tuple(sorted(picks.index[:size])) for size in (i, i + 1))
        without = whole[: whole.index(e)] + whole[whole.index(e) + 1 :]
        assert pick.gain == pytest.approx(f(after) - f(before), abs=1e6 * slack + 1e-15)
        assert pick.loss_if_dropped + costs[e] == pytest.approx(f(whole) - f(without), abs=1e6 * slack + 1e-15)


@given(st.data())
def test_branching_and_the_bound_by_size_alone_for_the_most_information(data):
    objective, f, costs, limits = data.draw(bayesian_cases("d"))
    profits = {runs: f(runs) - costs[list(runs)].sum() for runs in allowed(costs, objective.replicates, **limits)}
    whole, told = instance_of(ruwsm.maximize(objective, costs, "greedy", **limits)), []
    instance, slack = whole.of_copies(), 1e-12 * f(tuple(range(objective.n)))
    assume(len(instance.candidates))
    worst = whole.as_copies(np.array(min(profits, key=profits.get), np.int64))
    proof = instance.objective.exact_method(instance, Attempt(tell=told.append))(worst)
    assert profits[tuple(proof.selected // whole.copies)] >= max(profits.values()) - 1e3 * slack
    assert min(each.bound for each in (*told, proof)) >= max(profits.values()) - slack
    by_size = bound_by_size(objective._criterion, Runs(instance, whole.copies), np.inf, -np.inf, lambda: False)
    assert by_size >= max(profits.values()) - slack


@given(strategies.ruled(strategies.designs(most=8)), st.sampled_from([0, 4e5, math.inf]))
def test_branching_on_the_cheapest_picks_alone(case, work):
    (objective, f, costs), limits = case
    profits = {chosen: reference.profit(f, costs, chosen) for chosen in reference.allowed(costs, **limits)}
    instance, best = instance_of(ruwsm.maximize(objective, costs, "greedy", **limits)), max(profits.values())
    worst = np.array(sorted(min(profits, key=profits.get)), np.int64)
    proof = cheapest_first(objective._criterion, instance, worst, Attempt(work))
    assert profits[frozenset(proof.selected.tolist())] <= best <= proof.bound + 1e-12
    assert work < math.inf or instance.profit(proof.selected) == pytest.approx(best) == proof.bound
