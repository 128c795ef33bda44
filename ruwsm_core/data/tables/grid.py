"""A worksheet's cells as a sheet, in which a title and a header are found as they are in text."""

from collections.abc import Iterator
from typing import Any

from ..file import File
from .cells import split_currency
from .header import Start
from .sheet import SAMPLE_SIZE, Record, Sheet
from .table import Column
from .text_table import SheetTable, TextTable
from .typed import cell_text, column_of

Cell = tuple[int, int]
"""A row and a column, from 0."""


class Grid(Sheet):
    separator = known_separator = ","
    to_skip = "delete it"

    def __init__(
        self, file: File, rows: list[list[Any]], currencies: dict[Cell, str], merged: list[tuple[range, range]]
    ) -> None:
        self.file, self.options, self.error, self.comments = file, file.options, file.error, []
        self.margin = min((j for row in rows for j, value in enumerate(row) if cell_text(value)), default=0)
        self.width = max(map(len, rows), default=0) - self.margin
        self.rows = [row[self.margin :] + [None] * (self.width - len(row[self.margin :])) for row in rows]
        self.currencies, self.merged = currencies, merged
        self._records = [
            Record(i + 1, i, cells)
            for i, row in enumerate(self.rows)
            if any(cells := list(map(cell_text, row))) and not self._is_remark(cells)
        ]
        self.sample = self._records[:SAMPLE_SIZE]
        if not self.sample:
            raise self.error(None, "the sheet holds no data")

    def _is_remark(self, cells: list[str]) -> bool:
        """Unless `comments` is set, only a lone cell such as `# source: survey`, which is no row of a wider table."""
        if self.options.comments is None:
            return cells[0].startswith("# ") and len(cells) > 1 and not any(cells[1:])
        return self.options.comments and cells[0][:1] in ("#", "%")

    def records(self, offset: int | None = None) -> Iterator[Record]:
        return (record for record in self._records if record.offset >= (offset or 0))

    def written(self, record: Record) -> str:
        return ",".join(record.filled())

    def commented_header(self) -> None:
        return None

    def recurs(self, cell: str, record: Record) -> bool:
        return any(cell in other.cells for other in self._records if other is not record)


class GridTable(SheetTable):
    sheet: Grid

    def _read(self, width: int) -> list[Column]:
        rows = [record.offset for record in self.sheet.records(self.offset)]
        columns = (column_of([self.sheet.rows[i][j] for i in rows]) for j in range(self.sheet.width))
        return [column._replace(fault=self._fault(rows, j, column)) for j, column in enumerate(columns)]

    def _fault(self, rows: list[int], j: int, column: Column) -> tuple[int, str] | None:
        grid, j, first = self.sheet, j + self.sheet.margin, ""
        for down, across in grid.merged:
            if j in across and (down.stop > rows[0] or (self.header and self.header.offset in down and across[1:])):
                row = next((row for row, i in enumerate(rows) if i in down), 0)
                start, end = _address(down[0], across[0]), _address(down[-1], across[-1])
                return row, f"the cells {start}:{end} are merged; unmerge them, and fill in each"
        for row, i in enumerate(rows if grid.currencies else ()):
            written = split_currency(column.cells[row])[0] if column.cells.dtype == object else ""
            if (sign := grid.currencies.get((i, j), written)) and sign != (first := first or sign):
                return row, f"this {sign} is another currency than the {first} above it; convert it"
        return None

    def place(self, row: int, j: int | None = None) -> str:
        cell = "" if j is None else f", cell {_address(self.line(row) - 1, j + self.sheet.margin)}"
        return super().place(row, j) + cell


def _address(i: int, j: int) -> str:
    from openpyxl.utils import get_column_letter

    return f"{get_column_letter(j + 1)}{i + 1}"


def table_below(sheet: Sheet, start: Start, keep_empty: bool = False) -> SheetTable:
    return (GridTable if isinstance(sheet, Grid) else TextTable)(sheet, start, keep_empty)
