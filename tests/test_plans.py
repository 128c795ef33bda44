"""A plan of the user's own, and the next best sets, against enumeration."""

import itertools
import json
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reference
import ruwsm_core as ruwsm
import strategies
from ruwsm_core import alternatives
from ruwsm_core.common import ceilings
from ruwsm_core.common.interruption import interrupted
from ruwsm_core.objectives.influence.rr_sample import Sample
from ruwsm_core.report.answer import order_in_words, plan_lines

KINDS = st.one_of(strategies.instances, strategies.facilities(), strategies.complementary())
CASES = st.one_of(strategies.limited(KINDS), strategies.ruled(KINDS))
SMALL = ruwsm.Coverage([[1, 1, 1, 0, 0], [0, 0, 1, 1, 0], [0, 0, 0, 1, 1], [1, 0, 0, 0, 0]], 10), [4, 3, 2, 1]


def is_order_proven(result):
    return result.order_proven or result.details.get("order_proven_in_sample", False)


@given(CASES, st.integers(1, 5), st.sampled_from(["refine", "exact"]))
def test_alternatives_are_the_next_best_allowed_sets(case, count, algorithm):
    (objective, f, costs), limits = case
    allowed = reference.allowed(costs, **limits)
    result = ruwsm.maximize(objective, costs, algorithm, effort=0, alternatives=count, **limits)
    listed = [result, *result.alternatives]
    sets, profits = [frozenset(it.selected) for it in listed], [it.objective for it in listed]
    assert len(set(sets)) == len(sets) == min(count + 1, len(allowed)) and set(sets) <= set(allowed)
    assert profits == pytest.approx([reference.profit(f, costs, chosen) for chosen in sets])
    assert profits == pytest.approx(sorted(profits, reverse=True))
    assert is_order_proven(result) or algorithm == "refine"
    if is_order_proven(result):
        best = sorted((reference.profit(f, costs, chosen) for chosen in allowed), reverse=True)
        assert profits == pytest.approx(best[: count + 1], abs=1e-8)
    for other, chosen in zip(result.alternatives, sets[1:], strict=True):
        assert (set(other.details["added"]), set(other.details["dropped"])) == (chosen - sets[0], sets[0] - chosen)
        assert other.details["behind"] == pytest.approx(result.objective - other.objective)
    assert not (result.order_proven and isinstance(objective, ruwsm.Influence))


