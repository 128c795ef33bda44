"""Directed vertex cover with costs: c(v) = 1 + max(d(v) − q, 0)."""

from typing import Any

import numpy as np

from ..common.arrays import Floats, as_amounts
from ..common.schema import NonNegative
from ..data.convert import as_graph
from ..data.dataset import Dataset
from ..kernels.set_lists import SetLists, starts_from_sizes
from ..objectives.coverage import Coverage
from ..objectives.protocol import Objective
from .contract import Penalty, Problem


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
        self._adopt(
            graph.labels, covers, graph.n, None if weights is None else as_amounts(weights, "weights", graph.labels)
        )


def _costs(dataset: Dataset, objective: Objective, q: float) -> Floats:
    return 1.0 + np.maximum(dataset.content.out_degrees() - q, 0.0)


PROBLEM = Problem(
    kind="graph",
    penalties={"q": Penalty(6.0, NonNegative)},
    build=lambda dataset, options, seed, resources: VertexCover(dataset.content, dataset.weights),
    costs=_costs,
)
