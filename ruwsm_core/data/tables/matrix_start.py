"""Where a matrix starts in a sheet, whose first line may be names although it holds numbers."""

import re

import numpy as np

from ...common import ceilings
from ...errors import warn
from ..options import Needs
from .cells import is_integer, is_number, is_word
from .column_names import name_says
from .first_numbers import are_positions
from .grid import table_below
from .header import HeaderInDoubtError, Start, find_start
from .separators import mostly
from .sheet import Record, Sheet
from .table import Table
from .text_table import TextTable


def _heads_the_rows(record: Record, rest: list[Record]) -> bool:
    """Its first cell says what the rows are, as `depot` or `from/to` do, or its other cells are the rows' names."""
    corner, firsts = record.cells[0], [other.cells[0] for other in rest]
    says_so = any(name_says(part, "id", "thing", "perhaps an id") for part in re.split(r"[/\\]", corner))
    is_like_the_rest = any(first.casefold().split()[-1:] == corner.casefold().split()[-1:] for first in firsts)
    return is_word(corner) and not is_like_the_rest and (says_so or firsts == record.filled()[1:])


def _heads_words(record: Record, rest: list[Record]) -> bool:
    """In a table without numbers, levels recur below, and names do not."""
    recurs = any(own == cell for other in rest for own, cell in zip(record.cells, other.cells, strict=False))
    return not recurs and not any(map(is_number, record.cells))


def _find_start(sheet: Sheet, needs: Needs) -> Start:
    """Numbers can be names too: pandas writes 0, 1, 2, …, and tables by year have 2019, 2020, …"""
    start = find_start(sheet, lambda record: None, [*sheet.options.named_columns(), *needs.named_columns()])
    if start.header or sheet.options.header is not None or start.first >= len(sheet.sample) - 1:
        return start
    record, *rest = sheet.sample[start.first :]
    if (
        ((needs.blank is not None or needs.sites_are_columns) and _heads_the_rows(record, rest))
        or (needs.sites_are_columns and name_says(record.cells[0], "time"))
        or (needs.categories is not None and _heads_words(record, rest))
    ):
        return Start(record, start.first + 1)
    cells = record.filled()[0 if is_integer(record.cells[0]) else 1 :]
    if len(cells) < 2 or not all(map(is_integer, cells)):
        return start
    if not record.cells[0] and all(other.cells[0] for other in rest):
        # The empty corner may be a missing value, or in a table with blanks the distance from a place to itself.
        firsts = [other.cells[0] for other in rest]
        name_the_rows = firsts == cells or firsts in ([str(i + base) for i in range(len(rest))] for base in (0, 1))
        if not (are_positions(cells) or any(map(is_word, firsts)) or (name_the_rows and needs.blank is None)):
            raise HeaderInDoubtError(sheet, record)
        return Start(record, start.first + 1)
    names, below = list(map(int, cells)), [cell for other in rest for cell in other.cells[-len(cells) :]]
    rises_evenly = len(set(np.diff(names))) == 1 and names[1] > names[0]
    stands_out = mostly(not is_integer(cell) for cell in below)
    are_years = all(1900 <= name <= 2100 for name in names) and names == sorted(set(names))
    are_numbered = names == list(range(len(names))) and (len(names) > 2 or not all(map(is_integer, below)))
    may_be_counts = (stands_out or names[0] > 2) and names[1:] == [sheet.width]
    are_counts = may_be_counts and names[0] == sum(1 for _ in sheet.records(record.offset)) - 1
    rises = names == sorted(set(names)) and (len(names) > 2 or names[1] == names[0] + 1)
    are_customers = needs.blank is not None and (rises or stands_out) and is_word(record.cells[0])
    if are_years or are_numbered or are_counts or are_customers or (stands_out and rises_evenly and len(names) > 2):
        raise HeaderInDoubtError(sheet, record)
    if needs.blank is not None and is_word(record.cells[0]) and len(set(names)) == len(names):
        sheet.file.assumed.append(f"{record.cells[0]} is a candidate, and not the header (--header makes it that)")
    return start


