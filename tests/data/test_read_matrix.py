import io

import numpy as np
import pytest

from ruwsm_core import InputError
from ruwsm_core.data.dataset import load_dataset
from ruwsm_core.data.options import Needs, ReadOptions, Source
from ruwsm_core.data.read_matrix import read_matrix
from support import write

VALUES = [[1.5, 20], [3, 4.25]]


def matrix(content, **options):
    return read_matrix(write("m.data", content), ReadOptions(**options))


def npy(array):
    np.save(content := io.BytesIO(), array)
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "  1.5   20\n  3   4.25\n",
        "1.5,20,setosa\n3,4.25,virginica\n",
        "Survey 2024 results\n\na b\n1.5 20\n3 4.25\n",
        "a;b;\n1,5;20;\n;;\n3;4,25;\n",
        "1,5 20\n3,0 4,25\n",
        '"1,5",20\n3,"4,25"\n',
        ",0,1\n0,1.5,20\n1,3,4.25\n",
        "ID,a,b,flag\n7,1.5,20,TRUE\n9,3,4.25,FALSE\n",
        '"a" "b"\n"1" 1.5 20\n"2" 3 4.25\n',
        'a,note,b\n1.5,"two\nlines",20\n3,,4.25\n',
        "a,b\n,metres\n1.5,20\n3,4.25\n",
        "id,b,c\n,metres,kg\n1,1.5,20\n2,3,4.25\n",
        "G,G,H\nid,b,c\n1,1.5,20\n2,3,4.25\n",
        "x,y,genres\n1.5,20,A|B\n3,4.25,B|C\n",
        ",400,410\na,1.5,20\nb,3,4.25\n",
        ",400,410\n0,1.5,20\n1,3,4.25\n",
        ",x,y\n7,1.5,20\n2,3,4.25\n",
        "#,x,y\n1,1.5,20\n2,3,4.25\n",
        '"x"\t"y"\n"Mazda RX4"\t1.5\t20\n"Fiat"\t3\t4.25\n',
        '1.5   20\t"ford torino"\n3   4.25\t"amc rebel"\n',
        npy(np.asfortranarray(VALUES, dtype=">f4")),
    ],
)
def test_reads_as_meant(content):
    assert matrix(content).values.tolist() == VALUES


@pytest.mark.parametrize("options", [{"columns": ["X", 3]}, {"drop": ["y", -1]}, {"drop": [2, "Class"]}])
def test_columns_by_name_or_position(options, caplog):
    assert matrix("x,y,z,class\n1.5,?,20,1\n3,8,4.25,2\n", **options).values.tolist() == VALUES
    assert "left out column 2 ('y') as asked, column 4 ('class') as asked" in caplog.text


@pytest.mark.parametrize("mark", ["?", "NA", "", "NaN", "#N/A"])
def test_missing_cells_are_named_or_dropped_and_never_make_a_text_column(mark):
    content = f"a,b\n{mark},7\n{mark},8\n1.5,20\n{mark},9\n3,4.25\n"
    with pytest.raises(InputError, match=r"line 2, column 1 \('a'\): the value of row 0 .*--missing drop"):
        matrix(content)
    dropped = matrix(content, missing="drop")
    assert (dropped.values.tolist(), dropped.row_numbers.tolist()) == (VALUES, [2, 4])


@pytest.mark.parametrize(
    ("content", "message", "option", "expected"),
    [
        ("1,234\t5\n2,500\t6\n", "line 1, column 1.*--decimal", {"decimal": "point"}, [[1234, 5], [2500, 6]]),
        ("1,234\t5\n2,500\t6\n", "ambiguous", {"decimal": "comma"}, [[1.234, 5], [2.5, 6]]),
        ("place,2019,2020\nx,1.5,20\ny,3,4.25\n", "line 1.*--header", {"header": True}, VALUES),
        ("place,2000,2005\nx,1.5,20\ny,3,4.25\n", "line 1.*--header", {"header": True}, VALUES),
        ("3 2\n1 2\n3 4\n5 9\n", "line 1.*--header", {"header": True}, [[1, 2], [3, 4], [5, 9]]),
        (",2,3\n7,1.5,20\n4,3,4.25\n", "line 1.*--header", {"header": True}, VALUES),
        ("2 2\n1.5 2.5\n3.5 4.5\n", "line 1.*--header", {"header": True}, [[1.5, 2.5], [3.5, 4.5]]),
        ("1.200;950\n2.500;800\n", "'1.200' is ambiguous", {"decimal": "comma"}, [[1200, 950], [2500, 800]]),
        ("x\n1,5\n2,25\n", "line 2.*one number or two", {"decimal": "comma"}, [[1.5], [2.25]]),
        ("x\n1,5\n2,25\n", "line 2.*--separator comma", {"separator": "comma"}, [[1, 5], [2, 25]]),
        ("1,5\n2,05\n", "line 1.*--decimal comma", {"decimal": "comma"}, [[1.5], [2.05]]),
        ("1,5\n2,25\n", "line 1.*--decimal comma", {"decimal": "comma"}, [[1.5], [2.25]]),
        ("1,5\n2,25\n", "line 1.*--separator comma", {"separator": "comma"}, [[1, 5], [2, 25]]),
        ("-0,5\n2,5\n", "one number or two", {"decimal": "comma"}, [[-0.5], [2.5]]),
        ("".join(f"0,{i}\n" for i in range(8)), "or two", {"decimal": "comma"}, [[i / 10] for i in range(8)]),
        ("0,1\n1.5,20\n3,4.25\n", "line 1.*--header", {"header": True}, VALUES),
        ("1.5,20,4%\n3,4.25,5%\n", "'4%' is no finite number.*--drop 3", {"drop": 3}, VALUES),
    ],
)
def test_doubt_names_the_option_that_settles_it(content, message, option, expected):
    with pytest.raises(InputError, match=message):
        matrix(content)
    assert matrix(content, **option).values.tolist() == expected


