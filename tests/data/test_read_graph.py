import io
import tarfile
import tracemalloc
import zipfile

import networkx as nx
import pytest

from ruwsm_core import InputError
from ruwsm_core.common import ceilings
from ruwsm_core.data.options import ReadOptions
from ruwsm_core.data.read_graph import read_graph
from support import write


def arcs(content, probability=None, **options):
    graph = read_graph(write("g.txt", content), ReadOptions(**options), probability)
    pairs = [
        f"{graph.labels[u]}>{graph.labels[v]}"
        for u, v in zip(graph.sources(), graph.out_neighbours.members, strict=True)
    ]
    return " ".join(pairs) if probability is None else dict(zip(pairs, graph.probabilities, strict=True))


def warnings(caplog):
    return " ".join(record.getMessage() for record in caplog.records if record.levelname == "WARNING")


def zipped(**members):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


PATH = "1>2 2>3"
BOTH_WAYS = "1>2 2>1 2>3 3>2"
MARKET = "%%MatrixMarket matrix coordinate"


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("# Directed graph (each unordered pair of nodes is saved once)\n# Nodes: 3 Edges: 2\n1\t2\n2\t3\n", PATH),
        ("# Undirected graph: x\n# Nodes: 3 Edges: 2\n1 2\n2 3\n", BOTH_WAYS),
        ("% sym unweighted\n% 2 3 3\n1 2\n2 3\n", BOTH_WAYS),
        ("% asym positive\n1 2 1 99\n2 3\t1 98\n", PATH),
        (f"{MARKET} pattern symmetric\n% c\n3 3 2\n2 1\n3 2\n", BOTH_WAYS),
        (f"{MARKET} real general\n3 3 2\n1 2 .5\n2 3 7\n", PATH),
        ("Source,Target,Type,Id,Label,Weight\n1,2,Undirected,0,,1\n2,3,Directed,1,,1\n", "1>2 2>1 2>3"),
        ("weight;TARGET;Source\n0,5;2;1\n1;3;2\n", PATH),
        (",a,b\n0,1,2\n1,2,3\n", PATH),
        ("3 2\n1 2\n2 3\n", PATH),
        ("3 2\n1,2\n2,3\n", PATH),
        ("3 2\n1 2 0.5\n2 3 0.5\n", PATH),
        ("3 3 2\n1 2\n2 3\n", PATH),
        ("3\n1 2\n2 3\n", PATH),
        ("3 2\nann bob\nbob cy\n", "ann>bob bob>cy"),
        ("1 2\n2 3\n3 1\n", "1>2 2>3 3>1"),
        ("3 1\n1 2\n2 3\n", "1>2 2>3 3>1"),
        ("3 2\n2 1\n1 0\n0 3\n", "0>3 1>0 2>1 3>2"),
        ("5 7\n", "5>7"),
        ("1 2\n1 2\n2 2\n", "1>2 2>2"),
        ("1 2\n2 3 0.5\n3 4 0.5\n", "1>2 2>3 3>4"),
        ("My network\n\nfoo bar\n1 2\n2 3\n", PATH),
        ("Network of 2024\n1 2 0.5\n2 3 0.5\n", PATH),
        ("Friends,,\nExported by,Ann,\n\nfrom,to,\nx,y,\ny,z,\n,,\n", "x>y y>z"),
        ("source,target,tags\n1,2,x;y\n2,3,x|z;y\n", PATH),
        ("source,target\na|1,b|2\nb|2,c|3\n", "a|1>b|2 b|2>c|3"),
        ("id,user_id,friend_id\n7,1,2\n8,2,3\n9,2,3\n10,1,2\n", PATH),
        ("Start,End,Source,Target\n1990,1991,1,2\n1992,1993,2,3\n", PATH),
        ('"","V1","V2"\n"1","a","b"\n"2","b","c"\n', "a>b b>c"),
        ('"from" "to"\n"4" 1 2\n"9" 2 3\n', PATH),
        ("0,1\nann,bob\nbob,cy\n", "ann>bob bob>cy"),
        ("1 2 {'weight': 4, 'c': 1}\n2 3 {}\n", PATH),
        ("# This is an undirected graph\n1 2\n2 3\n", BOTH_WAYS),
        ("# undirected: true\n1 2\n2 3\n", BOTH_WAYS),
        ("# undirected: false\n1 2\n2 3\n", PATH),
        ("# not an undirected graph\n1 2\n2 3\n", PATH),
        ("Undirected graph\n1 2\n2 3\n", BOTH_WAYS),
        ("3 2\n1 2\n2 1\n2 3\n3 2\n", BOTH_WAYS),
        ("| from | to |\n|---|---|\n| 1 | 2 |\n| 2 | 3 |\n", PATH),
        ("# target source\n2 1\n3 2\n4 3\n", "1>2 2>3 3>4"),
        ("#time,src,dst\n7,1,2\n8,2,3\n", PATH),
        ("# ToNodeId\tFromNodeId\n2\t1\n3\t2\n4\t3\n", "1>2 2>3 3>4"),
        ("0 1\n0 2\n", "0>1 0>2"),
        ("2024\nfrom,to\n1,2\n2,3\n", PATH),
        ("4 3\n1 2\n2 1\n2 3\n3 2\n", BOTH_WAYS),
        ("4 3\n1 2 7\n2 1 7\n2 3 7\n3 2 7\n", BOTH_WAYS),
        ("ann bob\nbob\tcy\ncy\tann\n", "ann>bob bob>cy cy>ann"),
        ("most,all\nall,total\ntotal,most\n", "all>total most>all total>most"),
        ("My data\n1\t2\n2\t3\n", PATH),
        ("a,b,note\n1,2\n2,03\n", "1>2 2>03"),
        ('*Vertices 2\n1 "Al "Bo"" 0.1\n2 "Cy"\n*Arcs\n1 2\n', 'Al "Bo">Cy'),
        ("sep=;\n1;2\n2;3\n", PATH),
        ("```\n1 2\n2 3\n```\n", PATH),
        ("1 2 # first\n#5 6\n2 3\n", PATH),
        ("node1,node2\nx,yy\nyy,z\n", "x>yy yy>z"),
        ("node1,node2\nnode2,node3\n", "node1>node2 node2>node3"),
        ("u v\nv w\n", "u>v v>w"),
        ("source a\na sink\n", "a>sink source>a"),
        ("10 9\n9 007\n-3 10\n", "-3>10 9>007 10>9"),
        ("NA,null\nnull,1e3\n1e3,NA\n", "1e3>NA NA>null null>1e3"),
        ("True False\nFalse True\n", "False>True True>False"),
        ("+5 6\n6 -0\n", "+5>6 6>-0"),
        ("1 99999999999999999999999\n2 1\n", "1>99999999999999999999999 2>1"),
        ("1 18446744073709551615\n2 1\n", "1>18446744073709551615 2>1"),
        ('"Smith, Jo",New York\nNew York,"O""Neil"\n', 'New York>O"Neil Smith, Jo>New York'),
        ("Zoe\u0308,Al\nAl,Zo\u00eb\n", "Al>Zoë Zoë>Al"),
        ("".join(f"1,{v}\n" for v in range(1, 300)) + "1,300,,\n,,,,,\n", " ".join(f"1>{v}" for v in range(1, 301))),
        (zipped(**{"README.txt": "hello", "__MACOSX/._e.txt": "x", "e.txt": "1 2\n2 3\n"}), PATH),
    ],
)
def test_reads_as_meant_and_without_warning(content, expected, caplog):
    assert arcs(content) == expected
    assert not warnings(caplog)


