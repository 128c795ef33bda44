"""A directed graph as sorted lists of out-neighbours."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..common import ceilings
from ..common.arrays import Floats, Ints
from ..common.digests import digest
from ..common.set_lists import SetLists
from .labels import IntegerLabels


class ConflictError(ValueError):
    """One arc was given two probabilities, at these positions of the input."""

    def __init__(self, first: int, second: int) -> None:
        super().__init__("a repeated arc has two different probabilities")
        self.positions = sorted((first, second))


class Graph(NamedTuple):
    labels: Sequence[Any]
    out_neighbours: SetLists
    probabilities: Floats | None = None
    direction: str | None = None
    """Which way the file's arcs were read, such as "from influencer to follower"."""
    ids: Sequence[str] = ()
    """What the file's arcs call the nodes, where that is not their labels."""
    unused: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    """As a `Matrix` has them."""

    @property
    def n(self) -> int:
        return len(self.labels)

    @property
    def m(self) -> int:
        return len(self.out_neighbours.members)

    def out_degrees(self) -> Ints:
        return np.diff(self.out_neighbours.starts)

    def sources(self) -> Ints:
        return np.repeat(np.arange(self.n), self.out_degrees())

    def clauses(self) -> tuple[str, ...]:
        return (*[f"arcs run {self.direction}"] * bool(self.direction), *self.assumed)

    def digest(self) -> str:
        labels = self.labels.numbers if isinstance(self.labels, IntegerLabels) else list(self.labels)
        return digest(labels, *self.out_neighbours, self.probabilities)


def _distinct_probabilities(keys: Ints, probabilities: Floats, positions: Ints) -> Floats:
    """`positions` says where in the input each key came from."""
    order = np.argsort(keys, kind="stable")
    positions = positions[order]
    repeats, probabilities = np.flatnonzero(np.diff(keys[order]) == 0) + 1, probabilities[positions]
    if len(conflicts := repeats[probabilities[repeats] != probabilities[repeats - 1]]):
        raise ConflictError(positions[conflicts[0] - 1], positions[conflicts[0]])
    return np.delete(probabilities, repeats)


def build_graph(
    labels: Sequence[Any],
    sources: NDArray[Any],
    targets: NDArray[Any],
    probabilities: Floats | None = None,
    undirected: bool | NDArray[np.bool_] = False,
) -> Graph:
    """Arcs form a set: repeats collapse, loops stay, and an undirected edge (all, or those flagged) is two arcs."""
    ceilings.check_graph(len(labels), len(sources))
    sources, targets = (np.ascontiguousarray(ends, np.int32) for ends in (sources, targets))
    mirrored = np.flatnonzero(np.broadcast_to(undirected, len(sources)) if np.any(undirected) else [])
    given = len(sources)
    if len(mirrored):
        sources, targets = np.append(sources, targets[mirrored]), np.append(targets, sources[mirrored])
    if probabilities is not None:
        keys = sources.astype(np.int64) << 32 | targets
        probabilities = _distinct_probabilities(keys, probabilities, np.append(np.arange(given), mirrored))
    n = len(labels)
    adjacency = sparse.coo_array((np.ones(len(sources), np.bool_), (sources, targets)), shape=(n, n)).tocsr()
    adjacency.sum_duplicates()
    ceilings.check_graph(n, adjacency.nnz)
    out_neighbours = SetLists(adjacency.indptr.astype(np.int64), adjacency.indices.astype(np.uint32))
    return Graph(labels, out_neighbours, probabilities)