def _check_is_plain_table(sheet: Sheet, start: Start, needs: Needs) -> None:
    """OR-Library's files are streams of numbers that begin with counts, and some happen to be rectangular."""
    rows = sheet.sample[start.first :]
    advice = "this is no plain table; write a line for each row, with a cell for each column"
    if needs.blank is not None and sheet.separator == " " and sheet.options.blanks is None:
        for row in rows:
            if len(row.cells) != (length := len(rows[0].cells)):
                lengths = f"the line's length is {len(row.cells)}, and that of line {rows[0].line} is {length}"
                raise sheet.error(row.line, f"{lengths}, so {advice}, and NA for a gap")
    cells = [cell for row in rows for cell in row.cells[:2]]
    is_settled = start.header or sheet.options.header is not None
    if is_settled or sheet.width != 3 or len(cells) < 6 or not all(map(is_integer, cells)):
        return
    nodes, edges, *ends = map(int, cells)
    is_graph = min(ends) >= 0 and max(ends) <= nodes and ends[::2] != ends[1::2]
    if is_graph and edges > 1 and edges == sum(1 for _ in sheet.records(rows[0].offset)) - 1:
        counts = f"it counts a graph's {nodes} nodes and the {edges} edges below"
        raise sheet.error(rows[0].line, f"{counts}, so {advice}. If it is a row, set `header` (--no-header)")


def _check_no_row_is_all_blanks(table: TextTable) -> None:
    """Elsewhere such a line is mere spacing. Here it may be a row, and the rows after it would be misnumbered."""
    text = table.sheet.text
    if blank := re.compile(rb"\n[,;|]+\n(?=[\s,;|]*[^\s,;|])").search(text, table.offset):
        line = text.count(b"\n", 0, blank.end())
        raise table.sheet.error(line, "every cell is empty; write NA in one if this is a row, or delete the line")


def _look_like_fractions(digits: list[str]) -> bool:
    """Unlike whole numbers, they start with 0, or vary in length but never end in 0, or are tenths of every size."""
    lengths = set(map(len, digits))
    has_leading_zero = any(re.match("0[0-9]", cell) for cell in digits)
    are_trimmed = len(lengths) > 1 and not any(cell.endswith("0") for cell in digits)
    return has_leading_zero or are_trimmed or (lengths == {1} and len(set(digits)) > 7)


def _with_decimal_commas_settled(sheet: Sheet) -> Sheet:
    """`1,5` on each line is two columns of whole numbers, or one with decimal commas."""
    rows = sheet.one_column_of_comma_numbers()
    if rows and sheet.options.decimal == "comma":
        return Sheet(sheet.file, ";")
    if rows and not sheet.options.decimal:
        split = [row for row in rows if len(row.cells) == 2]
        has_one_cell_or_minus_zero = len(split) < len(sheet.sample) or any(row.cells[0] == "-0" for row in split)
        if has_one_cell_or_minus_zero or _look_like_fractions([row.cells[1] for row in split]):
            advice = "set `decimal` (--decimal comma) for one, or `separator` (--separator comma) for two"
            raise sheet.error(split[0].line, f"{sheet.written(split[0])!r} may be one number or two; {advice}")
        warn(f"{sheet.file.path} is read as two columns; if its commas mark decimals, add --decimal comma")
    return sheet


def matrix_table(sheet: Sheet, needs: Needs) -> Table:
    options, has_blanks = sheet.options, needs.blank is not None
    if needs.pairs:
        return table_below(sheet, find_start(sheet, lambda record: None, options.named_columns()))
    may_be_wide = options.columns or has_blanks or needs.sites_are_columns
    if not may_be_wide and sheet.width > 2 * ceilings.COLUMNS + len(options.drop or []):
        ceilings.check_matrix(1, sheet.width, f" in {sheet.file.path}")
    sheet = _with_decimal_commas_settled(sheet)
    start = _find_start(sheet, needs)
    _check_is_plain_table(sheet, start, needs)
    table = table_below(sheet, start, keep_empty=has_blanks)
    if has_blanks and isinstance(table, TextTable) and not options.names and table.kind(0) != "text":
        _check_no_row_is_all_blanks(table)
    return table