def test_a_konect_archive():
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w:bz2") as archive:
        archive.add(write("net/out.net", "% asym\n1 2\n2 3\n"))
        archive.add(write("net/ent.net.name", "x\n"))
    assert arcs(content.getvalue()) == PATH


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("# Nodes: 3 Edges: 9\n1 2\n2 3\n", "declares 9 arcs but lists 2; it may be a cut-off download"),
        ("40 90\n1 2\n2 3\n", "declares 90 arcs but lists 2"),
        ("9 2\n1 2\n2 3\n", "declares 9 nodes but its arcs name 3; the others may be isolated"),
        (f"{MARKET} pattern general\n3 3 5\n1 2\n2 3\n", "declares 5 arcs"),
    ],
)
def test_counts_that_disagree_get_a_warning(content, warning, caplog):
    assert arcs(content) == PATH
    assert warning in warnings(caplog)


@pytest.mark.parametrize(("n", "m"), [(100, 300), (100, 99), (400, 200)])
@pytest.mark.parametrize("seed", range(8))
def test_a_line_of_counts_never_becomes_an_arc_unnoticed(n, m, seed, caplog):
    once = [f"{u + 1} {v + 1}\n" for u, v in nx.gnm_random_graph(n, m, seed).edges]
    for body in (once, once + [" ".join(line.split()[::-1]) + "\n" for line in once]):
        assert len(arcs(f"{n} {m}\n{''.join(body)}").split()) == len(body)
    try:
        assert len(arcs(f"{n} {m}\n{''.join(once[:60])}").split()) == 60
        assert "cut-off" in warnings(caplog)
    except InputError as error:
        assert "may be a line of counts" in str(error)


