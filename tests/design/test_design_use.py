"""Designs as their users pose them: from the command, in a config and in Python."""

import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ruwsm_core
from ruwsm_core import AOptimalDesign, DOptimalDesign, InputError, maximize
from ruwsm_core.objectives.design import exchange
from support import ROOT, run, runs, ruwsm, solve, write

CATALYST = ROOT / "tests/data/inputs/catalyst.csv"
REACTIONS = ROOT / "examples/reactions.csv"


def grid(levels, factors):
    return pd.DataFrame(itertools.product(levels, repeat=factors), columns=list("ABCDEFGHJKL"[:factors]))


def test_each_catalyst_is_tried():
    flags = ["d_optimal", CATALYST, "--cost-column", "cost", "--formula", "linear", "--budget", 32]
    answer = solve(*flags)
    assert answer["names"] in (["r1", "r2", "r3"], ["r1", "r2", "r4"]) and answer["optimal"]
    assert answer["d_value"] == answer["d_value_bound"] == pytest.approx(2500 ** (1 / 3))
    assert answer["settings"]["catalyst"] == ["Ni", "Ni", "Pt"] and "less their costs" not in answer["question"]
    text = ruwsm("solve", *flags, "--csv", "runs.csv", "--report", "page.html").stdout
    assert "at least 100 % efficient" in text and "r2 200 Ni" in " ".join(text.split())
    assert list(pd.read_csv("runs.csv")) == ["order", "label", "cost", "temp", "catalyst"]
    assert "Pt" in Path("page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("design", "candidates", "formula", "size", "replicates", "known"),
    [
        (DOptimalDesign, grid([-1, 0, 1], 3), "quadratic", 30, 3, 14.22704),
        (DOptimalDesign, grid([-1, 1], 7), "interactions", 34, 1, 31.35916),
        (DOptimalDesign, grid([-1, 1], 11), "linear", 12, 1, 12),
        (AOptimalDesign, grid([-2, -1, 0, 1, 2], 3), "quadratic", 15, 1, 0.4343328),
    ],
)
def test_the_best_known_designs_are_reached(design, candidates, formula, size, replicates, known):
    """The values are AlgDesign's, and Plackett and Burman's."""
    result = maximize(design(candidates, formula=formula, replicates=replicates), 0, max_size=size, effort=6)
    assert result.certificate.value == pytest.approx(known, rel=1e-6)
    assert result.optimal == (known == 12) and result.details["efficiency"] > 0.88


def test_named_formulas_are_the_written_ones():
    table = pd.read_csv(REACTIONS).drop(columns="cost")
    written = {
        "linear": "temperature + minutes + catalyst",
        "interactions": "~ (temperature + minutes + catalyst)**2",
        "quadratic": "(temperature + minutes + catalyst)**2 + I(temperature**2) + {minutes**2}",
    }
    for (name, formula), design in itertools.product(written.items(), (AOptimalDesign, DOptimalDesign)):
        named, own = (design(table, formula=it).value(range(1, 26)) for it in (name, formula))
        assert named == pytest.approx(own, rel=1e-9, abs=0) and named > 0
    assert DOptimalDesign(table, formula=".^2").aim == DOptimalDesign(table, formula=written["interactions"]).aim
    assert DOptimalDesign(table, formula="minutes").aim.unused == ("temperature", "catalyst")
    assert "minutes[60]" in DOptimalDesign(table, formula="linear", categories="minutes").aim.assumed[-1]


@pytest.mark.parametrize("formula", ["quadratic", "."])
def test_a_columns_name_is_not_code(formula):
    names = ["open('ran', 'w')", "`) + open('ran', 'w') + (`"]
    table = grid([-1, 0, 1], 2).set_axis(names, axis=1)
    result = maximize(DOptimalDesign(table, formula=formula), 0, max_size=6, effort=0)
    assert list(result.details["settings"]) == names and not Path("ran").exists()


def test_gaps_in_a_column_that_the_formula_does_not_name_cost_no_row():
    table = pd.DataFrame(
        {"t": [0, 1, 2, 9], "t2": [1, 2, 3, None], "note": ["x", "x", None, None], "day": [1, 1, 2, None]}
    )
    flags = ["d_optimal", write("t.csv", table.to_csv(index=False)), "--max-size", 2, "--groups", "day", "--formula"]
    answer = solve(*flags, "t", "--missing", "drop")
    assert (answer["selected"], answer["unused"]) == ([0, 3], ["t2", "note"])
    assert maximize(DOptimalDesign(table, formula="t"), 0, max_size=2).selected == [0, 3]
    assert "The columns are t; not used: t2, note" in ruwsm("solve", *flags, "t + t3", code=2).stderr
    assert "is missing" in ruwsm("solve", *flags, "t + t2", code=2).stderr


