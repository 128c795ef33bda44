"""Where a sheet's data starts: after any title and any header."""

from collections.abc import Callable
from typing import NamedTuple

from ...errors import InputError
from .cells import is_integer, is_number, is_word, plain_name
from .sheet import Record, Sheet

_MOST_LEADING_ROWS = 20

Judge = Callable[[Record], bool | None]
"""A reader's own knowledge: the record is its header, is data, or (None) cannot be told from its cells alone."""


class Start(NamedTuple):
    header: Record | None
    first: int
    """The position of the first data record in the sheet's sample."""
    after_counts: bool = False
    has_row_names: bool = False
    """The header has no name for the first column, as R writes it."""


class HeaderInDoubtError(InputError):
    def __init__(self, sheet: Sheet, record: Record, either: str = "a header or data") -> None:
        advice = "set `header` (--header or --no-header)"
        super().__init__(
            f"{sheet.path}, line {record.line}: {', '.join(record.filled()[:4])!r} may be {either}; {advice}"
        )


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


def _lacks_a_name_for_row_names(sheet: Sheet, header: Record, rows: list[Record]) -> bool:
    names = [record.cells[0] for record in rows]
    if not rows or len(header.cells) != len(rows[0].filled()) - 1 or len(set(names)) < len(names):
        return False
    if all(sheet.text.startswith(b'"', record.offset) for record in (header, rows[0])):
        return True
    are_numbered = sheet.separator in " \t" and names == [str(i + 1) for i in range(len(names))]
    if are_numbered and sheet.options.header is None:
        raise HeaderInDoubtError(sheet, header, "a header above numbered rows, or a title")
    return are_numbered


def named_header(sheet: Sheet, references: list[str]) -> Start | None:
    """Naming a column implies a header: the first line that holds the most of the names."""
    names = {plain_name(reference) for reference in references if not is_integer(reference)} - {""}
    held = [len(names & set(map(plain_name, record.cells))) for record in sheet.sample[:_MOST_LEADING_ROWS]]
    if sheet.options.header is False or not any(held):
        return None
    record = sheet.sample[i := held.index(max(held))]
    return Start(record, i + 1, has_row_names=_lacks_a_name_for_row_names(sheet, record, sheet.sample[i + 1 :]))


def find_start(sheet: Sheet, judge: Judge) -> Start:
    numeric, leading = number_columns(sheet), sheet.sample[:_MOST_LEADING_ROWS]
    if sheet.options.header is not False:
        for i, record in enumerate(leading):
            if judge(record):
                return Start(
                    record, i + 1, has_row_names=_lacks_a_name_for_row_names(sheet, record, sheet.sample[i + 1 :])
                )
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
        if _lacks_a_name_for_row_names(sheet, last, sheet.sample[first:]):
            return Start(last, first, has_row_names=True)
        if sheet.separator != " ":
            # A row of group names above the header, or of units below it, has no more distinct names.
            nearest = [record for record in leading[:first][-2:] if len(record.cells) == len(last.cells)]
            return Start(max(nearest, key=lambda record: len(set(record.cells) - {""})), first)
        # With spaces, a line of more or fewer words than there are columns is a title.
        if len(last.cells) == sheet.width:
            return Start(last, first)
    if sheet.options.header and first < len(leading):
        return Start(leading[first], first + 1)
    return Start(None, first)
