"""An answer says what was solved, and Python reads a table as the command does."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ruwsm_core
from support import ROOT, config, ruwsm, solve, write

INPUTS = ROOT / "tests/data/inputs"
TOWNS = "FID,town,county,x,y,people\n1,Ash,Avon,0,0,5\n2,Elm,Avon,9,0,50\n3,Oak,Kent,1,0,7\n"
GREEDY = ("--algorithm", "greedy", "--max-size", 1)


def frame(content, **options):
    return pd.read_csv(io.StringIO(content), **options)


def greedy(f, costs=0, **limits):
    return ruwsm_core.maximize(f, costs, "greedy", max_size=1, **limits)


def test_the_answer_opens_with_the_question():
    arguments = ("facility_location", write("t.csv", TOWNS), "--weight-column", "people", *GREEDY)
    answer = solve(*arguments)
    assert answer["question"] == (
        "Choose at most 1 of 3 towns to minimize the total distance × people from each to the nearest chosen one. "
        "Distance is a straight line in the columns x, y, as written. Not used: FID, county."
    )
    assert (answer["unused"], answer["names"], answer["total_cost"]) == (["FID", "county"], ["Elm"], 5 * 9 + 7 * 8)
    assert ruwsm("solve", *arguments).stdout.startswith(answer["question"])


@pytest.mark.parametrize(
    ("arguments", "parts"),
    [
        (
            ["a_optimal", INPUTS / "quadratic.csv"],
            ["the paper's, 0.5 times", "(--price or --costs replaces them)", "zeroes 'one' (--no-standardize"],
        ),
        (["vertex_cover", "tiny-hubs", "--q", 2, "--include", 3], ["max(degree − 2, 0)", "its bound take 3 as given"]),
        (["vertex_cover", "tiny-hubs", "--price", 2, "--exclude", "0,1"], ["of 10 nodes", "costs 2;", "2 more cannot"]),
        (["profit", "tiny-hubs", "--budget", 9, "--unit-value", 40], ["at most 9 in all", "40 × the", "1/indegree"]),
        (["regression", INPUTS / "gaps_in_excluded.csv", "--target", "y", "--missing", "drop"], ["leave out 3 rows"]),
        (["facility_location", INPUTS / "index.parquet", "--table", "distances"], ["store only names the rows"]),
        (["facility_location", INPUTS / "triangle.csv", "--table", "distances"], ["the value of the way back"]),
        (
            ["facility_location", INPUTS / "triangle.csv", "--table", "distances", "--blanks", "unreachable"],
            ["3 empty cells mean 'cannot serve'"],
        ),
    ],
)
def test_every_default_that_changes_the_problem_is_said(arguments, parts):
    question = solve(*arguments, *GREEDY)["question"]
    assert [part for part in parts if part not in question] == []


@pytest.mark.parametrize(
    ("content", "part"),
    [("Lager,7,4\nNord,20,30\n", "Lager is a candidate"), ("Lager,a,b\n307,1,2\n112,4,3\n", "Lager is a customer too")],
)
def test_what_no_reader_can_tell_is_said(content, part):
    assert part in solve("facility_location", write("t.csv", content), "--table", "distances", *GREEDY)["question"]


def test_a_frame_may_have_a_row_called_total_and_booleans_as_objects():
    firms = pd.DataFrame({"a": [1.5, 2, 9], "b": np.array([True, False, True], object)}, ["Oak", "Elm", "Total"])
    assert greedy(ruwsm_core.FacilityLocation(firms)).details["total_cost"] == pytest.approx(50**0.5 + 1.25**0.5)


def test_a_graph_lists_its_unused_columns():
    assert solve("vertex_cover", write("g.csv", "source,target,since\na,b,2020\n"), *GREEDY)["unused"] == ["since"]


@pytest.mark.parametrize("save", [pd.DataFrame.to_csv, pd.DataFrame.to_excel, pd.DataFrame.to_parquet])
def test_python_and_every_format_read_alike(save):
    table = frame(TOWNS).drop(columns="people")
    save(table, path := "t." + save.__name__.removeprefix("to_").replace("excel", "xlsx"), index=False)
    for f, flags in (
        (ruwsm_core.FacilityLocation(table), ["facility_location", path]),
        (ruwsm_core.AOptimalDesign(table), ["a_optimal", path, "--price", 0]),
        (ruwsm_core.Regression(table.drop(columns="x"), table.x), ["regression", path, "--target", "x"]),
    ):
        result, answer = greedy(f), solve(*flags, *GREEDY)
        assert (result.question, result.unused) == (answer["question"], answer["unused"])
        assert result.labels == answer.get("names", answer["selected"])
        assert result.objective == pytest.approx(answer["objective"])


def test_a_frames_triangle_is_mirrored_and_an_arrays_is_asked_about():
    triangle = pd.read_csv(INPUTS / "triangle.csv", index_col=0)
    assert greedy(ruwsm_core.FacilityLocation(triangle, table="distances")).details["total_cost"] == 9
    with pytest.raises(ruwsm_core.InputError, match="set `blanks`"):
        ruwsm_core.FacilityLocation(triangle.to_numpy(), table="distances")
    for blanks, total in (("mirror", 9), ("unreachable", 17)):
        f = ruwsm_core.FacilityLocation(triangle.to_numpy(), table="distances", blanks=blanks)
        assert greedy(f).details["total_cost"] == total
    assert triangle.isna().sum().sum() == 3


def test_a_regressions_indices_stay_the_frames_positions():
    table = frame("id,name,x,flag\n1,a,3,True\n2,b,1,False\n3,c,4,False\n4,d,9,True\n")
    result = greedy(ruwsm_core.Regression(table, [1, 2, 3, 4]), {"x": 0, "flag": 0})
    assert (result.selected, result.labels, result.unused) == ([2], ["x"], ["id", "name"])
    assert greedy(ruwsm_core.Regression(table, [1, 2, 3, 4], keep="id")).labels == ["id"]


def test_python_gets_the_commands_doubts_and_warnings():
    with pytest.raises(ruwsm_core.InputError, match=r"column 6 \('people'\) may be no coordinate"):
        ruwsm_core.FacilityLocation(frame(TOWNS))
    assert greedy(ruwsm_core.FacilityLocation(frame(TOWNS), keep=["people"])).labels == ["Oak"]
    with pytest.warns(UserWarning, match="looks like a table of pairs"):
        ruwsm_core.FacilityLocation(np.array([[0, 1, 2], [1, 0, 3], [2, 3, 0]]))
    with pytest.warns(UserWarning, match="keeps an intercept"):
        ruwsm_core.AOptimalDesign([[1, 0], [1, 2]])


@pytest.mark.parametrize("own", [{"prior": np.eye(2)}, {"sigma": 2}])
def test_standardizing_warns_of_a_prior_or_a_sigma_in_the_datas_units(own, recwarn):
    ruwsm_core.AOptimalDesign([[3, 0], [1, 2]], standardize=False, **own)
    assert not recwarn
    with pytest.warns(UserWarning, match=f"standardized before your {next(iter(own))}"):
        ruwsm_core.AOptimalDesign([[3, 0], [1, 2]], **own)


def test_a_report_shows_the_question_as_text_and_follows_a_renamed_column():
    for name, shown in (("<b>note", "&lt;b&gt;note"), ("remark", "remark")):
        write("g.csv", f"source,target,{name}\na,b,x\nb,c,y\n")
        ruwsm("run", config(datasets="g.csv", algorithms="roi"), "--out", "out")
        assert f"Not used: {shown}." in Path("out/report.html").read_text(encoding="utf-8")
