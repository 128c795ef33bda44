"""Double-double arithmetic against exact fractions."""

import operator
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from ruwsm_core.common.double_double import DoubleDouble

decimals = st.builds(
    lambda sign, digits, exponent: f"{sign * digits}e{exponent}",
    st.sampled_from([-1, 1]),
    st.integers(1, 10**15 - 1),
    st.integers(-40, 20),
)


def read(text):
    return DoubleDouble.from_decimals(float(text))


def assert_encloses(number, exact, scale):
    """The exact value is within the stated error, which is itself beyond the 28th digit of `scale`."""
    held = Fraction(float(number.high)) + Fraction(float(number.low))
    assert abs(held - exact) <= float(number.error) <= 1e-28 * abs(scale)


@given(decimals)
@example("0.1")
@example("1000")
@example("999999.999999999")
@example("1e-5")
def test_a_decimal_is_recovered_from_its_float(text):
    assert_encloses(read(text), Fraction(text), scale=Fraction(text))


@pytest.mark.parametrize("value", [0.0, 0.1 + 0.2, np.pi, 2.0**53 - 1, 5e-324, 1e308])
def test_a_float_that_is_no_short_decimal_keeps_its_binary_value(value):
    number = DoubleDouble.from_decimals(value)
    assert (number.high, number.low, number.error) == (value, 0, 0)


@given(decimals, decimals, st.sampled_from([operator.add, operator.sub, operator.mul, operator.truediv]))
def test_arithmetic_encloses_the_exact_result(first, second, operation):
    exact = operation(Fraction(first), Fraction(second))
    is_sum = operation in (operator.add, operator.sub)
    scale = abs(Fraction(first)) + abs(Fraction(second)) if is_sum else exact
    assert_encloses(operation(read(first), read(second)), exact, scale)


@given(decimals, st.integers(-5, 5))
def test_whole_powers_enclose_the_exact_result(text, exponent):
    exact = Fraction(text) ** exponent
    assert_encloses(read(text) ** exponent, exact, scale=exact)


@given(st.lists(decimals, min_size=1, max_size=20))
def test_a_sum_encloses_the_exact_result(texts):
    total = DoubleDouble.from_decimals([float(text) for text in texts]).sum()
    assert_encloses(total, sum(map(Fraction, texts)), scale=sum(abs(Fraction(text)) for text in texts))


@pytest.mark.parametrize("text", ["1.00000000001", "0.3", "100000.22"])
@pytest.mark.parametrize(("function", "reference"), [(np.log, Decimal.ln), (np.sqrt, Decimal.sqrt)])
def test_a_function_inherits_the_error_of_its_argument(text, function, reference):
    result = read(text).apply(function)
    assert abs(Decimal(float(result.high)) - reference(Decimal(text))) <= result.error < 1e-12
