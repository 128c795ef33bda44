"""From a source to a dataset: names, costs, lists, targets, and tables with blanks."""

import tracemalloc

import numpy as np
import pytest
from scipy import io, sparse

from ruwsm_core import InputError
from ruwsm_core.common.digests import digest
from ruwsm_core.data.dataset import load_dataset
from ruwsm_core.data.labels import IntegerLabels, labels_at
from ruwsm_core.data.options import Needs, Source
from ruwsm_core.data.read_amounts import read_labels
from support import write

GRAPH, MATRIX = Needs("graph"), Needs("matrix")
DISTANCES = Needs("matrix", weights_on="columns", blank=np.inf)
FOLLOWS = "follower,influencer\nann,zoe\nbob,zoe\nbob,yan\n"
ASSAYS = "assay,cost,x,y\nIron,$20,1.5,2\nZinc,$400,3,4.5\nLead,$35,5,6\n"
INF = np.inf


def load(content, needs=MATRIX, **keys):
    files = {key: str(write(f"{key}.csv", keys[key])) for key in ("costs", "weights") if key in keys}
    return load_dataset(Source(path=str(write("data.csv", content)), **keys | files), needs)


def warned(caplog):
    return " ".join(record.getMessage() for record in caplog.records if record.levelname == "WARNING")


def test_a_campaign(caplog):
    prices = 'influencer,price\nzoe,"$1,200.00"\nyan,$360.00\n'
    keys = {"costs": prices, "weights": "customer,value\nbob,2.5\n", "include": "yan", "reverse": True}
    dataset = load(FOLLOWS, GRAPH, unpriced="exclude", **keys)
    assert dataset.labels(range(4)) == ["ann", "bob", "yan", "zoe"]
    assert dataset.content.out_degrees().tolist() == [0, 0, 1, 2]
    assert (dataset.costs.tolist(), dataset.weights.tolist()) == ([0, 0, 360, 1200], [1, 2.5, 1, 1])
    assert (dataset.include.tolist(), dataset.exclude.tolist()) == ([2], [0, 1])
    assert dataset.direction == "from influencer to follower" and not warned(caplog)
    with pytest.raises(InputError, match=r"node 'ann' is missing .*--unpriced exclude"):
        load(FOLLOWS, GRAPH, **keys)
    with pytest.raises(InputError, match=r"include: node 'ann' has no cost in costs\.csv"):
        load(FOLLOWS, GRAPH, unpriced="exclude", **keys | {"include": "ann"})
    with pytest.raises(InputError, match=r"exclude: unknown label 'zoey'.*did you mean 'zoe'"):
        load(FOLLOWS, GRAPH, exclude="zoey")


@pytest.mark.parametrize(
    ("header", "keys", "direction", "warns"),
    [
        ("follower,influencer", {}, "from follower to influencer", True),
        ("followee,follower", {}, "from follower to followee", True),
        ("influencer,follower", {}, "from influencer to follower", False),
        ("follower,followee", {"reverse": False}, "from follower to followee", False),
        ("follower,followee", {"undirected": True}, "both ways", False),
        ("mentor,pupil", {"columns": ["pupil", "mentor"]}, "from pupil to mentor", False),
        ("", {}, "from the first column to the second", False),
        ("", {"reverse": True}, "from the second column to the first", False),
    ],
)
def test_the_direction_is_told(header, keys, direction, warns, caplog):
    assert load(f"{header}\nann,bob\nbob,cy\n", GRAPH, **keys).direction == direction
    assert ("--reverse" in warned(caplog)) == warns


@pytest.mark.parametrize("keys", [{}, {"names": "assay"}, {"columns": ["x", "y"]}])
def test_named_rows_with_a_cost_column(keys, caplog):
    dataset = load(ASSAYS, cost_column="Cost", include=["Lead", 0], **keys)
    assert dataset.content.values.tolist() == [[1.5, 2], [3, 4.5], [5, 6]]
    assert (dataset.costs.tolist(), dataset.include.tolist()) == ([20, 400, 35], [0, 2])
    assert (dataset.names([2]), dataset.labels([2])) == (["Lead"], [2])
    assert "row names from column 1 ('assay')" in caplog.text and not warned(caplog)


def test_a_cost_column_among_the_features_gets_a_warning(caplog):
    load(ASSAYS, Needs("matrix", target="cost"))
    assert not warned(caplog)
    load(ASSAYS)
    assert "column 2 ('cost') is used as a feature, but may be the costs; set `cost_column`" in warned(caplog)


def test_names_that_are_numbers_hide_the_row_numbers():
    content = "sku,x\n2,0.5\n1,1.5\n7,2.5\n"
    assert load(content, names="sku", include=[2]).include.tolist() == [0]
    with pytest.raises(InputError, match="unknown label '0'"):
        load(content, names="sku", include=[0])
    with pytest.raises(InputError, match=r"line 5.*'1' also names the row on line 3"):
        load(content + "1,3\n", names="sku")


