"""A sheet's data as a table. Text is parsed by pandas, and stays text unless a whole column is plainly numeric."""

import itertools
import re
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import counted
from .cells import is_number
from .header import Start, column_names
from .integer_table import parse_integer_table
from .sheet import Sheet
from .table import Column, Table

# Before 3.1, pandas' default parser may miss a number's last bit, which would change a dataset's digest.
_EXACT_FLOATS = {"float_precision": "round_trip"} if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1) else {}
_strip = np.frompyfunc(str.strip, 1, 1)


def _has_integers_in_unusual_form(text: bytes, offset: int) -> bool:
    """Whether some cell is like `007`, `+7` or `-0`, which pandas would read as a number and so respell."""
    if text.find(b"+", offset) >= 0 or (text.find(b"-", offset) >= 0 and re.search(rb"-0(?![.,]\d)", text)):
        return True
    if re.compile(rb"0[0-9]").match(text, offset):
        return True
    codes, block = np.frombuffer(text, np.uint8, offset=offset), 1 << 18
    for first in range(0, len(codes), block):
        part = codes[first : first + block + 2]
        digit = part - ord("0") < 10
        if np.any((part[1:-1] == ord("0")) & digit[2:] & ~digit[:-2] & (part[:-2] != ord("."))):
            return True
    return False


class SheetTable(Table):
    def __init__(self, sheet: Sheet, start: Start, keep_empty: bool = False) -> None:
        """Without a header, empty columns at the end are trailing separators, unless `keep_empty`."""
        self.sheet, self.to_skip = sheet, sheet.to_skip
        self.header, self.sample = start.header, sheet.sample[start.first :]
        if not self.sample:
            raise sheet.error(None, "the file holds no data below its header")
        self.offset, names = self.sample[0].offset, column_names(sheet, start)
        width = len(names) or sheet.width
        columns = self._read(width)

        def is_empty(column: Column) -> bool:
            return column.cells.dtype == object and not (column.cells != "").any()

        if not all(map(is_empty, columns[width:])):
            record = next(record for record in sheet.records(self.offset) if any(record.cells[width:]))
            advice = "name each column, put quotes around a cell that holds the separator, or set `separator`"
            found = f"{len(record.filled())} cells where the table has {counted(width, 'column')}"
            raise sheet.error(record.line, f"{found}; {advice}")
        while not (names or keep_empty) and width > 1 and is_empty(columns[width - 1]):
            width -= 1
        self._columns = [
            column._replace(declared=sheet.declared.get(j, column.declared)) for j, column in enumerate(columns)
        ]
        super().__init__(sheet.file, names or [""] * width, self._columns)
        if start.header:
            self.notes.append(f"header on line {start.header.line} skipped")

    def _read(self, width: int) -> list[Column]:
        """At least `width` columns."""
        raise NotImplementedError

    def line(self, row: int) -> int:
        return next(itertools.islice(self.sheet.records(self.offset), row, None)).line


class TextTable(SheetTable):
    def _read(self, width: int) -> list[Column]:
        sheet, sample = self.sheet, self.sample
        self.is_ragged = sheet.separator == " " and len({len(record.cells) for record in sample}) > 2
        # Semicolons come from countries where 1.200 is twelve hundred.
        self.decimal_comma_is_likely = sheet.separator == ";"
        self._parsed_width = max(width, *(len(record.cells) for record in sample))
        as_text = {j for j in range(self._parsed_width) if not self._starts_with_plain_numbers(j)}
        integers = (
            None if as_text else parse_integer_table(sheet.text, self.offset, sheet.separator, self._parsed_width)
        )
        return list(map(Column, self._parse_all(as_text).values() if integers is None else integers))

    def _starts_with_plain_numbers(self, j: int) -> bool:
        """pandas takes no number with a comma, and finding that out would cost a second parse."""
        cells = (row.cells[j] if j < len(row.cells) else "" for row in self.sample[:5])
        return all("," not in cell and is_number(cell) for cell in cells)

    def _parse(self, as_text: set[int], only: list[int] | None = None) -> dict[int, NDArray[Any]]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            frame = pd.read_csv(
                self.sheet.stream(self.offset),
                sep=r"\s+" if self.sheet.separator == " " else self.sheet.separator,
                header=None,
                names=range(self._parsed_width),
                usecols=only,
                dtype=dict.fromkeys(as_text, object) or None,  # Even an empty dict costs a Series for each column.
                na_filter=False,
                skipinitialspace=True,
                **_EXACT_FLOATS,
            )
        return {j: _strip(column.to_numpy()) if j in as_text else column.to_numpy() for j, column in frame.items()}

    def _parse_all(self, as_text: set[int]) -> dict[int, NDArray[Any]]:
        try:
            columns = self._parse(as_text)
        except pd.errors.ParserError:
            last, widest = self.sample[0], 0
            for last in self.sheet.records(self.offset):
                widest = max(widest, len(last.cells))
            if widest <= self._parsed_width:
                return self._retry_without_blank_rows(as_text, last.line)
            as_text, self._parsed_width = as_text | set(range(self._parsed_width, widest)), widest
            return self._parse_all(as_text)
        if mixed := {j for j, column in columns.items() if j not in as_text and column.dtype.kind not in "if"}:
            return self._parse_all(as_text | mixed)
        if len(as_text) == len(columns):
            filled = np.logical_or.reduce([column != "" for column in columns.values()])
            return {j: column[filled] for j, column in columns.items()}
        return columns

    def _retry_without_blank_rows(self, as_text: set[int], last_line: int) -> dict[int, NDArray[Any]]:
        """No record is too wide, so a row of bare separators is, or else a quote is open."""
        head, body = self.sheet.text[: self.offset], self.sheet.text[self.offset :]
        body, count = re.subn(rb"(?m)^[ \t" + re.escape(self.sheet.separator.encode()) + rb"]+$", b"", body)
        if not count:
            raise self.sheet.error(last_line, "a quote is never closed")
        self.sheet.text = head + body
        return self._parse_all(as_text)

    def written(self, columns: list[int]) -> list[NDArray[Any]]:
        if numeric := [j for j in columns if self.parsed(j).dtype != object]:
            only = numeric if self._parsed_width == self.width == len(self.sample[0].cells) else None
            texts = self._parse(set(numeric), only)
            for j in numeric:
                self._columns[j] = self._columns[j]._replace(cells=texts[j])
        return super().written(columns)

    def first_cells(self, columns: list[int]) -> Iterable[str]:
        return (row.cells[j] for row in self.sample for j in columns if j < len(row.cells))

    def labels(self, columns: list[int]) -> list[NDArray[Any]]:
        # The compiled parser, whose numbers are 32-bit, takes nothing but plain integers.
        is_unchecked = all(self.parsed(j).dtype == np.int64 for j in columns)
        if is_unchecked and _has_integers_in_unusual_form(self.sheet.text, self.offset):
            return self.texts(columns)
        return super().labels(columns)
