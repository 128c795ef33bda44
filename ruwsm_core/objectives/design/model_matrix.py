"""From the settings of candidate runs and a formula to the terms of a linear model."""

import itertools
import math
import warnings
from typing import NamedTuple

import numpy as np

from ...common import ceilings
from ...common.arrays import Floats
from ...data.from_python import Labelled
from ...errors import InputError, listed, nearest
from .terms import NAMED_FORMULAS


class Model(NamedTuple):
    values: Floats
    terms: list[str]
    factors: list[int]
    """The table's columns that the terms are made of."""


def _named(given: Labelled, formula: str) -> Model:
    """A category has a term for each level but the first."""
    levels, n = given.matrix.levels, len(given.values)
    factors = [
        {f"{name}[{level}]": 1.0 * (column == code) for code, level in enumerate(levels[j]) if code}
        if j in levels
        else {str(name): column}
        for j, (name, column) in enumerate(zip(given.columns, given.values.T, strict=True))
    ]
    products = [(), *((factor,) for factor in factors)]
    products += itertools.combinations(factors, 2) if formula != "linear" else ()
    products += [(factor, factor) for j, factor in enumerate(factors) if formula == "quadratic" and j not in levels]
    count = sum(math.prod(map(len, product)) for product in products)
    ceilings.check(count, ceilings.COLUMNS, "terms", "use a smaller `formula`, or fewer `columns`")
    ceilings.check_cells(n * count)
    values, terms = np.ones((n, count)), list[str]()
    for product in products:
        for parts in itertools.product(*(factor.items() for factor in product)):
            values[:, len(terms)] = math.prod(column for _, column in parts)
            names = [name for name, _ in parts]
            terms.append(f"{names[0]}²" if names[1:] and product[0] is product[1] else ":".join(names) or "Intercept")
    return Model(values, terms, list(range(len(factors))))


def _check_no_lone_power(formula: str) -> None:
    """A formula's powers and products make interactions, so that a^2 and a*a are just a."""
    from formulaic.parser import DefaultFormulaParser

    tokens = list(DefaultFormulaParser().get_tokens(formula))
    for left, operator, right in zip(tokens, tokens[1:], tokens[2:], strict=False):
        is_power = operator.token in ("^", "**") or (operator.token in ("*", ":") and left.token == right.token)
        if is_power and left.kind in (left.Kind.NAME, left.Kind.PYTHON) and left.token != ".":
            raise ValueError(f"here {left}{operator}{right} means only {left}")


def _written(given: Labelled, formula: str) -> Model:
    """The formula is code, and the columns are only the variables that it looks up."""
    import formulaic
    import pandas as pd

    levels, names = given.matrix.levels, list(map(str, given.columns))
    names = [f"x{j + 1}" if name.isdecimal() else name for j, name in enumerate(names)]
    columns = [
        pd.Categorical.from_codes(column.astype(np.int64), levels[j]) if j in levels else column
        for j, column in enumerate(given.values.T)
    ]
    try:
        _check_no_lone_power(formula)
        with warnings.catch_warnings(action="ignore"):
            frame = pd.DataFrame(dict(zip(names, columns, strict=True)))
            matrix = formulaic.model_matrix(formula, frame, context={}, na_action="ignore")
        if not isinstance(matrix, formulaic.ModelMatrix):
            raise ValueError("a design has no response and no parts, so give only what follows the ~")
        values = np.array(matrix, np.float64, order="C")
    except Exception as error:
        cause = str(error).partition("\n")[0].rstrip(".")
        hint = nearest(formula, NAMED_FORMULAS) if formula.isalpha() else ""
        if "^" in formula or "means only" in cause or any(f"{name}(" in formula for name in {"C", "I"} & set(names)):
            hint = ". Write a square as {a**2}, and list categories in `categories`."
        known = listed(names, 40) + f"; not used: {listed(given.matrix.unused, 40)}" * bool(given.matrix.unused)
        raise InputError(f"formula {formula!r}: {cause}{hint or '.'} The columns are {known}") from None
    if not values.shape[1]:
        raise InputError(f"formula {formula!r} has no terms")
    ceilings.check(values.shape[1], ceilings.COLUMNS, "terms", "use a smaller `formula`")
    used = {str(name) for name in matrix.model_spec.variables_by_source.get("data", ())}
    factors = [j for j, name in enumerate(names) if any(name in (own, own.partition(".")[0]) for own in used)]
    return Model(values, list(matrix.columns), factors)


def model_of(given: Labelled, formula: str | None) -> Model:
    if formula is None:
        return Model(given.values.copy(), list(map(str, given.columns)), list(range(len(given.columns))))
    with np.errstate(all="ignore"):
        model = (_named if formula in NAMED_FORMULAS else _written)(given, formula)
    if not np.isfinite(model.values).all():
        row, j = np.argwhere(~np.isfinite(model.values))[0]
        raise InputError(f"the term {model.terms[j]} is {model.values[row, j]} for row {given.rows[row]!r}")
    return model