@pytest.mark.parametrize(
    ("unit", "flags", "warns"), [("e-3", [], True), ("e-3", ["--sigma", 1], False), ("", [], False)]
)
def test_default_noise_that_drowns_the_field_gets_a_warning(unit, flags, warns):
    table = write("t.csv", f"a,b\n1{unit},5{unit}\n2{unit},3{unit}\n4{unit},4{unit}\n")
    said = ruwsm("solve", "a_optimal", table, "--table", "snapshots", "--max-size", 1, *flags).stderr
    assert ("more than any site varies" in said) == warns


def test_a_dead_sensor_is_said_to_leave_the_field():
    table = write("t.csv", "a,b,c\n1,5,2\n2,,1\n4,1,1\n")
    answer = solve("a_optimal", table, "--table", "snapshots", "--max-size", 1, "--exclude", "b")
    assert "has gaps and is excluded counts as constant: b" in answer["question"]


def test_a_design_is_augmented_and_its_runs_repeat():
    flags = ["d_optimal", REACTIONS, "--cost-column", "cost", "--formula", "linear", "--max-size", 9, "--effort", 1]
    answer = solve(
        *flags, "--replicates", 3, "--include", "r5,r5,r5", "--groups", "catalyst", "--at-most", "catalyst:Pt=1"
    )
    assert answer["names"].count("r5") == 3 and answer["size"] == 9 and answer["settings"]["catalyst"].count("Pt") == 1
    assert answer["cost"] == pd.read_csv(REACTIONS).cost[answer["selected"]].sum()
    assert "names 'r5' 2 times, but `replicates` is 1" in ruwsm("solve", *flags, "--include", "r5,r5", code=2).stderr
    line = maximize(DOptimalDesign([[-1], [0], [1]], formula="linear", replicates=10**9), 0, max_size=10)
    assert line.selected == [0] * 5 + [2] * 5 and line.optimal


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--formula linear --max-size 2", "3 terms needs at least 3 runs, but `max_size` is 2"),
        ("--formula linear --budget 31", "cost 32, but `budget` is 31"),
        ("--formula linear --budget 1", "only 0 of the 3 terms"),
        ("--formula temp+temp^2 --max-size 3", "temp^2 means only temp. Write a square as"),
        ("--formula log(temp)**2 --max-size 3", "means only log(temp)"),
        ("--formula temp*temp --max-size 3", "means only temp"),
        ("--formula I(temp^2) --max-size 3", "Write a square as"),
        ("--formula linear --max-size 3 --exclude r3,r4", "only 2 of the 3 terms"),
        ("--formula linear --max-size 3 --replicates 2 --include r1,r1", "at least 4 runs with those of `include`"),
        ("--formula linear --max-size 3 --rivals r1,r2 --rivals r3,r4", "no design within the limits and rules"),
        ("--formula quadratic --max-size 4", "5 terms need at least 5 different runs, but the table has 4"),
        ("--formula temp+I(temp**2) --max-size 4", "a combination of Intercept, temp"),
        ("--formula linear", "every further run makes a design better"),
        ("--formula linear --max-size 3 --algorithm greedy", "refine and exact"),
        ("--formula linear --max-size 3 --unit-value 2", "`unit_value`"),
        ("--formula linear --max-size 3 --sigma 2", "`sigma` plays no part"),
        ("--formula linear --max-size 3 --standardize", "intercept"),
        ("--formula lineal --max-size 3", "did you mean 'linear'"),
        ("--formula temp~catalyst --max-size 3", "no response"),
        ("--formula log(temp-150) --max-size 3", "is -inf for row 'r1'"),
        ("--categories temp --max-size 3", "needs a `formula`"),
        ("--table snapshots --formula linear", "is for candidate runs"),
    ],
)
def test_what_cannot_be_answered_is_refused(flags, message):
    assert message in ruwsm("solve", "d_optimal", CATALYST, "--cost-column", "cost", *flags.split(), code=2).stderr


def test_an_a_value_that_one_term_swamps_gets_a_warning():
    with pytest.warns(UserWarning, match="nearly all the variance of B,"):
        AOptimalDesign(grid([-1, 1], 2) * [1, 1e-3], formula="linear")


def test_a_singular_plan_is_called_so():
    f = AOptimalDesign(pd.read_csv(CATALYST).drop(columns="cost"), formula="linear", replicates=2)
    plan = ruwsm_core.score(f, 0, ["r1", "r1", "r2"], max_size=3)
    assert plan.selected == [0, 0, 1] and plan.details["a_value"] is None and not plan.optimal
    flags = ["--drop", "cost", "--formula", "linear", "--max-size", 3, "--compare", "r1,r2"]
    assert "singular" in ruwsm("solve", "d_optimal", CATALYST, *flags).stdout


