"""The field's graph formats, against networkx's writers and against files written by hand."""

import gzip
import sys
from pathlib import Path

import networkx as nx
import pytest

from ruwsm_core import InputError
from ruwsm_core.common import ceilings
from ruwsm_core.data.dataset import load_dataset
from ruwsm_core.data.options import Needs, ReadOptions, Source
from ruwsm_core.data.read_graph import read_graph
from support import write

INPUTS = Path(__file__).parent / "inputs"
MARKET = "%%MatrixMarket matrix coordinate"
NODES = '<node id="a"/><node id="b"/><node id="c"/>'


def pairs(graph):
    ends = zip(graph.sources(), graph.out_neighbours.members, strict=True)
    return [(graph.labels[u], graph.labels[v]) for u, v in ends]


def read(content, name="g.txt", probability=None, **options):
    return read_graph(write(name, content), ReadOptions(**options), probability)


def shown(graph):
    """The arcs, and after them the isolated nodes."""
    isolated = [label for label in graph.labels if not any(label in pair for pair in pairs(graph))]
    return " ".join([*map(">".join, pairs(graph)), *isolated])


@pytest.mark.parametrize(
    ("name", "n", "m"),
    [
        ("top_arcs_dropped.txt", 9, 9),
        ("pace_undirected.gr", 5, 8),
        ("pajek_edges_weighted.net", 5, 6),
        ("metis_ring.graph", 5, 10),
        ("nx_tuple.edgelist", 6, 7),
        ("dimacs.col", 5, 8),
        ("metis.graph", 4, 8),
        ("pajek.net", 4, 6),
        ("nx.gml", 2, 2),
        ("tiny.graphml", 2, 2),
    ],
)
def test_sample_files(name, n, m, caplog):
    graph = read_graph(INPUTS / name, ReadOptions())
    assert (graph.n, graph.m) == (n, m) and "WARNING" not in caplog.text
    assert name != "pajek.net" or graph.labels == ["ann", "bo", "cy", "di"]
    packed = gzip.compress((INPUTS / name).read_text().replace("\n", "\r\n").encode("utf-16"))
    assert read(packed, f"{name}.gz").digest() == graph.digest()


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("writer", [nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek])
def test_what_networkx_writes(writer, directed):
    graph = nx.relabel_nodes(nx.gnm_random_graph(30, 25, 1, directed), lambda v: f"Zoë & {v}")
    nx.set_edge_attributes(graph, {edge: i / 32 for i, edge in enumerate(graph.edges)}, "weight")
    writer(graph, "g")
    ours = read_graph(Path("g"), ReadOptions(), "weight")
    assert ours.labels == sorted(graph) and nx.number_of_isolates(graph)
    assert dict(zip(pairs(ours), ours.probabilities, strict=True)) == nx.get_edge_attributes(
        graph.to_directed(), "weight"
    )


@pytest.mark.parametrize("keys", [{}, {"data": False}, {"data": ["p"]}, {"delimiter": ","}])
def test_tuple_labels(keys):
    graph = nx.DiGraph(nx.grid_2d_graph(2, 3))
    nx.set_edge_attributes(graph, 0.25, "p")
    nx.write_edgelist(graph, "g", **keys)
    ours = read_graph(Path("g"), ReadOptions(), None if keys.get("data") is False else "column")
    assert pairs(ours) == sorted((str(u), str(v)) for u, v in graph.edges)
    assert ours.probabilities is None or set(ours.probabilities) == {0.25}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("c roads\np sp 4 2\nc more\na 1 2 7\n\na 2 3 9", "1>2 2>3 4"),
        ("p edge 3 1\nn 1 5\ne 1 2\n", "1>2 2>1 3"),
        ("p ds 2 0\n", "1 2"),
        ("% note\n4 2\n2\n% note\n1 4\n\n2\n", "1>2 2>1 2>4 4>2 3"),
        ("3 1 011 2\n5 5 2 9\n5 5 1 9\n5 5\n", "1>2 2>1 3"),
        ("3 3 0\n2 3\n3\n\n", "1>2 1>3 2>3"),
        (
            '*Network x\n*vertices 4\n 1 "a b" 0.1 0.2\n2 c\n*Arcs :1 "r"\n1 2 1 c Blue\n*Edges\n2 3\n',
            "3>c a b>c c>3 4",
        ),
        ("*Vertices 3\n*Arcslist\n1 2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n", "1>2 1>3"),
        ("*Vertices 2\n*Matrix\n0 1\n0 0\n", "1>2"),
        ("*Vertices 3 1\n*Matrix\n0 1\n", "1>3 3>1 2"),
        ('*Vertices 2\n1 "x"\n2 "x"\n*Arcs\n1 2\n', "1>2"),
        (
            'Creator "graph [ of mine"\ngraph\n[ directed 1 node [ id 4 ] node [ id 7 ]\n'
            + "edge [ source 4 target 7 ]\n" * 2
            + "]",
            "4>7",
        ),
        (
            f'<graphml><graph edgedefault="directed">{NODES}<edge source="a" target="b"/>'
            '<edge source="b" target="c" directed="false"/></graph></graphml>',
            "a>b b>c c>b",
        ),
        (
            '<graphml><key id="k" attr.name="name"/>'
            '<graph><node id="n0"><data key="k">ann</data></node></graph></graphml>',
            "ann",
        ),
        (
            f'<gexf><graph defaultedgetype="directed"><nodes>{NODES}</nodes><edges><edge source="a" target="b"/>'
            '<edge source="b" target="c" type="mutual"/></edges></graph></gexf>',
            "a>b b>c c>b",
        ),
        (f"{MARKET} real general\n3 3 2\n1 2 .5\n2 3 0\n", "1>2 3"),
        ("% asym dynamic\n% 4 3 3\n1 2 -1 30\n1 2 +1 10\n2 3 -1 20\n2 3 1 25\n", "2>3 1"),
        ("% sym positive\n1 2 1\n2 3 1\n2 1 -1\n", "2>3 3>2 1"),
        ("% asym signed\n1 2 -1\n", "1>2"),
    ],
)
def test_read_by_content_alone(content, expected, caplog):
    assert shown(read(content)) == expected
    assert "WARNING" not in caplog.text


