"""What a graph file says about itself: its direction and its counts."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ..labels import index_labels
from .cells import is_integer
from .header import HeaderInDoubtError
from .sheet import Record, Sheet

_UNDIRECTED = re.compile(
    r"(?im)^[#%\s]*(?:\w+: *)?undirected\b(?! *[:=])|(?<!not )(?<!not an )undirected (?:graph|network)"
    r"|undirected *[:=] *(?:true|yes|1)|\bdirected *[:=] *(?:false|no|0)"
)
_DIRECTED = re.compile(r"(?im)^[#%\s]*directed (?:graph|network)")
# With this many arcs, a first row that fits as counts is no longer a likely accident.
_MANY_ROWS = 20


@dataclass
class Declared:
    undirected: bool = False
    nodes: int | None = None
    arcs: int | None = None
    matrix_market: bool = False
    konect: bool = False

    def take_counts(self, counts: list[int]) -> None:
        """`n`, `n m` or `n n m`."""
        self.nodes, self.arcs = counts[0], counts[-1] if len(counts) > 1 else None


def read_declarations(sheet: Sheet) -> Declared:
    """From the comments of a Matrix Market, KONECT or SNAP file."""
    declared = Declared()
    opening = sheet.comments[0].lower() if sheet.comments else ""
    if re.match(r"%%?matrixmarket", opening):
        if "coordinate" not in opening:
            raise InputError(f"{sheet.path}: a graph in Matrix Market format must be of the coordinate kind")
        return Declared(undirected=bool(re.search("symmetric|hermitian", opening)), matrix_market=True)
    if konect := re.match(r"%\s*(sym|asym|bip)\b", opening):
        if konect[1] == "bip":
            raise InputError(
                f"{sheet.path}: this KONECT graph is bipartite, so a number means one node on the left and another "
                "on the right; give the two sides different labels and remove the first line"
            )
        declared.konect, declared.undirected = True, konect[1] == "sym"
        if counts := re.fullmatch(r"%\s*([0-9]+)\s+([0-9]+)(?:\s+[0-9]+)?", "".join(sheet.comments[1:2])):
            declared.arcs, declared.nodes = int(counts[1]), int(counts[2])
    titles = [" ".join(record.cells) for record in sheet.sample[:3] if " " in record.cells[0] or sheet.separator == " "]
    remarks = "\n".join(
        sheet.comments[:50] + [title for title in titles if re.match(r"(?i)\w* ?undirected graph", title)]
    )
    declared.undirected |= bool(_UNDIRECTED.search(remarks)) and not _DIRECTED.search(remarks)
    for comment in sheet.comments[:50]:
        if counts := re.search(r"(?i)nodes:\s*([0-9]+)[\s,;]+edges:\s*([0-9]+)", comment):
            declared.nodes, declared.arcs = int(counts[1]), int(counts[2])
    return declared


def odd_record_is_counts(sheet: Sheet, record: Record, counts: list[int]) -> bool:
    """For a first record that is narrower or wider than the others."""
    if len(record.filled()) == 1:
        return True
    if len(counts) == 3:
        return counts[0] == counts[1]
    rest = [other.cells[:2] for other in sheet.sample if other.line > record.line]
    return counts[1] > 0 and counts[0] >= max(2, len({cell for cells in rest for cell in cells}))


def _lists_that_many_edges(m: int, sources: NDArray[Any], targets: NDArray[Any]) -> bool:
    """With repeats, or with every edge both ways."""
    arcs = np.unique(sources.astype(np.int64) << 32 | targets)
    reverses = (arcs & 0xFFFFFFFF) << 32 | arcs >> 32
    return m == len(arcs) or (m == np.count_nonzero(arcs <= reverses) and np.array_equal(arcs, np.sort(reverses)))


def first_row_is_counts(
    sheet: Sheet, record: Record, counts: list[int], sources: NDArray[Any], targets: NDArray[Any]
) -> bool:
    """For a first row that could as well be an arc. `sources` and `targets` are the rows after it."""
    n, m, rows = counts[0], counts[-1], len(sources)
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
        if n == len(labels) or (highest <= n and (rows >= _MANY_ROWS or not all(is_label))):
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
