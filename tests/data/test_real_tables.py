"""Tables as people keep them, each of which could be taken for another problem. The values are worked out by hand."""

import datetime
import shlex
import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from ruwsm_core.data.options import ReadOptions
from ruwsm_core.data.read_graph import read_graph
from ruwsm_core.data.read_matrix import read_matrix
from support import ruwsm, solve, write

FL = "facility_location --algorithm greedy --max-size 1"
FD = f"{FL} --table distances"
FIT = "regression --algorithm greedy --max-size 1"
COVER = "vertex_cover follows.csv --algorithm greedy --unpriced exclude --unit-value 50"
NORTH = {"names": ["North"], "total_cost": 50}


@pytest.fixture(autouse=True)
def _inputs():
    shutil.copytree(Path(__file__).parent / "inputs", ".", dirs_exist_ok=True)


def check(command, expected):
    """`expected` holds keys of the answer, or is a part of the refusal."""
    if isinstance(expected, str):
        assert expected in ruwsm("solve", *shlex.split(command), code=2).stderr
    else:
        answer = solve(*shlex.split(command))
        for key, value in expected.items():
            assert answer.get(key) == pytest.approx(value), key


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        (f"{FD} numeric_header.csv", NORTH),
        (f"{FD} numeric_header.csv --no-header", {"total_cost": 11}),
        (f"{FL} objectid.csv", {"names": ["Cedar"], "total_cost": 0.09, "d": 2}),
        (f"{FL} objectid.csv --keep OBJECTID", {"names": ["Birch"], "d": 3}),
        (f"{FD} blank_diagonal.csv", {"names": ["A"], "total_cost": 6, "unserved": []}),
        (f"{FD} blank_diagonal.csv --blanks unreachable", {"unserved": ["A"]}),
        (f"{FD} triangle.csv", {"names": ["B"], "total_cost": 9}),
        (f"{FD} triangle.csv --blanks unreachable", {"names": ["C"], "total_cost": 17}),
        (f"{FD} orlib_cap.txt", "no plain table"),
        (f"{FD} orlib_pmed.txt", "no plain table"),
        (f"{FD} orlib_pmed.txt --no-header", {"total_cost": 6}),
        (f"{FD} index.parquet --price 1", {"names": ["307"], "total_cost": 3}),
        (f"{FD} durations.parquet", "column 3 ('t') may be in minutes"),
        (f"{FD} durations.parquet --keep t", {"selected": [2], "total_cost": 25}),
        (f"{FD} error_cells.xlsx", "cell B2: #DIV/0! is the result of a failed formula"),
        (f"{FD} error_cells.xlsx --blanks unreachable", {"names": ["West"], "total_cost": 15}),
        ("facility_location zeros.svm --table distances --algorithm greedy --price 1", {"total_cost": 3}),
        ("a_optimal hash_header.xlsx --algorithm roi --drop y", {"n": 3, "d": 2}),
        (f"{FIT} restarting_row_names.csv --target y", {"selected": [], "d": 1}),
        (f"{FIT} text_with_number.csv --target mpg", {"selected": ["weight"], "d": 1}),
        (f"{FIT} gaps_in_excluded.csv --target y --missing drop --exclude scan", {"selected": ["x"], "n": 6}),
        (f"{FIT} gaps_in_excluded.csv --target y --exclude scan", {"selected": ["x"], "n": 6}),
        (f"{FIT} gaps_in_excluded.csv --target y --missing drop", {"n": 3}),
        (f"{COVER} --costs two_prices.csv", "--cost-column fee or --cost-column 'Total cost'"),
        (f"{COVER} --costs two_prices.csv --cost-column 'Total cost'", {"selected": ["bob"], "objective": 99}),
        (f"{COVER} --costs two_currencies.xlsx", "cell B4: this $ is another currency than the ¥"),
        (f"{COVER} --costs two_sheets.xlsx#2026", {"selected": ["bob"], "objective": 80}),
        (f"{COVER} --costs two_sheets.xlsx#2027", "did you mean '2026'"),
        (f"{COVER} --costs two_prices.csv#2026", "only an .xlsx workbook has a `sheet`"),
    ],
)
def test_sample_files(command, expected):
    check(command, expected)


