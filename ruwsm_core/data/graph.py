"""A directed graph as sorted lists of out-neighbours."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import limits
from ..arrays import Floats, Ids, Ints
from ..compiled import kernel
from ..concurrency import in_parallel, parts_for
from ..digests import digest
from ..set_lists import SetLists
from .labels import IntegerLabels


class ConflictError(ValueError):
    """One arc was given two probabilities, at these positions of the input."""

    def __init__(self, first: int, second: int) -> None:
        super().__init__("a repeated arc has two different probabilities")
        self.positions = sorted((first, second))


@dataclass(frozen=True)
class Graph:
    labels: Sequence[Any]
    out_neighbours: SetLists
    probabilities: Floats | None = None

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

    def digest(self) -> str:
        labels = self.labels.numbers if isinstance(self.labels, IntegerLabels) else list(self.labels)
        return digest(labels, *self.out_neighbours, self.probabilities)


def _sort(keys: Ints) -> None:
    parts = parts_for(len(keys))
    cuts = [len(keys) * part // parts for part in range(1, parts)]
    for done, cut in zip([0, *cuts], cuts, strict=False):
        keys[done:].partition(cut - done)
    in_parallel(np.ndarray.sort, np.split(keys, cuts), parts)


@kernel
def _pack(sources: NDArray[Any], targets: NDArray[Any], keys: Ints) -> None:
    for i in range(len(sources)):
        keys[i] = np.int64(sources[i]) << 32 | targets[i]


@kernel
def _unpack_distinct(keys: Ints, starts: Ints, members: Ids) -> None:
    """From sorted keys. A node without arcs keeps the end 0."""
    count, previous = 0, -1
    for key in keys:
        members[np.uint64(count)] = key & 0xFFFFFFFF
        count += key != previous
        starts[np.uint64((key >> 32) + 1)], previous = count, key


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
    limits.check_graph(len(labels), len(sources))
    sources, targets = (np.ascontiguousarray(ends, np.int32) for ends in (sources, targets))
    mirrored = np.flatnonzero(np.broadcast_to(undirected, len(sources)) if np.any(undirected) else [])
    keys = np.empty(len(sources) + len(mirrored), np.int64)
    _pack(sources, targets, keys)
    _pack(targets[mirrored], sources[mirrored], keys[len(sources) :])
    if probabilities is not None:
        probabilities = _distinct_probabilities(keys, probabilities, np.append(np.arange(len(sources)), mirrored))
    _sort(keys)
    starts, members = np.zeros(len(labels) + 1, np.int64), np.empty(len(keys) + 1, np.uint32)
    _unpack_distinct(keys, starts, members)
    starts = np.maximum.accumulate(starts)
    limits.check_graph(len(labels), starts[-1])
    return Graph(labels, SetLists(starts, members[: starts[-1]]), probabilities)
