"""The R² of given coefficients, from the table's own rows and in twice the usual precision.

Close columns have long coefficients that nearly cancel, so the condensed table's rounding shows in their R². But R² is
flat at the best coefficients: their error moves it only by its square, if the residuals are summed accurately.
"""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.double_double import two_product, two_sum
from .coding import Coding


class Rows(NamedTuple):
    """The table as it was given, not copied. The target is the last entry of the three other arrays."""

    coding: Coding
    target: Floats
    scales: Floats
    centres: Floats
    lengths: Floats

    def in_own_units(self, basis: Ints, coefficients: Floats) -> tuple[float, Floats]:
        """From standardized coefficients: the intercept, and a coefficient for every column."""
        factors = np.zeros(len(self.scales) - 1)
        factors[basis] = coefficients * self.lengths[-1] / self.lengths[basis]
        with np.errstate(over="ignore"):
            intercept = (self.centres[-1] - factors @ self.centres[:-1]) / self.scales[-1]
            return float(intercept), factors * self.scales[:-1] / self.scales[-1]

    def explained(self, basis: Ints, coefficients: Floats) -> float:
        """The coefficients are standardized."""
        target = self.target * self.scales[-1] - self.centres[-1]
        residuals, errors = target, np.zeros(len(target))
        for e, factor in zip(basis, -coefficients * self.lengths[-1] / self.lengths[basis], strict=True):
            column, column_error = two_sum(self.coding.column(e) * self.scales[e], -self.centres[e])
            term, term_error = two_product(column, factor)
            residuals, sum_error = two_sum(residuals, term)
            errors += factor * column_error + term_error + sum_error
        # The centres are rounded, so long coefficients can leave a large offset.
        return float(1 - np.var((residuals - residuals[0]) + errors) / np.var(target))
