"""From a list of towns, or a routing engine's export, to sites, assignments and a map."""

import contextlib
import itertools
import json
import math
import os
import shlex
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ruwsm_core import Coverage, FacilityLocation, InputError, maximize
from support import ROOT, config, expected, runs, ruwsm, solve, write

PAIRS = "--table pairs --max-size 1"


@pytest.fixture(autouse=True)
def _inputs():
    shutil.copytree(ROOT / "tests/data/inputs", ".", dirs_exist_ok=True)
    shutil.copy(ROOT / "examples/towns.csv", ".")


def locate(command):
    return solve("facility_location", *shlex.split(command))


def refusal(command):
    return ruwsm("solve", "facility_location", *shlex.split(command), code=2).stderr


def haversine(a, b):
    (lat1, lon1), (lat2, lon2) = (map(math.radians, place) for place in (a, b))
    h = math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * 6371.0088 * math.asin(min(math.sqrt(h), 1))


@pytest.mark.parametrize(
    ("command", "name", "key", "value"),
    [
        (f"pairs.csv {PAIRS}", "South", "total_cost", 11),
        (
            "lat_lon.csv --max-size 1",
            "A",
            "total_cost",
            haversine((60, 10), (60, 14)) + haversine((60, 10), (62.5, 11.5)),
        ),
        ("lat_lon.csv --max-size 1 --metric euclidean", "C", "total_cost", math.hypot(2.5, 1.5) + math.hypot(2.5, 2.5)),
        ("population.csv --max-size 1", "Birch", "d", 2),
        ("within.csv --table distances --max-size 1 --within 30", "Hub", "covered", 3),
        ("within.csv --table distances --max-size 1 --within 29", "Hub", "covered_bound", 3),
        ("within.csv --table distances --max-size 1 --within 0", "Edge", "covered", 1),
    ],
)
def test_sample_files(command, name, key, value):
    answer = locate(command)
    assert (answer["names"], answer[key], answer["optimal"]) == ([name], pytest.approx(value), True)


def test_a_population_that_is_left_out_names_its_flag(caplog):
    assert locate("population.csv --max-size 1")["unused"] == ["population"]
    assert "--weight-column population" in caplog.text


@pytest.mark.parametrize("row", list(expected("places").itertuples()), ids=lambda row: row.arguments[25:])
def test_reference_jobs(row):
    folder = Path(os.environ.get("RUWSM_BENCHMARK_DIR", "nowhere"))
    if not (folder / "places").exists():
        pytest.skip("places/ is not in RUWSM_BENCHMARK_DIR")
    with contextlib.chdir(folder):
        assert solve(*row.arguments.split())[row.key] == pytest.approx(row.value, rel=1e-6)


# Around the date line and a pole, where a plane would be most wrong.
places = st.lists(st.tuples(st.floats(55, 90), st.floats(150, 180) | st.floats(-180, -150)), min_size=2, max_size=7)


@given(places, places, st.data())
def test_separate_sites_on_the_globe_agree_with_enumeration(sites, customers, data):
    weights = np.array([data.draw(st.integers(0, 9)) for _ in customers[1:]] + [1])
    distances = np.array([[haversine(site, customer) for customer in customers] for site in sites])
    nearest = [distances[list(pair)].min(axis=0) for pair in itertools.combinations(range(len(sites)), 2)]
    given = {"sites": sites, "metric": "great_circle"}
    result = maximize(FacilityLocation(customers, weights, **given), 0, max_size=2)
    assert result.details["total_cost"] == pytest.approx(min(weights @ own for own in nearest), abs=1e-6)
    table = result.assignments()
    assert table.distance.tolist() == pytest.approx(distances[result.selected].min(axis=0), abs=1e-6)
    assert table.distance.tolist() == pytest.approx(distances[list(table.site), table.customer], abs=1e-6)
    assert list(result.details["loads"]) == [table.weight[table.site == e].sum() for e in result.selected]
    assert result.details["mean_distance"] == pytest.approx(np.average(table.distance, weights=weights))
    assert result.details["longest_distance"] == table.distance[weights > 0].max()

    covering = maximize(f := FacilityLocation(customers, weights, within=777.7, **given), 0, max_size=2)
    assert isinstance(f, Coverage) and covering.optimal
    assert covering.details["covered"] == max(weights @ (own <= 777.7) for own in nearest)
    assert covering.assignments().query("covered").weight.sum() == covering.details["covered"]


def test_sites_have_their_own_names_and_costs():
    write("c.csv", "town,lon,lat,people\nAsh,179.9,0,5\nElm,-179.9,0,1\n")
    write("s.csv", "Latitude,Longitude,region,depot,rent\n0,-179.9,r,East,0\n0,179.9,r,West,100\n0,0,r,Far,0\n")
    flags = "c.csv --sites s.csv --weight-column people --cost-column rent --names depot,region --max-size 1"
    step = haversine((0, 0), (0, 0.2))
    assert [locate(flags + more)["total_cost"] for more in ("", " --exclude '\"East, r\"'")] == pytest.approx(
        [5 * step, 100 + step]
    )


