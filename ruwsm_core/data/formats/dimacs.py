"""The DIMACS challenges' graphs, and PACE's.

After `p KIND n m`, a line is an edge `e u v`, an arc `a u v`, or in PACE an edge `u v`. Numbers may follow the two
nodes, which run from 1 to n. `c` starts a comment, and `n`, `v`, `d` and `x` describe nodes or the graph's making.
"""

import re
from dataclasses import replace

import numpy as np

from ...errors import counted
from ..arcs import Arcs, numbered_arcs, probability_attribute, with_probabilities
from ..file import File
from .number_lines import number_lines

_COMMENT = re.compile(rb"(?m)^[ \t]*(?:c\b|[%#]).*")
_PROBLEM = re.compile(rb"\s*p[ \t]+[A-Za-z]+[ \t]+([0-9]{1,18})[ \t]+([0-9]{1,18})[ \t]*(?=\n|\Z)")
_DESCRIPTION = re.compile(rb"\n[ \t]*[nvdx][ \t].*")


def read_dimacs(file: File, probability: str | None) -> Arcs:
    text = _COMMENT.sub(b"", file.text)
    if not (problem := _PROBLEM.match(text)):
        line = text.count(b"\n", 0, len(text) - len(text.lstrip())) + 1
        raise file.error(line, "a DIMACS graph starts with `p KIND nodes edges`")
    first_line = text.count(b"\n", 0, problem.end()) + 1
    body, described = _DESCRIPTION.subn(b"\n", text[problem.end() :])
    if described:
        file.notes.append(f"left out {counted(described, 'line')} about nodes")
    # The mark becomes a number, so that every line is numbers: 1 for an arc and 0 for an edge.
    body = re.sub(rb"\n[ \t]*(?:e(?=[ \t])|(?=[-+0-9]))", b"\n0 ", body)
    parsed = number_lines(file, re.sub(rb"\n[ \t]*a(?=[ \t])", b"\n1", body), first_line)
    lines = np.flatnonzero(parsed.sizes)
    numbers, starts, sizes = parsed.numbers, parsed.starts()[lines], parsed.sizes[lines]
    for arc in np.flatnonzero(sizes < 3)[:1]:
        raise file.error(first_line + lines[arc], "an edge needs two nodes")
    arcs = numbered_arcs(
        file, int(problem[1]), numbers[starts + 1], numbers[starts + 2], lambda arc: first_line + lines[arc]
    )
    if probability is not None:
        probability_attribute(file, probability, ["weight"])
        arcs = with_probabilities(file, arcs, np.where(sizes > 3, numbers.take(starts + 3, mode="clip"), np.nan))
    return replace(arcs, undirected=numbers[starts] == 0, declared_arcs=int(problem[2]))
