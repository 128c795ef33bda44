"""Matrices: UCI .data and .dat, CSV and .npy."""

import io
import logging
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..common import ceilings
from ..common.arrays import Floats, Ints
from ..common.digests import digest
from ..errors import InputError, counted
from .options import ReadOptions
from .tables.cells import is_integer, plain_name
from .tables.header import HeaderInDoubtError, Start, find_start
from .tables.numbers import Numbers, read_numbers
from .tables.separators import mostly
from .tables.sheet import Sheet
from .tables.table import TOTALS_ADVICE, Table, column_position
from .text import NPY_MARK, read_bytes

logger = logging.getLogger(__name__)

_DROP_ROWS = "set `missing: drop` (--missing drop) to leave out such rows"
_WITH_UNIT = re.compile(
    r"-?[$€£¥\[(]+ ?-?[0-9.,]+|-?[0-9.,]+(?: ?[%$€£¥\])]+| [A-Za-zµ°/]{1,3}|[kmc]?[gm]|D[-+][0-9]+)"
)


class Matrix(NamedTuple):
    values: Floats
    row_numbers: Ints
    """Each row's 0-based position among the file's data rows, which differs from its index once rows are dropped."""
    file_rows: int
    names: tuple[str, ...] = ()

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
    ceilings.check_matrix(len(values), values.shape[1], f" in {path}")
    kept = np.flatnonzero(~np.isnan(values).any(axis=1))
    if not len(kept) or not values.shape[1]:
        raise InputError(f"{path}: no {'complete row' if values.shape[1] else 'column of numbers'} is left")
    if dropped := len(values) - len(kept):
        notes.append(f"{counted(dropped, 'row')} with missing cells dropped")
    return Matrix(values[kept] if dropped else values, kept, len(values))


def _read_npy(content: bytes, path: Path, options: ReadOptions) -> Matrix:
    try:
        array, notes = np.load(io.BytesIO(content), allow_pickle=False), list[str]()
    except (ValueError, EOFError) as error:
        raise InputError(f"{path}: {error}") from None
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
    return f"{counted(len(matrix.values), 'row')}, {counted(matrix.values.shape[1], 'column')}"


def _find_start(sheet: Sheet) -> Start:
    """Numbers can be names too: pandas writes 0, 1, 2, …, and tables by year have 2019, 2020, …"""
    start = find_start(sheet, lambda record: None)
    if start.header or sheet.options.header is not None or start.first >= len(sheet.sample) - 1:
        return start
    record, *rest = sheet.sample[start.first :]
    cells = record.filled()[0 if is_integer(record.cells[0]) else 1 :]
    if len(cells) < 2 or not all(map(is_integer, cells)):
        return start
    if not record.cells[0] and all(other.cells[0] for other in rest):
        return Start(record, start.first + 1)
    names, below = list(map(int, cells)), [cell for other in rest for cell in other.cells[-len(cells) :]]
    rises_evenly = len(set(np.diff(names))) == 1 and names[1] > names[0]
    stands_out = mostly(not is_integer(cell) for cell in below)
    are_years = all(1900 <= name <= 2100 for name in names) and names == sorted(set(names))
    are_positions = names == list(range(len(names))) and (len(names) > 2 or not all(map(is_integer, below)))
    may_be_counts = stands_out and names[1:] == [sheet.width]
    are_counts = may_be_counts and names[0] == sum(1 for _ in sheet.records(record.offset)) - 1
    if are_years or are_positions or are_counts or (stands_out and rises_evenly and len(names) > 2):
        raise HeaderInDoubtError(sheet, record)
    return start


def _reason_to_leave_out(table: Table, j: int, column: Numbers) -> str | None:
    if np.isnan(column.values).all():
        if not column.malformed.any():
            return "empty"
        # Numbers with a unit or a bracket are meant as numbers, so they get a message instead.
        return None if all(map(_WITH_UNIT.fullmatch, table.texts([j])[0][column.malformed])) else "text"
    is_index = any(table.names) and j == 0 and plain_name(table.names[0]) in ("", "id", "index", "row", "unnamed0")
    if (
        is_index
        and table.length > 1
        and len(np.unique(column.values)) == table.length
        and not (column.values % 1).any()
    ):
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
    if content.startswith(NPY_MARK):
        return _read_npy(content, path, options)
    sheet = Sheet(content, path, options)
    if any("matrixmarket" in comment.lower() for comment in sheet.comments[:1]):
        raise InputError(f"{path}: Matrix Market files are read as graphs only; save the matrix as CSV or .npy")
    if not options.columns and sheet.width > 2 * ceilings.COLUMNS + len(options.drop or []):
        ceilings.check_matrix(1, sheet.width, f" in {path}")
    table = Table(sheet, _find_start(sheet))
    _check_no_totals_row(table)
    chosen, kept, left_out = _chosen_columns(table.names, path, options), {}, []
    for j, column in zip(chosen, read_numbers(table, chosen), strict=True):
        if not options.columns and (reason := _reason_to_leave_out(table, j, column)):
            left_out.append(f"{table.title(j)} as {reason}")
        else:
            _check_cells(table, j, column, options)
            kept[j] = column.values
    left_out += [f"{table.title(j)} as asked" for j in range(table.width) if j not in chosen]
    if left_out:
        table.notes.append(f"left out {', '.join(left_out[:10])}{', …' * (len(left_out) > 10)}")
    if not kept:
        raise InputError(f"{path}: no column of numbers in {counted(table.length, 'row')} of text; {table.notes[-1]}")
    matrix = _complete_rows(np.column_stack(list(kept.values())), path, table.notes)
    table.report(_shape(matrix))
    return matrix._replace(names=tuple(table.names[j] for j in kept))
