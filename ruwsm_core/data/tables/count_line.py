"""Tells a first line of counts, `n m`, from an edge list's first arc."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..labels import index_labels
from .cells import is_integer
from .header import HeaderInDoubtError
from .sheet import Record, Sheet

# With this many arcs, a first row that fits as counts is no longer a likely accident.
_MANY_ROWS = 20


def integers_of(record: Record) -> list[int] | None:
    """The record's cells if they could be counts: up to three whole numbers, whatever separates them."""
    cells = " ".join(record.cells).split()
    return (
        [int(cell) for cell in cells] if len(cells) <= 3 and all(is_integer(c) and c.isdigit() for c in cells) else None
    )


def _lists_that_many_edges(m: int, sources: NDArray[Any], targets: NDArray[Any]) -> bool:
    """With repeats, or with every edge both ways."""
    arcs = np.unique(sources.astype(np.int64) << 32 | targets)
    reverses = (arcs & 0xFFFFFFFF) << 32 | arcs >> 32
    return m == len(arcs) or (m == np.count_nonzero(arcs <= reverses) and np.array_equal(arcs, np.sort(reverses)))


def _counts_arcs_first(m: int, n: int, sources: NDArray[Any], targets: NDArray[Any]) -> bool:
    """For a first row `m n` whose m is the number of rows."""
    labels = set(index_labels(sources, targets)[0])
    in_range = all(int(label) <= n for label in labels if is_integer(label))
    return len(labels) <= n and in_range and (m >= _MANY_ROWS or (n == len(labels) and str(m) not in labels))


def first_row_is_counts(
    sheet: Sheet, record: Record, counts: list[int], sources: NDArray[Any], targets: NDArray[Any]
) -> bool:
    """For a first row that could as well be an arc. `sources` and `targets` are the rows after it."""
    n, m, rows = counts[0], counts[-1], len(sources)
    if len(counts) == 2 and n == rows != m and _counts_arcs_first(n, m, sources, targets):
        return True
    if n < 2 or not rows or (len(counts) == 3 and counts[1] != n):
        return False
    if sources.dtype != object and m != rows and max(sources.max(), targets.max()) > n:
        return False
    labels, source_indices, target_indices = index_labels(sources, targets)
    if not any(map(is_integer, labels)):
        return True
    if n < len(labels):
        return False
    as_cell = str if sources.dtype == object else int
    is_label = [bool((sources == as_cell(x)).any() or (targets == as_cell(x)).any()) for x in (n, m)]
    highest = max(int(label) for label in (labels[0], labels[len(labels) - 1], "0") if is_integer(label))
    if m == rows or (m < rows and _lists_that_many_edges(m, source_indices, target_indices)):
        is_no_accident = rows >= _MANY_ROWS or not (all(is_label) if highest <= n else is_label[0])
        if (n == len(labels) and highest <= n) or (is_no_accident and (n == len(labels) or highest <= n)):
            return True
        if highest > n and all(is_label):
            return False
    elif highest > n or len(counts) == 3 or m > n * n or highest > 100 * len(labels) + 10**6:
        return False
    elif not is_label[1] and (n == len(labels) or (m > rows and highest <= 2 * len(labels) and abs(m - n) > 1)):
        return True  # The counts of a file that was cut off or added to.
    elif rows < _MANY_ROWS and (all(is_label) or (m < rows and any(is_label))):
        return False
    raise HeaderInDoubtError(sheet, record, "a line of counts or data")
