"""The terms of a formula that the user wrote, such as `a + b + a:b + {a**2}`.

The formulaic library parses the formula, names its terms and codes its categories. The formula is code, and the
columns are only the variables that it looks up. As in formulaic, a term is a product of *factors*, each of which is a
column or a Python expression.
"""

import ast
import contextlib
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...common import ceilings
from ...common.double_double import DoubleDouble
from ...data.from_python import Labelled
from ...errors import InputError, listed, nearest
from .formula_names import ColumnAliases
from .formula_rounding import CODING_ERROR, RoundingAnalysis
from .terms import NAMED_FORMULAS

_MAX_COLUMNS_LISTED = 40


class WrittenTerms(NamedTuple):
    """The fields are those of a `ModelMatrix`."""

    values: DoubleDouble
    terms: list[str]
    factors: list[int]
    unverified: tuple[str, ...]


def _check_no_lone_power(formula: str) -> None:
    """Refuse a^2 and a*a. A formula's powers and products make interactions, so both are just a."""
    from formulaic.parser import DefaultFormulaParser

    tokens = list(DefaultFormulaParser().get_tokens(formula))
    for left, operator, right in zip(tokens, tokens[1:], tokens[2:], strict=False):
        is_power = operator.token in ("^", "**") or (operator.token in ("*", ":") and left.token == right.token)
        if is_power and left.kind in (left.Kind.NAME, left.Kind.PYTHON) and left.token != ".":
            raise ValueError(f"here {left}{operator}{right} means only {left}")


def _mark_as_category(data: Any, *arguments: Any, levels: Any = None, **options: Any) -> Any:
    """Stand in for formulaic's `C`, which would count a value outside `levels` as the first level."""
    import pandas as pd
    from formulaic.transforms import C

    if levels is not None:
        levels = list(levels)
        unlisted = [repr(value) for value in pd.Series(data).drop_duplicates().tolist() if value not in levels]
        if unlisted:
            raise ValueError(f"`levels` leaves out {listed(unlisted)}; list every level, or remove those rows")
    return C(data, *arguments, levels=levels, **options)


