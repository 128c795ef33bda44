"""Matrices: UCI .data and .dat, CSV, .npy and Matrix Market."""

import io
import logging
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .. import limits
from ..arrays import Floats, Ints
from ..digests import digest
from ..errors import InputError, counted
from .cells import is_integer, plain_name
from .header import Start, find_start, header_in_doubt
from .options import ReadOptions
from .sheet import Sheet
from .table import TOTALS_ADVICE, Numbers, Table, column_position
from .text import read_bytes

logger = logging.getLogger(__name__)

_DROP_ROWS = "set `missing: drop` (--missing drop) to leave out such rows"
_WITH_UNIT = re.compile(r"-?[$€£¥] ?-?[0-9.,]+|-?[0-9.,]+(?: ?[%$€£¥]| [A-Za-zµ°/]{1,3})")


class Matrix(NamedTuple):
    values: Floats
    row_numbers: Ints
    """Each row's 0-based position among the file's data rows, which differs from its index once rows are dropped."""
    file_rows: int

    @classmethod
    def whole(cls, values: Floats) -> "Matrix":
        return cls(values, np.arange(len(values)), len(values))

    def digest(self) -> str:
        return digest(self.values + 0.0, self.row_numbers)


def _chosen_columns(names: list[str], path: Path, options: ReadOptions) -> list[int]:
    chosen = [column_position(reference, names, path) for reference in options.columns or []] or range(len(names))
    dropped = {column_position(reference, names, path) for reference in options.drop or []}
    return [j for j in dict.fromkeys(chosen) if j not in dropped]


def _complete_rows(values: Floats, path: Path, notes: list[str]) -> Matrix:
    limits.check_matrix(len(values), values.shape[1], f" in {path}")
    kept = np.flatnonzero(~np.isnan(values).any(axis=1))
    if not len(kept) or not values.shape[1]:
        raise InputError(f"{path}: no {'complete row' if values.shape[1] else 'column of numbers'} is left")
    if dropped := len(values) - len(kept):
        notes.append(f"{counted(dropped, 'row')} with missing cells dropped")
    return Matrix(values[kept] if dropped else values, kept, len(values))


def _load_array(content: bytes, path: Path) -> Any:
    try:
        if content.startswith(b"\x93NUMPY"):
            return np.load(io.BytesIO(content), allow_pickle=False)
        from scipy.io import mminfo, mmread

        limits.check_matrix(*mminfo(io.BytesIO(content))[:2])
        matrix = mmread(io.BytesIO(content))
        return matrix.toarray() if hasattr(matrix, "toarray") else matrix
    except (ValueError, EOFError) as error:
        raise InputError(f"{path}: {error}") from None


def _read_array(content: bytes, path: Path, options: ReadOptions) -> Matrix:
    array, notes = _load_array(content, path), list[str]()
    if array.ndim != 2 or array.dtype.kind not in "biuf":
        raise InputError(f"{path}: expected a 2-dimensional array of real numbers, not {array.dtype} {array.shape}")
    columns = _chosen_columns([""] * array.shape[1], path, options)
    values = np.ascontiguousarray(array[:, columns], np.float64)
    if len(bad := np.argwhere(np.isinf(values) if options.missing == "drop" else ~np.isfinite(values))):
        row, j = bad[0]
        cause = "is infinite" if np.isinf(values[row, j]) else f"is missing; {_DROP_ROWS}"
        raise InputError(f"{path}, row {row} (from 0), column {columns[j] + 1}: the value {cause}")
    matrix = _complete_rows(values, path, notes)
    logger.info("read %s: %s", path, "; ".join([_shape(matrix), *notes]))
    return matrix


def _shape(matrix: Matrix) -> str:
    return f"{len(matrix.values):,} rows, {matrix.values.shape[1]:,} columns"


