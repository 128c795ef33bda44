"""A table's columns as numbers, under one decimal mark."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...common import ceilings
from ...common.arrays import Flags, Floats
from .cells import decimal_evidence, is_error, is_missing, is_number, parse_number, split_currency
from .table import Table

_UNPRICED = "; give it one, or leave out what has no cost (--unpriced exclude)"


class Numbers(NamedTuple):
    values: Floats
    """NaN where a cell is missing or malformed."""
    malformed: Flags


def _to_parse(table: Table, columns: list[int]) -> dict[int, NDArray[Any]]:
    """The columns that hold text, without the cells that are stored as numbers."""
    texts = {j: cells for j in columns if (cells := table.parsed(j)).dtype == object}
    stored = {j: numbers for j in texts if (numbers := table.columns[j].stored) is not None}
    return texts | {j: np.where(np.isnan(numbers), texts[j], "") for j, numbers in stored.items()}


def _decimal_mark(table: Table, columns: list[int]) -> str:
    if table.options.decimal:
        return table.options.decimal
    semicolons, written = table.decimal_comma_is_likely, _to_parse(table, columns).values()
    has_commas = any("," in cell and is_number(cell) for cells in written for cell in cells)
    in_euros = any("€" in cell for cells in written for cell in cells[:20])
    if not has_commas and not ((semicolons or in_euros) and set(decimal_evidence(table.first_cells(columns))) == {"."}):
        return "point"
    table.written(columns)
    evidence = decimal_evidence(cell for cells in _to_parse(table, columns).values() for cell in pd.unique(cells))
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


def _check_one_currency(table: Table, j: int) -> None:
    cells, first = table.parsed(j), ""
    for cell in pd.unique(cells) if cells.dtype == object else ():
        if (sign := split_currency(cell)[0]) and is_number(cell) and sign != (first := first or sign):
            row = int(np.argmax(cells == cell))
            raise table.error(row, j, f"{cell!r} is in another currency than the {first} above it; convert it")


def _convert(cells: NDArray[Any], stored: Floats | None, decimal: str, infinite: bool) -> Numbers:
    if cells.dtype != object:
        values, missing = np.asarray(cells, np.float64), np.isnan(cells)
    else:
        codes, distinct = pd.factorize(cells)
        values = np.array([parse_number(cell, decimal) for cell in distinct], np.float64)[codes]
        values = values if stored is None else np.where(np.isnan(stored), values, stored)
        missing = np.array([is_missing(cell) for cell in distinct])[codes]
    valid = values > -np.inf if infinite else np.isfinite(values)
    return Numbers(values if valid.all() else np.where(valid, values, np.nan), ~valid & ~missing)


def read_numbers(table: Table, columns: list[int], infinite: bool = False) -> list[Numbers]:
    """`infinite` lets inf be a value."""
    table.check_usable(columns)
    for j in columns:
        _check_one_currency(table, j)
    decimal = _decimal_mark(table, columns)
    cells = table.written(columns) if decimal == "comma" else map(table.parsed, columns)
    return [_convert(own, table.columns[j].stored, decimal, infinite) for j, own in zip(columns, cells, strict=True)]


def check_no_errors(table: Table, j: int, allowed: tuple[str, ...] = ()) -> None:
    """For a column in which an empty cell has a meaning, which a failed formula must not take on."""
    for row, cell in enumerate(table.parsed(j) if table.parsed(j).dtype == object else ()):
        if is_error(cell) and cell not in allowed:
            raise table.error(row, j, f"{cell} is the result of a failed formula; mend it, or empty the cell")


def name_cells(table: Table, columns: list[int]) -> list[NDArray[Any]]:
    """The text of columns that name things. Merged cells and failed formulas are refused."""
    table.check_usable(columns)
    for j in columns:
        check_no_errors(table, j)
    return table.texts(columns)


def complete_numbers(
    table: Table, j: int, what: str, highest: float = ceilings.AMOUNT, first_row: int = 0, gaps: bool = False
) -> Floats:
    """A column in which every cell from `first_row` on is a number from 0 to `highest` or, with `gaps`, missing."""
    if table.kind(j) == "durations":
        raise table.error(first_row, j, f"the {what} is a duration; give it as a number")
    if gaps:
        check_no_errors(table, j, allowed=("#N/A", "#NV"))  # A look-up that found nothing is a gap.
    (column,) = read_numbers(table, [j])
    values, malformed = column.values[first_row:], column.malformed[first_row:]
    if len(bad := np.flatnonzero((malformed if gaps else np.isnan(values)) | (values < 0) | (values > highest))):
        row, value = bad[0] + first_row, values[bad[0]]
        cell = table.texts([j])[0][row]
        if np.isnan(value):
            cause = f"is missing{_UNPRICED * (what == 'cost')}" if is_missing(cell) else f"{cell!r} is no number"
        else:
            cause = f"{cell} is negative" if value < 0 else f"{cell} is above {highest:g}"
        raise table.error(row, j, f"the {what} {cause}")
    return values
