"""The columns that are worth their price."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ..api import maximize
from ..errors import InputError
from ..objectives.regression.objective import Regression
from .inputs import draw_seed, is_polars_frame, polars_to_pandas

_PASSED_ON = ("include", "exclude", "groups", "at_most", "at_least", "rivals", "effort", "time_limit", "progress")


class SubsetSelector(SelectorMixin, BaseEstimator):
    """Keep the columns whose linear fit has the highest R², less their costs.

    A pandas or polars DataFrame is read as by `Regression`, so a category is kept or dropped whole. It comes out as
    the same kind of DataFrame. A sparse matrix is made dense for the search, and comes out sparse.

    Parameters
    ----------
    max_size : int, optional
        The most columns to keep. Without it and without any cost, at most half are kept.
    price : float, default 0
        What every column costs.
    costs : sequence, mapping or Series, optional
        In place of `price`: each column's cost, by position or by name.
    unit_value : float, default 1
        What an R² of 1 is worth in the costs' currency.
    categories
        As for `Regression`.
    budget, include, exclude, groups, at_most, at_least, rivals, algorithm, effort, time_limit, progress
        As for `maximize`.
    random_state : int, RandomState or None, default 0
        The `seed` of `maximize`, or a generator to draw it from. None counts as 0.

    Attributes
    ----------
    support_ : array of bool
        Which columns are kept.
    result_ : Result
        With the fit, and how close it is proven to be to the best. Its costs are divided by `unit_value`.

    Examples
    --------
    >>> from ruwsm_core.estimators import SubsetSelector
    >>> X = [[1, 5, 2], [2, 3, 2], [3, 9, 1], [4, 1, 7]]
    >>> SubsetSelector(price=0.05).fit(X, [10, 6, 18, 2]).get_support(indices=True)
    array([1])
    """

    def __init__(
        self,
        max_size: int | None = None,
        *,
        price: float = 0.0,
        costs: Any = None,
        unit_value: float = 1.0,
        categories: Any = None,
        budget: float | None = None,
        include: Any = None,
        exclude: Any = None,
        groups: Any = None,
        at_most: Any = None,
        at_least: Any = None,
        rivals: Any = None,
        algorithm: str = "refine",
        effort: int | None = None,
        time_limit: float | None = None,
        progress: bool | None = None,
        random_state: int | np.random.RandomState | None = 0,
    ) -> None:
        self.max_size, self.price, self.costs, self.unit_value = max_size, price, costs, unit_value
        self.categories, self.budget, self.include, self.exclude = categories, budget, include, exclude
        self.groups, self.at_most, self.at_least, self.rivals = groups, at_most, at_least, rivals
        self.algorithm, self.effort, self.time_limit, self.progress = algorithm, effort, time_limit, progress
        self.random_state = random_state

    def _in_units_of_r2(self, amounts: Any) -> Any:
        if isinstance(amounts, Mapping):
            return {label: amount / self.unit_value for label, amount in amounts.items()}
        return None if amounts is None else np.divide(amounts, self.unit_value)

    def fit(self, X: Any, y: Any) -> "SubsetSelector":
        """Choose the columns. The rows of `X` and `y` go by position."""
        if self.price and self.costs is not None:
            raise InputError("`price` and `costs` both set the costs; give one of them")
        if not 0 < self.unit_value < np.inf:
            raise InputError(f"unit_value must be a positive number, not {self.unit_value!r}")
        if is_polars_frame(X):
            X = polars_to_pandas(X)
        is_frame = hasattr(X, "iloc")
        X, y = validate_data(self, X, y, skip_check_array=is_frame, accept_sparse="csr", ensure_min_samples=2)
        f = Regression(X, np.asarray(y), categories=self.categories)
        is_unlimited = self.max_size is None and self.costs is None and not self.price
        self.result_ = maximize(
            f,
            self._in_units_of_r2(self.price if self.costs is None else self.costs),
            self.algorithm,
            max_size=max(f.n // 2, 1) if is_unlimited else self.max_size,
            budget=self._in_units_of_r2(self.budget),
            seed=draw_seed(self.random_state),
            **{name: getattr(self, name) for name in _PASSED_ON},
        )
        self.support_ = np.isin(np.arange(f.n), self.result_.selected)
        return self

    def transform(self, X: Any) -> Any:
        """The kept columns. A DataFrame's keep their names and types."""
        if not hasattr(X, "iloc") and not is_polars_frame(X):
            return super().transform(X)
        kept = self.get_support(indices=True)
        validate_data(self, X, skip_check_array=True, reset=False)
        return X[[X.columns[j] for j in kept]] if is_polars_frame(X) else X.iloc[:, kept]

    def _get_support_mask(self) -> Any:
        check_is_fitted(self)
        return self.support_

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = tags.input_tags.sparse = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags
