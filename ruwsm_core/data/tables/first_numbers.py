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


def integers_of(record: Record) -> list[int]:
    """The record's cells if they could be counts: up to three whole numbers, whatever separates them."""
    cells = " ".join(record.cells).split()
    return list(map(int, cells)) if len(cells) <= 3 and all(is_integer(c) and c.isdigit() for c in cells) else []


def _lists_that_many_edges(m: int, sources: NDArray[Any], targets: NDArray[Any]) -> bool:
    """With repeats, or with every edge both ways."""
    arcs = np.unique(sources.astype(np.int64) << 32 | targets)
    reverses = (arcs & 0xFFFFFFFF) << 32 | arcs >> 32
    return m == len(arcs) or (m == np.count_nonzero(arcs <= reverses) and np.array_equal(arcs, np.sort(reverses)))


def first_row_is_counts(
    sheet: Sheet, record: Record, sources: NDArray[Any], targets: NDArray[Any], is_odd: bool
) -> bool:
    """`sources` and `targets` are the rows after it, and `is_odd` says that they have another number of cells."""
    counts, rows = integers_of(record), len(sources)
    n, m = counts[0], counts[-1]
    if len(counts) != 2 and (len(counts) == 1 or is_odd or counts[1] != n):
        return len(counts) == 1 or counts[1] == n
    if n < 2 or not m or not rows:
        return False
    if not is_odd and rows not in (n, m) and sources.dtype != object and max(sources.max(), targets.max()) > n:
        return False  # The usual case, settled early for the sake of large files.
    labels, source_indices, target_indices = index_labels(sources, targets)
    if not any(map(is_integer, labels)):
        return True
    as_cell = str if sources.dtype == object else int
    n_is_label, m_is_label = (as_cell(x) in sources or as_cell(x) in targets for x in (n, m))
    highest = max(int(label) for label in (labels[0], labels[len(labels) - 1], "0") if is_integer(label))
    is_telling = is_odd or rows >= _MANY_ROWS
    if n == rows != m and max(highest, len(labels)) <= m and (is_telling or (m == len(labels) and not n_is_label)):
        return True  # The arcs are counted first.
    if n < len(labels):
        return False

    has_n_nodes, are_labels = n == len(labels), n_is_label and m_is_label
    if m == rows or (m < rows and _lists_that_many_edges(m, source_indices, target_indices)):
        if highest <= n:
            verdict = True if has_n_nodes or is_telling or not are_labels else None
        elif is_odd or (has_n_nodes and (is_telling or not n_is_label)):
            verdict = True
        else:
            verdict = False if are_labels and not has_n_nodes else None
    elif highest > n or len(counts) == 3 or m > n * n or highest > 100 * len(labels) + 10**6:
        verdict = None if is_odd else False
    elif not m_is_label and (has_n_nodes or (m > rows and highest <= 2 * len(labels) and abs(m - n) > 1)):
        verdict = True  # The counts of a file that was cut off or added to.
    else:
        verdict = False if not is_telling and (are_labels or (m < rows and (n_is_label or m_is_label))) else None
    if verdict is None:
        raise HeaderInDoubtError(sheet, record, "a line of counts or data")
    return verdict
