"""A sheet's data as columns, parsed by pandas. Cells stay text unless a whole column is plainly numeric."""

import itertools
import re
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, counted
from .cells import is_number, is_word, plain_name
from .column_names import column_position, column_title
from .header import Start, column_names
from .integer_table import parse_integer_table
from .sheet import Record, Sheet

_TOTALS_ADVICE = "this looks like a row of totals; delete it, or put # before it"
_TOTAL = re.compile(
    r"(?:grand|sub|overall)?totals?(?:costs?|price|n?[0-9]+)?|(?:gesamt)?summe|sum|gesamt|totaa?l|totale|mean|average|all"
)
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


class Table:
    def __init__(self, sheet: Sheet, start: Start, keep_empty: bool = False) -> None:
        """Without a header, empty columns at the end are trailing separators, unless `keep_empty`."""
        self.sheet, self.file, self.notes = sheet, sheet.file, sheet.file.notes
        sample = sheet.sample[start.first :]
        if not sample:
            raise sheet.error(None, "the file holds no data below its header")
        self.offset, self.sample = sample[0].offset, sample
        names = column_names(sheet, start)
        width = len(names) or sheet.width
        self._parsed_width = max(width, *(len(record.cells) for record in sample))
        as_text = {j for j in range(self._parsed_width) if not self._is_plain(j, sample)}
        integers = (
            None if as_text else parse_integer_table(sheet.text, self.offset, sheet.separator, self._parsed_width)
        )
        self._columns = self._parse_all(as_text) if integers is None else dict(enumerate(integers))
        self._check_nothing_beyond(width)
        while not (names or keep_empty) and width > 1 and self._is_empty(width - 1):
            width -= 1
        self.names = names or [""] * width
        self.width, self.length = width, len(self._columns[0])
        if start.header:
            self.notes.append(f"header on line {start.header.line} skipped")

    @staticmethod
    def _is_plain(j: int, sample: list[Record]) -> bool:
        return all(j < len(record.cells) and is_number(record.cells[j]) for record in sample[:5])

    def _parse(self, as_text: set[int], only: list[int] | None = None) -> dict[int, NDArray[Any]]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            frame = pd.read_csv(
                self.sheet.stream(self.offset),
                sep=r"\s+" if self.sheet.separator == " " else self.sheet.separator,
                header=None,
                names=range(self._parsed_width),
                usecols=only,
                dtype=dict.fromkeys(as_text, object),
                na_filter=False,
                skipinitialspace=True,
                **_EXACT_FLOATS,
            )
        return {j: _strip(frame[j].to_numpy()) if j in as_text else frame[j].to_numpy() for j in frame}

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

    def _is_empty(self, j: int) -> bool:
        return self._columns[j].dtype == object and not (self._columns[j] != "").any()

    def _check_nothing_beyond(self, width: int) -> None:
        if all(self._is_empty(j) for j in range(width, self._parsed_width)):
            return
        record = next(record for record in self.sheet.records(self.offset) if any(record.cells[width:]))
        raise self.sheet.error(
            record.line,
            f"{len(record.filled())} cells where the table has {counted(width, 'column')}; "
            "put quotes around a cell that holds the separator, or set `separator`",
        )

    def position(self, reference: str) -> int:
        return column_position(reference, self.names, self.file.path)

    def title(self, j: int) -> str:
        return column_title(j, self.names)

    def line(self, row: int) -> int:
        return next(self._records(row)).line

    def _records(self, first_row: int) -> Iterator[Record]:
        return itertools.islice(self.sheet.records(self.offset), first_row, None)

    def error(self, row: int, j: int, message: str) -> InputError:
        if self._is_totals_row(row):
            message = _TOTALS_ADVICE
        elif row == 0 and any(self.names) and self._is_units_row():
            message = f"{message.partition(';')[0]}; if this is a row of units, delete it or put # before it"
        return InputError(f"{self.file.path}, line {self.line(row)}, {self.title(j)}: {message}")

    def _is_totals_row(self, row: int) -> bool:
        column = next((cells for cells in self._columns.values() if cells[row] != ""), None)
        if column is None or column.dtype != object or not max(0, self.length - 4) < row:
            return False
        return bool(_TOTAL.fullmatch(plain_name(column[row]))) and np.count_nonzero(column == column[row]) == 1

    def check_no_totals_row(self) -> None:
        """A remark or two may follow such a row."""
        for row in filter(self._is_totals_row, range(max(0, self.length - 3), self.length)):
            if not any(any(map(is_number, record.cells)) for record in self._records(row + 1)):
                raise self.sheet.error(self.line(row), _TOTALS_ADVICE)

    def _is_units_row(self) -> bool:
        first, *rest = (record.cells for record in self.sample[:2])
        numeric = [j for cells in rest for j, cell in enumerate(cells[: len(first)]) if is_number(cell)]
        return not any(map(is_number, first)) and any(is_word(first[j]) for j in numeric)

    def texts(self, columns: list[int]) -> list[NDArray[Any]]:
        """The cells as written."""
        if numeric := [j for j in columns if self._columns[j].dtype != object]:
            only = numeric if self._parsed_width == self.width == len(self.sample[0].cells) else None
            self._columns |= {j: cells for j, cells in self._parse(set(numeric), only).items() if j in numeric}
        return [self._columns[j] for j in columns]

    def labels(self, columns: list[int]) -> list[NDArray[Any]]:
        """Integers if all these columns hold nothing else and lose nothing by it; otherwise the cells as written."""
        integers = all(self._columns[j].dtype == np.int64 for j in columns)
        is_checked = all(self._columns[j].dtype == np.int32 for j in columns)
        if is_checked or (integers and not _has_integers_in_unusual_form(self.sheet.text, self.offset)):
            return [self._columns[j] for j in columns]
        return self.texts(columns)

    def parsed(self, j: int) -> NDArray[Any]:
        """Numbers if the whole column plainly holds them, and otherwise the cells as written."""
        return self._columns[j]
