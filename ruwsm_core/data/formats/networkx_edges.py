"""What networkx's write_edgelist writes: two labels, which may be tuples, and then a dict of attributes or a weight."""

import re

import numpy as np

from ...common import ceilings
from ..arcs import Arcs, probability_attribute, with_probabilities
from ..file import File
from ..labels import index_labels
from ..tables.declarations import says_undirected
from .number_lines import NUMBER

_TUPLE = r"\((?:[^()]|\([^()]*+\))*+\)"
_ATTRIBUTE = re.compile(r"'([^']*)': (?:np\.\w+\()?([^,)}]*)")
_SPACED_LABELS = re.compile(r"[^,;|\t{]* [^\W\d][^,;|\t{ ]* \{(?:'.*)?\}")


def _grammar(first_line: str) -> re.Pattern[str] | None:
    """For the delimiter under which the first line is an edge."""
    for delimiter in "\t,;| ":
        mark = re.escape(delimiter)
        node = rf'((?!")(?:[^{mark}(){{]++|{_TUPLE})++)'
        grammar = re.compile(rf"{node}{mark}{node}(?:{mark}(\{{(?:'.*)?\}}|{NUMBER.decode()}))?")
        if grammar.fullmatch(first_line):
            return grammar
    return None


def _is_edge(line: str) -> bool:
    return bool(line) and not line.startswith("#")


def looks_like_networkx(file: File) -> bool:
    lines = file.text[: 1 << 16].decode(errors="ignore").split("\n")
    first = next(filter(_is_edge, map(str.strip, lines)), "")
    if not (grammar := _grammar(first)) or not (edge := grammar.fullmatch(first)):
        return bool(_SPACED_LABELS.fullmatch(first))  # To be refused, since no reader can tell where they end.
    has_tuple = any(re.fullmatch(_TUPLE, end) and "," in end for end in edge.group(1, 2))
    return has_tuple or (edge[3] or "").startswith("{")


def read_networkx_edges(file: File, probability: str | None) -> Arcs:
    lines = [line.strip() for line in file.text.decode().split("\n")]
    numbers = [number for number, line in enumerate(lines, 1) if _is_edge(line)]
    if not numbers:
        raise file.error(None, "the file holds no data")
    grammar, cells = _grammar(lines[numbers[0] - 1]), np.empty((len(numbers), 3), object)
    for arc, number in enumerate(numbers):
        if not grammar or not (edge := grammar.fullmatch(lines[number - 1])):
            advice = "if labels hold spaces, write the file with another delimiter"
            raise file.error(number, f"expected two labels and their attributes; {advice}")
        cells[arc] = edge[1].strip(), edge[2].strip(), edge[3] or ""
    labels, sources, targets = index_labels(cells[:, 0], cells[:, 1])
    ceilings.check_graph(len(labels), len(sources), f" in {file.path}")
    arcs = Arcs(labels, sources, targets, numbers.__getitem__, says_undirected(lines[: numbers[0] - 1]))
    if probability is None:
        return arcs
    values = [
        dict(_ATTRIBUTE.findall(data)) if data.startswith("{") else {"weight": data or None} for data in cells[:, 2]
    ]
    name = probability_attribute(file, probability, {key for data in values for key in data})
    return with_probabilities(file, arcs, (data.get(name) for data in values))