def _find_start(sheet: Sheet) -> Start:
    """Numbers can be names too: pandas writes 0, 1, 2, …, and tables by year have 2019, 2020, …"""
    start = find_start(sheet, lambda record: None)
    if start.header or sheet.options.header is not None or start.first >= len(sheet.sample) - 1:
        return start
    record, following = sheet.sample[start.first : start.first + 2]

    def counts_up(cells: list[str]) -> bool:
        return len(cells) > 1 and all(map(is_integer, cells)) and bool((np.diff(list(map(int, cells))) == 1).all())

    names = record.filled()[0 if is_integer(record.cells[0]) else 1 :]
    if counts_up(names) and not counts_up(following.filled()[-len(names) :]):
        if not record.cells[0] and names[0] == "0" and following.cells[0]:
            return Start(record, start.first + 1)
        only_integers = all(
            is_integer(cell) for other in sheet.sample[start.first + 1 :] for cell in other.filled()[1:]
        )
        if 1900 <= int(names[0]) <= 2100 or (names[0] == "0" and (len(names) > 3 or not only_integers)):
            raise header_in_doubt(sheet, record)
    return start


def _reason_to_leave_out(table: Table, j: int, column: Numbers) -> str | None:
    if np.isnan(column.values).all():
        if not column.malformed.any():
            return "empty"
        # Amounts of money and percentages are meant as numbers, so they get a message instead.
        return None if all(map(_WITH_UNIT.fullmatch, table.texts([j])[0][column.malformed])) else "text"
    is_index = any(table.names) and j == 0 and plain_name(table.names[0]) in ("", "id", "index", "row", "unnamed0")
    if is_index and table.length > 1 and (np.diff(column.values) > 0).all() and not (column.values % 1).any():
        return "row numbers"
    return None


def _check_cells(table: Table, j: int, column: Numbers, options: ReadOptions) -> None:
    if len(bad := np.flatnonzero(column.malformed)):
        cell = table.texts([j])[0][bad[0]]
        raise table.error(bad[0], j, f"{cell!r} is no finite number; mend it, or leave the column out (--drop {j + 1})")
    if options.missing != "drop" and len(absent := np.flatnonzero(np.isnan(column.values))):
        raise table.error(absent[0], j, f"the value of row {absent[0]} (from 0) is missing; {_DROP_ROWS}")


def _check_no_totals_row(table: Table) -> None:
    if table.is_totals_row(table.length - 1):
        raise table.sheet.error(table.line(table.length - 1), TOTALS_ADVICE)


def read_matrix(path: Path, options: ReadOptions) -> Matrix:
    if options.undirected is not None:
        raise InputError(f"{path}: `undirected` applies to graphs, not to matrices")
    content = read_bytes(path)
    if content.startswith((b"\x93NUMPY", b"%%MatrixMarket")):
        return _read_array(content, path, options)
    sheet = Sheet(content, path, options)
    if not options.columns and sheet.width > 2 * limits.COLUMNS + len(options.drop or []):
        limits.check_matrix(1, sheet.width, f" in {path}")
    table = Table(sheet, _find_start(sheet))
    _check_no_totals_row(table)
    chosen, kept, left_out = _chosen_columns(table.names, path, options), [], []
    for j, column in zip(chosen, table.numbers(chosen), strict=True):
        if not options.columns and (reason := _reason_to_leave_out(table, j, column)):
            left_out.append(f"{table.title(j)} as {reason}")
        else:
            _check_cells(table, j, column, options)
            kept.append(column.values)
    left_out += [f"{table.title(j)} as asked" for j in range(table.width) if j not in chosen]
    if left_out:
        table.notes.append(f"left out {', '.join(left_out[:10])}{', …' * (len(left_out) > 10)}")
    if not kept:
        raise InputError(f"{path}: no column of numbers in {counted(table.length, 'row')} of text; {table.notes[-1]}")
    matrix = _complete_rows(np.column_stack(kept), path, table.notes)
    table.report(_shape(matrix))
    return matrix
