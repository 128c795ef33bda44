"""Graphs and sparse matrices from Python objects. networkx is recognised by its methods, not imported."""

from typing import Any

import numpy as np
from scipy import sparse

from ..common.arrays import as_floats
from ..errors import InputError
from .graph import ConflictError, Graph, build_graph
from .labels import label_order


def as_sparse(matrix: Any, what: str) -> Any:
    """A CSR copy with sorted, distinct, non-zero entries."""
    entries = matrix if sparse.issparse(matrix) else as_floats(matrix, what)
    if entries.ndim != 2 or 0 in entries.shape:
        raise InputError(f"{what} must have rows and columns, but has shape {entries.shape}")
    result = sparse.csr_array(entries, dtype=np.float64, copy=True)
    result.sum_duplicates()
    result.eliminate_zeros()
    if not np.isfinite(result.data).all():
        raise InputError(f"{what} holds a NaN or an infinity")
    return result


def _from_networkx(graph: Any, attribute: str | None) -> Graph:
    nodes = list(graph.nodes)
    if not nodes:
        raise InputError("the graph has no nodes")
    labels = [nodes[i] for i in label_order(nodes)]
    index = {label: i for i, label in enumerate(labels)}
    edges = list(graph.edges(data=True))
    ends = np.array([(index[u], index[v]) for u, v, _ in edges], np.int64).reshape(-1, 2)
    probabilities = None
    if attribute is not None:
        if lacking := [(u, v) for u, v, data in edges if attribute not in data]:
            raise InputError(f"the edge {lacking[0]} has no attribute {attribute!r}")
        probabilities = as_floats([data[attribute] for *_, data in edges], f"the edges' {attribute!r}")
    try:
        return build_graph(labels, ends[:, 0], ends[:, 1], probabilities, not graph.is_directed())
    except ConflictError as conflict:
        raise InputError(f"{conflict}: {edges[conflict.positions[0]][:2]}") from None


def as_graph(graph: Any, attribute: str | None = None) -> Graph:
    """`attribute` names the edge attribute that holds probabilities; a matrix's entries are called "weight"."""
    if isinstance(graph, Graph):
        return graph
    if hasattr(graph, "is_directed") and hasattr(graph, "edges"):
        return _from_networkx(graph, attribute)
    adjacency = as_sparse(graph, "the adjacency matrix").tocoo()
    if adjacency.shape[0] != adjacency.shape[1]:
        raise InputError(f"the adjacency matrix must be square, but has shape {adjacency.shape}")
    if attribute not in (None, "weight"):
        raise InputError(f"probability must be 'indegree', a number, or 'weight' for the entries, not {attribute!r}")
    return build_graph(range(adjacency.shape[0]), adjacency.row, adjacency.col, adjacency.data if attribute else None)
