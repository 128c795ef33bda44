"""Whether a column of numbers identifies the rows."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .cells import is_missing
from .column_names import name_says
from .table import Table


def whole_numbers(table: Table, j: int) -> NDArray[Any] | None:
    """Those that the column holds, if it holds nothing else but gaps."""
    cells = table.parsed(j)
    if cells.dtype == object:
        if not all(re.fullmatch(r"-?[0-9]{1,300}(?:[.,]0)?", cell) or is_missing(cell) for cell in cells):
            return None
        cells = np.array([float(cell.replace(",", ".")) for cell in cells if not is_missing(cell)])
    cells = cells[~np.isnan(cells)]
    return cells if (cells == cells.round()).all() else None


def all_differ(table: Table, values: NDArray[Any] | None) -> bool:
    return values is not None and 1 < table.length == len(set(values.tolist()))


def counts_up(table: Table, j: int) -> bool:
    numbers = whole_numbers(table, j)
    return numbers is not None and len(numbers) == table.length > 2 and (np.diff(numbers) == 1).all()


def is_id(table: Table, j: int, is_leading: bool) -> bool:
    """It takes both a name and whole numbers, since `ID` may be a diameter and `index` a price index."""
    name = table.names[j]
    if name_says(name, "id"):
        return whole_numbers(table, j) is not None
    if not any(table.names) or not name_says(name, "row number", "thing", "perhaps an id"):
        return False
    if counts_up(table, j):
        return True
    numbers = whole_numbers(table, j)
    may_repeat = numbers is not None and name.casefold() in ("", "row", "index")  # As after joining two tables.
    return is_leading and not name_says(name, "perhaps an id") and (may_repeat or all_differ(table, numbers))
