"""A plain table as a matrix: which columns are numbers, and which name the rows."""

import itertools
import logging
import re

import numpy as np
import pandas as pd

from ...common import ceilings
from ...common.arrays import Floats
from ..matrix import DROP_ADVICE, Matrix, Roles, check_size, column_roles, finish_matrix
from ..options import Needs
from .cells import is_integer, is_number, is_word, plain_name
from .header import HeaderInDoubtError, Start, find_start
from .numbers import Numbers, complete_numbers, read_numbers
from .separators import mostly
from .sheet import Sheet
from .table import Table

logger = logging.getLogger(__name__)

_WITH_UNIT = re.compile(
    r"-?[$€£¥\[(]+ ?-?[0-9.,]+|-?[0-9.,]+(?: ?[%$€£¥\])]+| [A-Za-zµ°/]{1,3}|[kmc]?[gm]|D[-+][0-9]+)"
)


def is_index_name(name: str) -> bool:
    return bool(re.fullmatch(r"|id|index|row|rownames?|rowid|unnamed0[0-9]*", plain_name(name)))


def _find_start(sheet: Sheet, needs: Needs) -> Start:
    """Numbers can be names too: pandas writes 0, 1, 2, …, and tables by year have 2019, 2020, …"""
    start = find_start(sheet, lambda record: None, [*sheet.options.named_columns(), needs.target or ""])
    if start.header or sheet.options.header is not None or start.first >= len(sheet.sample) - 1:
        return start
    record, *rest = sheet.sample[start.first :]
    cells = record.filled()[0 if is_integer(record.cells[0]) else 1 :]
    if len(cells) < 2 or not all(map(is_integer, cells)):
        return start
    if not record.cells[0] and all(other.cells[0] for other in rest):
        # The empty corner may be a missing value, or in a table with blanks the distance from a place to itself.
        firsts = [other.cells[0] for other in rest]
        name_the_rows = firsts == cells or firsts in ([str(i + base) for i in range(len(rest))] for base in (0, 1))
        is_numbered = cells == [str(j) for j in range(len(cells))]
        if not (is_numbered or any(map(is_word, firsts)) or (name_the_rows and needs.blank is None)):
            raise HeaderInDoubtError(sheet, record)
        return Start(record, start.first + 1)
    names, below = list(map(int, cells)), [cell for other in rest for cell in other.cells[-len(cells) :]]
    rises_evenly = len(set(np.diff(names))) == 1 and names[1] > names[0]
    stands_out = mostly(not is_integer(cell) for cell in below)
    are_years = all(1900 <= name <= 2100 for name in names) and names == sorted(set(names))
    are_positions = names == list(range(len(names))) and (len(names) > 2 or not all(map(is_integer, below)))
    may_be_counts = (stands_out or names[0] > 2) and names[1:] == [sheet.width]
    are_counts = may_be_counts and names[0] == sum(1 for _ in sheet.records(record.offset)) - 1
    rises = names == sorted(set(names)) and (len(names) > 2 or names[1] == names[0] + 1)
    are_customers = needs.blank is not None and rises and is_word(record.cells[0])
    if are_years or are_positions or are_counts or are_customers or (stands_out and rises_evenly and len(names) > 2):
        raise HeaderInDoubtError(sheet, record)
    return start


def _reason_to_leave_out(table: Table, j: int, column: Numbers, keep_empty: bool) -> str | None:
    if np.isnan(column.values).all():
        if not column.malformed.any():
            return None if keep_empty else "empty"
        # Numbers with a unit or a bracket are meant as numbers, so they get a message instead.
        return None if all(map(_WITH_UNIT.fullmatch, table.texts([j])[0][column.malformed])) else "text"
    is_index = any(table.names) and all(map(is_index_name, itertools.islice(table.names, j + 1)))
    if (
        is_index
        and 1 < table.length == len(np.unique(column.values))
        and (column.values == column.values.round()).all()
    ):
        return "row numbers"
    return None


def _checked(table: Table, j: int, column: Numbers, blank: float | None) -> Floats:
    if len(bad := np.flatnonzero(column.malformed)):
        cell = table.texts([j])[0][bad[0]]
        raise table.error(bad[0], j, f"{cell!r} is no finite number; mend it, or leave the column out (--drop {j + 1})")
    if blank is not None:
        return np.where(np.isnan(column.values), blank, column.values)
    if table.sheet.options.missing != "drop" and len(absent := np.flatnonzero(np.isnan(column.values))):
        raise table.error(absent[0], j, f"the value of row {absent[0]} (from 0) is missing; {DROP_ADVICE}")
    return column.values


def _only_column_of_names(table: Table, roles: Roles) -> int | None:
    dropped = {roles.costs, roles.target, *map(table.position, table.sheet.options.drop or [])}
    texts = {j: cells for j in range(table.width) if j not in dropped and (cells := table.parsed(j)).dtype == object}
    fitting = [
        j
        for j, cells in texts.items()
        if is_word(cells[0]) and pd.Index(cells).is_unique and all(cells) and not any(map(is_number, cells))
    ]
    return fitting[0] if len(fitting) == 1 else None


