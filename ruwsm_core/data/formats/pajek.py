"""Pajek's .net: `*Vertices n` with optional labels, then any of *Arcs, *Edges, *Arcslist, *Edgeslist and *Matrix."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...common import ceilings
from ..arcs import Arcs, numbered_arcs, probability_attribute, with_labels, with_probabilities
from ..file import File
from .number_lines import NUMBER

_VERTEX = re.compile(r'([0-9]{1,18})(?:\s+(?:"(.*?)"(?=[\s0-9]|$)|([^"\s]\S*)).*)?')
_COUNTS = re.compile(r"\*\w+\s+([0-9]{1,18})(?:\s+([0-9]{1,18}))?")
_NUMBER = re.compile(NUMBER.decode())
_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_NODE_VALUES = ("*partition", "*vector", "*permutation", "*cluster")


def _sections(file: File) -> list[tuple[int, str, list[tuple[int, str]]]]:
    """Each section's line, its heading and its numbered lines."""
    sections: list[tuple[int, str, list[tuple[int, str]]]] = []
    for number, line in enumerate(map(str.strip, file.text.decode().split("\n")), 1):
        if line.startswith("*"):
            sections.append((number, line, []))
        elif line and line[0] not in "%#":
            if not sections:
                raise file.error(number, "a Pajek network starts with `*Vertices n`")
            sections[-1][2].append((number, line))
    return sections


def _labels(file: File, lines: list[tuple[int, str]], n: int) -> dict[int, str]:
    labels: dict[int, str] = {}
    for number, line in lines:
        if not (vertex := _VERTEX.fullmatch(line)) or not 1 <= int(vertex[1]) <= n or int(vertex[1]) - 1 in labels:
            raise file.error(number, f'expected a new vertex from 1 to {n} and its "label", not {line[:40]!r}')
        labels[int(vertex[1]) - 1] = vertex[2] or vertex[3] or ""
    return labels


def _numbers(file: File, number: int, words: list[str]) -> list[float]:
    for word in words:
        if not _NUMBER.fullmatch(word):
            raise file.error(number, f"{word[:40]!r} is no number")
    return list(map(float, words))


def _links(file: File, kind: str, lines: list[tuple[int, str]]) -> Iterator[tuple[float, float, float, int]]:
    """Source, target, weight and line."""
    for number, line in lines:
        words = line.split()
        if kind.endswith("list"):
            source, *targets = _numbers(file, number, words)
            yield from ((abs(source), abs(target), np.nan, number) for target in targets)
            continue
        words = words[1:] if words[0].endswith(":") else words  # The number of a relation.
        if len(words) < 2:
            raise file.error(number, "a link needs two vertices")
        source, target = _numbers(file, number, words[:2])
        yield source, target, float(words[2]) if words[2:] and _NUMBER.fullmatch(words[2]) else np.nan, number


def _matrix_links(
    file: File, heading: int, lines: list[tuple[int, str]], n: int, first_mode: int
) -> Iterator[tuple[float, float, float, int]]:
    """In a two-mode network, the rows are the first mode and the columns the second."""
    rows, columns = first_mode or n, n - first_mode
    cells = [(value, number) for number, line in lines for value in _numbers(file, number, line.split())]
    if len(cells) != rows * columns:
        raise file.error(heading, f"this matrix needs {rows} × {columns} numbers, but has {len(cells):,}")
    for i, (value, number) in enumerate(cells):
        if value:
            yield i // columns + 1, first_mode + i % columns + 1, value, number


def read_pajek(file: File, probability: str | None) -> Arcs:
    n, first_mode, labels, previous = 0, 0, dict[int, str](), ""
    links: list[tuple[float, float, float, int, bool]] = []
    for number, heading, lines in _sections(file):
        kind = heading.split()[0].lower()
        if kind == "*vertices" and previous in _NODE_VALUES:
            file.notes.append(f"left out the {previous[1:]} on line {number}")
        elif kind == "*vertices":
            if n or not (counts := _COUNTS.match(heading)):
                raise file.error(number, "a second network; keep one" if n else "expected `*Vertices n`")
            n, first_mode = int(counts[1]), int(counts[2] or 0)
            ceilings.check_graph(n, 0, f" in {file.path}")
            labels = _labels(file, lines, n)
        elif kind in _LINKS and n:
            found = (
                _matrix_links(file, number, lines, n, first_mode) if kind == "*matrix" else _links(file, kind, lines)
            )
            is_edge = kind.startswith("*edges") or (kind == "*matrix" and first_mode > 0)
            links += ((*link, is_edge) for link in found)
        elif kind not in _NODE_VALUES and (kind != "*network" or lines):
            raise file.error(number, f"expected *Vertices and then *Arcs, *Edges or the like, not {heading[:40]!r}")
        previous = kind
    sources, targets, weights, numbers, are_edges = np.array(links, np.float64).reshape(-1, 5).T
    arcs = replace(numbered_arcs(file, n, sources, targets, lambda arc: int(numbers[arc])), undirected=are_edges == 1)
    arcs = with_labels(file, arcs, labels) if labels else arcs
    if probability is None:
        return arcs
    probability_attribute(file, probability, ["weight"])
    return with_probabilities(file, arcs, weights)
