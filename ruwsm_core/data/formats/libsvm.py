"""LIBSVM and SVMlight: a label and then `index:value` pairs on each line. What is not listed is 0.

Feature i is column i. The labels are a last column called label, which is left out unless it is asked for.
"""

import re

import numpy as np
from scipy import sparse

from ...common import ceilings
from ..file import File
from ..options import Needs
from ..tables.table import Table
from ..tables.typed import ArrayTable
from .number_lines import NUMBER, number_lines

_ROW = re.compile(rb"(?:(%s)|[-+0-9,]*)(?:\s+qid:[0-9]+)?((?:\s+[0-9]{1,9}:%s)*+)\s*" % (NUMBER, NUMBER))


def _lines(text: bytes) -> list[tuple[int, bytes]]:
    lines = (line.partition(b"#")[0] for line in text.split(b"\n"))
    return [(number, line) for number, line in enumerate(lines, 1) if line.strip()]


def looks_like_libsvm(file: File) -> bool:
    # The head may end in the middle of a pair.
    head = file.text if len(file.text) < 1 << 16 else file.text[: 1 << 16].rpartition(b" ")[0]
    rows = [_ROW.fullmatch(line) for _, line in _lines(head)[:5]]
    return sum(bool(row and row[2]) for row in rows) > rows.count(None)


def read_libsvm(file: File, needs: Needs) -> Table:
    labels, pairs = [], [b""] * (file.text.count(b"\n") + 1)
    lines = _lines(file.text)
    for number, line in lines:
        if not (row := _ROW.fullmatch(line)):
            raise file.error(number, "expected a label and then pairs such as 3:0.5")
        labels.append(float(row[1] or "nan"))
        pairs[number - 1] = row[2]
    numbers, sizes = number_lines(file, b"\n".join(pairs).replace(b":", b" "), 1)
    if not len(numbers):
        raise file.error(None, "the file holds no pairs such as 3:0.5")
    indices, first = numbers[::2].astype(np.int64), min(1, int(numbers[::2].min()))
    rows = np.repeat(np.arange(len(lines)), sizes[[number - 1 for number, _ in lines]] // 2)
    array = sparse.coo_array((numbers[1::2], (rows, indices - first)), shape=(len(lines), indices.max() + 1 - first))
    ceilings.check(array.shape[1], ceilings.NODES, f"columns in {file.path}", "use fewer columns")
    names = [str(index) for index in range(first, indices.max() + 1)]
    if {"label", "-1"} & {name.lower() for name in (*file.options.named_columns(), needs.target or "")}:
        array, names = sparse.hstack([array, sparse.coo_array(np.c_[labels])]), [*names, "label"]
    else:
        file.notes.append("left out the column 'label'")
    table = ArrayTable(array, file, names)
    if needs.blank and file.options.blanks != "unreachable":  # Elsewhere a sparse table's gaps are zeros anyway.
        ceilings.check_cells(table.length * table.width, f" in {file.path}")
        return ArrayTable(table.array.toarray(), file, names)
    return table
