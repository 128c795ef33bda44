"""The R² and the coefficients of one set of elements."""

import numpy as np

from ...common.arrays import Floats, Ints
from ._fits import fit_columns
from .condensed import Condensed

_HARMLESS_REACH = 100.0
_MOST_COLUMNS_WITHOUT_LAPACK = 64


def columns_of(starts: Ints, elements: Ints) -> Ints:
    """Return the columns of these elements, in their order. Element e has those from `starts[e]` up to the next."""
    firsts = starts[elements]
    widths = starts[elements + 1] - firsts
    places_of_firsts = np.cumsum(widths) - widths
    return np.repeat(firsts - places_of_firsts, widths) + np.arange(widths.sum())


def fit_one(table: Condensed, selected: Ints) -> tuple[float, float, Ints, Floats]:
    """Fit the target on a set of elements. Their columns enter in turn, and dependent ones are skipped.

    Return R², the length of the coefficients, the columns that entered, and their coefficients.
    """
    columns = columns_of(table.starts, selected)
    places = columns
    if len(columns) > _MOST_COLUMNS_WITHOUT_LAPACK:
        # LAPACK does most of the work, since `fit_columns` skips the zeros of a triangle.
        triangle = np.linalg.qr(table.matrix[:, np.append(columns, -1)], mode="r")
        table = table._replace(matrix=np.ascontiguousarray(triangle))
        places = np.arange(len(columns))
    value, reach, basis, coefficients = fit_columns(table, places)
    return value, reach, columns[basis], coefficients


def accurate_value(table: Condensed, selected: Ints) -> float:
    """The R² of one set, to about twelve digits however close its columns are."""
    value, reach, basis, coefficients = fit_one(table, selected)
    if reach <= _HARMLESS_REACH or table.rows is None:
        return float(value)
    accurate = table.rows.explained(basis, coefficients)
    # More than rounding can explain means that the caller has changed their array since.
    is_plausible = abs(accurate - value) <= 4 * (table.slip + table.product_slip * reach) * reach
    return accurate if is_plausible else float(value)