def test_a_formula_with_a_prior_has_free_rows_and_takes_the_prior_by_name():
    prior = write("prior.csv", "catalyst[Pt],temp,Intercept\n4,0,0\n0,0.001,0\n0,0,1\n")
    answer = solve("d_optimal", CATALYST, "--drop", "cost", "--formula", "linear", "--prior", prior, "--max-size", 1)
    assert (answer["names"], answer["cost"]) == (["r4"], 0)
    assert answer["objective"] == pytest.approx(np.log(1 + 1 + 40 + 4) / 2)


def test_the_search_repeats_and_can_be_stopped(monkeypatch):
    f = DOptimalDesign(grid([-1, 0, 1], 5), formula="quadratic")
    assert maximize(f, 0, max_size=25, effort=1) == maximize(f, 0, max_size=25, effort=1)
    hurried = maximize(f, 0, max_size=25, time_limit=1e-9)
    assert hurried.stopped and hurried.details["d_value"] > 0 and len(hurried.selected) == 25
    walk = exchange._Walker.walk

    def until_a_kick(self, start, patience, rate):
        if patience:
            raise KeyboardInterrupt
        return walk(self, start, patience, rate)

    monkeypatch.setattr(exchange._Walker, "walk", until_a_kick)
    with pytest.raises(KeyboardInterrupt) as caught:
        maximize(f, 0, max_size=25)
    assert caught.value.result.stopped and caught.value.result.details["efficiency"] > 0.8


def test_a_config_sweeps_the_number_of_runs():
    source = {"path": str(REACTIONS), "drop": "cost"}
    options, algorithms = {"formula": "linear", "replicates": 2}, {"name": "refine", "effort": 0}
    run(problem="a_optimal", datasets=source, options=options, sweeps={"max_size": [6, 12]}, algorithms=algorithms)
    assert runs().a_value.is_monotonic_decreasing and (runs().a_value_bound <= runs().a_value).all()
    assert "p" not in runs() and list(runs()["size"]) == [6, 12]


@pytest.mark.parametrize("problem", ["a_optimal", "d_optimal"])
@pytest.mark.parametrize("times", [4, 30])
def test_sensors_against_the_kriging_formulas(problem, times):
    rng, sites = np.random.default_rng(times), [f"s{j}" for j in range(7)]
    snapshots = pd.DataFrame(rng.normal(size=(times, 7)) @ rng.normal(size=(7, 7)) + 1000, columns=sites)
    snapshots.to_csv("snapshots.csv", index=False)
    snapshots.cov().iloc[::-1].rename_axis("site").to_csv("covariance.csv")
    k = snapshots.cov().to_numpy()

    def removed(s):
        return np.trace(k[:, s] @ np.linalg.solve(k[np.ix_(s, s)] + 0.25 * np.eye(2), k[s]))

    def information(s):
        return np.linalg.slogdet(np.eye(2) + k[np.ix_(s, s)] / 0.25)[1] / 2

    f = removed if problem == "a_optimal" else information
    best = max(map(list, itertools.combinations(range(7), 2)), key=f)
    for table in ("snapshots", "covariance"):
        flags = [problem, f"{table}.csv", "--table", table, "--sigma", 0.5, "--max-size", 2]
        answer = solve(*flags)
        assert answer["selected"] == [sites[j] for j in best] and answer["optimal"]
        assert (answer["objective"], answer["variance_removed"]) == pytest.approx((f(best), removed(best) / k.trace()))
    assert "% of the field's total variance" in ruwsm("solve", *flags).stdout


@pytest.mark.parametrize(
    ("table", "matrix", "message"),
    [
        ("covariance", [[1, 2], [2, 1]], "no covariance"),
        ("covariance", [[1, 0], [0.5, 1]], "not symmetric"),
        ("covariance", [[1, 0, 0], [0, 1, 0]], "2 × 3"),
        ("snapshots", [[1, 2]], "at least 2 snapshots"),
        ("snapshots", [[0.1, 2]] * 3, "no site varies"),
    ],
)
def test_what_is_no_field_is_refused(table, matrix, message):
    with pytest.raises(InputError, match=message):
        DOptimalDesign(matrix, table=table)


def test_sites_may_far_outnumber_the_snapshots():
    f = DOptimalDesign(np.random.default_rng(0).normal(size=(4, 30_000)), table="snapshots", sigma=1e-3)
    result = maximize(f, 0, "greedy", max_size=3)
    assert f.n == 30_000 and result.details["variance_removed"] > 0.999
