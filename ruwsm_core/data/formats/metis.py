"""METIS graphs, as its manual defines them, and PACE 2022's directed ones.

After `n m [fmt [ncon]]`, line i lists the neighbours of node i, so an empty line is an isolated node. The three digits
of fmt say whether a line starts with a size, whether ncon weights follow, and whether each neighbour has a weight.
"""

import re
from dataclasses import replace

import numpy as np

from ...common import ceilings
from ...common.arrays import Floats, Ints
from ...errors import InputError
from ..arcs import Arcs, numbered_arcs, probability_attribute, with_probabilities
from ..file import File
from ..options import ReadOptions
from ..text import unpacked_path
from .number_lines import number_lines

_HEADER = re.compile(
    rb"\s*+(?:%[^\n]*+\s*+)*+([0-9]{1,18})[ \t]+([0-9]{1,18})"
    rb"(?:[ \t]+([01]{1,3})(?:[ \t]+([0-9]{1,4}))?)?[ \t]*(?:\n|\Z)"
)
_COMMENT = re.compile(rb"(?m)^[ \t]*%.*")


def _node_lines(file: File, header: re.Match[bytes]) -> tuple[Floats, Ints, Ints, Ints]:
    """The numbers below the header, and for each node where its numbers start, how many they are, and its line."""
    n, first_line, body = int(header[1]), file.line_at(header.end()), file.text[header.end() :]
    ceilings.check_graph(n, int(header[2]), f" in {file.path}")
    parsed = number_lines(file, _COMMENT.sub(b"", body), first_line)
    lines = np.arange(len(parsed.sizes))
    if b"%" in body:
        lines = lines[[not _COMMENT.match(line) for line in body.split(b"\n")]]
    if len(lines) < n:
        raise file.error(None, f"METIS has a line for each of the {n:,} nodes, but the file ends before them")
    if len(extra := lines[n:][parsed.sizes[lines[n:]] > 0]):
        raise file.error(first_line + extra[0], f"METIS has a line for each of the {n:,} nodes, and this is one more")
    return parsed.numbers, parsed.starts()[lines[:n]], parsed.sizes[lines[:n]], first_line + lines[:n]


def read_metis(file: File, probability: str | None) -> Arcs:
    if not (header := _HEADER.match(file.text)):
        raise file.error(None, "a METIS graph starts with `nodes edges`")
    n, m = int(header[1]), int(header[2])
    has_size, has_weights, has_edge_weights = map(int, (header[3] or b"").decode().zfill(3))
    skipped, step = has_size + has_weights * int(header[4] or 1), 1 + has_edge_weights
    numbers, starts, sizes, lines = _node_lines(file, header)
    if len(short := lines[(sizes < skipped) | ((sizes - skipped) % step != 0)]):
        raise file.error(short[0], f"a weight is missing, which the header's {header[3].decode()} announces")
    degrees = (sizes - skipped) // step
    sources = np.repeat(np.arange(n), degrees)
    places = (starts + skipped)[sources] + step * (np.arange(len(sources)) - (np.cumsum(degrees) - degrees)[sources])
    arcs = numbered_arcs(file, n, sources + 1, numbers[places], lambda arc: lines[sources[arc]])
    if skipped:
        file.notes.append("left out the nodes' weights")
    if probability is not None:
        probability_attribute(file, probability, ["weight"] * has_edge_weights)
        arcs = with_probabilities(file, arcs, numbers[places + 1])
    if len(sources) == m and m:
        return arcs
    one_way = np.flatnonzero(~np.isin(arcs.targets.astype(np.int64) << 32 | sources, sources << 32 | arcs.targets))
    if len(one_way):
        u, v = sources[one_way[0]] + 1, arcs.targets[one_way[0]] + 1
        raise file.error(lines[u - 1], f"node {u} lists {v}, but in METIS {v} must then list {u}")
    arcs = replace(arcs, declared_arcs=2 * m)
    if file.options.undirected is False:
        return arcs
    return replace(arcs.only(np.flatnonzero(sources <= arcs.targets)), undirected=True)


def _fits_exactly(file: File, header: re.Match[bytes], directed_too: bool) -> bool:
    # These spare a large edge list the trial: METIS has n lines, which start with numbers from 1 to n.
    n, head = int(header[1]), file.text[header.end() : header.end() + 4096]
    if not header[3] and any(not 0 < int(word) <= n for word in re.findall(rb"(?m)^[0-9]{1,18}", head)):
        return False
    if not n <= file.text.count(b"\n", header.end()) + 1 <= n + 1000:
        return False
    trial = File(file.path, ReadOptions())
    trial.text = file.text
    try:
        arcs = read_metis(trial, None)
    except InputError:
        return False
    is_whole = arcs.declared_arcs == len(arcs.sources) if arcs.undirected else directed_too
    return is_whole and len(arcs.sources) > 0 and not (arcs.sources == arcs.targets).any()


def looks_like_metis(file: File) -> bool:
    """Nothing marks the format, so the whole file must fit it, or have its extension and be no edge list."""
    if not (header := _HEADER.match(file.text)):
        return False
    lines = _COMMENT.sub(b"", file.text[header.end() : header.end() + (1 << 16)]).split(b"\n")
    widths = {len(line.split()) for line in lines[: -1 if len(lines) > 200 else None]} - {0}
    may_be_edge_list = widths in ({2}, {3}, {4}) or b"," in lines[0]
    if unpacked_path(file.path).suffix.lower() == ".graph":
        return not may_be_edge_list or _fits_exactly(file, header, directed_too=False)
    if not _fits_exactly(file, header, directed_too=len(widths) > 1 and widths != {2, 3}):
        return False
    if may_be_edge_list and file.options.header is None:
        raise file.error(None, "this may be METIS or an edge list; set `format` (--format metis or --format table)")
    return not may_be_edge_list