def test_a_design_of_zeros_and_ones_has_no_totals():
    assert matrix("1 0 0\n0 1 0\n0 0 1\n1 1 1\n").values.shape == (4, 3)


def test_two_columns_that_could_be_one_get_a_warning(caplog):
    assert matrix("1,5\n2,20\n").values.tolist() == [[1, 5], [2, 20]]
    assert "add --decimal comma" in caplog.text


def test_a_row_that_is_taken_for_a_comment_is_mentioned(caplog):
    assert matrix("name,x,y\na,1.5,20\n% fat,7,8\nb,3,4.25\n").values.tolist() == VALUES
    assert "1 comment among the rows skipped" in caplog.text


def test_naming_a_column_finds_a_commented_header():
    assert matrix("# x y z\n1.5 0 20\n3 0 4.25\n", drop="y").values.tolist() == VALUES


def test_grouped_thousands_follow_the_files_decimal_mark():
    assert matrix("1.234;0,5\n2.500;1.000,5\n").values.tolist() == [[1234, 0.5], [2500, 1000.5]]
    assert matrix('"1,234",0.5\n7,"1,000.5"\n').values.tolist() == [[1234, 0.5], [7, 1000.5]]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("1,abc\n3,4\n5,6\n", {}, "line 1, column 2: 'abc' is no finite number"),
        ("1,2\n3,inf\n", {"missing": "drop"}, "line 2, column 2: 'inf'"),
        ("1 2 3\n4 5\n6 7 8\n", {}, "line 2, column 3: the value of row 1"),
        ("1.5;2,5\n3;4\n", {}, "has a decimal comma, but '1.5' has a point"),
        ("a,b\n1,5,2\n3,4,5\n", {}, "line 2: 3 cells where the table has 2"),
        ("name,a\nx,1\ny,2\nTotal,3\n", {}, "line 4: this looks like a row of totals"),
        ("n,a\nx,1\ny,2\nTotal cost,3\nSource: us,\n", {"missing": "drop"}, "line 4: this looks like a row of totals"),
        ("1 2.5\n2 4\n4 8\n7 14.5\n", {}, "line 4: this row is the sum of the rows above"),
        ("x,y\nz,w\n", {}, "no column of numbers"),
        ("width,b\n1,2\n", {"drop": "widht"}, "did you mean 'width'"),
        ("1,2\n3,4\n", {"columns": 0}, "positions run from 1 to 2"),
        ("1,x\n3,y\n", {"columns": 2}, "'x' is no finite number"),
        (npy([[1, np.nan]]), {}, r"row 0 \(from 0\), column 2: the value is missing"),
        ("[1.5, 2.5, 3.5]\n[4.5, 5.5, 6.5]\n", {}, r"'\[1.5' is no finite number"),
        (npy([1, 2]), {}, "2-dimensional"),
        (npy(np.array([[{}]])), {}, "Python objects"),
        (npy(np.zeros((1, 2001))), {}, "are more than the limit of 2,000"),
    ],
)
def test_faults_name_the_place_and_the_cause(content, options, message):
    with pytest.raises(InputError, match=f"m.data.*{message}"):
        matrix(content, **options)


def costs(content, data="007 NA\nNA b\n", kind="graph"):
    source = Source(path=str(write("data.txt", data)), costs=str(write("c.csv", content)))
    return load_dataset(source, Needs(kind)).costs.tolist()


@pytest.mark.parametrize(
    "content",
    [
        "b 0\n007 1.5\nNA 2\n",
        "Prices\nWho;How much\n007;1,5\nNA;2\nb;0\nb;0\n",
        ",0\n007,1.5\nNA,2\nb,0\n",
        "budget,node\n1.5,007\n2,NA\n0,b\n",
        "id,node,cost\nb,007,1.5\n007,NA,2\nNA,b,0\n",
        "COST,node\n1.5,007\n2,NA\n0,b\n",
        "Id,Label,Cost,Degree\n1,007,1.5,4\n2,NA,2,4\n3,b,0,4\n",
    ],
)
def test_costs_by_label(content):
    assert costs(content) == [1.5, 2, 0]


@pytest.mark.parametrize("content", ["cost\n1.5\n2\n0\n", "cost\n1,5\n2,0\n0,0\n", "1.5\n2\n0\n", "2,0\n0,1.5\n1,2\n"])
def test_costs_by_row(content):
    assert costs(content, "1.5 2\n3 4\n5 6\n", "matrix") == [1.5, 2, 0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("007,1\nNA,-2\nb,3\n", "line 2, column 2: the cost -2 is negative"),
        ("007,1e308\nNA,2\nb,3\n", "the cost 1e308 is above 1e.100"),
        (npy([1, 2, 3]), "cannot be read from the npy format"),
        ("node,cost\n,euros\n007,1\nNA,2\nb,3\n", "line 2.*if this is a row of units"),
        ("007,\nNA,2\nb,3\n", "line 1, column 2: the cost is missing"),
        ("007,free\nNA,2\nb,3\n", "line 1, column 2: the cost 'free' is no number"),
        ("7,1\nNA,2\nb,3\n", "line 1, column 1: unknown label '7'"),
        ("007,1\nb,3\n", "the cost of node 'NA' is missing"),
        ("007,1\nNA,2\nb,3\nb,4\n", "line 4, column 1: 'b' has another cost on line 3"),
        ("1\n2\n3\n", "only one column"),
    ],
)
def test_bad_costs(content, message):
    with pytest.raises(InputError, match=f"c.csv.*{message}"):
        costs(content)
