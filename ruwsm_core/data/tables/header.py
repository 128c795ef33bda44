"""Where a sheet's data starts: after any title and any header. A line that could be data is never skipped."""

import itertools
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ...errors import InputError, counted
from ..options import SEPARATORS
from .cells import is_integer, is_missing, is_number, is_word, plain_name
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
    advice = f"write it like the lines below, or if it is a title, {sheet.to_skip}"
    return sheet.error(
        record.line, f"{sheet.written(record)[:60]!r} could be data, but does not fit the table; {advice}"
    )


def _numbers_less_words(cells: Iterable[str]) -> int:
    return sum(1 if is_number(cell) else 0 if is_missing(cell) else -1 for cell in cells)


def _has_words_for_numbers(cells: list[str], numeric: list[int]) -> bool:
    return _numbers_less_words(cells[j] for j in numeric if j < len(cells)) < 0


def _number_columns(sheet: Sheet) -> list[int]:
    """The columns that hold more numbers than words, judged away from the top of the file."""
    body = sheet.sample[-max(1, len(sheet.sample) // 2) :][:30]
    columns = ([row.cells[j] for row in body if j < len(row.cells)] for j in range(sheet.width))
    return [j for j, cells in enumerate(columns) if _numbers_less_words(cells) > 0]


def _is_text(sheet: Sheet, record: Record, numeric: list[int]) -> bool:
    """A lone word that is no label is no row of the table, and neither are words where the rows have numbers."""
    cells = record.filled()
    if len(cells) == 1 < sheet.width and is_word(cells[0]):
        return not sheet.recurs(cells[0], record)
    if len(cells) == sheet.width:
        return sheet.options.header is not False and _has_words_for_numbers(cells, numeric)
    return _has_words_for_numbers(cells, numeric) or (0 in numeric and is_word(cells[0]))


def _could_be_data(sheet: Sheet, record: Record, numeric: list[int], is_above_header: bool) -> bool:
    """Under any separator. Above a header only a line of numbers could; elsewhere any line with the table's shape."""
    line = sheet.written(record)
    for split in (re.split(r"[\s,;|]+", line), *(split_line(line, mark) for mark in SEPARATORS.values())):
        cells = list(filter(None, split))
        if len(cells) > 1 and not any(map(is_word, cells)) and any(map(is_number, cells)):
            return True
        has_shape = len(cells) == sheet.width or (len(cells) == 2 and {0, 1}.isdisjoint(numeric))
        if has_shape and not is_above_header and not _has_words_for_numbers(cells, numeric):
            return True
    return False


def _header_by_names(sheet: Sheet, judge: Judge, references: Iterable[str]) -> Start | None:
    """A line above the first row that the reader knows, or a line or comment with the names that the user gave."""
    names = {plain_name(name) for name in references if not is_integer(name)} - {""}
    for i, record in enumerate(sheet.sample[:_MOST_LEADING_ROWS]):
        if (names and names <= set(map(plain_name, record.cells))) or judge(record):
            return Start(record, i + 1)
        recurs = record.cells[0] and any(record.cells[0] in other.cells for other in sheet.sample[i + 1 :])
        if len(record.filled()) >= min(2, sheet.width) and (is_number(record.cells[0]) or recurs):
            break
    comment = sheet.commented_header()
    return Start(comment, 0) if names and comment and names <= set(map(plain_name, comment.cells)) else None


def _header_among(text: list[Record], sheet: Sheet) -> Record | None:
    """The last line of text above the rows, unless it is a title: one cell, or words that do not match the columns."""
    if not text or sheet.options.header is False or len(text[-1].filled()) == 1 < sheet.width:
        return None
    if sheet.separator == " ":
        return text[-1] if len(column_names(sheet, Start(text[-1], len(text)))) == sheet.width else None
    # A row of group names above the header, or of units below it, has no more distinct names.
    nearest = [record for record in text[-2:] if len(record.cells) == len(text[-1].cells)]
    return max(nearest, key=lambda record: len(set(record.cells) - {""}))


def find_start(sheet: Sheet, judge: Judge, references: Iterable[str] = ()) -> Start:
    """`references` are the columns that the user named, which imply a header."""
    if sheet.declared:
        return Start(sheet.sample[0], 1)
    numeric, leading = _number_columns(sheet), sheet.sample[:_MOST_LEADING_ROWS]
    if sheet.options.header is not False and (start := _header_by_names(sheet, judge, references)):
        text = leading[: start.first][:-1]
    else:
        text = list(itertools.takewhile(lambda line: _is_text(sheet, line, numeric) and judge(line) is None, leading))
        start = Start(_header_among(text, sheet), len(text))
        if sheet.options.header and not start.header and len(text) < len(sheet.sample):
            start = Start(sheet.sample[len(text)], len(text) + 1)
    for record in text:
        is_above_header = start.header is not None and record.line <= start.header.line
        if _could_be_data(sheet, record, numeric, is_above_header):
            raise stray_line(sheet, record)
    if (skipped := start.first - bool(start.header)) > 0:
        sheet.file.notes.append(f"{counted(skipped, 'line')} above the data skipped")
    return start


def column_names(sheet: Sheet, start: Start) -> list[str]:
    """A header that is one name short leaves out the first column's, if that holds R's row names or UCI's classes."""
    header, rows = start.header, sheet.sample[start.first :]
    if not header or not rows or len(header.cells) != len(rows[0].filled()) - 1:
        return header.filled() if header else []
    firsts = [record.cells[0] for record in rows]
    are_quoted = len(set(firsts)) == len(firsts) and all(sheet.written(line)[0] == '"' for line in (header, rows[0]))
    # A decimal point in the second cell shows that the extra cell is not half of a number with a comma.
    has_points = any("." in cell and is_number(cell) for record in rows for cell in record.cells[1:2])
    are_classes = has_points and all(map(is_word, firsts))
    are_numbered = sheet.separator in " \t" and firsts == [str(i + 1) for i in range(len(firsts))]
    if are_numbered and not are_quoted and sheet.options.header is None:
        raise HeaderInDoubtError(sheet, header, "a header above numbered rows, or a title")
    return [""] * (are_quoted or are_classes or are_numbered) + header.filled()