@pytest.mark.parametrize("costs", ["assay;price\nc;1.200,50 €\nb;9 €\na;3 €\n", "3\n9\n1200.5\n", "2,1200.5\n0,3\n"])
def test_costs_pass_over_dropped_rows(costs):
    assert load("n,x\na,1\nb,NA\nc,2\n", missing="drop", costs=costs).costs.tolist() == [3, 1200.5]


@pytest.mark.parametrize(
    ("costs", "message"),
    [("0,$5\n1,€6\n", "line 2, column 2: '€6' is in another currency"), ("row,cost\n0,1.200 €\n1,6 €\n", "ambiguous")],
)
def test_doubtful_money_is_refused(costs, message):
    with pytest.raises(InputError, match=message):
        load("1.5\n2.5\n", costs=costs)


def test_an_empty_price_is_no_price():
    dataset = load(ASSAYS.replace("$400", ""), cost_column="cost", unpriced="exclude")
    assert (dataset.costs.tolist(), dataset.exclude.tolist()) == ([20, 0, 35], [1])


def test_with_a_target_the_elements_are_the_other_columns():
    content = "a,y,b\n1,2,3\n4,NA,6\n7,8,9\n"
    dataset = load(content, Needs("matrix", target="y"), missing="drop", costs="b,5\na,2\n", exclude="b")
    assert (dataset.content.values.tolist(), dataset.target.tolist()) == ([[1, 3], [7, 9]], [2, 8])
    assert (dataset.labels([0, 1]), dataset.costs.tolist(), dataset.exclude.tolist()) == (["a", "b"], [2, 5], [1])
    generated = Source(generator="gaussian", rows=5, features=3, include=3)
    whole, split = (load_dataset(generated, needs) for needs in (MATRIX, Needs("matrix", target="2")))
    assert split.labels(split.include) == ["3"] and (split.target == whole.content.values[:, 1]).all()
    assert load_dataset(Source(name="housing"), Needs("matrix", target="MEDV")).size() == {"n": 506, "d": 13}


@pytest.mark.parametrize(
    ("content", "weights"),
    [
        (",a,b,c\nx,0,,\ny,inf,2,\n", "b,4\n"),
        ("0,,\nInf,2,\n", "2,4\n"),
        ("0 inf inf\ninf 2 NA\n", "1\n4\n1\n"),
    ],
)
def test_a_table_with_blanks(content, weights):
    dataset = load(content, DISTANCES, weights=weights)
    assert (dataset.content.values.tolist(), dataset.weights.tolist()) == ([[0, INF, INF], [INF, 2, INF]], [1, 4, 1])


@pytest.mark.parametrize(("content", "message"), [(",3,4\n3,,5\n4,5,\n", "--no-header"), ("1,2\n,\n3,4\n", "line 2")])
def test_blanks_never_cost_a_row(content, message):
    with pytest.raises(InputError, match=message):
        load(content, DISTANCES)


@pytest.mark.parametrize(("name", "save"), [("d.npz", sparse.save_npz), ("d.mtx", io.mmwrite)])
def test_a_sparse_table_keeps_its_zeros(name, save):
    save(name, sparse.csr_array(([0.0, 2.5], ([0, 1], [1, 2500])), shape=(2, 3000)))
    dataset = load_dataset(Source(path=name), DISTANCES)
    table = dataset.content.values
    assert (table.format, table.data.tolist(), table.indices.tolist()) == ("csr", [0, 2.5], [1, 2500])
    assert dataset.digest() != load_dataset(Source(path=name, drop=2), DISTANCES).digest()
    assert load_dataset(Source(path=name, columns=[2, 2501]), MATRIX).content.values.tolist() == [[0, 0], [0, 2.5]]


def test_the_digest_covers_only_what_is_used():
    content = "n,x,y\na,-0.0,1\nb,2,3\n"
    plain = load(content).digest()
    assert plain == digest(digest(np.array([[0.0, 1], [2, 3]]), np.arange(2)), None, None, None)
    others = [load(content, **keys) for keys in ({"include": 0}, {"exclude": 0}, {"names": "n"}, {"drop": "y"})]
    assert len({plain, load(content, Needs("matrix", target="y")).digest(), *(d.digest() for d in others)}) == 6


def test_a_large_array_is_in_memory_once():
    np.save("x.npy", array := np.random.default_rng(0).normal(size=(20_000, 200)).round(1))
    tracemalloc.start()
    dataset = load_dataset(Source(path="x.npy"), Needs("matrix", target="7"))
    dataset.digest()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.25 * array.nbytes and (dataset.content.values == np.delete(array, 6, axis=1)).all()


def test_a_file_of_labels():
    assert read_labels(write("l.txt", ' Zoë \r\n\r\n"Smith, Jo"\r\n'.encode("utf-16"))) == ["Zoë", "Smith, Jo"]


def test_integer_labels_stay_the_same_once_they_are_kept_as_strings():
    labels = IntegerLabels(np.array([3, 10, 42]))
    assert [labels_at(labels, [2, 0]) for _ in range(30)] == [["42", "3"]] * 30
