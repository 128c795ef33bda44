"""Where a sheet's data starts: after any title and any header. A line that could be data is never skipped."""

import itertools
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ...errors import InputError, counted
from ..options import SEPARATORS
from .cells import is_integer, is_number, is_word, plain_name
from .separators import split_line
from .sheet import Record, Sheet

_MOST_LEADING_ROWS = 20

Judge = Callable[[Record], bool | None]
"""A reader's own knowledge: the record is its header, is data, or (None) cannot be told from its cells alone."""


class Start(NamedTuple):
    header: Record | None
    first: int
    """The position of the first data record in the sheet's sample."""


class HeaderInDoubtError(InputError):
    def __init__(self, sheet: Sheet, record: Record, either: str = "a header or data") -> None:
        doubt = f"{', '.join(record.filled()[:4])!r} may be {either}; set `header` (--header or --no-header)"
        super().__init__(*sheet.error(record.line, doubt).args)


def stray_line(sheet: Sheet, record: Record) -> InputError:
    advice = "write it like the lines below, or put # before it if it is a title"
    return sheet.error(
        record.line, f"{sheet.written(record)[:60]!r} could be data, but does not fit the table; {advice}"
    )


def _number_columns(sheet: Sheet) -> list[int]:
    """The columns that hold more numbers than words, judged away from the top of the file."""
    top = len(sheet.sample) - max(1, len(sheet.sample) // 2)
    body = [record.cells for record in sheet.sample[min(top, _MOST_LEADING_ROWS) :][:30]]
    columns = ([cells[j] for cells in body if j < len(cells)] for j in range(sheet.width))
    return [j for j, cells in enumerate(columns) if sum(map(is_number, cells)) > sum(map(is_word, cells))]


def _has_words_for_numbers(cells: list[str], numeric: list[int]) -> bool:
    cells = [cells[j] for j in numeric if j < len(cells)]
    return sum(map(is_word, cells)) > sum(map(is_number, cells))


def _is_text(sheet: Sheet, record: Record, numeric: list[int]) -> bool:
    """Whether the record is no row of this table, as it stands."""
    cells = record.filled()
    if len(cells) == 1 < sheet.width and is_word(cells[0]):
        return not sheet.recurs(cells[0], record)
    return _has_words_for_numbers(cells, numeric) or (0 in numeric and is_word(cells[0]) and len(cells) != sheet.width)


def _could_be_data(sheet: Sheet, record: Record, numeric: list[int], is_above_data: bool) -> bool:
    """Under any separator. Above a header only a line of numbers could; elsewhere any line with the table's shape."""
    line = sheet.written(record)
    for split in (re.split(r"[\s,;|]+", line), *(split_line(line, mark) for mark in SEPARATORS.values())):
        cells = list(filter(None, split))
        if len(cells) > 1 and not any(map(is_word, cells)) and any(map(is_number, cells)):
            return True
        has_shape = len(cells) == sheet.width or (len(cells) == 2 and {0, 1}.isdisjoint(numeric))
        if is_above_data and has_shape and not _has_words_for_numbers(cells, numeric):
            return True
    return False


def _recognised_header(sheet: Sheet, judge: Judge, references: Iterable[str], numeric: list[int]) -> Start | None:
    """The line that holds the most of the columns that the user named, or else one that the reader knows."""
    names, leading = (
        {plain_name(name) for name in references if not is_integer(name)} - {""},
        sheet.sample[:_MOST_LEADING_ROWS],
    )
    starts = [Start(record, i + 1) for i, record in enumerate(leading)] + [Start(sheet.commented_header(), 0)] * bool(
        names
    )
    held = [len(names.intersection(map(plain_name, header.cells if header else ()))) for header, _ in starts]
    if any(held):
        return starts[held.index(max(held))]
    for i, record in enumerate(leading):
        if judge(record):
            return starts[i]
        is_row = not _is_text(sheet, record, numeric) and sheet.recurs(record.filled()[0], record)
        if is_row or (is_number(record.cells[0]) and len(record.filled()) >= sheet.width):
            break
    return None


def _start_by_shape(sheet: Sheet, judge: Judge, numeric: list[int]) -> Start:
    def is_text(record: Record) -> bool:
        may_be = sheet.options.header is not False or len(record.filled()) != sheet.width
        return may_be and judge(record) is None and _is_text(sheet, record, numeric)

    above = list(itertools.takewhile(is_text, sheet.sample[:_MOST_LEADING_ROWS]))
    first = len(above)
    if above and sheet.options.header is not False and (len(above[-1].filled()) > 1 or sheet.width == 1):
        if sheet.separator != " ":
            # A row of group names above the header, or of units below it, has no more distinct names.
            nearest = [record for record in above[-2:] if len(record.cells) == len(above[-1].cells)]
            return Start(max(nearest, key=lambda record: len(set(record.cells) - {""})), first)
        # With spaces, a line of more or fewer words than there are columns is a title.
        if len(column_names(sheet, Start(above[-1], first))) == sheet.width:
            return Start(above[-1], first)
    return (
        Start(sheet.sample[first], first + 1)
        if sheet.options.header and first < len(sheet.sample)
        else Start(None, first)
    )


def find_start(sheet: Sheet, judge: Judge, references: Iterable[str] = ()) -> Start:
    """`references` are the columns that the user named, which imply a header."""
    if sheet.starts_with_header:
        return Start(sheet.sample[0], 1)
    numeric = _number_columns(sheet)
    known = None if sheet.options.header is False else _recognised_header(sheet, judge, references, numeric)
    header, first = start = known or _start_by_shape(sheet, judge, numeric)
    for record in sheet.sample[: first - bool(known or sheet.options.header) if first else 0]:
        if _could_be_data(sheet, record, numeric, not header or record.line > header.line):
            raise stray_line(sheet, record)
    if (skipped := first - bool(header)) > 0:
        sheet.file.notes.append(f"{counted(skipped, 'line')} above the data skipped")
    return start


def column_names(sheet: Sheet, start: Start) -> list[str]:
    """R gives no name to its column of row names, and UCI's Segment files none to their first column, the class."""
    header, rows = start.header, sheet.sample[start.first :]
    if not header or not rows or len(header.cells) != len(rows[0].filled()) - 1:
        return header.filled() if header else []
    firsts = [record.cells[0] for record in rows]
    are_quoted = len(set(firsts)) == len(firsts) and all(sheet.written(line)[0] == '"' for line in (header, rows[0]))
    # A decimal point in the second cell shows that the extra cell is not half of a number with a comma.
    are_classes = (
        all(map(is_word, firsts))
        and is_number(rows[0].cells[1])
        and any("." in "".join(record.cells[1:2]) for record in rows)
    )
    are_numbered = sheet.separator in " \t" and firsts == [str(i + 1) for i in range(len(firsts))]
    if are_numbered and not are_quoted and sheet.options.header is None:
        raise HeaderInDoubtError(sheet, header, "a header above numbered rows, or a title")
    return [""] * (are_quoted or are_classes or are_numbered) + header.filled()