@pytest.mark.parametrize("content", ["0,1\n0,2\n", "0\t1\n0\t2\n", "0;1\n0;2\n", "0 1\n0 2\n0 1\n"])
def test_a_first_arc_that_pandas_could_have_written_gets_a_warning(content, caplog):
    assert arcs(content, header=False) == "0>1 0>2"
    assert not warnings(caplog)
    assert arcs(content) == "0>1 0>2"
    assert "add --header" in warnings(caplog)


def test_decimal_commas_leave_the_labels_of_a_square_table_alone():
    assert arcs("1 2 2\n2 3 4\n3 4 1\n", decimal="comma") == "1>2 2>3 3>4"


def test_no_header_leaves_a_title_a_title():
    assert arcs("My data\n1\t2\n2\t3\n", header=False) == PATH


def test_labels_that_look_alike_stay_apart_with_a_warning(caplog):
    assert arcs("ann,bob\nBob,ann\n") == "Bob>ann ann>bob"
    assert "'bob' and 'Bob' look alike" in warnings(caplog)


@pytest.mark.parametrize(
    ("content", "message", "option", "expected"),
    [
        ("mentor,pupil\nann,bob\nbob,cy\n", "line 1.*--header", {"header": True}, "ann>bob bob>cy"),
        ("dee,eve\nann,bob\nbob,cy\n", "line 1.*--no-header", {"header": False}, "ann>bob bob>cy dee>eve"),
        ("9 3\n1 2\n2 3\n3 9\n", "a line of counts or data", {"header": False}, "1>2 2>3 3>9 9>3"),
        ("9 3\n1 2\n2 3\n3 9\n", "a line of counts or data", {"header": True}, "1>2 2>3 3>9"),
        ("ai,ml\n#ai,ml\nml,ai\n", "line 2.*--no-comments", {"comments": False}, "#ai>ml ai>ml ml>ai"),
        ("ann bob 0,5\nbob ann 1,5\n", "--separator space", {"separator": "space"}, "ann>bob bob>ann"),
        ("Юля,Яна\nЯна,Юля\n".encode("cp1251"), "line 1.*--encoding", {"encoding": "cp1251"}, "Юля>Яна Яна>Юля"),
        ("a -> b\nb -> c\nc -> a\nb -> a\n", "share no node", {"columns": [1, 3]}, "a>b b>a b>c c>a"),
        ("1 -> 2\n2 -> 3\n", "'->' is no node.*--columns 1,3", {"columns": [1, 3]}, PATH),
        ("901 1 2\n902 2 3\n903 3 1\n904 1 2\n", "--columns 2,3", {"columns": [2, 3]}, "1>2 2>3 3>1"),
        ("V1 V2\n1 7 8\n2 8 9\n", "above numbered rows, or a title", {"header": True}, "7>8 8>9"),
        ("a|1,b\nb,a|1\n", "either '.' or '.' may separate", {"separator": "comma"}, "a|1>b b>a|1"),
        ("V1,V2\nV10,V11\nV11,V12\n", "a header or data", {"header": True}, "V10>V11 V11>V12"),
        ("caller,callee,start,end\n1,2,50,60\n2,3,70,80\n", "nodes or times", {"columns": [1, 2]}, PATH),
        ("0,1\n1,2\n1,3\n", "line 1.*pandas.*--header", {"header": True}, "1>2 1>3"),
        ("0,1\n1,2\n1,3\n", "line 1.*pandas.*--header", {"header": False}, "0>1 1>2 1>3"),
        ("0,1\n0,1\n1,2\n", "line 1.*pandas.*--header", {"header": True}, "0>1 1>2"),
        ("0,1\n3,4\n0,3\n", "line 1.*pandas.*--header", {"header": True}, "0>3 3>4"),
        ("0,1\n0,2\n2,0\n", "line 1.*pandas.*--header", {"header": True}, "0>2 2>0"),
        ("0,1,2\n1,2,0.5\n2,3,0.5\n", "line 1.*pandas.*--header", {"header": True}, PATH),
        ("x,y\na,b\nb,c\n", "a header or data", {"header": True}, "a>b b>c"),
        ("4 1\n1 2 7\n2 9 7\n", "a line of counts or data", {"header": False}, "1>2 2>9 4>1"),
        ("a,weight\n1,2\n", "shows no source and target", {"columns": ["a", 2]}, "1>2"),
    ],
)
def test_doubt_names_the_option_that_settles_it(content, message, option, expected):
    with pytest.raises(InputError, match=f"g.txt.*{message}"):
        arcs(content)
    assert arcs(content, **option) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no data"),
        ("source,target\n", "no data below its header"),
        ("1 2\n2 3\n# c\n\n3\n4 1\n", "line 5, column 2: the label is missing"),
        ("1 2\n2 3\n3 4 5\n4 1\n", "line 3: 3 cells where the table has 2"),
        ("1 2\n" * 300 + "3 4 5\n", "line 301: 3 cells"),
        ('a,b\nb,"c\nc,a\n', "line 2: a quote is never closed"),
        ("from,to,w\n1,2,1\n2,3,1\nTotal,,2\n", "line 4.*row of totals"),
        ("from,to\n1,2\n2,3\nTotal,2\n", "line 4.*row of totals"),
        ("1 2\n2,3\n3,4\n4,1\n", "line 1: '1 2' could be data"),
        ("ann;bob\nbob,cy\ncy,ann\nann,cy\n", "line 1: 'ann;bob' could be data"),
        ("1;2\nfrom,to\n2,3\n3,4\n", "line 1: '1;2' could be data"),
        ("0 1 1\n1 0 0\n1 1 0\n", "adjacency matrix"),
        ("1 2 3 4\n2 3\n3 4 1\n4 1\n5 1 2\n6 1 2 3\n", "adjacency list"),
        ("\t2\n2\t3\n3\t1\n", "line 1, column 1: the label is missing"),
        ("Ann Lee E1 {}\nBob Ray E2 {}\n", "line 1: .*if labels hold spaces"),
        ("#x.py\n# GMT Mon\n# \nc 0\na 1\nb {}\n", "a multiline adjacency list"),
        ("(4, 2)\n(2, 3)\n", "line 2.*half a pair of brackets"),
        ("% bip unweighted\n1 1\n", "bipartite"),
        (f"{MARKET} pattern general\n3 3 1\n1 4\n", "line 3, column 2: the index 4 is above 3"),
        (f"{MARKET} pattern general\n2000000000 2000000000 1\n1 2\n", "are more than the limit of 50,000,000"),
        (b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03\x33", "cut-off download"),
        (zipped(a="1 2", b="3 4"), "holds 2 data files"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "no text file"),
    ],
)
def test_faults_name_the_place_and_the_cause(content, message):
    with pytest.raises(InputError, match=f"g.txt.*{message}"):
        arcs(content)


