import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference
import ruwsm_core as ruwsm
import strategies
from ruwsm_core.objectives.design.priors import as_prior
from ruwsm_core.objectives.noise import Noisy


def assert_gains(state, f, n, chosen):
    others = np.array([e for e in range(n) if e not in chosen], np.int64)
    expected = [f(frozenset([*chosen, e])) - f(frozenset(chosen)) for e in others]
    assert state.compute_gains(others) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("start", ["start", "start_revisiting", "start_scanning"])
@given(strategies.instances, st.data())
def test_gains_and_values_follow_the_definition(start, instance, data):
    n, state = len(instance.costs), getattr(instance.objective, start)()
    order = data.draw(st.permutations(range(n)))
    for size, e in enumerate(order):
        if data.draw(st.booleans()):
            assert_gains(state, instance.f, n, order[:size])
        state.add_all(np.array([e]))
        assert instance.objective.value(order[: size + 1]) == pytest.approx(instance.f(frozenset(order[: size + 1])))
    assert instance.objective.singletons() == pytest.approx([instance.f(frozenset([e])) for e in range(n)])


@given(strategies.instances, st.data())
def test_removal_restores_gains_and_names_all_that_changed(instance, data):
    n, state, chosen = len(instance.costs), instance.objective.start_editable(), set()
    for e in data.draw(st.lists(st.integers(0, n - 1), max_size=12)):
        if e in chosen:
            before = state.compute_gains(np.arange(n))
            state.remove_all([e])
            assert set(np.flatnonzero(state.compute_gains(np.arange(n)) != before)) <= set(state.get_affected())
        else:
            state.add_all(np.array([e]))
        chosen ^= {e}
        assert_gains(state, instance.f, n, chosen)


@given(strategies.instances, st.data(), strategies.seeds)
def test_the_noisy_oracle_depends_on_the_set_alone(instance, data, seed):
    n, noisy = len(instance.costs), Noisy(instance.objective, 0.5, seed)
    chosen = data.draw(st.lists(st.integers(0, n - 1), unique=True))
    for order in (chosen, data.draw(st.permutations(chosen))):
        state, total = Noisy(instance.objective, 0.5, seed).start(), 0.0
        for e in order:
            total += state.compute_gains(np.array([e]))[0]
            state.add_all(np.array([e]))
        assert total == pytest.approx(noisy.value(chosen), abs=1e-9)
    assert abs(noisy.value(chosen) - instance.f(frozenset(chosen))) <= 0.5 + 1e-9
    assert noisy.value([]) == 0


def test_the_noise_fills_its_range_and_follows_its_seed():
    zero = ruwsm.Coverage(np.zeros((10, 1)))
    one, other = ([Noisy(zero, 2, seed).value(s) for s in reference.subsets(range(10))] for seed in (1, 2))
    assert min(one) < -1.9 and max(one) > 1.9 and abs(np.mean(one)) < 0.15
    assert abs(np.corrcoef(one, other)[0, 1]) < 0.15


@pytest.mark.parametrize("shape", [(8, 3), (3, 8), (1, 2), (700, 3)])
def test_design_standardizes_with_a_constant_column_and_repeated_rows(shape):
    rows = np.random.default_rng(0).normal(5, 3, shape)
    rows[:, 1], rows[-1] = 0.1, [0.1 if j == 1 else x for j, x in enumerate(rows[0])]
    varies = np.ptp(rows, axis=0) > 0
    scaled = np.zeros(shape)
    scaled[:, varies] = (rows - rows.mean(axis=0))[:, varies] / rows.std(axis=0)[varies]
    f, objective = reference.design(scaled, np.eye(shape[1]), 1 / shape[1]), ruwsm.AOptimalDesign(rows)
    state = objective.start_scanning()
    state.add_all([0])
    assert_gains(state, f, shape[0], [0])
    assert ruwsm.maximize(objective, 0.5 * objective.singletons()).objective >= 0


def test_the_random_prior_has_the_stated_mean():
    mean = np.mean([as_prior("random", 4, seed) for seed in range(2000)], axis=0)
    assert mean == pytest.approx(np.eye(4) * sum((i / 4) ** 2 for i in range(1, 5)), abs=0.12)


@pytest.mark.parametrize(
    ("prior", "cause"),
    [
        ([[1, 0.5], [0, 1]], "not symmetric: row 1, column 2"),
        ([[1, 2], [2, 1]], "not positive definite"),
        ([[1, 1], [1, 1]], "not positive definite"),
        (np.eye(3), "must be 2 × 2"),
        ("radnom", "did you mean 'random'"),
    ],
)
def test_a_bad_prior_is_refused(prior, cause):
    with pytest.raises(ruwsm.InputError, match=cause):
        ruwsm.AOptimalDesign(np.eye(2), prior=prior)
