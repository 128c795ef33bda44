"""The compiled states at the sizes where their loops change course, and on arguments that could corrupt memory."""

import numpy as np
import pytest
from scipy import sparse

import ruwsm_core as ruwsm


def variance_removed(rows):
    return rows.shape[1] - np.trace(np.linalg.inv(np.eye(rows.shape[1]) + rows.T @ rows))


def information_gained(rows):
    return np.linalg.slogdet(np.eye(rows.shape[1]) + rows.T @ rows)[1] / 2


# Vectors have 8 lanes and blocks 32 rows. Beyond 64 dimensions, LAPACK inverts.
@pytest.mark.parametrize(("n", "d"), [(5, 1), (32, 8), (33, 9), (70, 19), (12, 65)])
@pytest.mark.parametrize(
    ("design", "value"), [(ruwsm.AOptimalDesign, variance_removed), (ruwsm.DOptimalDesign, information_gained)]
)
def test_a_designs_gains_follow_the_definition_through_additions_and_removals(design, value, n, d):
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(n, d))
    f = design(rows, sigma=1, standardize=False)
    editable, chosen = f.start_editable(), set()
    for e in [0, 1, 2, 1, 1, 0, 3, 2, 1, n - 1]:
        (editable.remove_all if e in chosen else editable.add_all)([e])
        chosen ^= {e}
        growing = f.start()
        growing.add_all(sorted(chosen))
        others = sorted(set(range(n)) - chosen)
        expected = [value(rows[[*chosen, other]]) - value(rows[sorted(chosen)]) for other in others]
        assert editable.compute_gains(others) == pytest.approx(expected, abs=1e-9)
        assert growing.compute_gains(others) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("d", [9, 16, 30, 70])
def test_distances_and_savings_do_not_depend_on_the_number_of_lanes(d):
    points = np.random.default_rng(0).normal(size=(d + 2, d))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    state = ruwsm.FacilityLocation(np.asfortranarray(points)).start()
    state.add_all([0])
    savings = np.maximum(distances[0] - distances[1:], 0).sum(axis=1)
    assert state.compute_gains(range(1, d + 2)) == pytest.approx(savings)


@pytest.mark.parametrize("method", ["compute_gains", "add_all", "remove_all", "compute_gains_and_losses"])
@pytest.mark.parametrize("element", [-1, 3])
def test_a_state_refuses_what_is_no_element(method, element):
    state = ruwsm.Coverage(np.eye(3)).start_editable()
    with pytest.raises(IndexError, match="not among the 3 elements"):
        getattr(state, method)([0, element])


@pytest.mark.parametrize("objective", [ruwsm.Coverage, ruwsm.VertexCover, ruwsm.Influence])
def test_a_sparse_matrix_with_an_index_beyond_its_shape_is_refused(objective):
    matrix = sparse.csr_array((np.ones(2), np.array([0, 10**6]), np.array([0, 1, 2])), shape=(2, 2))
    with pytest.raises(ruwsm.InputError, match="not a valid sparse matrix"):
        objective(matrix)


@pytest.mark.parametrize("name", ["roi", "roi_eager"])
def test_a_cost_of_minus_zero_is_free(name):
    assert ruwsm.maximize(ruwsm.Coverage(np.eye(2)), [-0.0, 5], name).selected == [0]


# Release 0.4.0 gave these numbers. A seed must keep its sample, whatever the compiler and the processor.
@pytest.mark.parametrize(
    ("options", "checksum"),
    [
        ({}, 4215784),
        ({"model": "lt"}, 5956280),
        ({"probability": 0.4, "roots": "random"}, 31168328),
        ({"probability": "weight"}, 917048),
        ({"probability": "weight", "model": "lt", "weights": range(40)}, 23454912),
    ],
)
def test_a_seed_gives_the_sample_that_it_always_gave(options, checksum):
    arcs = np.arange(1600).reshape(40, 40) * 7919 % 101 / 2000
    arcs[arcs > 0.02] = 0
    spreads = ruwsm.Influence(arcs, samples=5000, **options).singletons()
    assert round(spreads @ np.arange(40) * 1000) == checksum
