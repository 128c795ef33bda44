"""Node labels in index order: sorted, numerically when all are integers."""

import functools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.arrays import Ints
from ..common.concurrency import in_parallel, parts_for
from ._labels import look_up, mark_present
from .tables.cells import is_integer

_CONVERSIONS_PER_LABEL = 10


class IntegerLabels(Sequence[str]):
    """Labels that are plain integers, without a string object for each."""

    def __init__(self, numbers: Ints) -> None:
        self.numbers = numbers
        self._n_converted = 0

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, index: Any) -> Any:
        return str(self.numbers[index])

    def __iter__(self) -> Iterator[str]:
        return map(str, self.numbers.tolist())

    @functools.cached_property
    def _strings(self) -> NDArray[np.object_]:
        return np.array(list(self), object)

    def take(self, positions: Ints) -> list[str]:
        """Return the labels at these positions. Once many runs have asked for some, all are kept as strings."""
        self._n_converted += len(positions)
        if self._n_converted > _CONVERSIONS_PER_LABEL * len(self):
            return self._strings[positions].tolist()
        return list(map(str, self.numbers[positions].tolist()))


def labels_at(labels: Sequence[Any], positions: Any) -> list[Any]:
    positions = np.asarray(positions, np.int64)
    if isinstance(labels, IntegerLabels):
        return labels.take(positions)
    return [labels[e] for e in positions.tolist()]


def label_text(label: Any) -> str:
    """7, 7.0 and "7" are one label: a CSV file's header is text, and a column with gaps holds floats."""
    return str(int(label) if isinstance(label, float) and label.is_integer() else label)


def label_order(labels: Sequence[Any]) -> list[int]:
    texts = [str(label) for label in labels]
    keys: list[Any] = [(int(text), text) for text in texts] if all(map(is_integer, texts)) else texts
    return sorted(range(len(keys)), key=keys.__getitem__)


def index_labels(sources: NDArray[Any], targets: NDArray[Any]) -> tuple[Sequence[str], NDArray[Any], NDArray[Any]]:
    """The sorted labels, and both columns as indices into them. Memory does not depend on a label's size."""
    if sources.dtype != object and min(sources.min(), targets.min()) >= 0:
        span = int(max(sources.max(), targets.max())) + 1
        if span <= 2 * len(sources) + 1000:
            columns = [np.ascontiguousarray(ends, np.int32) for ends in (sources, targets)]
            threads = parts_for(len(sources))
            present = np.logical_or(*in_parallel(lambda ends: mark_present(ends, span), columns, threads))
            indices = np.cumsum(present, dtype=np.int32) - np.int32(1)
            sources, targets = in_parallel(lambda ends: look_up(indices, ends), columns, threads)
            return IntegerLabels(np.flatnonzero(present)), sources, targets
    import pandas as pd

    codes, distinct = pd.factorize(np.concatenate((sources, targets)))
    order = np.array(label_order(distinct)) if distinct.dtype == object else np.argsort(distinct)
    codes, distinct = np.argsort(order)[codes], distinct[order]
    if distinct.dtype == object and not all(map(is_plain_integer, distinct)):
        labels: Sequence[str] = distinct.tolist()
    else:
        labels = IntegerLabels(distinct.astype(np.int64))
    return labels, codes[: len(sources)], codes[len(sources) :]


def is_plain_integer(label: str) -> bool:
    return is_integer(label) and str(int(label)) == label and -(2**63) <= int(label) < 2**63