@pytest.mark.parametrize(("kind", "max_size"), [("gaps", 2), ("gaps", None), ("huge", 2), ("neighbours", 2)])
@settings(max_examples=settings().max_examples // 40)
@given(strategies.seeds)
def test_places_are_ranked_by_who_is_served_and_then_by_the_true_total(kind, max_size, seed):
    rng = np.random.default_rng(seed)
    costs, points = rng.uniform(0, 5, 5), rng.uniform(0, 10, (5, 2))
    if kind == "neighbours":
        distances = np.linalg.norm(points[:, None] - points, axis=2)
        objective = ruwsm.FacilityLocation(points, neighbours=2)
    else:
        distances = np.where(rng.random((5, 6)) < 0.5, np.inf if kind == "gaps" else 1e9, rng.uniform(0, 9, (5, 6)))
        distances[0, 0] = 1
        objective = ruwsm.FacilityLocation(distances, table="distances")

    def standing(chosen):
        paid = distances[sorted(chosen)].min(axis=0, initial=np.inf)
        return np.isinf(paid).sum(), costs[sorted(chosen)].sum() + paid[paid < np.inf].sum()

    result = ruwsm.maximize(objective, costs, "exact", effort=0, alternatives=3, max_size=max_size)
    listed = [result, *result.alternatives]
    told = [(len(it.details["unserved"]), it.details["total_cost"]) for it in listed]
    assert np.allclose(told, [standing(it.selected) for it in listed]) and told == sorted(told)
    assert result.order_proven or kind != "gaps"
    if result.order_proven:
        best = sorted(map(standing, filter(None, reference.allowed(costs, max_size=max_size))))
        assert np.allclose(told, best[:4], rtol=1e-9)


@pytest.mark.parametrize(("radius", "last"), [(None, []), (9, [[]])])
def test_no_site_at_all_is_an_alternative_only_within_a_radius(radius, last):
    f = ruwsm.FacilityLocation([[1, 2], [1.5, 1.75]], table="distances", radius=radius)
    result = ruwsm.maximize(f, 1, alternatives=5)
    assert [it.selected for it in (result, *result.alternatives)] == [[0], [1], [0, 1], *last] and result.order_proven


@pytest.mark.parametrize("prior", ["none", "identity"])
@settings(max_examples=settings().max_examples // 10)
@given(strategies.seeds)
def test_no_design_comes_twice_where_rows_may_repeat(prior, seed):
    rng = np.random.default_rng(seed)
    rows, costs, limits = rng.standard_normal((3, 2)), rng.uniform(0, 0.3, 3), {"max_size": 4, "include": [0]}
    design = ruwsm.DOptimalDesign(rows, prior=prior, replicates=2)

    def value(runs):
        moments = rows[runs].T @ rows[runs]
        if prior == "none":
            return max(np.linalg.det(moments), 0) ** 0.5
        return np.linalg.slogdet(np.eye(2) + moments)[1] / 2 - costs[runs].sum()

    designs = [np.repeat(range(3), times).tolist() for times in itertools.product([1, 2], range(3), range(3))]
    best = sorted((runs for runs in designs if len(runs) <= 4), key=value, reverse=True)[:5]
    result = ruwsm.maximize(design, costs, "exact", effort=0, alternatives=4, compare=[0, 0, 0, 1], **limits)
    listed = [result, *result.alternatives]
    assert len({tuple(it.selected) for it in listed}) == 5 and result.order_proven
    assert [value(it.selected) for it in listed] == pytest.approx(list(map(value, best)))
    assert result.compared.breaks == ["at most 2 runs of each row"]
    assert result.compared.details["behind"] == pytest.approx(value(best[0]) - value([0, 0, 0, 1]))


def test_a_part_without_a_design_counts_as_empty_only_with_a_proof(monkeypatch):
    given = {"f": ruwsm.DOptimalDesign([[1, 0], [0, 1], [0, 2]], prior="none"), "costs": 0, "max_size": 2}
    result = ruwsm.maximize(**given, alternatives=3)
    assert [it.selected for it in (result, *result.alternatives)] == [[0, 2], [0, 1]] and result.order_proven

    def give_up(*given, **more):
        raise ruwsm.InputError("no design was found")

    monkeypatch.setattr(alternatives, "solve", give_up)
    result = ruwsm.maximize(**given, alternatives=3)
    assert result.selected == [0, 2] and not result.order_proven


def test_each_alternative_takes_two_searches_however_many_are_picked(monkeypatch):
    searches, solve = [], alternatives.solve
    monkeypatch.setattr(alternatives, "solve", lambda *given, **more: searches.append(1) or solve(*given, **more))
    weights = np.append(np.arange(200) + 11.0, 7.5)
    result = ruwsm.maximize(ruwsm.Coverage(np.eye(201), weights), 10, alternatives=3)
    assert len(result.selected) == 200 and len(searches) <= 6 and result.order_proven
    changes = [(it.details["added"], it.details["dropped"]) for it in result.alternatives]
    assert changes == [([], [0]), ([], [1]), ([200], [])]


def trap(chosen):
    """Local search ends at element 0. Only all of the others together are better."""
    return 10 * (0 in chosen) + 30 * (chosen >= {1, 2, 3, 4})


def test_a_better_set_that_turns_up_becomes_the_answer():
    given = {"f": trap, "costs": [1] * 5, "effort": 0}
    assert ruwsm.maximize(**given).selected == [0]
    result = ruwsm.maximize(**given, compare=range(5))
    assert (result.selected, result.objective, result.compared.details["behind"]) == ([0, 1, 2, 3, 4], 35, 0)
    result = ruwsm.maximize(**given, alternatives=6)
    assert (result.selected, result.objective, result.order_proven) == ([0, 1, 2, 3, 4], 35, False)
    assert all(it.details["behind"] == 35 - it.objective > 0 for it in result.alternatives)


@pytest.mark.parametrize("is_raised", [True, False], ids=["in Python", "in the command"])
def test_ctrl_c_keeps_what_is_known_and_claims_no_order(is_raised, monkeypatch, request):
    searches, solve = itertools.count(), alternatives.solve
    request.addfinalizer(interrupted.clear)

    def until_ctrl_c(*given, **more):
        if next(searches) == 2:
            if is_raised:
                raise KeyboardInterrupt
            interrupted.set()
        return solve(*given, **more)

    monkeypatch.setattr(alternatives, "solve", until_ctrl_c)
    try:
        result = ruwsm.maximize(*SMALL, alternatives=9)
    except KeyboardInterrupt as interrupt:
        result = interrupt.result
    assert result.selected == [0, 2] and 2 <= len(result.alternatives) <= 3
    assert result.stopped and not result.order_proven


def test_one_time_limit_covers_all_searches(monkeypatch):
    limits, solve = [], alternatives.solve
    monkeypatch.setattr(alternatives, "solve", lambda *given, **more: limits.append(given[2]) or solve(*given, **more))
    monkeypatch.setattr(alternatives.Watch, "elapsed", lambda watch: 40 * len(limits) * (watch.limit == 100))
    result = ruwsm.maximize(*SMALL, alternatives=9, time_limit=100)
    assert [0 < it.time_limit <= left for it, left in zip(limits, (100, 60, 20), strict=True)] == [True] * 3
    assert result.stopped and not result.order_proven


@given(CASES, st.data())
def test_any_plan_is_scored_and_judged(case, data):
    (objective, f, costs), limits = case
    plan = data.draw(st.frozensets(st.integers(0, len(costs) - 1)))
    profit, best = reference.profit(f, costs, plan), case[0].best(**limits)
    result = ruwsm.maximize(objective, costs, "exact", effort=0, compare=sorted(plan), **limits)
    for scored in (result.compared, ruwsm.score(objective, costs, sorted(plan), **limits)):
        assert scored.objective == pytest.approx(profit) and scored.selected == sorted(plan)
        assert scored.allowed == (plan in reference.allowed(costs, **limits)) == (not scored.breaks)
        assert scored.upper_bound is None or (scored.allowed and scored.upper_bound >= best - 1e-9)
        assert not scored.optimal or (scored.allowed and profit == pytest.approx(best))
    details = result.compared.details
    assert plan - set(details["to_drop"]) | set(details["to_add"]) == set(result.selected)
    assert "behind_stderr" in details or details["behind"] == pytest.approx(best - profit)


def test_a_plan_that_does_better_by_breaking_a_limit_is_not_said_to_be_below():
    lines = [line.text for line in plan_lines(ruwsm.maximize(*SMALL, budget=5, compare=[0, 2]))]
    assert lines[:3] == [
        "profit 44, cost 6, 2 chosen",
        "not allowed, as it breaks: the budget of 5",
        "beside the optimum: 17 (63 %) higher",
    ]
    assert "below" not in "".join(lines)


def test_two_campaigns_are_compared_on_the_same_independent_sets():
    rng, samples = np.random.default_rng(1), 4000
    objective, costs = ruwsm.Influence(rng.random((12, 12)) < 0.2, samples=samples), rng.uniform(0.5, 1.5, 12)
    best = ruwsm.maximize(objective, costs).selected
    plan = sorted({*best[1:], min(set(range(12)) - set(best))})
    details = ruwsm.maximize(objective, costs, compare=plan).compared.details
    holdout = Sample(*objective._holdout_recipe, objective._resources, "").index()
    sets_of = np.split(holdout.members, holdout.starts[1:-1])
    ours, theirs = (12 * np.isin(range(samples), np.concatenate([sets_of[e] for e in own])) for own in (best, plan))
    assert details["behind"] == pytest.approx((ours - theirs).mean() - costs[best].sum() + costs[plan].sum())
    assert details["behind_stderr"] == pytest.approx((ours - theirs).std() / math.sqrt(samples))


def test_an_empty_answer_does_not_blame_the_budget_for_a_rule():
    result = ruwsm.maximize(*SMALL, budget=9, groups=list("aabb"), at_most=0)
    assert "a group that has no room" in result.details["why_empty"]


def test_the_other_sets_survive_pickling_and_json():
    result = ruwsm.maximize(*SMALL, compare=[1], alternatives=2)
    for copy in (pickle.loads(pickle.dumps(result)), ruwsm.Result(**json.loads(json.dumps(result, default=vars)))):
        assert (copy.compared, copy.alternatives) == (result.compared, result.alternatives)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"alternatives": -1}, "alternatives must be a whole number"),
        ({"alternatives": 5000}, "at most 1,000"),
        ({"alternatives": 1, "algorithm": "up"}, "needs the algorithm `refine` or `exact`"),
        ({"compare": [7]}, "compare names 7"),
    ],
)
def test_bad_requests_are_refused(arguments, message):
    with pytest.raises(ruwsm.InputError, match=message):
        ruwsm.maximize(*SMALL, **arguments)


def test_a_refused_search_for_alternatives_keeps_the_optimum_and_says_why(monkeypatch):
    """The bound proves the best pair of these points, but leaves a gap for the next best."""
    monkeypatch.setattr(ceilings, "ENUMERATED_SETS", 1000)
    monkeypatch.setattr(ceilings, "MILP_ENTRIES", 1000)
    f = ruwsm.FacilityLocation(np.random.default_rng(0).random((150, 2)))
    with pytest.warns(ruwsm.RuwsmWarning, match="alternatives are missing, as the search .* was refused"):
        result = ruwsm.maximize(f, 0, "exact", max_size=2, alternatives=3, effort=0)
    assert result.selected == ruwsm.maximize(f, 0, max_size=2).selected
    assert result.optimal
    assert not result.order_proven
    assert "use `refine`" in result.details["why_alternatives_missing"]
    assert result.details["why_alternatives_missing"] in order_in_words(result, 3)
