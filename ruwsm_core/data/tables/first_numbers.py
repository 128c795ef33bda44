"""Tells whether whole numbers on an edge list's first line are an arc, counts such as `n m`, or pandas' `0,1`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..labels import index_labels
from .cells import is_integer
from .sheet import Record

# With this many arcs, a first line that fits as counts is no longer a likely accident.
_MANY_ROWS = 20


def integers_of(record: Record) -> list[int]:
    """The record's cells if they could be counts: up to three whole numbers, whatever separates them."""
    cells = " ".join(record.cells).split() if record.cells[0] else []
    return list(map(int, cells)) if len(cells) <= 3 and all(is_integer(c) and c.isdigit() for c in cells) else []


def are_positions(cells: list[str]) -> bool:
    return cells == [str(j) for j in range(len(cells))]


def _arcs_and_edges(sources: NDArray[Any], targets: NDArray[Any]) -> tuple[int, int | None]:
    """How many there are without repeats. There are edges only if every arc is listed both ways."""
    _, sources, targets = index_labels(sources, targets)
    arcs = np.unique(sources.astype(np.int64) << 32 | targets)
    reverses = (arcs & 0xFFFFFFFF) << 32 | arcs >> 32
    return len(arcs), int(np.count_nonzero(arcs <= reverses)) if np.array_equal(arcs, np.sort(reverses)) else None


def are_counts(numbers: list[int], sources: NDArray[Any], targets: NDArray[Any], is_odd: bool) -> bool | None:
    """Whether they count the arcs below, or None if in doubt. `is_odd` says that those have another number of cells."""
    n, m, rows = numbers[0], numbers[-1], len(sources)
    if len(numbers) == 1 or (len(numbers) == 3 and (is_odd or numbers[1] != n)):
        return len(numbers) == 1 or numbers[1] == n  # Beside `n m`, there are `n` and `n n m`.
    if n < 2 or not m or (rows not in (n, m) and not is_odd and sources.dtype != object and sources.max() > n):
        return False  # The usual case, settled early for the sake of large files.
    labels = index_labels(sources, targets)[0]
    if not any(map(is_integer, labels)):
        return True
    nodes, highest = len(labels), max(int(x) for x in (labels[0], labels[len(labels) - 1], "0") if is_integer(x))
    # More nodes than labels is right if some are isolated.
    n_fits_nodes, m_fits_nodes = (x == nodes or x >= max(nodes, highest) for x in (n, m))
    as_cell = str if sources.dtype == object else int
    n_is_label, m_is_label = (as_cell(x) in sources or as_cell(x) in targets for x in (n, m))
    may_be_chance = rows < _MANY_ROWS and not is_odd
    looks_like_an_arc = may_be_chance and n_is_label and m_is_label

    if n == rows != m and m_fits_nodes and not (may_be_chance and (n_is_label or m > nodes)):
        return True  # `m n`
    if n < nodes:
        return False
    if m == rows or m in _arcs_and_edges(sources, targets):
        return True if n == nodes or is_odd or (n_fits_nodes and not looks_like_an_arc) else None
    # From here on m is wrong, so these could count only a file that was cut off or added to.
    if is_odd:
        return True if n_fits_nodes else None
    could_be_counts = len(numbers) == 2 and highest <= n <= 100 * nodes + 10**6 and m <= n * n
    if not could_be_counts or looks_like_an_arc or (may_be_chance and m < rows):
        return False
    is_far_beyond_the_labels = m > n + 1 and highest <= 2 * nodes
    return True if is_far_beyond_the_labels else None


def breaks_the_pattern(sources: NDArray[Any], targets: NDArray[Any]) -> bool:
    """Whether a first line `0,1` stands apart from these arcs below it, as column names would."""
    is_repeated = 1 in targets[sources == 0]
    is_out_of_order = min(sources[0], targets[0]) > 2
    is_the_only_one_way = sources.sum() == targets.sum() and _arcs_and_edges(sources, targets)[1] is not None
    starts_a_path = np.array_equal(sources, np.arange(len(sources)) + 1) and np.array_equal(targets, sources + 1)
    has_the_only_zero = 0 not in sources and 0 not in targets and not starts_a_path
    return bool(is_repeated or is_out_of_order or is_the_only_one_way or has_the_only_zero)