@pytest.mark.parametrize("column", ["column", "column:3", "Prob"])
def test_probabilities_are_read_only_when_asked_for(column, caplog):
    content = "from;to;prob;year\n2;1;0,25;1999\n1;2;1;2001\n2;1;0,25;2002\n"
    assert arcs(content, column) == {"1>2": 1, "2>1": 0.25}
    assert arcs(content) == "1>2 2>1"
    assert "2 nodes, 2 arcs, directed; header on line 1 skipped" in caplog.messages[-1]
    assert "left out column 3 ('prob'), column 4 ('year'); 1 repeated arc merged" in caplog.messages[-1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2 0.5\n2 3 1.5\n", "line 2, column 3: the probability 1.5 is above 1"),
        ("1 2 -0.5\n", "line 1, column 3: the probability -0.5 is negative"),
        ("1 2 0.5\n2 3 NA\n", "line 2, column 3: the probability is missing"),
        ("1 2 0.5\n2 3 0.5\n1 2 0.7\n", "line 3: this arc is also on line 1"),
        ("1 2\n", "0 columns could hold the probabilities"),
    ],
)
def test_bad_probabilities(content, message):
    with pytest.raises(InputError, match=message):
        arcs(content, "column")


def test_the_option_overrides_a_declared_direction():
    assert arcs("% sym\n1 2\n2 3\n", undirected=False) == PATH


def test_memory_does_not_depend_on_the_size_of_a_label():
    arcs("1 900000000\n2 1\n")
    tracemalloc.start()
    assert arcs("1 900000000\n2 1\n") == "1>900000000 2>1"
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6


def test_a_file_large_enough_for_several_threads():
    pairs = [(i % 997, i * 7 % 100_003) for i in range(250_000)]
    expected = " ".join(f"{u}>{v}" for u, v in sorted(set(pairs)))
    assert arcs("".join(f"{u} {v}\n" for u, v in pairs)) == expected


@pytest.mark.parametrize(("limit", "what"), [("NODES", "nodes"), ("ARCS", "arcs"), ("TEXT_BYTES", "bytes")])
def test_limits(monkeypatch, limit, what):
    monkeypatch.setattr(ceilings, limit, 1)
    with pytest.raises(InputError, match=f"{what} .*more than the limit of 1; use a part"):
        arcs("1 2\n2 3\n")
