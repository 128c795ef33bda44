"""A graph's nodes cover themselves and their out-neighbours."""

from typing import Any

import numpy as np

from ...common.arrays import as_amounts
from ...common.set_lists import SetLists, starts_from_sizes
from ...data.convert import as_graph
from ...instances.question import Aim
from .objective import Coverage, Incidence


class VertexCover(Coverage):
    """Choose nodes that, with their out-neighbours, cover the most of a graph.

    f(S) is the total weight of the nodes in S and of those that an arc leads to from S.

    Parameters
    ----------
    graph : networkx or igraph graph, or square matrix
        Entry [u, v] of a matrix marks an arc u → v. An undirected edge is two arcs. A networkx graph's nodes are
        indexed by sorted label.
    weights : number, sequence, mapping or Series, optional
        What each node is worth, 1 by default. A mapping or a Series goes by label.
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
        quantity = f"the {'number' if weights is None else 'weight'} of nodes that are chosen or one arc away"
        self.aim = Aim("nodes", quantity, assumed=graph.clauses(), unused=graph.unused)
