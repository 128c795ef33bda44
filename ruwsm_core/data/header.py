"""Where a sheet's data starts: after any title and any header."""

from collections.abc import Callable
from typing import NamedTuple

from ..errors import InputError
from .cells import is_number, is_word
from .sheet import Record, Sheet

_MOST_LEADING_ROWS = 20

Judge = Callable[[Record], bool | None]
"""A reader's own knowledge: the record is its header, is data, or (None) cannot be told from its cells alone."""


class Start(NamedTuple):
    header: Record | None
    first: int
    """The position of the first data record in the sheet's sample."""
    after_counts: bool = False


def header_in_doubt(sheet: Sheet, record: Record, other: str = "a header") -> InputError:
    shown = ", ".join(record.filled()[:4])
    return sheet.error(record.line, f"{shown!r} may be {other} or data; set `header` (--header or --no-header)")


def number_columns(sheet: Sheet) -> list[int]:
    """The columns that hold more numbers than words, judged away from the top of the file."""
    body = [record.cells for record in sheet.sample[min(len(sheet.sample) // 2, _MOST_LEADING_ROWS) :]][:30]
    columns = ([cells[j] for cells in body if j < len(cells)] for j in range(sheet.width))
    return [j for j, cells in enumerate(columns) if sum(map(is_number, cells)) > sum(map(is_word, cells))]


def _names_number_columns(record: Record, numeric: list[int]) -> bool:
    cells = [record.cells[j] for j in numeric if j < len(record.cells)]
    return sum(map(is_word, cells)) > sum(map(is_number, cells))


def _is_title(sheet: Sheet, record: Record, numeric: list[int]) -> bool:
    cells = record.filled()
    if not is_word(cells[0]):
        return False
    if len(cells) == 1:
        return sheet.width > 1 and not sheet.recurs(cells[0], record)
    return _names_number_columns(record, numeric) or (0 in numeric and len(cells) != sheet.width)


def find_start(sheet: Sheet, judge: Judge) -> Start:
    numeric, leading = number_columns(sheet), sheet.sample[:_MOST_LEADING_ROWS]
    if sheet.options.header is not False:
        for i, record in enumerate(leading):
            if judge(record):
                return Start(record, i + 1)
            if not _is_title(sheet, record, numeric) and sheet.recurs(record.filled()[0], record):
                break
            if is_number(record.cells[0]) and len(record.filled()) >= sheet.width:
                break

    first = 0
    while first < len(leading) and judge(leading[first]) is None:
        record = leading[first]
        if sheet.options.header is False and len(record.filled()) == sheet.width:
            break
        if not (_is_title(sheet, record, numeric) or _names_number_columns(record, numeric)):
            break
        first += 1
    if first and (len(leading[first - 1].filled()) > 1 or sheet.width == 1) and sheet.options.header is not False:
        last = leading[first - 1]
        # With spaces, a line of more or fewer words than there are columns is a title. R leaves out the first name.
        if sheet.separator != " " or len(last.cells) == sheet.width or has_unnamed_row_numbers(sheet, last, first):
            return Start(last, first)
    if sheet.options.header and first < len(leading):
        return Start(leading[first], first + 1)
    return Start(None, first)


def has_unnamed_row_numbers(sheet: Sheet, header: Record, first: int) -> bool:
    numbers = [record.cells[0] for record in sheet.sample[first:]]
    is_quoted = sheet.text.startswith(b'"', header.offset)
    return is_quoted and len(header.cells) == sheet.width - 1 and numbers == [str(i + 1) for i in range(len(numbers))]
