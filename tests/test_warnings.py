"""Warnings reach a Python caller, and point at the caller's own line."""

import warnings

import pandas as pd
import pytest
from sklearn.pipeline import make_pipeline

import ruwsm_core as ruwsm
from ruwsm_core.estimators import SubsetSelector

RENTS = pd.DataFrame({"side": ["North", "north", "south"] * 4, "area": [3.5, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8]})
COVER = ruwsm.Coverage([[1, 0], [0, 1], [1, 1]])
CALLS = {
    "'North' and 'north' count as different": lambda: ruwsm.maximize(COVER, 0.1, groups=["North", "north", "south"]),
    "NA counts as no": lambda: ruwsm.score(COVER, 0.1, [0], groups=["north", "NA", "south"]),
    "of its own, and not several": lambda: ruwsm.upper_bound(COVER, 0.1, groups=["a", "b", "a, b"]),
    "count as different": lambda: make_pipeline(SubsetSelector(1)).fit_transform(RENTS, range(12)),
    "standardizing turns the constant column": lambda: ruwsm.AOptimalDesign([[1, 2], [1, 3], [1, 5]]),
    "takes free elements in their order": lambda: ruwsm.maximize(COVER, 0, "roi", max_size=1),
}


@pytest.mark.parametrize("message", CALLS)
def test_a_warning_points_at_the_line_that_called_the_library(message):
    call = CALLS[message]
    with pytest.warns(ruwsm.RuwsmWarning, match=message) as caught:
        call()
    assert {(warning.filename, warning.lineno) for warning in caught} == {(__file__, call.__code__.co_firstlineno)}


def test_a_warning_can_be_made_an_error():
    with warnings.catch_warnings(action="error", category=ruwsm.RuwsmWarning), pytest.raises(ruwsm.RuwsmWarning):
        ruwsm.maximize(COVER, 0.1, groups=["North", "north", "south"])