def test_sites_in_a_plane_go_by_the_customers_column_names():
    write("c.csv", "x,y\n0,9\n0,8.5\n")
    write("s.csv", "site,y,area,x\nA,0,7,9\nB,9,7,0\n")
    answer = locate("c.csv --sites s.csv --max-size 1")
    assert (answer["names"], answer["total_cost"], answer["unused"]) == (["B"], 0.5, ["area"])
    write("s.csv", "site,northing,easting\nA,0,9\nB,9,0\n")
    assert locate("c.csv --sites s.csv --max-size 1")["names"] == ["B"]
    assert "give both the same" in refusal("c.csv --sites lat_lon.csv --max-size 1")


@pytest.mark.parametrize(
    ("header", "flags"),
    [
        ("Longitude (°E),Latitude (°N)", ""),
        ("lon_wgs84,lat_wgs84", ""),
        ("INTPTLONG,INTPTLAT", ""),
        ("longitud,latitud", ""),
        ("POINT_X,POINT_Y", "--metric great_circle"),
        ("X,Y", "--metric great_circle --columns X,Y"),
    ],
)
def test_degrees_are_known_by_many_names_and_in_either_order(header, flags):
    write("t.csv", f"name,{header}\nA,0,60\nB,10,61\n")
    assert locate(f"t.csv --max-size 1 {flags}")["total_cost"] == pytest.approx(haversine((60, 0), (61, 10)))
    write("c.csv", "lat,lon\n61,10\n")
    assert locate("c.csv --sites t.csv --max-size 1")["total_cost"] == 0


def test_repeated_names_take_a_second_column():
    write("t.csv", "City,State,lat,lon\nSalem,OR,44.9,-123\nSalem,MA,42.5,-70.9\nTroy,NY,42.7,-73.7\n")
    assert "`names` may list several columns" in refusal("t.csv --max-size 1 --names City")
    assert locate("t.csv --max-size 1 --names State,City")["names"] == ["NY, Troy"]
    assert locate("t.csv --max-size 1")["names"] == ["Troy, NY"]


@pytest.mark.parametrize(
    ("content", "flags", "total"),
    [
        ("customer,depot,km\nAyr,N,2\nBath,N,9\nAyr,S,5\nAyr,S,5\n", "", 11),
        (",from,to,km\n0,N,Ayr,2\n1,N,Bath,9\n2,S,Ayr,0\n3,S,Bath,\n", "", 11),
        ("from,cost,to\n1,2,7\n1,90,8\n2,5,7\n2,6,8\n", "", 11),
        ("1 7 2.5\n1 8 9\n2 7 5\n2 8 6\n", "", 11),
        (
            "m,b,a,w,c\n2,x,N,10,1\n90,y,N,1,1\n5,x,S,10,9\n6,y,S,1,9\n",
            "--columns a,b,m --weight-column w --cost-column c",
            65,
        ),
        ("a,b,km\nA,B,1\nB,C,8\nA,C,9\n", "--blanks mirror", 9),
    ],
)
def test_pairs(content, flags, total):
    write("t.csv", content)
    assert locate(f"t.csv {PAIRS} {flags}")["total_cost"] == total


