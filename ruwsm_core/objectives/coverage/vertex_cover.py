"""A graph's nodes cover themselves and their out-neighbours."""

from typing import Any

import numpy as np

from ...common.arrays import as_amounts
from ...data.convert import as_graph
from ...kernels.set_lists import SetLists, starts_from_sizes
from .objective import Coverage, Incidence


class VertexCover(Coverage):
    """f(S) is the total weight of the nodes in S and their out-neighbours. A node weighs 1 unless `weights` are given.

    `graph` is a networkx graph, or a square matrix (NumPy or scipy.sparse) whose entry [u, v] marks an arc u → v.
    """

    def __init__(self, graph: Any, weights: Any = None) -> None:
        graph = as_graph(graph)
        starts, targets = graph.out_neighbours
        loopless = np.ones(graph.n, np.bool_)
        loopless[targets[graph.sources() == targets]] = False
        members = np.insert(targets, starts[:-1][loopless], np.flatnonzero(loopless))
        covers = SetLists(starts_from_sizes(graph.out_degrees() + loopless), members)
        weights = None if weights is None else as_amounts(weights, "weights", graph.labels)
        super().__init__(Incidence(graph.labels, covers, graph.n), weights)