POINTS = "{},x,y\n{},0,0\n{},0.09,0\n{},0.01,0\n"


@pytest.mark.parametrize(
    "name", ["FID", "store_id", "StoreID", "customerid", "Nr", "No.", "Zip", "store", "Unnamed: 0"]
)
def test_an_id_is_no_coordinate(name):
    write("t.csv", POINTS.format(name, 11, 12, 47))
    check(f"{FL} t.csv", {"selected": [2], "total_cost": 0.09})


@pytest.mark.parametrize(
    ("content", "flags", "expected"),
    [
        ("x,y,id\n0,0,5\n0.09,0,5\n0.01,0,9\n", FL, {"total_cost": 0.09}),
        ("ID,OD\n0.5,1\n1.5,1\n0.75,1\n", FL, {"total_cost": 1, "d": 2}),
        ("acid,index\n1,7\n4,3\n2,5\n", FL, {"d": 2}),
        ("".join(f"{i} {i % 2}.5 0.5\n" for i in range(1, 6)), FL, "column 1 may be the rows' numbers"),
        ("town,x,y,demand\nA,0,0,5\nB,1,0,50\n", FL, "--weight-column demand"),
        ("town,x,y,demand\nA,0,0,5\nB,1,0,50\n", f"{FL} --weight-column demand", {"names": ["B"], "total_cost": 5}),
        ("town,x,y,area\nA,0,0,5\nB,1,0,50\n", FL, "--drop area"),
        ("site,Opening cost,a,b\nNorth,7,10,33\nSouth,1,45,30\n", FD, "(--cost-column 2) if so"),
        ("site,capacity,a,b\nNorth,7,10,40\nSouth,1,45,30\n", FD, "--drop capacity"),
        ("site,a,b\nNorth,10,40\nSouth,45,30\nDemand,3,4\n", FD, "may hold the customers' weights"),
        ("from/to,10.5,7.25\nNorth,10,40\nSouth,45,30\n", FD, NORTH),
        ("Warehouse;90210;10001\nNorth;10;40\nSouth;45;30\n", FD, NORTH),
        ("Lager,7,4\nNorth,10.5,39.5\nSouth,45.5,30.5\n", FD, "may be a header or data"),
        ("store,7,4\n12,10,40\n11,45,30\n", FD, {"names": ["12"], "total_cost": 50}),
        ("state,WA,ID\nNorth,10,40\nSouth,45,30\n", FD, NORTH),
        ("Lager,a,b\n" + "".join(f"{i}0,{i % 3},7\n" for i in range(1, 6)), FD, "--names Lager"),
        ("site,a,b\nNorth,10,0:40\nSouth,45,0:30\n", FD, "'0:40' is no finite number"),
        ("site,a,b\nx,1,closed\ny,2,no road\nz,3,4\n", FD, "'closed' is no finite number"),
        ("site,a,b\nNorth,10,#REF!\nSouth,45,30\n", FD, "line 2, column 3 ('b'): #REF! is the result"),
        ("site,a,b\n#SPILL!,1,1\nSouth,45,30\n", FD, "line 2, column 1 ('site'): #SPILL! is the result"),
        (",C,A,B\nA,9,-,1\nB,8,,-\nC,-,,\n", FD, {"names": ["B"], "total_cost": 9}),
        (",1,2,3\n1,0,,\n2,1,0,\n3,9,8,0\n", f"{FD} --header", {"selected": [1], "total_cost": 9}),
        (",A,B,C\nA,,1,5\nB,1,,7\n", FD, {"names": ["A"], "total_cost": 6}),
        (",A,B,C\nA,0,1,\nB,1,0,7\nC,5,7,0\n", FD, {"names": ["B"], "total_cost": 8}),
        (",A,B,C\nB,1,,\nC,9,8,\nD,3,4,5\n", FD, "one half of the table is empty"),
        ("0,0,0\n1,0,0\n9,8,0\n", FD, "one half of the table is empty or zero"),
        ("0,0,0\n1,0,0\n9,8,0\n", f"{FD} --blanks mirror", {"selected": [1], "total_cost": 9}),
        ("NA,1,5\n1,NA,7\n5,7,NA\n", FD, "its diagonal is empty"),
        ("Reynolds number,t,y\n1000,3,1.1\n2000,1,2.1\n3500,4,3.4\n", f"{FIT} --target y", {"d": 2}),
        ("batch number,x1,x2\n1000,3,1\n2000,1,2\n3500,4,3\n", FL, "may be the rows' numbers"),
        ("depot,Station,Airport\nNorth,10,40\nSouth,45,30\n", FD, NORTH),
        ("depot,id_1,id_2\nNorth,10,40\nSouth,45,30\n", FD, NORTH),
        ("depot,Demand 1,Demand 2\nNorth,10,40\nSouth,45,30\n", FD, NORTH),
        ("Station,Harbour,Airport\n100,2,3\n2,3,4\n5,5,5\n", FD, {"total_cost": 9}),
        ("town,a,b\n12,10,40\n11,45,30\n", FD, "--names town"),
        ("depot,zip,a,b\nNorth,90210,10,40\nSouth,10001,45,30\n", FD, "--drop zip"),
        ("depot,a,b,Total\nNorth,10,40,50\nSouth,45,30,75\n", FD, "--drop Total"),
        ("site,a,b\nNorth,10,40\nDemand (t),3,4\n", FD, "may hold the customers' weights"),
        (",New.York,X7,Boston\nNew York,NA,9,2\n7,9,NA,10\nBoston,2,10,NA\n", FD, {"total_cost": 11}),
        ("ID,101,102\n101,0,2\n102,1,0\n", FD, {"names": ["102"]}),
        ("east,north,residents\n0,0,5\n1,0,50\n", FL, "--weight-column residents"),
        ("x1,x2,weight\n0,0,5\n1,0,50\n", FL, "--weight-column weight"),
        ("x,y,elevation\n0,0,5\n3,0,1\n", FL, {"total_cost": 5}),
        ("x,x2,y\n<1,1,2\n<1,2,3\n4,3,5\n", f"{FIT} --target y", "'<1' is no finite number"),
    ],
)
def test_other_forms(content, flags, expected):
    write("t.csv", content)
    check(f"{flags} t.csv", expected)


