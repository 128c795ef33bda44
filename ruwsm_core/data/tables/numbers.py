"""A table's columns as numbers, under one decimal mark."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...common.arrays import Flags, Floats
from .cells import decimal_evidence, is_missing, is_number, parse_number
from .table import Table


class Numbers(NamedTuple):
    values: Floats
    """NaN where a cell is missing or malformed."""
    malformed: Flags


def _decimal_mark(table: Table, columns: list[int]) -> str:
    if table.sheet.options.decimal:
        return table.sheet.options.decimal
    # Semicolons come from countries where 1.200 is twelve hundred.
    semicolons = table.sheet.separator == ";"
    sampled = (row.cells[j] for row in table.sample for j in columns if j < len(row.cells))
    written = [cells for cells in map(table.parsed, columns) if cells.dtype == object]
    has_commas = any("," in cell and is_number(cell) for cells in written for cell in cells)
    if not has_commas and not (semicolons and set(decimal_evidence(sampled)) == {"."}):
        return "point"
    evidence = decimal_evidence(cell for cells in table.texts(columns) for cell in pd.unique(cells))
    if "point" in evidence and "comma" not in evidence:
        table.notes += ["commas read as thousands separators"] * has_commas
        return "point"
    if "point" not in evidence and ("comma" in evidence or (semicolons and "." not in evidence)):
        table.notes.append("decimal commas")
        return "comma"
    cell = evidence.get("comma") or evidence.get(",") or evidence["."]
    j, row = next((j, rows[0]) for j in columns if len(rows := np.flatnonzero(table.parsed(j) == cell)))
    doubt = f"has a decimal comma, but {evidence['point']!r} has a point" if "point" in evidence else "is ambiguous"
    raise table.error(row, j, f"{cell!r} {doubt}; set `decimal` (--decimal comma or --decimal point)")


def _convert(cells: NDArray[Any], decimal: str) -> Numbers:
    if cells.dtype != object:
        values, missing = cells.astype(np.float64), np.isnan(cells)
    else:
        codes, distinct = pd.factorize(cells)
        values = np.array([parse_number(cell, decimal) for cell in distinct], np.float64)[codes]
        missing = np.array([is_missing(cell) for cell in distinct])[codes]
    finite = np.isfinite(values)
    return Numbers(np.where(finite, values, np.nan), ~finite & ~missing)


def read_numbers(table: Table, columns: list[int]) -> list[Numbers]:
    decimal = _decimal_mark(table, columns)
    return [
        _convert(cells, decimal)
        for cells in (table.texts(columns) if decimal == "comma" else map(table.parsed, columns))
    ]


def complete_numbers(table: Table, j: int, what: str, highest: float, first_row: int = 0) -> Floats:
    """A column in which every cell from `first_row` on must be a number from 0 to `highest`."""
    values = read_numbers(table, [j])[0].values[first_row:]
    if len(bad := np.flatnonzero(~((values >= 0) & (values <= highest)))):
        row, value = bad[0] + first_row, values[bad[0]]
        cell = table.texts([j])[0][row]
        if np.isnan(value):
            cause = "is missing" if is_missing(cell) else f"{cell!r} is no number"
        else:
            cause = f"{cell} is negative" if value < 0 else f"{cell} is above {highest:g}"
        raise table.error(row, j, f"the {what} {cause}")
    return values
