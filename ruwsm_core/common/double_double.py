"""Arrays in twice the precision of a float, with a bound on the error that remains.

A number is held as the unevaluated sum of two floats, which gives about 32 digits (Dekker 1971). Each operation also
carries a running error bound, so the exact result is known to lie within `error` of `high + low`.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from .arrays import EPSILON, Floats

# The relative error of one operation, with a margin: the terms that are dropped amount to less than 2·ε².
_OPERATION_ERROR = 8 * EPSILON**2
# Multiplying by this splits a float into two halves of 26 bits, whose products are exact.
_SPLITTER = 2.0**27 + 1
# Every decimal of up to 15 significant digits can be recovered from the float that is nearest to it.
_DECIMAL_DIGITS = 15
# Beyond this power of ten, the low part underflows or the splitting overflows.
_MAX_EXPONENT = 250
# NumPy's elementary functions are accurate to 4 units in the last place.
_FUNCTION_ERROR = 4 * EPSILON


def two_sum(a: Any, b: Any) -> tuple[Floats, Floats]:
    """Return the rounded sum and its rounding error, which add up to a + b exactly (Knuth)."""
    total = a + b
    share_of_b = total - a
    return total, (a - (total - share_of_b)) + (b - share_of_b)


def _split(a: Any) -> tuple[Any, Any]:
    high = _SPLITTER * a
    high = high - (high - a)
    return high, a - high


def two_product(a: Any, b: Any) -> tuple[Floats, Floats]:
    """Return the rounded product and its rounding error, which add up to a·b exactly (Dekker)."""
    product = a * b
    a_high, a_low = _split(a)
    b_high, b_low = _split(b)
    return product, a_low * b_low - (product - a_high * b_high - a_low * b_high - a_high * b_low)


@dataclass(frozen=True)
class DoubleDouble:
    """An array of numbers, each of which is within `error` of `high + low`.

    `high` alone is the nearest float. The three arrays have the same shape, and broadcast as usual.
    """

    high: Floats
    low: Floats
    error: Floats

    @classmethod
    def from_floats(cls, values: Any, error: Any = 0.0) -> DoubleDouble:
        """Take floats at their exact binary values, or as accurate to within `error`."""
        high = np.asarray(values, np.float64)
        return cls(high, np.zeros(high.shape), np.full(high.shape, error))

    @classmethod
    def from_decimals(cls, values: Any) -> DoubleDouble:
        """Recover the decimals that these floats were read from, so that 0.1 is one tenth.

        A float that is not the nearest to any decimal of 15 significant digits keeps its binary value.
        """
        high = np.asarray(values, np.float64)
        with np.errstate(all="ignore"):
            leading_place = np.floor(np.log10(np.abs(high)))
            # The logarithm of a number just below a power of ten may be rounded up to a whole number.
            leading_place -= np.abs(high) < 10.0**leading_place
            last_place = np.nan_to_num(leading_place).clip(-_MAX_EXPONENT, _MAX_EXPONENT) - (_DECIMAL_DIGITS - 1)
            unit = _powers_of_ten(last_place.astype(np.int64))
            decimal = cls.from_floats(np.round(high / unit.high)) * unit
        is_decimal = (decimal.high == high) & (np.abs(leading_place) <= _MAX_EXPONENT)
        return cls(high, np.where(is_decimal, decimal.low, 0.0), np.where(is_decimal, decimal.error, 0.0))

    @classmethod
    def from_columns(cls, columns: Sequence[DoubleDouble]) -> DoubleDouble:
        """Put columns of equal length side by side."""
        return cls(
            np.column_stack([column.high for column in columns]),
            np.column_stack([column.low for column in columns]),
            np.column_stack([column.error for column in columns]),
        )

    def __getitem__(self, index: Any) -> DoubleDouble:
        return DoubleDouble(self.high[index], self.low[index], self.error[index])

    def __neg__(self) -> DoubleDouble:
        return DoubleDouble(-self.high, -self.low, self.error)

    def __abs__(self) -> DoubleDouble:
        return DoubleDouble(np.abs(self.high), np.sign(self.high) * self.low, self.error)

    def __add__(self, other: DoubleDouble) -> DoubleDouble:
        total, rest = two_sum(self.high, other.high)
        high, low = two_sum(total, rest + (self.low + other.low))
        rounding = _OPERATION_ERROR * (np.abs(self.high) + np.abs(other.high))
        return DoubleDouble(high, low, self.error + other.error + rounding)

    def __sub__(self, other: DoubleDouble) -> DoubleDouble:
        return self + -other

    def __mul__(self, other: DoubleDouble) -> DoubleDouble:
        product, rest = two_product(self.high, other.high)
        high, low = two_sum(product, rest + (self.high * other.low + self.low * other.high))
        inherited = np.abs(self.high) * other.error + np.abs(other.high) * self.error + self.error * other.error
        return DoubleDouble(high, low, inherited * (1 + 4 * EPSILON) + _OPERATION_ERROR * np.abs(product))

    def __truediv__(self, other: DoubleDouble) -> DoubleDouble:
        # Long division: a first quotient in floats, and a second one of what it leaves.
        quotient = self.high / other.high
        remainder = self - other * DoubleDouble.from_floats(quotient)
        correction = remainder.high / other.high
        high, low = two_sum(quotient, correction)
        remainder_error = remainder.error + 2 * EPSILON * np.abs(remainder.high) + np.abs(correction) * other.error
        least_divisor = np.maximum(np.abs(other.high) * (1 - 4 * EPSILON) - other.error, 0.0)
        return DoubleDouble(high, low, remainder_error / least_divisor)

    def __pow__(self, exponent: int) -> DoubleDouble:
        """Raise to a whole power, by repeated squaring."""
        one = DoubleDouble.from_floats(np.ones(self.high.shape))
        if exponent < 0:
            return one / self**-exponent
        if exponent == 0:
            return one
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def sum(self) -> DoubleDouble:
        """Add up all entries."""
        parts = [*self.high.ravel().tolist(), *self.low.ravel().tolist()]
        high = math.fsum(parts)
        low = math.fsum([*parts, -high])
        error = self.error.sum() + _OPERATION_ERROR * abs(high)
        return DoubleDouble(np.array(high), np.array(low), np.array(error))

    def apply(self, function: Callable[[Floats], Floats]) -> DoubleDouble:
        """Apply an elementary function such as `np.log`. The result has only the precision of a float.

        The argument's error is carried over by evaluating the function at both ends of the argument's range.
        """
        value = function(self.high)
        radius = np.abs(self.low) + self.error
        below = function(np.nextafter(self.high - radius, -np.inf))
        above = function(np.nextafter(self.high + radius, np.inf))
        # `fmax` passes over an end that lies outside the function's domain, as for the square root of 0.
        change = np.fmax(np.abs(below - value), np.abs(above - value))
        inherited = np.where(radius > 0, change + _FUNCTION_ERROR * np.abs(value), 0.0)
        return DoubleDouble.from_floats(value, inherited + _FUNCTION_ERROR * np.abs(value))


@functools.cache
def _power_of_ten(exponent: int) -> tuple[float, float]:
    exact = Fraction(10) ** exponent
    high = float(exact)
    return high, float(exact - Fraction(high))


def _powers_of_ten(exponents: Any) -> DoubleDouble:
    lowest = int(exponents.min())
    table = np.array([_power_of_ten(exponent) for exponent in range(lowest, int(exponents.max()) + 1)])
    high = table[exponents - lowest, 0]
    return DoubleDouble(high, table[exponents - lowest, 1], EPSILON**2 * high)
