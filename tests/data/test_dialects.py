"""Random data, written in a random dialect, comes back as it was."""

import bz2
import gzip
import io
import itertools
import re
import zipfile
from typing import NamedTuple

from hypothesis import given, settings
from hypothesis import strategies as st

from ruwsm_core import InputError
from ruwsm_core.data.elements import Elements
from ruwsm_core.data.options import ReadOptions
from ruwsm_core.data.read_amounts import read_amounts
from ruwsm_core.data.read_graph import read_graph
from ruwsm_core.data.read_matrix import read_matrix
from support import write


def as_zip(content):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("data.csv", content)
    return packed.getvalue()


class Dialect(NamedTuple):
    separator: str
    decimal_comma: bool
    quote_all: bool
    line_end: str
    encoding: str
    pack: object
    header_case: object
    title: bool
    comments: bool
    blank_rows: bool
    trailing_separator: bool
    final_newline: bool

    def cell(self, value):
        text = f"{value:.2f}".replace(".", ",."[not self.decimal_comma]) if isinstance(value, float) else value
        needs_quotes = self.quote_all or '"' in text or self.separator[0] in text
        return '"' + text.replace('"', '""') + '"' if needs_quotes else text

    def write(self, names, rows):
        head = [list(map(self.header_case, names))] if self.header_case else []
        lines = [
            self.separator.join(map(self.cell, row)) + self.separator * self.trailing_separator for row in head + rows
        ]
        if self.blank_rows:
            lines.insert(len(lines) // 2 + 1, self.separator * len(names))
        if self.comments:
            lines = ["# made by hand, 2024; v1", *lines[:1], "% a remark", *lines[1:]]
        if self.title and head:
            lines = ["Results of the spring survey", "", *lines]
        text = self.line_end.join(lines) + self.line_end * self.final_newline
        return write("data.csv", self.pack(text.encode(self.encoding)))


dialects = st.builds(
    Dialect,
    separator=st.sampled_from([",", ";", "\t", " ", ", ", "   "]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    pack=st.sampled_from([bytes, gzip.compress, bz2.compress, as_zip]),
    header_case=st.sampled_from([None, str.lower, str.upper, str.title]),
)
WORDS = ["007", "NA", "Zoë", "New York", "Smith, Jo", 'O"Neil', "a;b", "1e3", "null", "bob", "12", "=x", "9" * 25]
labels = st.sampled_from([WORDS, [str(i) for i in range(12)], [str(10**12 + 7 * i) for i in range(12)]])
amounts = st.integers(0, 100).map(lambda hundredths: hundredths / 100)
many = settings(max_examples=max(300, settings.default.max_examples))


def read_or_settle(read, dialect):
    """A file without a header may be ambiguous. The option that the message names must then settle it."""
    options = {}
    while True:
        try:
            return read(ReadOptions(**options))
        except InputError as error:
            answers = {
                "header": False,
                "separator": {",": "comma", ";": "semicolon"}.get(dialect.separator[0], "space"),
            }
            asked = [name for name in answers if f"; set `{name}`" in str(error) and name not in options]
            assert asked and not dialect.header_case, error
            options[asked[0]] = answers[asked[0]]


@many
@given(dialects, labels, st.booleans(), st.data())
def test_graphs(dialect, names, with_column, data):
    # A first arc of small numbers can agree with the counts by chance, which no reader can tell. 0 is no count.
    pairs = st.tuples(st.sampled_from(names), st.sampled_from(names))
    arcs = {(names[0], names[1]): 0.5} | data.draw(st.dictionaries(pairs, amounts, min_size=4))
    path = dialect.write(
        ["source", "target", "weight"][: 2 + with_column], [[*arc, p][: 2 + with_column] for arc, p in arcs.items()]
    )
    graph = read_or_settle(lambda options: read_graph(path, options, "column" if with_column else None), dialect)
    read = [
        (graph.labels[u], graph.labels[v]) for u, v in zip(graph.sources(), graph.out_neighbours.members, strict=True)
    ]
    assert sorted(read) == sorted(arcs)
    assert not with_column or dict(zip(read, graph.probabilities, strict=True)) == arcs


@many
@given(dialects, st.integers(2, 5), st.booleans(), st.data())
def test_matrices(dialect, width, with_class, data):
    number = st.integers(-(10**6), 10**6).map(lambda hundredths: hundredths / 100)
    rows = data.draw(st.lists(st.lists(number, min_size=width, max_size=width), min_size=2, max_size=8))
    names = [f"x{j}" for j in range(width)] + ["class"] * with_class
    path = dialect.write(names, [row + ["Iris-setosa"] * with_class for row in rows])
    assert read_or_settle(lambda options: read_matrix(path, options), dialect).values.tolist() == rows


@many
@given(dialects, labels, st.data())
def test_costs(dialect, names, data):
    costs = {name: data.draw(amounts) for name in data.draw(st.permutations(names))}
    path = dialect.write(["node", "cost"], [list(pair) for pair in costs.items()])
    read = read_or_settle(lambda options: read_amounts(path, "cost", Elements("node", names), options), dialect)
    assert read.values.tolist() == [costs[name] for name in names]


SEPARATORS = [",", ";", "\t", " ", "|"]


@many
@given(st.sampled_from(["numbers", "words", "weighted", "matrix", "named"]), st.booleans(), st.data())
def test_no_line_is_lost_when_separators_are_mixed(kind, has_header, data):
    """Every line is read, or the file is refused by a line's number or with an option that settles the doubt."""
    count = data.draw(st.integers(4, 9))
    top, rest = (data.draw(st.sampled_from(SEPARATORS)) for _ in range(2))
    rows = {
        "numbers": [[101 + i, 102 + i] for i in range(count)],
        "words": list(itertools.pairwise(["ann", "bob", "cy", "dee", "eve", "flo", "gus", "hal", "ida", "jo"]))[:count],
        "weighted": [[f"v{i}", f"v{i + 1}", 0.5] for i in range(count)],
        "matrix": [[i + 0.5, -i, 7] for i in range(count)],
        "named": [[f"r{i}", i + 0.5, 7] for i in range(count)],
    }[kind]
    is_graph, changed = kind not in ("matrix", "named"), data.draw(st.integers(1, count - 1))
    header = [(["source", "target", "weight"] if is_graph else ["a", "b", "c"])[: len(rows[0])]] * has_header
    lines = [(top if i < changed + has_header else rest).join(map(str, row)) for i, row in enumerate(header + rows)]
    path = write("mixed.txt", "\n".join(lines))
    try:
        read = read_graph(path, ReadOptions()) if is_graph else read_matrix(path, ReadOptions())
    except InputError as error:
        assert re.search(r"line [0-9]+|set `", str(error))
        assert {top, rest} != {" ", "\t"} or "a header or data" in str(error)
    else:
        assert (read.n, read.m) == (count + 1, count) if is_graph else read.values[:, -1].tolist() == [7] * count
