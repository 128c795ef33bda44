"""A diffusion model laid out for running backwards, as reverse-reachable (RR) sets need it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Floats, Ids, Ints
from ...common.set_lists import transpose
from ...data.graph import Graph
from ...errors import InputError

TABLE_WIDTH = 32
_HIGHEST_TABLED_RATE = 3.0
NO_TABLE, _NO_HITS = 0, 1
# The struct `Node` of _rr_sets.pyx. Four fields make a size that is a power of two.
_NODE = np.dtype([(field, np.uint32) for field in ("first_arc", "degree", "table", "padding")])


class Cascade(NamedTuple):
    nodes: NDArray[np.void]
    """For each node: its first in-arc, its in-degree and its row of `hit_tables`, side by side in memory."""
    sources: Ids
    hit_tables: Floats
    probabilities: Floats
    """For each in-arc, or empty where `highest` holds for all of a node's in-arcs."""
    highest: Floats
    linear_threshold: bool
    root_weights: Floats
    """Cumulative, or empty where all nodes weigh the same."""
    balanced: bool
    """Whether set i of R has its root in the i-th of R equal slices of the nodes' weight, rather than anywhere."""

    def ending_at(self, stops: Ints) -> "Cascade":
        """Sets that go no further than `stops`. They meet `stops` exactly when the whole sets do."""
        nodes = self.nodes.copy()
        nodes["table"][stops] = _NO_HITS
        return self._replace(nodes=nodes)


def _hit_table(degree: int, p: float, linear_threshold: bool) -> Floats | None:
    """The distribution function of the number of hits, each of which makes a uniformly drawn in-arc live.

    Under independent cascade, Poisson(−degree·log(1 − p)) hits leave each arc live with probability exactly p,
    independently of the others, and need no logarithm or test for repeats while sampling.
    """
    table = np.full(TABLE_WIDTH, np.inf)
    if linear_threshold or degree <= 1:
        table[0] = 1.0 - degree * p
        return table
    if p == 1 or (rate := -degree * np.log1p(-p)) > _HIGHEST_TABLED_RATE:
        return None
    table[:-1] = np.exp(-rate) * np.cumsum(np.cumprod([1.0, *(rate / np.arange(1, TABLE_WIDTH - 1))]))
    return table


def reverse_cascade(
    graph: Graph, model: str, constant: float | None, weights: Floats | None, balanced: bool
) -> Cascade:
    """Probabilities are the graph's own, or else `constant`, or else 1/indegree."""
    in_arcs = transpose(graph.out_neighbours, graph.n)
    degrees, linear_threshold = np.diff(in_arcs.starts), model == "lt"
    tables = [np.full(TABLE_WIDTH, np.inf)] * 2
    nodes = np.zeros(graph.n, _NODE)
    nodes["first_arc"] = in_arcs.starts[:-1]
    nodes["degree"] = degrees
    if graph.probabilities is None:
        probabilities = np.empty(0)
        highest = 1 / np.maximum(degrees, 1) if constant is None else np.full(graph.n, constant)
        totals = highest * degrees
        distinct, examples, kinds = np.unique(degrees, return_index=True, return_inverse=True)
        rows = np.full(len(distinct), NO_TABLE)
        for i, (degree, p) in enumerate(zip(distinct, highest[examples], strict=True)):
            if (table := _hit_table(degree, p, linear_threshold)) is not None:
                rows[i] = len(tables)
                tables.append(table)
        nodes["table"] = rows[kinds]
    else:
        targets = graph.out_neighbours.members
        probabilities, highest = graph.probabilities[np.argsort(targets, kind="stable")], np.zeros(graph.n)
        np.maximum.at(highest, targets, graph.probabilities)
        totals = np.bincount(targets, graph.probabilities, graph.n)
    # Files round their weights: 0.166667 six times is no mistake.
    if linear_threshold and totals.max() > 1.001:
        raise InputError(
            f"under linear threshold a node's incoming probabilities may add up to 1 at most, but those of "
            f"{graph.labels[int(totals.argmax())]!r} add up to {totals.max():g}; lower them, or use model `ic`"
        )
    root_weights = np.empty(0) if weights is None else np.cumsum(weights)
    return Cascade(
        nodes, in_arcs.members, np.array(tables), probabilities, highest, linear_threshold, root_weights, balanced
    )
