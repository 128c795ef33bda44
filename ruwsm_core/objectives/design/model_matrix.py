"""From the settings of candidate runs and a formula to the terms of a linear model."""

import functools
import itertools
import math
import operator
from typing import NamedTuple

import numpy as np

from ...common import ceilings
from ...common.arrays import Floats
from ...common.double_double import DoubleDouble
from ...data.from_python import Labelled
from ...errors import InputError
from .factors import as_given, offsets_of
from .terms import NAMED_FORMULAS
from .written_formula import evaluate_formula


class Centring(NamedTuple):
    """How terms of centred factors, such as (x − c)², relate to the user's terms."""

    expansions: list[tuple[int, int, DoubleDouble]]
    """Each (i, j, a) says that centred term j is the user's term j plus, among others, a times the user's term i."""
    magnifications: Floats
    """For each term, by how much centring has magnified the last digits of its factors."""

    def restore_coefficients(self, centred: Floats) -> Floats:
        """Turn coefficients of the centred terms, with a row for each term, into those of the user's terms."""
        rows = [DoubleDouble.from_floats(row) for row in centred]
        for i, j, multiple in self.expansions:
            rows[i] += multiple * DoubleDouble.from_floats(centred[j])
        return np.array([row.high for row in rows])


class ModelMatrix(NamedTuple):
    """The terms of a linear model, evaluated for every candidate run."""

    values: DoubleDouble
    """A row for each candidate and a column for each term."""
    terms: list[str]
    factors: list[int]
    """The table's columns that the terms are made of."""
    centring: Centring | None = None
    """If there is one, `values` holds the terms of the centred factors."""
    unverified: tuple[str, ...] = ()
    """The parts of a written formula whose rounding error can only be assumed."""


class _Variable(NamedTuple):
    """A numeric factor less its offset, or the indicator of one level of a category."""

    name: str
    values: DoubleDouble
    offset: float = 0.0


def _variables_of(given: Labelled, j: int, offset: float) -> list[_Variable]:
    """Code column j. A category has an indicator for each level but the first."""
    name = str(given.columns[j])
    column = given.values[:, j]
    if j not in given.matrix.levels:
        return [_Variable(name, as_given(given, column) - DoubleDouble.from_floats(offset), offset)]
    return [
        _Variable(f"{name}[{level}]", DoubleDouble.from_floats(column == code))
        for code, level in enumerate(given.matrix.levels[j])
        if code > 0
    ]


def _factor_products(given: Labelled, formula: str) -> list[tuple[int, ...]]:
    """List the products of columns in a named formula, by rising degree. The empty product is the intercept."""
    columns = range(len(given.columns))
    products: list[tuple[int, ...]] = [(), *((j,) for j in columns)]
    if formula != "linear":
        products += itertools.combinations(columns, 2)
    if formula == "quadratic":
        products += [(j, j) for j in columns if j not in given.matrix.levels]
    return products


def _term_name(term: tuple[int, ...], variables: list[_Variable]) -> str:
    if not term:
        return "Intercept"
    if len(term) > len(set(term)):
        return f"{variables[term[0]].name}²"
    return ":".join(variables[v].name for v in term)


def _centring_of(terms: list[tuple[int, ...]], variables: list[_Variable]) -> Centring:
    """Multiply out each centred term. A named formula holds all the lower terms that this gives."""
    places = {term: j for j, term in enumerate(terms)}
    shifts = [DoubleDouble.from_floats(-variable.offset) for variable in variables]
    expansions = []
    for j, term in enumerate(terms):
        if len(term) == 1:
            # x − c
            expansions.append((places[()], j, shifts[term[0]]))
        elif len(term) == 2:
            # (x − c)(y − d) = xy − d·x − c·y + cd
            x, y = term
            expansions.append((places[(x,)], j, shifts[y]))
            expansions.append((places[(y,)], j, shifts[x]))
            expansions.append((places[()], j, shifts[x] * shifts[y]))
    ratios = [abs(v.offset) / np.abs(v.values.high).max() if v.offset else 1.0 for v in variables]
    magnifications = [max((ratios[v] for v in term), default=1.0) for term in terms]
    return Centring(expansions, np.array(magnifications))


def _evaluate_named(given: Labelled, formula: str, may_centre: bool) -> ModelMatrix:
    height, width = given.values.shape
    levels = given.matrix.levels
    products = _factor_products(given, formula)
    sizes = [len(levels[j]) - 1 if j in levels else 1 for j in range(width)]
    count = sum(math.prod(sizes[j] for j in product) for product in products)
    ceilings.check(count, ceilings.COLUMNS, "terms", "use a smaller `formula`, or fewer `columns`")
    ceilings.check_cells(height * count)

    offsets = offsets_of(given.values) if may_centre else np.zeros(width)
    variables: list[_Variable] = []
    of_column = []
    for j in range(width):
        of_column.append(range(len(variables), len(variables) + sizes[j]))
        variables += _variables_of(given, j, offsets[j])

    # A term is a tuple of positions in `variables`.
    terms = [term for product in products for term in itertools.product(*(of_column[j] for j in product))]
    columns = [DoubleDouble.from_floats(np.ones(height))]
    columns += [functools.reduce(operator.mul, (variables[v].values for v in term)) for term in terms[1:]]
    names = [_term_name(term, variables) for term in terms]
    centring = _centring_of(terms, variables) if any(variable.offset for variable in variables) else None
    return ModelMatrix(DoubleDouble.from_columns(columns), names, list(range(width)), centring)


def build_model_matrix(given: Labelled, formula: str | None, may_centre: bool = False) -> ModelMatrix:
    """Evaluate a formula's terms for every row. Without a formula, the columns are the terms.

    `may_centre` lets a named formula centre the factors that are far from zero, which keeps their digits.
    """
    if formula is None:
        columns = [as_given(given, column) for column in given.values.T]
        return ModelMatrix(DoubleDouble.from_columns(columns), list(map(str, given.columns)), list(range(len(columns))))
    with np.errstate(all="ignore"):
        if formula in NAMED_FORMULAS:
            model = _evaluate_named(given, formula, may_centre)
        else:
            written = evaluate_formula(given, formula)
            model = ModelMatrix(written.values, written.terms, written.factors, unverified=written.unverified)
    if len(overflows := np.argwhere(~np.isfinite(model.values.high))):
        row, j = overflows[0]
        raise InputError(f"the term {model.terms[j]} is too large for row {given.rows[row]!r}; use other units")
    return model
