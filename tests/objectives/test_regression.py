"""Regression against exact arithmetic, numpy.linalg.lstsq and brute force."""

import functools
import itertools
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
import ruwsm_core as ruwsm
from reference import profit, subsets
from ruwsm_core.instances.instance import Instance
from ruwsm_core.instances.limits import Limits
from ruwsm_core.objectives.regression import bound, branch_and_bound, condensed
from ruwsm_core.objectives.regression.root import root_of
from strategies import seeds, some_limits


def by_lstsq(x, y, chosen):
    design = np.column_stack((np.ones(len(y)), x[:, sorted(chosen)]))
    return 1 - np.square(y - design @ np.linalg.lstsq(design, y)[0]).sum() / np.square(y - y.mean()).sum()


def exactly(x, y):
    """In fractions, by the manual's rule for dependent columns: R², and the sum of the variance inflation factors."""
    table = np.vectorize(Fraction, [object])(np.column_stack((x, y)))
    table -= table.sum(axis=0) / len(table)
    products = table.T @ table

    @functools.cache
    def swept(chosen):
        if not chosen:
            return products, (), 0
        e = max(chosen)
        before, kept, _ = skipped = swept(chosen - {e})
        if not before[e, e]:
            return skipped
        after = before - np.outer(before[e], before[e]) / before[e, e]
        after[e] = after[:, e] = before[e] / before[e, e]
        after[e, e] = -1 / before[e, e]
        inflation = -sum(after[j, j] * products[j, j] for j in (*kept, e))
        return (after, (*kept, e), inflation) if inflation <= 10**20 else skipped

    return lambda s: float(1 - swept(s)[0][-1, -1] / products[-1, -1]), lambda s: float(swept(s)[2])


def awkward_table(rng):
    n, p = rng.choice([2, 3, 5, 12, 30]), rng.integers(1, 7)
    x = rng.standard_normal((n, p))
    y = x @ (rng.standard_normal(p) * (rng.random(p) < 0.7)) + rng.choice([1e-12, 0.01, 1]) * rng.standard_normal(n)
    # The target keeps what tells a column from the one that it is close to.
    for j in rng.integers(p, size=rng.integers(4)):
        a, b = x[:, rng.integers(p, size=2)].T
        close = a + 10.0 ** -rng.uniform(2, 16) * x[:, j]
        x[:, j] = [np.full(n, 0.1), a, a - 3 * b, a > 0, close, close, close][rng.integers(7)]
    if rng.random() < 0.3:
        x, y = x + 10.0 ** rng.integers(0, 15, p), y + 10.0 ** rng.integers(-3, 3)
    if rng.random() < 0.3:
        x, y = x * 10.0 ** rng.integers(-290, 290, p), y * 10.0 ** rng.integers(-290, 290)
    return x, y


def close_table(rng):
    """Gross and net amounts that differ by little, copies of them in other units, and a target that needs the gap."""
    n, size = rng.choice([8, 20, 60]), 10.0 ** rng.uniform(2, 9.5)
    gross, fee, other = size * rng.uniform(0.1, 4, n), rng.uniform(0, 3, n), rng.standard_normal((n, 2))
    net, y = gross - fee, fee + other @ rng.choice([0, 0.3], 2) + rng.choice([1e-9, 0.01, 1]) * rng.standard_normal(n)
    extras = [gross / 1000, net * 0.92, 1.8 * gross + 32, gross, gross + net, *other.T]
    x = np.column_stack((gross, net, *(extras[j] for j in rng.permutation(7)[: rng.integers(5)])))
    order = rng.permutation(x.shape[1])
    return x[:, order], y, np.flatnonzero(order < 2).tolist()


def correlated_table(rng, n, p):
    x = rng.standard_normal((n, p)) + rng.standard_normal((n, 3)) @ rng.standard_normal((3, p)) * rng.choice([0, 1, 5])
    return x, x @ (rng.standard_normal(p) * (rng.random(p) < 0.6)) + 2 * rng.standard_normal(n)


def rounding_of(inflation):
    return 1e-14 * (1 + inflation**0.5)


def accuracy_of(inflation):
    return 2e-13 + 1e-30 * inflation


