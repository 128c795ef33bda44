"""Workbooks, Parquet, ARFF, LIBSVM and Matrix Market as tables."""

import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from ruwsm_core import InputError
from ruwsm_core.common import ceilings
from ruwsm_core.data.dataset import load_dataset
from ruwsm_core.data.options import Needs, ReadOptions, Source
from ruwsm_core.data.read_matrix import read_matrix
from support import write

INPUTS = Path(__file__).parent / "inputs"
SAVERS = {"xlsx": pd.DataFrame.to_excel, "parquet": pd.DataFrame.to_parquet}


def matrix(path, **options):
    return read_matrix(Path(path), ReadOptions(**options))


def workbook(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save("b.xlsx")
    return "b.xlsx"


@pytest.mark.parametrize(
    ("name", "shape", "first_row"),
    [
        ("top_rows_dropped.txt", (6, 3), [0.5, 2.1, 3]),
        ("libsvm.txt", (5, 3), [0.5, 1.5, -1]),
        ("rownames.csv", (5, 2), [0.5, 2.1]),
        ("pd_twice.csv", (4, 2), [0.5, 2.1]),
        ("short_header.data", (4, 3), [1.5, 2, 0.3]),
    ],
)
def test_sample_files(name, shape, first_row):
    values = matrix(INPUTS / name).values
    assert (values.shape, values[0].tolist()) == (shape, first_row)


@pytest.mark.parametrize("kind", SAVERS)
def test_a_graph_with_costs_and_weights(kind):
    frames = {
        "path": pd.DataFrame({"to": ["007", "Smith, Jo"], "from": pd.Categorical(["Zoë", "007"]), "p": [0.1, 1]}),
        "costs": pd.DataFrame({"who": ["Zoë", "007", "Smith, Jo"], "price": ["$1,200.00", "$3.50", "$0.00"]}),
        "weights": pd.DataFrame({"customer": ["007"], "value": [1.234]}),
    }
    for key, frame in frames.items():
        SAVERS[kind](frame, f"{key}.{kind}", index=False)
    dataset = load_dataset(Source(**{key: f"{key}.{kind}" for key in frames}), Needs("graph", "p"))
    assert dataset.labels(range(3)) == ["007", "Smith, Jo", "Zoë"]
    assert (dataset.content.out_neighbours.members.tolist(), dataset.content.probabilities.tolist()) == (
        [1, 0],
        [1, 0.1],
    )
    assert (dataset.costs.tolist(), dataset.weights.tolist()) == ([3.5, 0, 1200], [1.234, 1, 1])


@pytest.mark.parametrize("index", [None, ["x", "y", "z"], [7, 3, 5]])
@pytest.mark.parametrize("kind", SAVERS)
def test_a_matrix(kind, index):
    frame = pd.DataFrame({"a": [1.234, np.nan, 1e-9], "b": [4, 5, 6], "cost": [1, 2, 3]}, index)
    SAVERS[kind](frame, f"m.{kind}")
    read = matrix(f"m.{kind}", missing="drop", cost_column="cost", decimal="comma")
    assert (read.values.tolist(), read.names, read.costs.tolist()) == ([[1.234, 4], [1e-9, 6]], ("a", "b"), [1, 3])
    is_named = index == ["x", "y", "z"] or (index and kind == "parquet")  # A workbook declares no index.
    assert read.row_names == ((str(index[0]), str(index[2])) if is_named else ())


def test_sheets_and_their_row_numbers():
    path = workbook(
        First=[[], [None, "Survey"], [None, "a", "b"], [None, 1.5, 2]], Second=[["a"], [3], [], ["x"], [4], [5]]
    )
    assert matrix(path).values.tolist() == [[1.5, 2]]
    for sheet in ("second", 2):
        with pytest.raises(InputError, match=r"line 4.*'x' is no finite number"):
            matrix(path, sheet=sheet)
    with pytest.raises(InputError, match="did you mean 'Second'"):
        matrix(path, sheet="Secnd")


def test_a_formula_without_a_value_gets_a_warning(caplog):
    matrix(workbook(S=[["a", "b"], [1.5, "=A2*2"]]))
    assert "the formula in B2 has no value" in caplog.text


def test_a_workbook_with_an_entity_is_refused():
    with zipfile.ZipFile(path := workbook(S=[[1]]), "a") as archive:
        archive.writestr("xl/more.xml", '<!DOCTYPE a [<!ENTITY e "ha">]><a>&e;</a>')
    with pytest.raises(InputError, match="declares an entity"):
        matrix(path)


@pytest.mark.parametrize("kind", SAVERS)
def test_cut_off_and_oversized_files(kind, monkeypatch):
    SAVERS[kind](pd.DataFrame({"a": [1.5, 2]}), path := Path(f"m.{kind}"))
    with pytest.raises(InputError, match=r"cut-off|not a whole"):
        matrix(write(f"cut.{kind}", path.read_bytes()[:-30]))
    monkeypatch.setattr(ceilings, "CELLS", 1)
    with pytest.raises(InputError, match=r"cells in m\..* are more than the limit"):
        matrix(path)


@pytest.mark.parametrize(
    "content",
    [
        "% note\n@RELATION r\n@attribute 'a a' real\n@attribute b real\n@attribute c {x}\n@data\n1.5,0,'x, y'\n0,2,z\n",
        "# note\n1,2 qid:4 0:1.5 # more\n-1 1:2\n",
        "%%MatrixMarket matrix array real general\n2 2\n1.5\n0\n0\n2",
        "\ufeff%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1.5\n2 2 2\n",
    ],
)
def test_read_by_content_alone(content):
    assert matrix(write("m", content)).values.tolist() == [[1.5, 0], [0, 2]]


def test_the_label_of_libsvm_can_be_the_target():
    dataset = load_dataset(Source(path=str(INPUTS / "libsvm.txt")), Needs("matrix", target="label"))
    assert (dataset.target.tolist(), dataset.labels(range(3))) == ([1, -1, 1, -1, 1], ["1", "2", "3"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 1:2\n1 2:3\n1 2:x\n", "line 3: expected a label and then pairs"),
        ("1 1:2 1:3\n", "listed twice"),
        ("1 1:2 900000000:3\n", "more than the limit"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 1,5\n", "line 3: '1,5' is no number"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 1.5\n", "not valid Matrix Market"),
        ("%%MatrixMarket matrix array real general\n900000 900000\n1\n", "more than the limit"),
        ("p edge 2 1\ne 1 2\n", "a matrix cannot be read from the dimacs format"),
    ],
)
def test_faults_name_the_place_and_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        matrix(write("m", content))
