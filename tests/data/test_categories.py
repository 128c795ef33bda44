"""Columns as categories, and columns as sites."""

import io

import numpy as np
import pandas as pd
import pytest

from ruwsm_core.data.dataset import load_dataset
from ruwsm_core.data.from_python import as_file, labelled
from ruwsm_core.data.options import Needs, Source
from ruwsm_core.errors import InputError, RuwsmWarning
from support import write

DESIGN, SITES = Needs("matrix", categories=()), Needs("matrix", sites_are_columns=True)
PREDICTING = Needs("matrix", target="y", categories=())
TABLE = """name,metal,x,stirred,gears,y
a,Pt,1.5,yes,10,3
b,none,2,No,4,1
c,Pt,3,no,4,4
d,Ni,4,Yes,6,1
e,Ni,5,no,10,5
f,Pt,7,yes,4,9
"""


def load(content, needs, **keys):
    files = {"costs": str(write("costs.csv", keys["costs"]))} if "costs" in keys else {}
    return load_dataset(Source(path=str(write("data.csv", content)), **keys | files), needs)


def cells(matrix):
    """The columns by name, with each code turned back into its level."""
    return {
        name: [matrix.levels[j][int(code)] for code in column] if j in matrix.levels else column.tolist()
        for j, (name, column) in enumerate(zip(matrix.names, matrix.values.T, strict=True))
    }


def test_files_and_frames_give_the_same_categories_in_the_tables_order():
    needs = Needs("matrix", categories=("gears",))
    frame = pd.read_csv(io.StringIO(TABLE))
    declared = labelled(frame.astype({"gears": "category", "metal": "category"}), DESIGN, as_file("X")).matrix
    for matrix in (load(TABLE, needs).content, labelled(frame, needs, as_file("X")).matrix, declared):
        assert matrix.names == ("metal", "x", "stirred", "gears", "y") and matrix.row_names == tuple("abcdef")
        assert matrix.levels == {0: ("Ni", "none", "Pt"), 2: ("No", "yes"), 3: ("4", "6", "10")}
        assert cells(matrix)["metal"] == frame.metal.tolist() and cells(matrix)["x"] == frame.x.tolist()
    assert labelled(frame.assign(x=frame.x > 2), DESIGN, as_file("X")).matrix.levels[1] == ("False", "True")
    assert load(TABLE, Needs("matrix")).content.names == ("x", "gears", "y")


def test_an_array_has_categories_by_position():
    np.save("x.npy", array := np.array([[0.5, 8], [1.5, 4], [2.5, 8]]))
    needs = Needs("matrix", categories=("2",))
    for matrix in (load_dataset(Source(path="x.npy"), needs).content, labelled(array, needs, as_file("X")).matrix):
        assert matrix.levels == {1: ("4", "8")} and matrix.values.tolist() == [[0.5, 1], [1.5, 0], [2.5, 1]]


def test_a_table_without_numbers_has_a_header():
    matrix = load("metal,sign\nPt,+\nPt,-\nNi,+\nNi,-\n", DESIGN).content
    assert cells(matrix) == {"metal": ["Pt", "Pt", "Ni", "Ni"], "sign": ["+", "-", "+", "-"]}


def test_missing_cells():
    gappy = TABLE.replace("b,none,2", "b,none,").replace("f,Pt", "f,") + "g,Pt,8,no,4,2\n"
    with pytest.raises(InputError, match=r"line 7, column 2 \('metal'\): the value .* is missing"):
        load(gappy, DESIGN, drop="x")
    for needs in (DESIGN, PREDICTING):
        matrix = load(gappy, needs, missing="drop").content
        assert matrix.levels[0] == ("Ni", "Pt") and cells(matrix)["metal"] == ["Pt", "Pt", "Ni", "Ni", "Pt"]
    matrix = load(gappy, PREDICTING, drop="x").content
    assert cells(matrix)["metal"][5] == "" and matrix.assumed == ("a missing cell is a level of its own in metal",)


