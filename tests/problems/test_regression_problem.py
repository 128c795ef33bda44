"""`regression` from the command line, and against published values."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ruwsm_core
from support import ROOT, run, runs, ruwsm, solve, write

HOUSING = ("regression", "housing", "--drop", "B")
TABLE = "team,a,b,c,y\nred,1,0,5,1\nblue,2,1,3,0\npink,3,0,4,3\ngrey,4,1,1,2\nred,5,0,9,5\n"


def benchmark_path(name):
    path = Path(os.environ.get("RUWSM_BENCHMARK_DIR", "nowhere"), name)
    if not path.exists():
        pytest.skip(f"{name} is not in RUWSM_BENCHMARK_DIR")
    return path


def benchmark(name):
    return pd.read_csv(benchmark_path(name))


@pytest.mark.parametrize(
    ("name", "target", "optima"),
    [
        ("insurance", "charges", {1: 0.61976481, 3: 0.74747716, 5: 0.75088388}),
        ("Carseats", "Sales", {1: 0.31723570, 3: 0.69874392, 5: 0.84788634}),
    ],
)
def test_tables_with_categories_give_the_enumerated_optima(name, target, optima):
    for size, optimum in optima.items():
        answer = solve("regression", benchmark_path(f"regression/{name}.csv"), "--target", target, "--max-size", size)
        assert answer["utility"] == pytest.approx(optimum, abs=6e-9) and answer["optimal"] and not answer["unused"]


def test_yes_and_no_are_a_feature_or_a_target():
    path = ROOT / "tests/data/inputs/yes_no.csv"
    answer, bills = (
        solve("regression", path, "--target", "bill", "--max-size", 1),
        pd.read_csv(path).groupby("smoker").bill,
    )
    assert answer["selected"] == ["smoker"] and answer["utility"] == pytest.approx(0.9974, abs=5e-5)
    no, yes = bills.mean()
    assert answer["coefficients"] == pytest.approx({"(intercept)": no, "smoker=no": 0, "smoker=yes": yes - no})
    turned = solve("regression", path, "--target", "smoker", "--max-size", 1)
    assert turned["utility"] == pytest.approx(answer["utility"]) and turned["coefficients"]["bill"] > 0
    assert "1 for yes and 0 for no, and the fit is linear" in turned["question"]


def test_categories_and_folds_are_flags_and_options():
    rents = ROOT / "examples/rents.csv"
    flags = ("regression", rents, "--target", "rent", "--columns", "area,heating", "--price", 0, "--folds", 4)
    plain, coded = solve(*flags), solve(*flags, "--categories", "heating")
    assert "heating" in plain["coefficients"] and "heating=2" in coded["coefficients"]
    assert plain["cv_r2"] < coded["cv_r2"] < coded["utility"]
    options = {"target": "rent", "categories": "heating", "folds": 4}
    datasets = {"path": str(rents), "columns": ["area", "heating"]}
    run(problem="regression", datasets=datasets, options=options, sweeps={"price": 0}, algorithms="refine")
    assert runs().cv_r2.tolist() == pytest.approx([coded["cv_r2"]])


@pytest.mark.parametrize("algorithm", ["refine", "exact"])
def test_hitters_gives_the_published_values(algorithm):
    table, optima = benchmark("regression/hitters.csv"), benchmark("optima.csv")
    published = optima[optima.iloc[:, 0] == "regression/hitters.csv"].iloc[:, 3].astype(float).tolist()
    f = ruwsm_core.Regression(table.drop(columns="Salary"), table.Salary)
    results = [ruwsm_core.maximize(f, 0, algorithm, max_size=size) for size in range(1, 20)]
    assert [result.utility for result in results] == pytest.approx(published, abs=6e-8)
    assert [result.upper_bound for result in results] == pytest.approx(published, abs=6e-8)


@pytest.mark.parametrize(
    ("size", "forward", "best"), [(9, 0.5426, 0.545842), (10, 0.5446, 0.550637), (11, 0.5468, 0.556918)]
)
def test_refine_beats_forward_selection_on_diabetes(size, forward, best):
    table = benchmark("regression/diabetes64.csv")
    f = ruwsm_core.Regression(table.drop(columns="y"), table.y)
    assert ruwsm_core.maximize(f, 0, "greedy", max_size=size).utility == pytest.approx(forward, abs=5e-5)
    assert ruwsm_core.maximize(f, 0, max_size=size).utility >= best


def test_the_answer_names_columns_and_says_what_was_left_out_and_that_it_is_in_sample():
    result = ruwsm("solve", "regression", write("t.csv", TABLE), "--target", "y", "--price", 0.01)
    assert "in-sample" in result.stdout and "selected   a, b\n" in result.stdout and "optimal" in result.stdout
    assert "column 1 ('team') as text with nearly a level" in result.stderr and "Not used: team." in result.stdout


def test_costs_and_limits_go_by_column_name():
    prices = write("prices.csv", "column,cost\nc,1\nb,900\na,20\n")
    flags = ("--target", "y", "--costs", prices, "--unit-value", 100, "--include", "c")
    answer = solve("regression", write("t.csv", TABLE), *flags)
    table = pd.read_csv("t.csv")
    residual = np.linalg.lstsq(table[["a", "c"]].assign(one=1), table.y)[1][0]
    assert answer["selected"] == ["a", "c"]
    assert answer["objective"] == pytest.approx(100 * (1 - residual / (5 * table.y.var(ddof=0))) - 21)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--price", 0.01], "needs `target` (--target), the column to predict. housing has CRIM, ZN, INDUS"),
        (["--price", 0.01, "--target", "MEDX"], "unknown column 'MEDX'. Valid: CRIM, ZN"),
        (["--price", 0.01, "--target", "MEDV", "--folds", 1], "`folds` must be a whole number from 2 to the 506 rows"),
        (["--price", 0.01, "--target", "MEDV", "--categories", "RADD"], "unknown column 'RADD'"),
        (["--target", "MEDV"], "needs a reason to leave elements out"),
    ],
)
def test_what_is_missing_is_named(flags, message):
    assert message in ruwsm("solve", *HOUSING, *flags, code=2).stderr


def test_the_demo():
    ruwsm("run", "demo_regression", "--out", "out", "--no-plots")
    profits = runs().fillna(-1).pivot_table("objective", ["price", "max_size"], "algorithm")
    assert len(profits) == 10 and profits.exact.tolist() == pytest.approx(profits.max(axis=1).tolist())


def test_a_plan_with_an_excluded_column_of_text_is_scored():
    command = ("regression", ROOT / "examples/rents.csv", "--target", "rent", "--max-size", 2, "--algorithm", "greedy")
    alone, free = solve(*command, "--exclude", "district"), solve(*command, "--compare", "district,area")
    answer = solve(*command, "--exclude", "district", "--compare", "district,area")
    assert answer["selected"] == alone["selected"] and answer["utility"] == pytest.approx(alone["utility"])
    assert answer["compared"]["breaks"] == ["the rule to leave out district"]
    assert answer["compared"]["utility"] == free["compared"]["utility"]