def _row_names(table: Table, j: int) -> tuple[str, ...]:
    first_rows: dict[str, int] = {}
    for row, written in enumerate(table.texts([j])[0]):
        name = re.sub(r"[\x00-\x1f\x7f]", " ", written)  # Names are printed.
        if not name:
            raise table.error(row, j, "the row's name is missing")
        if first_rows.setdefault(name, row) != row:
            raise table.error(row, j, f"{name!r} also names the row on line {table.line(first_rows[name])}")
    return tuple(first_rows)


def _check_no_row_is_all_blanks(table: Table) -> None:
    """Elsewhere such a line is mere spacing. Here it may be a row, and the rows after it would be misnumbered."""
    text = table.sheet.text
    if blank := re.compile(rb"\n[,;|]+\n(?=[\s,;|]*[^\s,;|])").search(text, table.offset):
        line = text.count(b"\n", 0, blank.end())
        raise table.sheet.error(line, "every cell is empty; write NA in one if this is a row, or delete the line")


def _warn_of_numbered_candidates(table: Table, first: Floats) -> None:
    """In a table of distances, a column of ids looks like one more customer."""
    are_ids = table.length > 1 and (first == first.round()).all() and len(np.unique(first)) == table.length
    is_called_so = re.fullmatch(r"depot|site|facility|candidate|warehouse|name|.*id", plain_name(table.names[0]))
    if are_ids and table.names[0] and (is_called_so or (table.length > 2 and (np.diff(first) > 0).all())):
        message = "%s: %s is read as a customer; if it numbers the rows, add --names 1"
        logger.warning(message, table.sheet.file.path, table.title(0))


def _check_last_row_is_no_sum(table: Table, columns: list[Floats]) -> None:
    """Only sums of several different numbers count: in a design of zeros and ones, a row may be a sum by chance."""
    finite = [column for column in columns if table.length > 3 and not np.isinf(column).any()]
    sums = [column for column in finite if np.isclose(np.nansum(column[:-1]), column[-1], rtol=1e-9, atol=0)]
    telling = sum(len(np.unique(column[:-1][column[:-1] != 0])) > 2 for column in sums)
    if len(sums) > len(columns) / 2 and telling >= (2 if table.length < 10 else 1):
        advice = "put # before it if it holds totals, or move it up if it is data"
        raise table.sheet.error(table.line(table.length - 1), f"this row is the sum of the rows above; {advice}")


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
        logger.warning("%s is read as two columns; if its commas mark decimals, add --decimal comma", sheet.file.path)
    return sheet


def read_matrix_table(sheet: Sheet, needs: Needs) -> Matrix:
    file, options, has_blanks = sheet.file, sheet.options, needs.blank is not None
    if not options.columns and sheet.width > 2 * ceilings.COLUMNS + len(options.drop or []):
        check_size(1, sheet.width, file, needs)
    sheet = _with_decimal_commas_settled(sheet)
    table = Table(sheet, _find_start(sheet, needs), keep_empty=has_blanks)
    table.check_no_totals_row()
    roles = column_roles(table.names, file, needs)
    numbers = dict(zip(roles.measured(), read_numbers(table, roles.measured(), has_blanks), strict=True))
    reasons = {j: "asked" for j in range(table.width) if j not in numbers and j not in (roles.names, roles.costs)}
    for j in [] if options.columns else roles.features:
        if reason := _reason_to_leave_out(table, j, numbers[j], has_blanks):
            reasons[j] = reason
    roles = roles._replace(features=[j for j in roles.features if j not in reasons])
    columns = {j: _checked(table, j, numbers[j], needs.blank) for j in roles.measured()}
    if roles.names is None and roles.features:
        roles = roles._replace(names=_only_column_of_names(table, roles))
    if left_out := [f"{table.title(j)} as {reasons[j]}" for j in sorted(reasons) if j != roles.names]:
        table.notes.append(f"left out {', '.join(left_out[:10])}{', …' * (len(left_out) > 10)}")
    if not roles.features:
        cause = f"no column of numbers is left in rows like {sheet.written(table.sample[0])[:60]!r}"
        raise sheet.error(table.line(0), "; ".join([cause, *table.notes[-1:]]))
    _check_last_row_is_no_sum(table, list(columns.values()))
    if has_blanks and roles.names is None:
        _check_no_row_is_all_blanks(table)
        if 0 in roles.features:
            _warn_of_numbered_candidates(table, columns[0])
    check_size(table.length, len(roles.features), file, needs)
    matrix = Matrix.whole(np.column_stack([columns[j] for j in roles.features]))._replace(
        row_names=() if roles.names is None else _row_names(table, roles.names),
        costs=None if roles.costs is None else complete_numbers(table, roles.costs, "cost", ceilings.AMOUNT, gaps=True),
        target=None if roles.target is None else columns[roles.target],
    )
    return finish_matrix(matrix, table.names, roles, file)