def test_text_with_a_level_for_nearly_each_row_is_unused_unless_it_is_asked_for(caplog):
    caplog.set_level("INFO")
    content = TABLE.replace("b,none", "a,none")
    assert load(content, PREDICTING).content.unused == ("name",)
    assert "('name') as text with nearly a level for each row (5 in 6)" in caplog.text
    assert len(load(content, PREDICTING._replace(categories=("name",))).content.levels[0]) == 5
    with pytest.raises(InputError, match=r"`categories` lists column 6 \('y'\), which is no feature"):
        load(content, PREDICTING._replace(categories=("y",)))


@pytest.mark.parametrize("costs", ["column,cost\ngears,2\nx,1\n", "1\n2\n"])
def test_unpriced_text_leaves_the_dataset_as_it_is_without_categories(costs):
    content = TABLE.replace("f,Pt", "f,")
    with pytest.warns(RuwsmWarning, match="text without a cost is not used: metal, stirred"):
        dataset = load(content, PREDICTING, costs=costs, missing="drop")
    plain = load(content, Needs("matrix", target="y"), costs=costs, missing="drop")
    assert (dataset.digest(), dataset.wording(), dataset.costs.tolist()) == (plain.digest(), plain.wording(), [1, 2])


def test_priced_text_is_used():
    assert load(TABLE, PREDICTING, costs="4\n3\n2\n1\n").costs.tolist() == [4, 3, 2, 1]
    dataset = load(TABLE, PREDICTING, costs="column,cost\ngears,2\nx,1\nstirred,5\n", exclude="metal")
    assert (dataset.labels(range(3)), dataset.costs.tolist()) == (["x", "stirred", "gears"], [1, 5, 2])
    with pytest.raises(InputError, match="include: column 'metal' has no cost"):
        load(TABLE, PREDICTING, costs="column,cost\ngears,2\nx,1\nstirred,5\n", include="metal")


def test_a_target_of_words_has_two_values():
    matrix = load(TABLE, PREDICTING._replace(target="stirred")).content
    assert (matrix.target.tolist(), matrix.target_levels) == ([1, 0, 0, 1, 0, 1], ("No", "yes"))
    with pytest.raises(InputError, match=r"two values, but column 2 \('metal'\) has 3: Ni, none, Pt"):
        load(TABLE, PREDICTING._replace(target="metal"))


@pytest.mark.parametrize("times", [("0", "1.5", "3"), ("2020-01-01", "2020-01-02", "2020-01-03")])
@pytest.mark.parametrize("sites", [("north", "south"), ("4711", "4012")])
def test_snapshots_have_a_site_in_each_column(times, sites):
    content = "time,{},{}\n{},1.5,2\n{},3,4\n{},5,7\n".format(*sites, *times)
    dataset = load(content, SITES, costs=f"site,cost\n{sites[1]},5\n{sites[0]},2\n", include=sites[1])
    assert dataset.content.values.tolist() == [[1.5, 2], [3, 4], [5, 7]] and dataset.costs.tolist() == [2, 5]
    assert (dataset.labels(dataset.include), dataset.names([0])) == ([sites[1]], None)


@pytest.mark.parametrize("corner", ["", "site"])
@pytest.mark.parametrize("sites", [("a", "b", "c"), ("101", "205", "103")])
def test_a_covariance_table_has_names_on_both_sides(corner, sites):
    matrix = load("{3},{0},{1},{2}\n{0},2,1,0\n{1},1,2,0.5\n{2},0,0.5,3\n".format(*sites, corner), SITES).content
    assert (matrix.names, matrix.row_names, matrix.unused, matrix.values.shape) == (sites, sites, (), (3, 3))


def test_there_may_be_very_many_sites():
    values = np.random.default_rng(0).normal(size=(3, 4100))
    pd.DataFrame(values).add_prefix("s").to_csv("wide.csv", index=False)
    np.save("wide.npy", values)
    for path, last in (("wide.csv", "s4099"), ("wide.npy", "4100")):
        dataset = load_dataset(Source(path=path), SITES)
        assert np.array_equal(dataset.content.values, values) and dataset.labels([4099]) == [last]