@given(seeds)
def test_values_and_gains_are_those_of_exact_arithmetic(seed):
    x, y = awkward_table(rng := np.random.default_rng(seed))
    f, (true, inflation) = ruwsm.Regression(x, y), exactly(x, y)
    for s in subsets(range(f.n)):
        assert f.value(s) == pytest.approx(true(s), abs=min(rounding_of(inflation(s)), accuracy_of(inflation(s))))
        assert abs(f.scores(f.indices(s)[None])[0] - true(s)) <= f.rounding(np.arange(f.n))
        assert abs(f.value(s) - true(s)) <= f.rounding(np.arange(f.n))
    state, chosen = f.start(), frozenset()
    for e in np.flatnonzero(rng.random(f.n) < 0.8).tolist():
        larger = chosen | {e}
        assert state.compute_gains([e])[0] == pytest.approx(
            true(larger) - true(chosen), abs=rounding_of(inflation(larger))
        )
        state.add_all([e])
        chosen = larger


@given(seeds)
def test_gains_follow_lstsq_through_additions_and_removals(seed):
    rng = np.random.default_rng(seed)
    x, y = correlated_table(rng, rng.choice([4, 25]), 8)
    x[:, 0], x[:, 1], x[:, 2] = 7, x[:, 5], x[:, 3] - x[:, 4]
    state, chosen = ruwsm.Regression(x, y).start_editable(), set()
    for e in np.repeat(rng.integers(8, size=12), rng.integers(1, 3, 12)).tolist():
        (state.remove_all if e in chosen else state.add_all)([e])
        chosen ^= {e}
        value = by_lstsq(x, y, chosen)
        for v in set(range(8)) - chosen:
            assert state.compute_gains([v])[0] == pytest.approx(by_lstsq(x, y, chosen | {v}) - value, abs=1e-9)


@given(seeds)
def test_bounds_and_proofs_hold_in_exact_arithmetic(seed):
    x, y = awkward_table(rng := np.random.default_rng(seed))
    f, (true, inflation), (costs, limits, allowed) = ruwsm.Regression(x, y), exactly(x, y), some_limits(rng, x.shape[1])
    optimum = max(profit(f.value, costs, s) for s in allowed)
    for algorithm in ("refine", "exact"):
        result = ruwsm.maximize(f, costs, algorithm, effort=0, **limits)
        assert frozenset(result.selected) in allowed and result.objective == pytest.approx(optimum, 1e-9, 1e-13)
        highest = max(profit(true, costs, s) for s in allowed)
        assert highest <= result.upper_bound + accuracy_of(max(map(inflation, allowed)))
        assert result.upper_bound - optimum <= 100 * rounding_of(max(map(inflation, allowed))) + 2e-4


@given(seeds, st.sampled_from([0, 1e-7, 0.01]), st.booleans())
def test_close_columns_and_their_copies_get_a_true_bound_and_a_proof(seed, price, is_pair_included):
    x, y, pair = close_table(rng := np.random.default_rng(seed))
    f, (true, inflation), costs = ruwsm.Regression(x, y), exactly(x, y), np.full(x.shape[1], price)
    limits = {"include": pair * is_pair_included, "max_size": int(rng.integers(2, 7))}
    allowed = list(reference.allowed(costs, **limits))
    optimum, accuracy = max(profit(true, costs, s) for s in allowed), accuracy_of(max(map(inflation, allowed)))
    assert ruwsm.upper_bound(f, price, **limits) >= optimum - accuracy
    for algorithm in ("refine", "exact"):
        result = ruwsm.maximize(f, price, algorithm, **limits)
        assert result.upper_bound >= optimum - accuracy and result.optimal
        assert profit(true, costs, result.selected) >= optimum - 1e-9 * abs(optimum) - accuracy


