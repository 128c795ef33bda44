"""A few rows that stand for all."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils import _safe_indexing, check_consistent_length  # The first is public, despite its name.
from sklearn.utils.validation import validate_data

from ..api import maximize
from ..errors import InputError
from ..objectives.facility.objective import FacilityLocation
from .inputs import draw_seed


class RepresentativeSampler(BaseEstimator):
    """Keep the rows that leave the least total distance from each row to the nearest kept one.

    The rows must be dense. A sparse matrix raises a TypeError, as in scikit-learn.

    Parameters
    ----------
    max_size : int or None, default 100
        The most rows to keep. Fewer are kept if more would not lower the total cost, as with duplicates.
    price : float, default 0
        What each kept row adds to the total cost, in units of distance.
    metric : {"euclidean", "cosine", "great_circle"}, default "euclidean"
        The distance between rows. Every column is a coordinate, and none is rescaled.
    neighbours : int, optional
        As for `FacilityLocation`.
    algorithm, time_limit, progress
        As for `maximize`.
    random_state : int, RandomState or None, default 0
        The `seed` of `maximize`, or a generator to draw it from. None counts as 0.

    Attributes
    ----------
    indices_ : array of int
        The positions of the kept rows, ascending.
    weights_ : array of float
        For each, the number of rows that are nearest to it, or their `sample_weight`. Pass it on to the next model.
    result_ : Result
        With the total cost, and how close that is proven to be to the least.

    Examples
    --------
    >>> from ruwsm_core.estimators import RepresentativeSampler
    >>> sampler = RepresentativeSampler(2)
    >>> sampler.fit_resample([[0], [1], [2], [7], [8], [9], [8]], list("aaabbbb"))[1]
    ['a', 'b']
    >>> sampler.weights_
    array([3., 4.])
    """

    def __init__(
        self,
        max_size: int | None = 100,
        *,
        price: float = 0.0,
        metric: str = "euclidean",
        neighbours: int | None = None,
        algorithm: str = "refine",
        time_limit: float | None = None,
        progress: bool | None = None,
        random_state: int | np.random.RandomState | None = 0,
    ) -> None:
        self.max_size, self.price, self.metric, self.neighbours = max_size, price, metric, neighbours
        self.algorithm, self.time_limit, self.progress = algorithm, time_limit, progress
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> "RepresentativeSampler":
        """Choose the rows. `y` plays no part, and `sample_weight` says how much each row counts, by position."""
        if self.max_size is None and not self.price:
            raise InputError("without `max_size` or a `price`, every row would be kept")
        check_consistent_length(X, y)
        weights = None if sample_weight is None else np.asarray(sample_weight)
        f = FacilityLocation(validate_data(self, X), weights, metric=self.metric, neighbours=self.neighbours)
        self.result_ = maximize(
            f,
            self.price,
            self.algorithm,
            max_size=self.max_size,
            seed=draw_seed(self.random_state),
            time_limit=self.time_limit,
            progress=self.progress,
        )
        self.indices_ = np.array(self.result_.selected, np.int64)
        self.weights_ = np.array(self.result_.details["loads"], float)
        return self

    def fit_resample(self, X: Any, y: Any = None, sample_weight: Any = None) -> tuple[Any, Any]:
        """The kept rows of `X` and of `y`, each of the type that it had. The second is None without `y`."""
        self.fit(X, y, sample_weight)
        return _safe_indexing(X, self.indices_), None if y is None else _safe_indexing(y, self.indices_)
