"""A graph from a file of any format."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import counted, warn
from .arcs import Arcs
from .file import File, opened
from .formats.choice import TABLES, choose_format
from .formats.dimacs import read_dimacs
from .formats.gexf import read_gexf
from .formats.gml import read_gml
from .formats.graphml import read_graphml
from .formats.konect import read_konect
from .formats.matrix_market import read_market_graph
from .formats.metis import read_metis
from .formats.networkx_edges import read_networkx_edges
from .formats.pajek import read_pajek
from .graph import ConflictError, Graph, build_graph
from .options import MATRIX_KEYS, ReadOptions
from .tables.edge_list import read_edge_list
from .tables.edge_names import runs_against_influence

_READERS: dict[str, Callable[[File, str | None], Arcs]] = {
    "matrix_market": read_market_graph,
    "konect": read_konect,
    "networkx": read_networkx_edges,
    "dimacs": read_dimacs,
    "metis": read_metis,
    "pajek": read_pajek,
    "gml": read_gml,
    "graphml": read_graphml,
    "gexf": read_gexf,
}


def _read_arcs(file: File, probability: str | None) -> Arcs:
    options = file.options
    for key in MATRIX_KEYS:
        if getattr(options, key):
            raise file.error(None, f"`{key}` applies to matrices, not to graphs")
    name = choose_format(file, "graph", [*TABLES, *_READERS])
    if name in TABLES:
        return read_edge_list(TABLES[name](file), probability)
    if options.columns and name not in ("konect", "matrix_market"):
        raise file.error(None, f"a file in the {name} format has no `columns`; `reverse` turns its arcs round")
    return _READERS[name](file, probability)


def _warn_of_wrong_counts(path: Path, arcs: Arcs, graph: Graph) -> None:
    nodes, declared, rows = arcs.declared_nodes, arcs.declared_arcs, len(arcs.sources)
    if (nodes, declared) == (rows, graph.n):  # Some files count the arcs first.
        return
    # An undirected file may list each edge once or both ways, and count either.
    if declared is not None and declared not in (rows, graph.m):
        loops = np.count_nonzero(graph.sources() == graph.out_neighbours.members)
        if 2 * declared != rows + loops:
            cause = "it may be a cut-off download" if rows < declared else "lines may have been added"
            warn(f"{path} declares {declared:,} arcs but lists {rows:,}; {cause}")
            return
    if nodes is not None and nodes != graph.n:
        cause = "; the others may be isolated, and are left out" if graph.n < nodes else ""
        warn(f"{path} declares {nodes:,} nodes but its arcs name {graph.n:,}{cause}")


def _direction(file: File, arcs: Arcs) -> str:
    if np.all(arcs.undirected):
        return "both ways"
    source, target = arcs.ends
    if file.options.reverse is None and not file.options.columns and runs_against_influence(source, target):
        advice = "if influence runs the other way, add --reverse (or --no-reverse if it does not)"
        warn(f"{file.path}: arcs run from {source!r} to {target!r}; {advice}")
    target = target.removesuffix(" column") if source.endswith(" column") else target
    return f"from {source} to {target}" + ", and some both ways" * bool(np.any(arcs.undirected))


def read_graph(path: Path, options: ReadOptions, probability: str | None = None) -> Graph:
    """`probability` asks for a column or attribute: by name, as "column:N", or as "column" where only one fits."""
    with opened(path, options) as file:
        arcs = _read_arcs(file, probability)
    if not len(arcs.labels):
        raise file.error(None, "the graph has no nodes")
    if options.reverse:
        arcs = replace(arcs, sources=arcs.targets, targets=arcs.sources, ends=(arcs.ends[1], arcs.ends[0]))
        file.notes.append("arcs reversed")
    if options.undirected is not None:
        arcs = replace(arcs, undirected=options.undirected)
    try:
        graph = build_graph(arcs.labels, arcs.sources, arcs.targets, arcs.probabilities, arcs.undirected)
    except ConflictError as conflict:
        earlier, later = map(arcs.line_of, conflict.positions)
        ends = " to ".join(repr(arcs.labels[end[conflict.positions[1]]]) for end in (arcs.sources, arcs.targets))
        again = f"this arc is also on line {earlier}" if earlier else f"the arc from {ends} is listed twice"
        raise file.error(later, f"{again}, with another probability; keep one") from None

    some, every = np.any(arcs.undirected), np.all(arcs.undirected)
    mirrored = np.count_nonzero(arcs.undirected & (arcs.sources != arcs.targets)) if some else 0
    if repeats := len(arcs.sources) + mirrored - graph.m:
        file.notes.append(f"{counted(repeats, 'repeated arc')} merged")
    kind = "undirected" if every else "partly undirected" if some else "directed"
    file.report(f"{counted(graph.n, 'node')}, {counted(graph.m, 'arc')}, {kind}")
    _warn_of_wrong_counts(path, arcs, graph)
    direction = _direction(file, arcs)
    return graph._replace(direction=direction, ids=arcs.ids, unused=arcs.unused, assumed=tuple(file.assumed))