@given(seeds)
def test_numbers_that_are_close_to_a_category_get_a_true_bound(seed):
    rng = np.random.default_rng(seed)
    codes, (gap, noise) = rng.permutation(12) % 3, rng.standard_normal((2, 12))
    close = (codes == 1) + rng.choice([0, 1e-6, 1]) * (codes == 2) + 10.0 ** -rng.uniform(2, 13) * gap
    columns = [pd.Categorical(codes), close, pd.Categorical(codes + (noise > 0)), 3 * close, noise]
    frame, y = pd.DataFrame({f"v{j}": columns[j] for j in rng.permutation(5)}), gap + codes + noise / 9
    f, (costs, limits, allowed) = ruwsm.Regression(frame, y), some_limits(rng, 5)
    # The rule for dependent columns speaks of the contrasts, which are whole numbers.
    (true, inflation), starts = exactly(f._coding.expanded(f._coding.values), y), f._coding.starts
    blocks = {s: frozenset(c for e in s for c in range(starts[e], starts[e + 1])) for s in allowed}
    optimum = max(true(blocks[s]) - costs[list(s)].sum() for s in allowed)
    accuracy, result = accuracy_of(max(map(inflation, blocks.values()))), ruwsm.maximize(f, costs, "exact", **limits)
    assert min(ruwsm.upper_bound(f, costs, **limits), result.upper_bound) >= optimum - accuracy
    assert result.objective == pytest.approx(optimum, 1e-9, accuracy) and result.optimal


def test_a_table_that_is_changed_afterwards_keeps_its_values():
    x, y, pair = close_table(np.random.default_rng(0))
    f = ruwsm.Regression(x, y)
    before, x[:] = f.value(pair), 1.0
    assert f.value(pair) == pytest.approx(before, abs=1e-5) and before > 0.1


@given(seeds)
def test_every_bound_holds_alone_and_wherever_the_search_stops(seed):
    rng = np.random.default_rng(seed)
    x, y = correlated_table(rng, rng.choice([6, 14, 200]), 9)
    f, (costs, limits, allowed) = ruwsm.Regression(x, y), some_limits(rng, 9)
    lists = (np.array(limits[key], np.int64) for key in ("include", "exclude"))
    instance = Instance(f, costs, Limits(limits["budget"], limits["max_size"], *lists))
    optimum = max(instance.profit(f.indices(s)) for s in allowed)
    table, root = f._table, root_of(f._table, instance)
    assert bound._size_bound(table, instance, root.value() + 1e-12) >= optimum
    assert bound._eigenvalue_bound(table, root, instance) >= optimum
    search = functools.partial(branch_and_bound.branch_and_bound, table, root, instance, instance.limits.include, bool)
    for work in (0, 1, 3e3, 1e4, 3e4):
        assert search(work).bound >= optimum
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(branch_and_bound, "_MOST_CELLS", 100)
        assert search().bound >= optimum
    proof = search()
    assert not proof.stopped and (instance.profit(proof.selected), proof.bound) == pytest.approx((optimum,) * 2, 1e-9)


def test_a_pair_that_is_worthless_alone_is_found_until_it_counts_as_dependent():
    a, b, *others = np.random.default_rng(0).standard_normal((25, 300))
    for exponent in (2, 4, 6, 8, 9, 11, 12, 13, 16):
        x = np.column_stack((a, a + 10.0**-exponent * b, *others))
        result = ruwsm.maximize(ruwsm.Regression(x, b), 0.05, "exact", effort=0)
        assert result.selected == ([0, 1] if exponent < 10 else [])
        assert result.objective == result.upper_bound == pytest.approx(0.9 if exponent < 10 else 0)


def test_repeated_columns_do_not_hinder_the_proof_and_the_cheaper_is_chosen():
    x, y = correlated_table(np.random.default_rng(5), 200, 20)
    result = ruwsm.maximize(ruwsm.Regression(np.hstack((x, 1 - 3 * x)), y), [1e-9] * 20 + [0] * 20, effort=0)
    assert result.selected == list(range(20, 40))
    assert (result.objective, result.upper_bound) == pytest.approx((by_lstsq(x, y, range(20)),) * 2, 1e-9)


def test_the_eigenvalue_bound_proves_the_optimum_of_uncorrelated_columns():
    rng = np.random.default_rng(0)
    x = np.linalg.qr(np.column_stack((np.ones(200), rng.standard_normal((200, 120)))))[0][:, 1:]
    y = rng.standard_normal(200)
    best = by_lstsq(x, y, np.argsort(np.abs(x.T @ y))[-70:])
    result = ruwsm.maximize(ruwsm.Regression(x, y), 0, max_size=70)
    assert (result.utility, result.upper_bound) == pytest.approx((best, best), 1e-9)


