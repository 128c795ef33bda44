"""A directed graph over nodes in index order: sorted by label, numerically when all labels are integers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import limits
from ..arrays import Floats, Ints
from ..digests import digest
from ..set_lists import SetLists
from .cells import is_integer


class IntegerLabels(Sequence[str]):
    """Labels that are plain integers, without a string object for each."""

    def __init__(self, numbers: Ints) -> None:
        self.numbers = numbers

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, index: Any) -> Any:
        return str(self.numbers[index])

    def __iter__(self) -> Iterator[str]:
        return map(str, self.numbers.tolist())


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


def label_order(labels: Sequence[Any]) -> list[int]:
    texts = [str(label) for label in labels]
    keys: list[Any] = [(int(text), text) for text in texts] if all(map(is_integer, texts)) else texts
    return sorted(range(len(keys)), key=keys.__getitem__)


def index_labels(sources: NDArray[Any], targets: NDArray[Any]) -> tuple[Sequence[str], NDArray[Any], NDArray[Any]]:
    """The sorted labels, and both columns as indices into them. Memory does not depend on a label's size."""
    if sources.dtype != object and min(sources.min(), targets.min()) >= 0:
        span = int(max(sources.max(), targets.max())) + 1
        if span <= 2 * len(sources) + 1000:
            present = np.zeros(span, np.bool_)
            present[sources] = present[targets] = True
            if present.all():
                return IntegerLabels(np.arange(span)), sources, targets
            indices = np.cumsum(present, dtype=np.int32) - 1
            return IntegerLabels(np.flatnonzero(present)), indices[sources], indices[targets]
    import pandas as pd

    codes, distinct = pd.factorize(np.concatenate((sources, targets)))
    order = np.array(label_order(distinct)) if distinct.dtype == object else np.argsort(distinct)
    codes, distinct = np.argsort(order)[codes], distinct[order]
    if distinct.dtype == object and not all(map(_is_plain_integer, distinct)):
        labels: Sequence[str] = distinct.tolist()
    else:
        labels = IntegerLabels(distinct.astype(np.int64))
    return labels, codes[: len(sources)], codes[len(sources) :]


def _is_plain_integer(label: str) -> bool:
    return is_integer(label) and str(int(label)) == label and -(2**63) <= int(label) < 2**63


def build_graph(
    labels: Sequence[Any],
    sources: NDArray[Any],
    targets: NDArray[Any],
    probabilities: Floats | None = None,
    undirected: bool | NDArray[np.bool_] = False,
) -> Graph:
    """Arcs form a set: repeats collapse, loops stay, and an undirected edge (all, or those flagged) is two arcs."""
    limits.check_graph(len(labels), len(sources))
    keys = sources.astype(np.int64)
    keys <<= 32
    keys |= targets
    mirrored = np.flatnonzero(np.broadcast_to(undirected, len(keys))) if np.any(undirected) else np.empty(0, np.int64)
    if len(mirrored):
        keys = np.concatenate((keys, targets[mirrored].astype(np.int64) << 32 | sources[mirrored]))
    if probabilities is None:
        keys.sort()
    else:
        order = np.argsort(keys, kind="stable")
        positions = np.concatenate((np.arange(len(sources)), mirrored))[order]
        keys, probabilities = keys[order], probabilities[positions]
    repeats = np.flatnonzero(keys[1:] == keys[:-1]) + 1
    if probabilities is not None:
        if len(conflicts := repeats[probabilities[repeats] != probabilities[repeats - 1]]):
            raise ConflictError(positions[conflicts[0] - 1], positions[conflicts[0]])
        probabilities = np.delete(probabilities, repeats)
    if len(repeats):
        keys = np.delete(keys, repeats)
    limits.check_graph(len(labels), len(keys))
    starts = np.searchsorted(keys, np.arange(len(labels) + 1) << 32)
    return Graph(labels, SetLists(starts, keys.astype(np.uint32)), probabilities)
