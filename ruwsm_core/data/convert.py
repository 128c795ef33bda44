"""Graphs and sparse matrices from Python objects. networkx, igraph and pandas are recognised, not imported."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from ..common.arrays import FrameLabels, Ints, as_floats, labels_along
from ..errors import InputError
from .graph import ConflictError, Graph, build_graph
from .labels import label_order, label_text


def as_sparse(matrix: Any, what: str) -> Any:
    """A CSR copy with sorted, distinct, non-zero entries."""
    entries = matrix if sparse.issparse(matrix) else as_floats(matrix, what)
    if entries.ndim != 2 or 0 in entries.shape:
        raise InputError(f"{what} must have rows and columns, but has shape {entries.shape}")
    result = sparse.csr_array(entries, dtype=np.float64, copy=True)
    try:
        result.check_format()
    except ValueError as error:  # SciPy accepts any indices at first, and compiled code would trust them.
        raise InputError(f"{what} is not a valid sparse matrix: {error}") from None
    result.sum_duplicates()
    result.eliminate_zeros()
    if not np.isfinite(result.data).all():
        raise InputError(f"{what} holds a NaN or an infinity")
    return result


def _from_networkx(graph: Any, attribute: str | None) -> Graph:
    nodes = list(graph.nodes)
    labels = [nodes[i] for i in label_order(nodes)]
    index = {label: i for i, label in enumerate(labels)}
    return _from_edges(labels, [(index[u], index[v], data) for u, v, data in graph.edges(data=True)], graph, attribute)


def _from_igraph(graph: Any, attribute: str | None) -> Graph:
    """In igraph's own order, which its lists of degrees and attributes have too."""
    labels = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    return _from_edges(labels, [(*edge.tuple, edge.attributes()) for edge in graph.es], graph, attribute)


def _from_edges(labels: Sequence[Any], edges: list[tuple[int, int, Any]], graph: Any, attribute: str | None) -> Graph:
    if not labels:
        raise InputError("the graph has no nodes")
    ends = np.array([(u, v) for u, v, _ in edges], np.int64).reshape(-1, 2)
    probabilities = None
    if attribute is not None:
        if lacking := [(labels[u], labels[v]) for u, v, data in edges if data.get(attribute) is None]:
            raise InputError(f"the edge {lacking[0]} has no attribute {attribute!r}")
        probabilities = as_floats([data[attribute] for *_, data in edges], f"the edges' {attribute!r}")
    try:
        return build_graph(labels, ends[:, 0], ends[:, 1], probabilities, not graph.is_directed())
    except ConflictError as conflict:
        raise InputError(f"{conflict}: {tuple(labels[end] for end in ends[conflict.positions[0]])}") from None


def _is_labelled_by_node(table: Any) -> bool:
    """A crosstab is. So is a table whose rows and columns share a label, unless one side is merely numbered."""
    if not hasattr(table, "iloc"):
        return False
    rows, columns = (set(map(label_text, axis)) for axis in table.axes)
    is_numbered = any(axis.tolist() == list(range(len(axis))) for axis in table.axes)
    is_crosstab = all(axis.name is not None for axis in table.axes)
    return is_crosstab or (rows == columns if is_numbered else bool(rows & columns))


def _aligned(table: Any, shape: tuple[int, int]) -> tuple[Sequence[Any], Ints]:
    """The nodes of an adjacency table, which are its rows and then its other columns, and the node of each column."""
    rows, columns = (labels_along(table, axis, shape[axis]) for axis in (0, 1))
    if not _is_labelled_by_node(table):
        if shape[0] != shape[1]:
            advice = "; for a list of arcs, pass pandas.crosstab(sources, targets)" * hasattr(table, "iloc")
            raise InputError(f"the adjacency matrix must be square, but has shape {shape}{advice}")
        return rows, np.arange(shape[1])
    place = {label_text(label): i for i, label in enumerate(rows)}
    if len(place) < shape[0] or len(set(map(label_text, columns))) < shape[1]:
        raise InputError("the adjacency table's rows and columns must each have distinct labels")
    others = [label for label in columns if label_text(label) not in place]
    place |= {label_text(label): shape[0] + i for i, label in enumerate(others)}
    return FrameLabels([*rows, *others]), np.array([place[label_text(label)] for label in columns])


def as_graph(graph: Any, attribute: str | None = None) -> Graph:
    """`attribute` names the edge attribute that holds probabilities; a matrix's entries are called "weight"."""
    if isinstance(graph, Graph):
        return graph
    if hasattr(graph, "is_directed") and hasattr(graph, "edges"):
        return _from_networkx(graph, attribute)
    if hasattr(graph, "get_edgelist"):
        return _from_igraph(graph, attribute)
    adjacency = as_sparse(graph, "the adjacency matrix").tocoo()
    labels, nodes = _aligned(graph, adjacency.shape)
    if attribute not in (None, "weight"):
        raise InputError(f"probability must be 'indegree', a number, or 'weight' for the entries, not {attribute!r}")
    return build_graph(labels, adjacency.row, nodes[adjacency.col], adjacency.data if attribute else None)
