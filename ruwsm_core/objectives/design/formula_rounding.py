"""The rounding error of the Python expressions in a written formula.

formulaic evaluates `x**2` in floats, which loses the very digits that tell the settings of a factor far from zero
apart. An expression falls into one of three classes:

1. Arithmetic and the common functions are evaluated again here, in double-double precision with an error bound.
2. For formulaic's polynomial and spline bases, the error is estimated from that of their argument.
3. Of any other code nothing is known. It is given an error so large that no design is called optimal.
"""

import ast
import operator
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...common.arrays import EPSILON, Floats
from ...common.double_double import DoubleDouble
from ...data.from_python import Labelled
from .factors import as_given
from .formula_names import ColumnAliases

UNVERIFIED_DIGITS = 7
"""Code of the third class is assumed to be right to this many digits, while "optimal" needs nine."""
CODING_ERROR = 256 * EPSILON
"""The error of formulaic's own short computations, as for a contrast or a basis, relative to the largest result."""

_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_COMPARISONS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_ELEMENTARY_FUNCTIONS: dict[str, Callable[[Floats], Floats]] = {
    "arctan": np.arctan,
    "cbrt": np.cbrt,
    "cos": np.cos,
    "exp": np.exp,
    "exp2": np.exp2,
    "expm1": np.expm1,
    "log": np.log,
    "log10": np.log10,
    "log1p": np.log1p,
    "log2": np.log2,
    "sin": np.sin,
    "sqrt": np.sqrt,
    "tanh": np.tanh,
}
_BASES = ("poly", "bs", "cr", "cs", "cc")
_MAX_WHOLE_EXPONENT = 64


class _UnknownCodeError(Exception):
    """An expression is not of the first class."""


def _function_name(call: ast.Call) -> str:
    return ast.unparse(call.func).removeprefix("np.")


def _mean(values: DoubleDouble, degrees_lost: int = 0) -> DoubleDouble:
    return values.sum() / DoubleDouble.from_floats(values.high.size - degrees_lost)


def _standardize(values: DoubleDouble, degrees_lost: int) -> DoubleDouble:
    centred = values - _mean(values)
    variance = _mean(centred**2, degrees_lost)
    return centred / variance.apply(np.sqrt)


def _power(base: DoubleDouble, exponent: DoubleDouble) -> DoubleDouble:
    if exponent.high.ndim == 0:
        whole = round(float(exponent.high))
        distance = abs(exponent.high - whole) + abs(exponent.low) + exponent.error
        if abs(whole) <= _MAX_WHOLE_EXPONENT and distance < EPSILON / 1e6:  # Far below a float's last digit.
            return base**whole
    # The errors that the two operands cause are small, so they add up.
    by_base = base.apply(lambda values: values**exponent.high)
    by_exponent = exponent.apply(lambda values: base.high**values)
    return DoubleDouble.from_floats(by_base.high, by_base.error + by_exponent.error)


def _choose(is_first: Any, first: DoubleDouble, second: DoubleDouble) -> DoubleDouble:
    """Take each entry from one of two arrays, as a maximum or a minimum does."""
    high = np.where(is_first, first.high, second.high)
    low = np.where(is_first, first.low, second.low)
    return DoubleDouble(high, low, np.maximum(first.error, second.error))


class RoundingAnalysis:
    """Evaluates a formula's expressions on one table, and bounds their errors."""

    def __init__(self, given: Labelled, numeric_columns: Mapping[str, Floats], aliases: ColumnAliases) -> None:
        self._given = given
        self._columns = numeric_columns
        self._aliases = aliases

    def evaluate(self, expression: ast.AST) -> DoubleDouble | None:
        """Return the value of an expression of the first class for each row, or None for any other."""
        try:
            values = self._evaluate(expression)
        except _UnknownCodeError:
            return None
        is_bounded = np.isfinite(values.high).all() and np.isfinite(values.error).all()
        return values if is_bounded and values.high.ndim == 1 else None

    def _evaluate(self, node: ast.AST) -> DoubleDouble:
        name = self._aliases.column_of(node)
        if name is not None and name in self._columns:
            return as_given(self._given, self._columns[name])
        match node:
            case ast.Constant(value=int(number) | float(number)):
                return as_given(self._given, float(number))
            case ast.Attribute(value=ast.Name(id="np"), attr="pi" | "e" as constant):
                return DoubleDouble.from_floats(getattr(np, constant), 2 * EPSILON)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return -self._evaluate(operand)
            case ast.BinOp(left=left, op=ast.Pow(), right=right):
                return _power(self._evaluate(left), self._evaluate(right))
            case ast.BinOp(left=left, op=operation, right=right) if type(operation) in _OPERATORS:
                return _OPERATORS[type(operation)](self._evaluate(left), self._evaluate(right))
            case ast.Compare(left=left, ops=[comparison], comparators=[right]) if type(comparison) in _COMPARISONS:
                holds = _COMPARISONS[type(comparison)](self._evaluate(left).high, self._evaluate(right).high)
                return DoubleDouble.from_floats(holds)
            case ast.Call(args=arguments, keywords=[]):
                return self._call(_function_name(node), [self._evaluate(argument) for argument in arguments])
        raise _UnknownCodeError

    def _call(self, function: str, arguments: list[DoubleDouble]) -> DoubleDouble:
        match function, arguments:
            case "I", [values]:
                return values
            case "abs", [values]:
                return abs(values)
            case "square", [values]:
                return values**2
            case "center", [values]:
                return values - _mean(values)
            case "scale", [values]:
                return _standardize(values, degrees_lost=1)
            case "standardize", [values]:
                return _standardize(values, degrees_lost=0)
            case "power", [base, exponent]:
                return _power(base, exponent)
            case "maximum", [first, second]:
                return _choose((first - second).high >= 0, first, second)
            case "minimum", [first, second]:
                return _choose((first - second).high <= 0, first, second)
            case _, [values] if function in _ELEMENTARY_FUNCTIONS:
                return values.apply(_ELEMENTARY_FUNCTIONS[function])
        raise _UnknownCodeError

    def estimate_basis_error(self, expression: ast.AST) -> float | None:
        """Estimate the relative error of an expression of the second class, or return None for any other.

        A basis can change by its whole size between two neighbouring settings. So its error is at most about that of
        its argument, as computed in floats, over the smallest step between settings.
        """
        match expression:
            case ast.Call(args=[argument, *_]) if _function_name(expression) in _BASES:
                values = self.evaluate(argument)
            case _:
                return None
        if values is None:
            return None
        smallest_step = np.diff(np.unique(values.high)).min(initial=np.inf)
        argument_error = values.error.max() + EPSILON * np.abs(values.high).max()
        if self._aliases.column_of(argument) is None:
            argument_error += np.abs(values.high).max() * self._cancellation(argument)
        return float(CODING_ERROR + 16 * argument_error / smallest_step)

    def assume_error(self, expression: ast.AST) -> float:
        """Return the relative error that is assumed for an expression of the third class."""
        return 10.0**-UNVERIFIED_DIGITS + self._cancellation(expression)

    def _cancellation(self, expression: ast.AST) -> float:
        """Return the relative error that is left if squares of the expression's columns cancel each other."""
        columns = [self._columns[name] for name in self._aliases.columns_in(expression) if name in self._columns]
        ratios = [np.abs(column).max() / np.ptp(column) for column in columns if np.ptp(column) > 0]
        return float(16 * EPSILON * max(ratios, default=0.0) ** 2)