def test_gaps_in_a_column_without_a_price_cost_no_row():
    write("p.csv", "x,0\nz,0\n")
    check(f"{FIT} gaps_in_excluded.csv --target y --costs p.csv --unpriced exclude", {"selected": ["x"], "n": 6})


def test_a_price_list_may_price_a_column_that_is_an_id():
    write("p.csv", "row.names,0\nx,0\n")
    check(f"{FIT} restarting_row_names.csv --target y --costs p.csv", {"d": 1})


@pytest.mark.parametrize("header", ["Price (USD)", "unit_cost", "Fee [€]", "PricePerPost"])
def test_a_price_is_found_among_other_columns(header):
    write("p.csv", f"account,followers,{header},price note\nann,3,900,dear\nbob,1,20,cheap\n")
    check(f"{COVER} --costs p.csv", {"selected": ["bob"], "objective": 80})


@pytest.mark.parametrize(
    ("prices", "expected"),
    [
        ("name,rate,Price rank\nann,900,2\nbob,20,1\n", "none of its 3 columns is called `cost`"),
        ("name,price,currency\nann,900,JPY\nbob,20,USD\n", "line 3, column 3 ('currency'): USD is another currency"),
        ("name,cost,cost center\nann,900,7\nbob,20,8\n", {"objective": 80}),
    ],
)
def test_other_price_lists(prices, expected):
    write("p.csv", prices)
    check(f"{COVER} --costs p.csv", expected)


