"""Written formulas: their terms, the columns that they use, and what they refuse."""

import itertools

import formulaic
import numpy as np
import pandas as pd
import pytest

from ruwsm_core import AOptimalDesign, DOptimalDesign, InputError, maximize
from support import ruwsm, solve, write

TABLE = pd.DataFrame(
    itertools.product([0.3, 1.1, 2.0, 2.6, 3.7], [1.5, 2.5, 4.0], ["Ni", "Pd", "Pt"]), columns=["a", "b", "kind"]
)
AWKWARD_NAMES = ["yield", "lambda", "m²", "\N{MICRO SIGN}g", "temp.C", "flow rate", "2nd"]


def three_levels(name):
    return pd.DataFrame(itertools.product([20, 30, 40], [1, 2]), columns=[name, "time"])


@pytest.mark.filterwarnings("ignore:in these units")
@pytest.mark.parametrize(
    "formula",
    [
        "a * b * kind",
        "0 + a:kind + kind:b",
        "a:kind + b",
        "2:a + C(kind, contr.sum) + C(b, contr.poly):a",
        "log(a) + np.sqrt(b) + exp(-a) + {a**b} + {b**-1} + np.sin(np.pi * a)",
        "center(a) + scale(b) + {standardize(a)**2} + np.power(b, 2.5)",
        "I(a > 1.1) + {(a >= 2) * b} + np.maximum(a, 2) + np.minimum(b, 2) + abs(a - b) + {kind == 'Pd'}",
        "poly(a, 2) * kind + Q('b')",
        "bs(a, df=3) + np.square(b)",
        "C(kind, levels=['Pt', 'Pd', 'Ni']) + C(b, levels=[4, 2.5, 1.5])",
    ],
)
def test_the_terms_are_those_of_formulaic_and_can_be_proven(formula):
    rows = formulaic.model_matrix(formula, TABLE).to_numpy(float)
    result = maximize(AOptimalDesign(TABLE, formula=formula), 0, "exact", include=range(1, 44), max_size=44, effort=0)
    chosen = rows[result.selected]
    assert result.details["a_value"] == pytest.approx(np.trace(np.linalg.inv(chosen.T @ chosen)), rel=1e-8)
    assert result.optimal


@pytest.mark.parametrize("name", AWKWARD_NAMES)
@pytest.mark.parametrize("square", ["{{`{}`**2}}", "I(`{}` ** 2)"])
def test_any_name_can_be_squared_in_backticks(name, square):
    f = DOptimalDesign(three_levels(name), formula=f"`{name}` + time + {square.format(name)}")
    result = maximize(f, 0, max_size=4, effort=0)
    assert result.details["d_value"] == pytest.approx(2000**0.5)
    assert list(result.details["settings"]) == [name, "time"]
    assert result.unused == []
    assert "_column_" not in result.question


@pytest.mark.parametrize("name", AWKWARD_NAMES[:5])
def test_a_name_that_is_one_word_needs_no_backticks(name):
    table = write("runs.csv", three_levels(name).to_csv(index=False))
    answer = solve("d_optimal", table, "--formula", f"{name} + time + {{{name}**2}}", "--max-size", 4, "--effort", 0)
    assert answer["d_value"] == pytest.approx(2000**0.5)
    assert list(answer["settings"]) == [name, "time"]


@pytest.mark.parametrize(("used", "other"), [("temp.C", "temp"), ("m²", "m2")])
def test_a_column_is_not_taken_for_one_with_a_similar_name(used, other):
    table = write("runs.csv", f"{used},{other}\n1,9\n3,2\n2,5\n")
    answer = solve("d_optimal", table, "--formula", f"0 + {{`{used}`**2}}", "--max-size", 1)
    assert answer["settings"] == {used: [3]}
    assert answer["unused"] == [other]


def test_text_in_quotes_is_not_taken_for_a_column():
    table = pd.DataFrame({"yield": [1, 2, 3, 5], "kind": ["yield", "loss"] * 2})
    f = DOptimalDesign(table, formula="{yield**2} + C(kind, levels=['yield', 'loss'])")
    assert "yield ** 2, C(kind, levels=['yield', 'loss'])[T.loss]" in f.aim.assumed[-1]


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("a + C(kind, levels=['Ni', 'Pd'])", "`levels` leaves out 'Pt'"),
        ("a:C(kind, contr.sum, levels=['Pd'])", "`levels` leaves out 'Ni', 'Pt'"),
        ("C(b, levels=[1.5, 2.5])", "`levels` leaves out 4.0"),
    ],
)
def test_a_level_that_is_not_listed_is_refused_by_name(formula, message):
    table = write("runs.csv", TABLE.to_csv(index=False))
    assert message in ruwsm("solve", "d_optimal", table, "--formula", formula, "--max-size", 4, code=2).stderr


def test_a_category_that_the_formula_leaves_empty_is_refused():
    with pytest.raises(InputError, match="null values"):
        DOptimalDesign(TABLE, formula="C(kind.map({'Ni': 'base', 'Pd': 'noble'}))")