class _FormulaOnTable:
    """One written formula, and the table that it is evaluated on."""

    def __init__(self, given: Labelled, formula: str) -> None:
        import pandas as pd

        self._given = given
        self._formula = formula
        # A column without a name is x1, x2, … by its place.
        self._names = [f"x{j + 1}" if str(name).isdecimal() else str(name) for j, name in enumerate(given.columns)]
        self._aliases = ColumnAliases(self._names)

        numeric_columns = {}
        columns = {}
        for j, (name, column) in enumerate(zip(self._names, given.values.T, strict=True)):
            if j in given.matrix.levels:
                columns[name] = pd.Categorical.from_codes(column.astype(np.int64), given.matrix.levels[j])
            else:
                columns[name] = numeric_columns[name] = column
        self._frame = pd.DataFrame(columns)
        self._context = {variable: self._frame[name] for name, variable in self._aliases.variables.items()}
        self._context.setdefault("C", _mark_as_category)
        self._rounding = RoundingAnalysis(given, numeric_columns, self._aliases)

    @contextlib.contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        """Turn whatever formulaic or the formula's code raises into one message."""
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except Exception as error:
            cause = self._aliases.restore(str(error)).partition("\n")[0].rstrip(".")
            known = listed(self._names, _MAX_COLUMNS_LISTED)
            if self._given.matrix.unused:
                known += f"; not used: {listed(self._given.matrix.unused, _MAX_COLUMNS_LISTED)}"
            raise InputError(f"formula {self._formula!r}: {cause}{self._hint(cause)} The columns are {known}") from None

    def _hint(self, cause: str) -> str:
        """Return the end of the sentence that gives the cause, with advice if there is any."""
        formula = self._formula
        column_hides_function = any(f"{name}(" in formula for name in {"C", "I"} & set(self._names))
        if "^" in formula or "means only" in cause or column_hides_function:
            return ". Write a square as {a**2}, and list categories in `categories`."
        if formula.isalpha():
            return nearest(formula, NAMED_FORMULAS) or "."
        return "."

    def _evaluate_in_floats(self) -> Any:
        """Return formulaic's model matrix, once it is checked."""
        import formulaic

        with self._explaining_errors():
            formula = self._aliases.substitute(self._formula)
            _check_no_lone_power(formula)
            matrix = formulaic.model_matrix(formula, self._frame, context=self._context, na_action="ignore")
            if not isinstance(matrix, formulaic.ModelMatrix):
                raise ValueError("a design has no response and no parts, so give only what follows the ~")
            values = np.array(matrix, np.float64)
        if not values.shape[1]:
            raise InputError(f"formula {self._formula!r} has no terms")
        ceilings.check(values.shape[1], ceilings.COLUMNS, "terms", "use a smaller `formula`")
        if len(faults := np.argwhere(~np.isfinite(values))):
            row, j = faults[0]
            term = self._aliases.restore(matrix.columns[j])
            raise InputError(f"the term {term} is {values[row, j]} for row {self._given.rows[row]!r}")
        return matrix

    def _expression_of(self, factor: Any) -> ast.expr:
        if factor.eval_method is factor.EvalMethod.LOOKUP:
            return ast.Name(self._aliases.variables.get(factor.expr, factor.expr))
        return ast.parse(factor.expr, mode="eval").body

    def _evaluate_without(self, terms: list[Any], factors: list[Any]) -> Any:
        """Evaluate the terms with each of these factors replaced by a column of ones."""
        import formulaic
        from formulaic.parser.types import Factor, Term

        # Each gets a name of its own, so that formulaic codes the categories beside it as before. The null character
        # keeps those names apart from the columns'.
        ones = {factor: Factor(f"\0{i}", eval_method="lookup") for i, factor in enumerate(factors)}
        context = self._context | {one.expr: np.ones(len(self._frame)) for one in ones.values()}
        replaced = formulaic.Formula([Term([ones.get(factor, factor) for factor in term.factors]) for term in terms])
        with self._explaining_errors():
            # A missing value in a category would be coded as its first level.
            return formulaic.model_matrix(replaced, self._frame, context=context, na_action="raise")

    def evaluate(self) -> WrittenTerms:
        """Evaluate each term as its numeric factors, computed accurately, times formulaic's coding of the others."""
        matrix = self._evaluate_in_floats()
        spec = matrix.model_spec
        expressions = {factor: self._expression_of(factor) for term in spec.terms for factor in term.factors}

        accurate = {}
        relative_errors = {}
        unverified = []
        for factor, expression in expressions.items():
            if factor in spec.factor_contrasts or isinstance(expression, ast.Constant | ast.Compare):
                relative_errors[factor] = 0.0  # A category, the intercept or an indicator.
            elif (values := self._rounding.evaluate(expression)) is not None:
                accurate[factor] = values
            elif (error := self._rounding.estimate_basis_error(expression)) is not None:
                relative_errors[factor] = error
            else:
                relative_errors[factor] = self._rounding.assume_error(expression)
                unverified.append(self._aliases.restore(factor.expr))

        codings = np.array(self._evaluate_without(spec.terms, list(accurate)), np.float64)
        columns = []
        for term, places in spec.term_indices.items():
            relative_error = sum(relative_errors.get(factor, 0.0) for factor in term.factors)
            for coding in codings[:, places].T:
                is_whole = np.array_equal(coding, np.round(coding))
                error = (relative_error + (0.0 if is_whole else CODING_ERROR)) * np.abs(coding).max()
                column = DoubleDouble.from_floats(coding, error)
                for factor in term.factors:
                    if factor in accurate:
                        column *= accurate[factor]
                columns.append(column)

        used = set().union(*map(self._aliases.columns_in, expressions.values()))
        return WrittenTerms(
            values=DoubleDouble.from_columns(columns),
            terms=[self._aliases.restore(name) for name in matrix.columns],
            factors=[j for j, name in enumerate(self._names) if name in used],
            unverified=tuple(unverified),
        )


def evaluate_formula(given: Labelled, formula: str) -> WrittenTerms:
    """Evaluate a written formula's terms for every row, each with a bound on its rounding error."""
    return _FormulaOnTable(given, formula).evaluate()
