"""Nearest sites, and the problem that they cap, against all distances in float64."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from ruwsm_core.objectives.facility.neighbours import index_of
from strategies import seeds

SHAPES = ["plain", "clustered", "far from the origin", "far apart", "duplicates", "nearly equal", "outlier", "grid"]


def awkward_points(rng, shape, count, columns):
    points, groups = rng.standard_normal((count, columns)), rng.integers(3, size=count)
    centres = rng.standard_normal((3, columns))[groups]
    if shape == "outlier":
        points[0] *= 10.0 ** rng.integers(5, 40)
    return {
        "clustered": centres + 0.2 * points,
        "far from the origin": 1e9 + points,
        "far apart": 10.0 ** rng.uniform(2, 9) * centres + points,
        "duplicates": centres,
        "nearly equal": centres + 1e-7 * points,
        "grid": 1.0 + (points > 0),
    }.get(shape, points)


@pytest.mark.parametrize("shape", SHAPES)
@given(seed=seeds, columns=st.sampled_from([1, 3, 11, 40, 384]), has_reach=st.booleans())
def test_the_nearest_sites_are_exact(shape, seed, columns, has_reach):
    rng = np.random.default_rng(seed)
    points = awkward_points(rng, shape, 90, columns)
    points /= np.abs(points).max()
    sites, customers = points[: rng.integers(1, 70)], points[50:]
    distances, count = cdist(customers, sites), int(rng.integers(1, len(sites) + 2))
    reach = np.median(distances) * 1.000001 + 1e-100 if has_reach else np.inf
    ids, lengths = index_of(sites).nearest(customers, count, reach)
    padded = np.column_stack((np.where(distances < reach, distances, np.inf), np.full(len(customers), np.inf)))
    np.testing.assert_allclose(lengths, np.sort(padded)[:, :count], rtol=1e-13)
    np.testing.assert_allclose(lengths, np.take_along_axis(padded, ids.astype(int), 1), rtol=1e-13)
    assert all(len(set(row)) == len(row) for row in (row[row < len(sites)] for row in ids))
    i, j, lengths = index_of(sites).within(customers, reach)
    assert sorted(zip(j, i, strict=True)) == sorted(zip(*np.nonzero(distances <= reach), strict=True))
    np.testing.assert_allclose(lengths, distances[j, i], rtol=1e-13)
    assert index_of(sites).most_within(customers, reach) >= len(lengths)
