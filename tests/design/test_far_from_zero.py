"""Designs whose factors differ only in their last digits, against brute force in rational arithmetic."""

import itertools
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import strategies
from reference import determinant_and_inverse, exactly
from ruwsm_core import AOptimalDesign, DOptimalDesign, InputError, maximize, upper_bound
from support import ruwsm, solve, write

pytestmark = pytest.mark.filterwarnings("ignore:in these units")

DESIGNS = {"a": AOptimalDesign, "d": DOptimalDesign}
NAMED = {
    "linear": lambda x, y: [1, x, y],
    "interactions": lambda x, y: [1, x, y, x * y],
    "quadratic": lambda x, y: [1, x, y, x * y, x * x, y * y],
}
WRITTEN = {
    "x + y + x:y": lambda x, y: [1, x, y, x * y],
    "x + {x**2} + {1 / y}": lambda x, y: [1, x, x * x, 1 / y],
    "y + I(x * x - 2e5 * x + 1e10)": lambda x, y: [1, y, x * x - 200_000 * x + 10**10],
    "y + x + np.polyval([1, 0, 0], x)": lambda x, y: [1, y, x, x * x],
}
# The command rounds its JSON to twelve digits.
JSON_ROUNDING = 1e-11


def utility(criterion, rows):
    """The D-value, or 1 over the A-value, of rows of fractions."""
    determinant, inverse = determinant_and_inverse(rows.T.dot(rows))
    if not determinant:
        return 0.0
    return float(determinant) ** (1 / rows.shape[1]) if criterion == "d" else float(1 / np.trace(inverse))


def utilities(criterion, settings, terms):
    """The utility of each design with as many runs as there are terms. A setting is a decimal text or a float."""
    rows = exactly([terms(*map(Fraction, row)) for row in settings])
    designs = itertools.combinations(range(len(rows)), rows.shape[1])
    return {runs: utility(criterion, rows[list(runs)]) for runs in designs}


@st.composite
def candidates(draw, offsets):
    """Seven settings of x and y as decimal texts. Two nearly coincide, so that some designs nearly tie."""
    rng = np.random.default_rng(draw(strategies.seeds))
    thousandths = rng.integers(-2000, 2000, (7, 2))
    thousandths[1] = thousandths[0] + 1
    middle = [Decimal(draw(st.sampled_from(offsets))), Decimal(draw(st.sampled_from(["3", "273.15"])))]
    return [[str(middle[j] + Decimal(int(row[j])) / 1000) for j in range(2)] for row in thousandths]


def solve_file(criterion, settings, formula, size):
    table = write("runs.csv", "x,y\n" + "".join(f"{x},{y}\n" for x, y in settings))
    flags = ["--formula", formula, "--max-size", size, "--algorithm", "exact", "--effort", 0]
    return solve(f"{criterion}_optimal", table, *flags)


@pytest.mark.parametrize("formula", ["quadratic", "x + {x**2}"])
def test_the_middle_of_three_evenly_spaced_settings_beats_its_close_neighbour(formula):
    table = write("runs.csv", "x\n99999.22\n100000.22\n100000.221\n100001.22\n")
    answer = solve("d_optimal", table, "--formula", formula, "--max-size", 3, "--algorithm", "exact")
    assert answer["selected"] == [0, 1, 3]
    assert answer["optimal"]
    assert answer["d_value"] == pytest.approx(4 ** (1 / 3), rel=1e-10)


@given(st.sampled_from("ad"), st.sampled_from(list(NAMED)), candidates(["1000.1", "100000.22", "-987654321.7"]))
def test_a_named_formula_is_proven_for_the_decimals_of_a_file(criterion, formula, settings):
    values = utilities(criterion, settings, NAMED[formula])
    best = max(values.values())
    answer = solve_file(criterion, settings, formula, size=len(next(iter(values))))
    assert answer["optimal"]
    assert answer["upper_bound"] >= best * (1 - JSON_ROUNDING)
    assert values[tuple(answer["selected"])] == pytest.approx(best, rel=1e-9, abs=0)
    assert answer["objective"] == pytest.approx(best, rel=1e-9, abs=0)


