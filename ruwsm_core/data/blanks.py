"""What an empty cell means in a table of distances or benefits: "cannot serve", unless the table says otherwise."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from ..common import ceilings
from ..common.arrays import Floats, Ints
from ..errors import counted, warn
from .file import File
from .tables.cells import plain_name

_CHOICE = (
    "set `blanks` to mirror (--blanks mirror) if rows and columns are the same places in the same order, "
    "or to unreachable (--blanks unreachable) to take the table as it is"
)


def _own_cells(row_names: Sequence[str], column_names: Sequence[str]) -> tuple[Ints, Ints]:
    """The rows and the columns that have the same name."""
    # R writes New York as New.York, and 7 as X7, in a header.
    keys = [[re.sub(r"^x(?=[0-9])", "", plain_name(name)) for name in names] for names in (row_names, column_names)]
    columns = {key: j for j, key in enumerate(keys[1]) if key}
    pairs = {columns[key]: i for i, key in enumerate(keys[0]) if key in columns}
    return np.array(list(pairs.values()), np.int64), np.array(list(pairs), np.int64)


def _has_one_half(square: Floats, zero_is_empty: bool) -> bool:
    """Whether all on one side of the diagonal is empty, and most on the other is not."""
    if square[0, -1] > 0 and square[-1, 0] > 0:
        return False
    is_filled = ~np.isnan(square) & ((square != 0) | (not zero_is_empty))
    less, more = sorted((np.count_nonzero(np.triu(is_filled, 1)), np.count_nonzero(np.tril(is_filled, -1))))
    return bool(not less and 4 * more > len(square) * (len(square) - 1))


def _mirrored(square: Floats) -> Floats:
    is_empty = np.isnan(square) | ((square == 0) & _has_one_half(square, zero_is_empty=True))
    return np.where(is_empty & ~np.isnan(square.T), square.T, square)


def _as_dense(values: Any, file: File) -> Floats:
    ceilings.check_cells(values.shape[0] * values.shape[1], f" in {file.path}")
    dense, entries = np.full(values.shape, np.nan), values.tocoo()
    dense[entries.coords] = entries.data
    return dense


def _check_is_whole(square: Floats, file: File) -> None:
    """Without names to go by, an empty half or diagonal may be meant either way."""
    if _has_one_half(square, zero_is_empty=True):
        raise file.error(None, f"one half of the table is empty or zero; {_CHOICE}")
    if np.isnan(square.diagonal()).all() and np.array_equal(square, square.T, equal_nan=True):
        raise file.error(None, f"the table is symmetric, and its diagonal is empty; {_CHOICE}")
    if np.isnan(square.diagonal()).all():
        warn(f"{file.path}: the diagonal is empty, so no row can serve the column of its own number; {_CHOICE}")


def _completed(values: Any, rows: Ints, columns: Ints, file: File, are_distances: bool) -> Any:
    """With the cells that go without saying: a place's distance to itself, and the other half of a triangle."""
    n, is_square, is_asked = values.shape[0], values.shape[0] == values.shape[1], file.options.blanks == "mirror"
    if is_asked and not is_square:
        raise file.error(None, f"`blanks: mirror` needs a square table, but this is {n} × {values.shape[1]}")
    if is_asked and len(rows) < n:
        rows = columns = np.arange(n)
    if sparse.issparse(values) and not is_asked:
        return values
    values = _as_dense(values, file) if sparse.issparse(values) else values
    own = values[rows, columns]
    # Depot 1 and customer 1 need not be one place, but they are if no such pair has a distance.
    if is_asked or (len(own) > 1 and not (are_distances and np.nan_to_num(own).any())):
        if is_square and len(rows) == n and (is_asked or _has_one_half(values[:, columns], zero_is_empty=False)):
            values[:, columns] = _mirrored(values[:, columns])
            file.assumed.append("an empty cell has the value of the way back")
        if are_distances and np.isnan(own).any():
            values[rows, columns] = np.where(np.isnan(own), 0.0, own)
            file.assumed.append("a place is at distance 0 from itself")
    if are_distances and is_square and n > 2 and not is_asked:
        _check_is_whole(values, file)
    return values


def with_blanks_filled(
    values: Any,
    file: File,
    blank: float,
    row_names: Sequence[str] = (),
    column_names: Sequence[str] = (),
    gap: str = "empty cell",
) -> Any:
    """It uses up `values`, in which an empty cell is NaN or is not stored."""
    if file.options.blanks != "unreachable":
        values = _completed(values, *_own_cells(row_names, column_names), file, blank > 0)
    cells = values.data if sparse.issparse(values) else values
    is_empty = np.isnan(cells)
    cells[is_empty] = blank
    if count := int(np.count_nonzero(is_empty)) + values.shape[0] * values.shape[1] - cells.size:
        meaning = "'cannot serve'" if blank else "no benefit"
        file.assumed.append(f"{counted(count, gap)} mean{'s' * (count == 1)} {meaning}")
    return values
