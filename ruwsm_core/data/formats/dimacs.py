"""The DIMACS challenges' graphs, and PACE's.

After `p KIND n m`, a line is an edge `e u v`, an arc `a u v`, or in PACE an edge `u v`. Numbers may follow the two
nodes, which run from 1 to n. `c` starts a comment, and `n`, `v`, `d` and `x` describe nodes or the graph's making.
"""

import re
from dataclasses import replace

import numpy as np

from ...common.arrays import Flags
from ...errors import counted
from ..arcs import Arcs, numbered_arcs, probability_attribute, with_probabilities
from ..file import File
from .number_lines import number_lines

_COMMENT = re.compile(rb"\n(?:c\b|[%#]).*")
_PROBLEM = re.compile(rb"\s*p[ \t]+([A-Za-z]+)[ \t]+([0-9]{1,18})[ \t]+([0-9]{1,18})[ \t]*(?=\n|\Z)")
_NUMBERS = {b"min": ["low", "capacity", "cost"]}
"""What follows an arc's nodes, where that is not just a weight."""
_DESCRIPTION = re.compile(rb"\n[nvdx][ \t].*")


def _without_marks(body: bytes) -> tuple[bytes, Flags]:
    """The text without the e or a that starts a line, and whether each line had an a."""
    codes = np.frombuffer(body + b"  ", np.uint8).copy()
    starts = np.append(0, np.flatnonzero(codes == ord("\n")) + 1)
    marks = np.where(codes[starts + 1] <= ord(" "), codes[starts], 0)
    codes[starts[(marks == ord("e")) | (marks == ord("a"))]] = ord(" ")
    return codes.tobytes(), marks == ord("a")


def read_dimacs(file: File, probability: str | None) -> Arcs:
    # With a line end before the first line too, the line ends before a place count its line.
    text = _COMMENT.sub(b"\n", re.sub(rb"\n[ \t]+", b"\n", b"\n" + file.text))
    if not (problem := _PROBLEM.match(text)):
        line = text.count(b"\n", 0, len(text) - len(text.lstrip()))
        raise file.error(line, "a DIMACS graph starts with `p KIND nodes edges`")
    first_line = text.count(b"\n", 0, problem.end())
    text, described = _DESCRIPTION.subn(b"\n", text[problem.end() :])
    if described:
        file.notes.append(f"left out {counted(described, 'line')} about nodes")
    text, is_arc = _without_marks(text)
    parsed = number_lines(file, text, first_line)
    lines = np.flatnonzero(parsed.sizes)
    numbers, starts, sizes = parsed.numbers, parsed.starts()[lines], parsed.sizes[lines]
    if len(short := lines[sizes < 2]):
        raise file.error(first_line + short[0], "an edge needs two nodes")
    arcs = numbered_arcs(
        file, int(problem[2]), numbers[starts], numbers[starts + 1], lambda arc: first_line + lines[arc]
    )
    if probability is not None:
        names = _NUMBERS.get(problem[1].lower(), ["weight"])
        j = 2 + names.index(probability_attribute(file, probability, names))
        arcs = with_probabilities(file, arcs, np.where(sizes > j, numbers.take(starts + j, mode="clip"), np.nan))
    return replace(arcs, undirected=~is_arc[lines], declared_arcs=int(problem[3]))