@given(st.sampled_from("ad"), st.sampled_from(list(NAMED)), candidates(["1000.1", "100000.22", "-987654321.7"]))
def test_a_named_formula_is_proven_for_the_floats_of_a_data_frame(criterion, formula, settings):
    frame = pd.DataFrame(settings, columns=["x", "y"]).astype(float)
    values = utilities(criterion, frame.to_numpy(), NAMED[formula])
    best = max(values.values())
    f = DESIGNS[criterion](frame, formula=formula)
    size = len(next(iter(values)))
    result = maximize(f, 0, "exact", max_size=size, effort=0)
    assert result.optimal
    assert min(result.upper_bound, upper_bound(f, 0, max_size=size)) >= best
    assert values[tuple(result.selected)] == pytest.approx(best, rel=1e-9, abs=0)


@given(st.sampled_from("ad"), st.sampled_from(list(WRITTEN)), candidates(["1000.1", "100000.22", "700000.3"]))
def test_the_bound_of_a_written_formula_holds_for_the_decimals_of_a_file(criterion, formula, settings):
    values = utilities(criterion, settings, WRITTEN[formula])
    best = max(values.values())
    answer = solve_file(criterion, settings, formula, size=len(next(iter(values))))
    assert answer["upper_bound"] >= best * (1 - JSON_ROUNDING)
    if answer["optimal"]:
        assert values[tuple(answer["selected"])] == pytest.approx(best, rel=1e-9, abs=0)


@given(candidates(["0", "1000.1", "100000.22", "987654321.7"]))
def test_the_bound_of_an_orthogonal_polynomial_holds(settings):
    """Orthonormal columns divide every design's determinant by that of all candidates, and the intercept's has n."""
    rows = exactly([[1, Fraction(x), Fraction(x) ** 2] for x, _ in settings])
    unit = utility("d", rows) / len(rows) ** (1 / 3)
    best = max(utilities("d", settings, lambda x, y: [1, x, x * x]).values()) / unit
    answer = solve_file("d", settings, "poly(x, 2)", size=3)
    assert best * (1 - JSON_ROUNDING) <= answer["upper_bound"]


def test_columns_that_are_the_terms_count_as_their_decimals():
    settings = [[Decimal("3000.1") + Decimal(step) / 1000] for step in (-1000, 0, 1, 1000)]
    table = write("terms.csv", "one,x,square\n" + "".join(f"1,{x},{x * x}\n" for (x,) in settings))
    answer = solve("d_optimal", table, "--prior", "none", "--max-size", 3, "--algorithm", "exact")
    assert answer["optimal"]
    assert answer["d_value"] == pytest.approx(4 ** (1 / 3), rel=JSON_ROUNDING)


def test_a_prior_with_a_term_that_cancels_gives_the_true_information():
    table = write("runs.csv", "x\n100000.1\n100000.7\n")
    formula = "0 + {x * x - 2e5 * x + 1e10}"
    answer = solve("d_optimal", table, "--formula", formula, "--prior", "identity", "--max-size", 1)
    assert answer["objective"] == pytest.approx(np.log1p(0.7**4) / 2, rel=JSON_ROUNDING)


@pytest.mark.parametrize("flags", [[], ["--table", "snapshots", "--sigma", 0.1]], ids=["standardized", "snapshots"])
def test_what_does_not_depend_on_the_origin_is_the_same_far_from_it(flags):
    digits = ["0.11", "0.52", "0.23", "0.94"]
    profits = []
    for start in ("", "98765432100"):
        lines = [f"{start}{a},{start}{b}\n" for a, b in zip(digits, digits[1:] + digits[:1], strict=True)]
        table = write("table.csv", "a,b\n" + "".join(lines))
        profits.append(solve("a_optimal", table, "--max-size", 1, *flags)["objective"])
    assert profits[1] == pytest.approx(profits[0], rel=JSON_ROUNDING)


def test_a_factor_that_repeats_another_apart_from_rounding_is_refused():
    kelvin = np.array([100000.1, 100000.7, 100000.2, 100000.9])
    with pytest.raises(InputError, match="no design can estimate the term scaled"):
        DOptimalDesign(pd.DataFrame({"kelvin": kelvin, "scaled": kelvin * 1.8}), formula="linear")


def test_code_whose_rounding_is_unknown_is_never_optimal_and_the_question_says_why():
    table = write("runs.csv", "x\n-1\n0\n0.5\n1\n")
    said = ruwsm("solve", "d_optimal", table, "--formula", "x + np.cosh(x)", "--max-size", 3).stdout
    assert "the bound assumes that np.cosh(x) is computed to 7 digits" in said
    assert "at least 99.99 % efficient" in said