def book(change=lambda sheet: None, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    change(sheet)
    workbook.save("b.xlsx")


DEPOTS = [["Minutes by van"], ["depot", 7, 4], ["North", 10, 40], ["South", 45, 30]]


def test_a_cover_names_the_other_sheets():
    book(Cover=[["Depot study"], ["Author", "Planning"], ["Made", "May"], ["Version", 3]], Data=DEPOTS)
    check(f"{FD} b.xlsx", "the workbook also has 'Data'; name one as in b.xlsx#Data")
    check(f"{FD} b.xlsx#data", NORTH)
    check(f"{FD} b.xlsx#data --csv b.xlsx", "is one of the inputs")


def test_one_workbook_holds_the_table_its_prices_its_weights_and_a_list():
    others = {"Rent": [["site", "rent"], ["North", 3], ["South", 1]], "No": [["South"]]}
    book(Data=DEPOTS, Orders=[["customer", "2025", "this year"], [7, 1, 2]], **others)
    flags = "--costs b.xlsx#Rent --weights b.xlsx#Orders --weight-column 'this year' --exclude @b.xlsx#No"
    check(f"{FD} b.xlsx#Data {flags}", {"names": ["North"], "total_cost": 63})


@pytest.mark.parametrize(
    ("cells", "expected"), [("A1:C1", NORTH), ("B3:C3", "B3:C3 are merged"), ("A3:A4", "A3:A4 are merged")]
)
def test_merged_cells_are_refused_unless_they_hold_a_title(cells, expected):
    book(lambda sheet: sheet.merge_cells(cells), Data=DEPOTS)
    check(f"{FD} b.xlsx", expected)


def test_hidden_rows_are_read_with_a_notice(caplog):
    book(lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True), Data=DEPOTS)
    check(f"{FD} b.xlsx", NORTH)
    assert "hidden rows are read like any other, starting with row 3" in caplog.text


def test_a_workbook_has_no_comments_unless_asked():
    book(Data=[["name", "x"], ["#1", 1.5], ["% b", 2], ["c", 3]])
    check(f"{FL} b.xlsx", {"n": 3, "names": ["% b"]})
    check(f"{FL} b.xlsx --comments", {"n": 1})
    book(Data=[*DEPOTS, ["# source: survey"]])
    check(f"{FD} b.xlsx", NORTH | {"n": 2})


def test_durations_are_minutes_in_every_typed_format():
    minutes = pd.DataFrame({"a": [10, 45], "b": [40, 30]}, index=pd.Index(["North", "South"], name="depot"))
    minutes.map(lambda count: pd.Timedelta(minutes=count)).to_parquet("t.parquet")
    rows = [[name, *(datetime.timedelta(minutes=count) for count in row)] for name, *row in minutes.itertuples()]
    book(Data=[["depot", "a", "b"], *rows])
    for name in ("t.parquet", "b.xlsx"):
        check(f"{FD} {name}", NORTH)
    book(Data=[["depot", "a", "b"], ["North", datetime.time(0, 10), datetime.time(0, 40)]])
    check(f"{FD} b.xlsx", NORTH)


def test_declared_categories_are_no_coordinates():
    write("t.arff", "@relation r\n@attribute a real\n@attribute kind {1,2,3}\n@data\n0.5,1\n1.5,2\n2.5,3\n")
    pd.DataFrame({"a": [0.5, 1.5, 2.5], "kind": pd.Categorical([1, 2, 3])}).to_parquet("t.parquet")
    for name in ("t.arff", "t.parquet"):
        check(f"{FL} {name}", "column 2 ('kind') may be the codes of categories")
        check(f"{FL} {name} --drop kind", {"total_cost": 2})


def test_matrix_market_is_read_as_written_or_refused():
    assert read_matrix(Path("not_whole.mtx"), ReadOptions()).values.tolist() == [[0, 1.5], [20, 0]]
    for field, entry in (("pattern", "1 2 5"), ("real", "1.5 2 5"), ("real", "1 2 5 6")):
        write("m.mtx", f"%%MatrixMarket matrix coordinate {field} general\n2 2 1\n{entry}\n")
        check("a_optimal m.mtx", "line 3: an entry of a")


def test_graph_formats_keep_their_numbers_and_their_encoding():
    assert read_graph(Path("exponent.gml"), ReadOptions(), "weight").probabilities.tolist() == [1e-5]
    assert list(read_graph(Path("latin2.graphml"), ReadOptions()).labels) == ["Poznań", "Wrocław"]
    flow = write("flow.min", "p min 2 1\nn 1 5\na 1 2 0 1 0.25\n")
    assert read_graph(flow, ReadOptions(), "cost").probabilities.tolist() == [0.25]
    check("profit flow.min --probability weight", "Valid: low, capacity, cost")