def test_pairs_in_python():
    table = pd.read_csv("pairs.csv").assign(people=[1, 0, 1, 0])
    result = maximize(FacilityLocation(table, table="pairs", weight_column="people"), {"North": 1, "South": 0.5})
    assert result.assignments().to_numpy().tolist() == [["Ayr", "North", 2, 1], ["Bath", "North", 90, 0]]
    assert maximize(FacilityLocation([(7, 1, 2.0), (9, 1, 1.0)], table="pairs"), {7: 0, 9: 5}).labels == [7]
    with pytest.raises(InputError, match="only facility location"):
        maximize(len, [0.5], "roi").assignments()


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("origin,destination,minutes\nN,Ayr,2\nN,Bath,9\n", "--table distances", "--table pairs"),
        ("origin,destination,minutes\nN,Ayr,2\nN,Bath,9\n", "", "--table pairs"),
        ("a,b,c\nN,Ayr,2\nN,Bath,9\nS,Ayr,1\n", "--table distances", "--table pairs"),
        ("site,customer,km\n1,1,2\n1,2,9\n2,1,4\n", "--table distances", "--table pairs"),
        ("1 1 5\n1 2 7\n1 3 4\n2 1 1\n2 2 8\n2 3 6\n", "--table distances", "--table pairs"),
        (
            "a,b,km\nN,Ayr,2\nN,Ayr,3\n",
            "--table pairs",
            "line 3, column 3 ('km'): this pair has 3 here, but 2 on line 2",
        ),
        ("OBJECTID,IN_FID,NEAR_FID,NEAR_DIST\n1,1,1,2.5\n2,1,2,9.5\n", "--table distances", "--table pairs"),
        ("route,origin,destination,car\nr,N,A,1\ns,N,B,3\nt,S,A,5\n", "--table distances", "--table pairs"),
        ("from,to,km\nA,A,0\nA,B,1\nA,C,5\nB,B,0\nB,C,2\nC,C,0\n", "--table pairs", "listed one way only"),
        ("i,j,d\n1,2,5\n2,1,6\n", "--table pairs", "no place is paired with itself"),
        ("a,b,km,w\nN,Ayr,2,1\nS,Ayr,3,4\n", "--table pairs --weight-column w", "this customer has 4 here"),
        ("a,b,km,minutes\nN,Ayr,2,1\n", "--table pairs", "--columns A,B,C"),
        ("a,b,km\nN,Ayr,-2\n", "--table pairs", "line 2, column 3 ('km'): '-2' is no distance"),
        (
            "town,lat,lon\nA,-122.4,37.8\nB,-73.9,40.7\n",
            "",
            "column 'lat': a latitude is from -90 to 90, not -122.4; the latitude and the longitude look swapped",
        ),
        ("town,lat,lon\nA,50,400000\n", "", "--metric euclidean"),
        ("town,lat,lon,n\nA,52°30'N,13°24'E,1\n", "", "line 2, column 2 ('lat')"),
        ("start_lat,start_lon,end_lat,end_lon\n1.5,2,3,4\n", "", "--columns LAT,LON"),
        ("a,b\n1.5,2\n", "--within 3 --radius 4", "neither `radius` nor benefits"),
        ("a,b,c\n1.5,2,3\n", "--map m.png", "--map needs points with two coordinates"),
        ("a,b\n1.5,2\n", "--map m.gif", "must end in .png"),
        ("a,b\n1.5,2\n", "--assignments t.csv", "is one of the inputs"),
        ("a,b\n1.5,2\n", "--assignments o.csv --csv o.csv", "must name different files"),
    ],
)
def test_what_cannot_be_gets_a_message(content, flags, message):
    write("t.csv", content)
    assert message in refusal(f"t.csv --max-size 1 {flags}")


def test_assignments_and_a_map_keep_names_as_text():
    write("t.csv", "town,x,y\n=A1,0,0\n$b$ <i>,1,0\nfar,90,0\n")
    locate("t.csv --max-size 1 --radius 5 --include =A1 --assignments a.csv --map m.svg")
    assert Path("a.csv").read_text() == "customer,site,distance,weight\n'=A1,'=A1,0,1\n$b$ <i>,'=A1,1,1\nfar,,,1\n"
    assert "<i>" not in Path("m.svg").read_text(encoding="utf-8") and "</svg>" in Path("m.svg").read_text(
        encoding="utf-8"
    )


def test_a_run_sweeps_within_and_draws_a_map_from_its_folder_alone():
    keys = {"datasets": {"path": "towns.csv", "weight_column": "population"}, "algorithms": ["greedy", "refine"]}
    sweeps = {"within": [20, 60], "max_size": [1, 3]}
    ruwsm("run", config(problem="facility_location", sweeps=sweeps, **keys), "--out", "out", "--no-plots")
    towns, best = pd.read_csv("towns.csv"), runs().query("algorithm == 'refine'")
    spots = towns[["latitude", "longitude"]].to_numpy()
    distances = np.array([[haversine(a, b) for b in spots] for a in spots])
    for row in best.itertuples():
        sets = map(list, itertools.combinations(range(len(towns)), int(row.max_size)))
        most = max(towns.population @ (distances[chosen].min(axis=0) <= row.within) for chosen in sets)
        assert row.covered == row.covered_bound == most
    Path("towns.csv").unlink()
    ruwsm("plot", "out")
    (sketch,) = json.loads(Path("out/maps.json").read_text())
    assert sum(np.compress(np.array(sketch["served_by"]) >= 0, sketch["weights"])) == best.covered.iloc[-1]
    assert Path("out/figures/map_1.png").exists() and "weight covered" in Path("out/report.html").read_text("utf-8")


def test_a_column_that_is_passed_as_the_weights_is_not_called_unused():
    towns = pd.read_csv("towns.csv")
    result = maximize(FacilityLocation(towns, towns.population), 0, max_size=4)
    assert "× population" in result.question and result.unused == ["county"]
    assert result.labels == locate("towns.csv --weight-column population --max-size 4")["names"]