@pytest.mark.parametrize("content", ["p sp 2 1\na 1 2 0.5\n", "2 1 1\n2 0.5\n1 0.5\n", "1 2 {'p': np.float64(0.5)}\n"])
def test_probabilities(content):
    assert set(read(content, "g.graph", "column").probabilities) == {0.5}


def test_what_fits_both_metis_and_an_edge_list_needs_its_extension_or_the_format():
    ring = (INPUTS / "metis_ring.graph").read_text()
    with pytest.raises(InputError, match="--format metis or --format table"):
        read(ring)
    assert (read(ring, format="metis").m, read(ring, format="table").m) == (10, 5)
    assert shown(read("1 2\n2 3\n", "edges.graph")) == "1>2 2>3"


def test_costs_may_go_by_label_or_by_id():
    source = Source(path=str(INPUTS / "pajek.net"), costs=str(write("c.csv", "4,9\nann,6\n2,7\ncy,8\n")))
    assert load_dataset(source, Needs("graph")).costs.tolist() == [6, 7, 8, 9]


LAUGHS = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g", "p edge 3 2\ne 1 2\ne 2 4\n", "line 3: there is no node 4"),
        ("g", "p edge 3 2\ne 1 2\ne 2\n", "line 3: an edge needs two nodes"),
        ("g", "p edge 3 2\nc\ne 1 2\ne 2 3x\n", "line 4: '3x' is no number"),
        ("g", "p edge 9000000000 1\ne 1 2\n", "more than the limit"),
        ("g.graph", "3 2\n2 3\n1\n2\n", "line 2: node 1 lists 3, but"),
        ("g.graph", "9 2\n2 3\n1\n1\n", "the file ends before them"),
        ("g.metis", "2 1\n2\n1\n1\n", "line 4.*one more"),
        ("g", "*Vertices 2\n*Edges\n1 x\n", "line 3: 'x' is no number"),
        ("g", "*Vertices 2\n*Edges\n1 2\n*Vertices 2\n", "line 4: a second network"),
        ("g", "*Vertices 9000000000\n", "more than the limit"),
        ("g", "graph [\nnode [ id 0 ]\nedge [ source 0 target 1 ] ]", "undefined target 1"),
        ("g", "graph [\nnode [ id 0 ]\nnode [ id", "line 4: not valid GML"),
        ("g", "graph [" + " a [" * 5000, "nested too deeply"),
        (
            "g",
            f'<graphml><graph>{NODES}\n<edge source="a" target="z"/></graph></graphml>',
            "line 2: no node has the id",
        ),
        ("g", "<graphml><graph/>\n<graph/></graphml>", "line 2: a second graph"),
        ("g", "<graphml><graph><hyperedge/></graph></graphml>", "a hyperedge"),
        ("g", f"<gexf><graph>\n{NODES}", "line 2: not valid XML"),
        ("g", "<gexf>" + "<a>" * 5000, "nested more than 100 deep"),
        ("g", f'<!DOCTYPE graphml [<!ENTITY e0 "ha">{LAUGHS}]><graphml>&e9;</graphml>', "declares an entity"),
        ("g", "1 2 {}\nNew York 3 {}\n", "line 2: expected two labels"),
        ("g", "% asym dynamic\n1 2 -1\n2 3 5\n", "line 3: in a network with removals"),
        ("g", "digraph G {\n a -> b\n}", "a Graphviz DOT file, which ruwsm does not read"),
        ("g", '{"nodes": [], "links": []}', "JSON"),
        ("g", "<!DOCTYPE html><p>Not found", "a web page"),
        ("g", "p cnf 2 1\n1 -2 0\n", "a SAT formula"),
        ("g", b"\xd0\xcf\x11\xe0\0\0", "an old Excel workbook"),
        ("g.adjlist", "1 2\n2 3\n", "an adjacency list"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_faults_name_the_place_and_the_cause(name, content, message):
    with pytest.raises(InputError, match=message):
        read(content, name)


@pytest.mark.parametrize(
    "name", ["dimacs.col", "metis.graph", "pajek.net", "nx.gml", "tiny.graphml", "nx_tuple.edgelist"]
)
def test_the_limits_hold(name, monkeypatch):
    monkeypatch.setattr(ceilings, "NODES", 1)
    with pytest.raises(InputError, match=f"nodes in .*{name} are more than the limit"):
        read_graph(INPUTS / name, ReadOptions())


def test_a_missing_library_is_named_with_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(InputError, match="pip install networkx"):
        read_graph(INPUTS / "nx.gml", ReadOptions())