@pytest.mark.parametrize("closeness", [1, 1e-2, 1e-7])
def test_long_tables_use_inner_products_only_where_those_are_accurate(closeness, monkeypatch):
    monkeypatch.setattr(condensed, "_LEAST_WORK_FOR_PRODUCTS", 0)
    x, y = correlated_table(np.random.default_rng(1), 5000, 5)
    x[:, 1], x[:, 2] = x[:, 0] + closeness * x[:, 1], 3
    f = ruwsm.Regression(x + np.array([0, 0, 0, 1e5, 0]), y)
    assert bool(f._table.product_slip) == (closeness > 1e-3)
    for s in subsets(range(5)):
        assert f.value(s) == pytest.approx(by_lstsq(x, y, s), abs=1e-9)


def test_far_more_columns_than_rows():
    x, y = correlated_table(np.random.default_rng(2), 8, 110)
    f = ruwsm.Regression(x, y)
    pairs = np.array(list(itertools.combinations(range(110), 2)))
    best = by_lstsq(x, y, pairs[f.scores(pairs).argmax()])
    assert ruwsm.maximize(f, 0, "exact", max_size=2, effort=0).upper_bound == pytest.approx(best)
    assert ruwsm.upper_bound(f, 0, max_size=1) == pytest.approx(f.singletons().max())
    everything = ruwsm.maximize(f, 0)
    assert len(everything.selected) == 7 and everything.upper_bound == pytest.approx(everything.utility)
    assert f.value(range(110)) == pytest.approx(1)


def test_exact_gives_a_set_and_a_bound_at_its_time_limit():
    x, y = np.hsplit(np.random.default_rng(3).standard_normal((300, 151)), [150])
    result = ruwsm.maximize(ruwsm.Regression(x, y), 0, "exact", max_size=40, time_limit=1.5, effort=0)
    assert result.stopped and result.utility < result.upper_bound <= by_lstsq(x, y[:, 0], range(150))


def test_frames_are_aligned_by_label():
    x, y = correlated_table(np.random.default_rng(4), 20, 3)
    for index in (range(20), [f"row {i}" for i in range(20)], range(19, -1, -1)):
        frame, target = pd.DataFrame(x, index, ["a", "b", "c"]), pd.Series(y, index)
        f = ruwsm.Regression(frame, target.sample(frac=1, random_state=0))
        assert f.value([0, 2]) == pytest.approx(by_lstsq(x, y, [0, 2]))
    assert ruwsm.Regression(x, target).value([1]) == pytest.approx(by_lstsq(x, y, [1]))
    assert ruwsm.maximize(f, {"c": 0, "a": 2, "b": 2}, include="b").labels == ["b", "c"]


FRAME = pd.DataFrame({"a": [1.0, 2, 4], "b": [0, 5, 1]}, ["p", "q", "r"])


@pytest.mark.parametrize(
    ("x", "y", "message"),
    [
        (FRAME, [3, 3, 3], "3 in every row"),
        (FRAME, [1, 2], "3 numbers, one for each row"),
        (FRAME, [1, np.inf, 2], "y holds inf in row 'q'"),
        (FRAME, pd.Series([1, 2, 3], ["p", "q", "s"]), "no entry for 'r'"),
        (FRAME.assign(b=pd.array([1, 2, None])), [1, 2, 3], "column 'b' of X holds nan in row 'r'"),
        (FRAME.to_numpy() * 1j, [1, 2, 3], "real numbers"),
        ([1, 2, 3], [1, 2, 3], "rows and columns"),
    ],
)
def test_bad_input_is_named(x, y, message):
    with pytest.raises(ruwsm.InputError, match=message):
        ruwsm.Regression(x, y)


def test_names_and_dates_are_unused_and_a_result_shows_it():
    f = ruwsm.Regression(FRAME.assign(team=["x", "y", "z"], day=pd.date_range("2020", periods=3)), [1, 2, 3])
    assert "unused=['team', 'day']" in str(ruwsm.maximize(f, 0, "greedy", max_size=1))
