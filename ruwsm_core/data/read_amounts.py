"""The files beside a dataset: a cost or a weight for each node, row or column, or a list of them."""

import re
import shlex
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats
from ..errors import counted
from .elements import DROPPED, Elements
from .file import File, opened
from .formats.choice import TABLES, choose_format
from .formats.workbook import workbook_sheet
from .options import ReadOptions
from .tables.cells import is_word, plain_name
from .tables.column_names import name_says
from .tables.grid import table_below
from .tables.header import find_start
from .tables.numbers import complete_numbers
from .tables.sheet import SAMPLE_SIZE, Record, Sheet
from .tables.table import Table

_AMOUNT_NAMES = {
    "cost": ("cost", "costs", "price", "fee"),
    "weight": ("weight", "weights", "value", "demand"),
}
_LABEL_NAMES = ("node", "nodeid", "row", "id", "label", "name")


def _amount_column(table: Table, what: str) -> int:
    numeric = [
        j for j in range(table.width) if table.kind(j) in ("numbers", "empty") and not name_says(table.names[j], "id")
    ]
    named = [j for j in range(table.width) if plain_name(table.names[j]) in _AMOUNT_NAMES[what]]
    named = sorted({*named, *(j for j in numeric if name_says(table.names[j], what))})
    if len(named) == 1:
        return named[0]
    if table.width == 2:
        first, second = map(plain_name, table.names)
        return int(second not in _LABEL_NAMES or first in _LABEL_NAMES)
    flags = [f"--{what}-column {shlex.quote(table.names[j] or str(j + 1))}" for j in named or numeric]
    doubt = (
        f"{' and '.join(map(table.title, named))} could each be the {what}"
        if named
        else f"none of its {table.width} columns is called `{what}`"
    )
    raise table.file.error(None, f"{doubt}; set `{what}_column` ({' or '.join(flags[:8]) or f'--{what}-column NAME'})")


def _label_column(table: Table, amount: int, known: dict[str, int]) -> int:
    names = [plain_name(name) for name in table.names]
    others = [j for j in range(table.width) if j != amount]
    # Gephi's node table has both Id and Label, and the arcs may use either.
    candidates = [j for name in _LABEL_NAMES for j in others if names[j] == name]
    candidates = candidates or [j for j in others if names[j]] or others
    fitting = [j for j in candidates if len(candidates) == 1 or all(cell in known for cell in table.texts([j])[0])]
    return (fitting or candidates)[0]


def _by_label(table: Table, amount_column: int, what: str, elements: Elements, gaps: bool) -> Floats:
    label_column = _label_column(table, amount_column, elements.index)
    table.check_usable([label_column])
    values = complete_numbers(table, amount_column, what, gaps=gaps)
    amounts, first_rows = np.full(len(elements.labels), np.nan), dict[int, int]()
    for row, label in enumerate(table.texts([label_column])[0]):
        if (element := elements.index.get(label)) is None:
            raise table.error(row, label_column, elements.unknown(label))
        if element == DROPPED or np.isnan(values[row]):
            continue
        if values[first_rows.setdefault(element, row)] != values[row]:
            earlier = table.place(first_rows[element])
            raise table.error(row, label_column, f"{label!r} has another {what} on {earlier}")
        amounts[element] = values[row]
    return amounts


def _in_order(table: Table, what: str, elements: Elements, gaps: bool) -> Floats:
    if elements.places is None:
        raise table.error(0, None, f"expected a node's label and its {what}, but there is only one column")
    amounts = complete_numbers(table, 0, what, gaps=gaps)
    if elements.optional and len(amounts) == elements.listed - len(elements.optional):
        return np.insert(amounts, np.array(elements.optional) - np.arange(len(elements.optional)), np.nan)
    if len(amounts) != elements.listed:
        raise table.file.error(None, f"{counted(len(amounts), what)} for {counted(elements.listed, elements.noun)}")
    return amounts[elements.places]


def _with_decimal_commas_settled(sheet: Sheet, what: str, elements: Elements) -> Sheet:
    """`1,5` on each line is a row and its amount, or a bare column with decimal commas."""
    if elements.places is None or not (rows := sheet.one_column_of_comma_numbers()):
        return sheet
    labels, has_name = [row.cells[0] for row in rows], len(rows) < len(sheet.sample)
    is_named_as_amount = has_name and plain_name(sheet.sample[0].cells[0]) in _AMOUNT_NAMES[what]
    if len(set(labels) & elements.index.keys()) == len(labels) and not is_named_as_amount:
        return sheet
    if has_name or sheet.options.decimal == "comma":
        return Sheet(sheet.file, ";")
    if len(rows) == min(elements.listed, SAMPLE_SIZE):
        advice = "if this is one column with decimal commas, set `decimal` (--decimal comma)"
        raise sheet.error(None, f"the first cells do not name each {elements.noun} once; {advice}")
    return sheet


def _check_currency_column(table: Table) -> None:
    for j in (j for j, name in enumerate(table.names) if plain_name(name) in ("currency", "ccy", "currencycode")):
        signs = [cell.upper() for cell in table.texts([j])[0]]
        if len(distinct := list(dict.fromkeys(filter(None, signs)))) > 1:
            cause = f"{distinct[1]} is another currency than the {distinct[0]} above it; convert it"
            raise table.error(signs.index(distinct[1]), j, cause)


def _table_in(sheet: Sheet, what: str, elements: Elements, column: str | None) -> Table:
    def judge(record: Record) -> bool | None:
        is_whole = len(record.cells) == sheet.width and all(map(is_word, filter(None, record.cells)))
        names_amount = is_whole and any(plain_name(cell) in _AMOUNT_NAMES[what] for cell in record.cells)
        if record.cells[0] in elements.index and not (names_amount and len(record.filled()) > 1):
            return False
        # The second is what pandas writes above an unnamed Series.
        return names_amount or (record is sheet.sample[0] and record.cells == ["", "0"]) or None

    sheet = _with_decimal_commas_settled(sheet, what, elements)
    return table_below(sheet, find_start(sheet, judge, [column or ""]))


class Amounts(NamedTuple):
    values: Floats
    """NaN for an element that is not listed, or has an empty cell where that is allowed."""
    assumed: list[str]


def read_amounts(
    path: Path, what: str, elements: Elements, options: ReadOptions, column: str | None = None, gaps: bool = False
) -> Amounts:
    """`what` is "cost" or "weight", and `gaps` allows empty cells."""
    with opened(path, options) as file:
        found = TABLES[choose_format(file, f"list of {what}s", [*TABLES])](file)
        table = found if isinstance(found, Table) else _table_in(found, what, elements, column)
        j = table.position(column) if column else _amount_column(table, what) if table.width > 1 else 0
        amounts = (
            _by_label(table, j, what, elements, gaps) if table.width > 1 else _in_order(table, what, elements, gaps)
        )
        if what == "cost":
            _check_currency_column(table)
    if table.width > 2:
        file.assumed.append(f"the {what}s are from the column {table.names[j] or j + 1}")
    if (unlisted := np.count_nonzero(np.isnan(amounts))) and what == "weight":
        table.notes.append(default := f"weight 1 for the {counted(unlisted, elements.noun)} not listed")
        file.assumed.append(f"there is {default}")
    file.report(counted(len(amounts) - unlisted, what))
    return Amounts(amounts, file.assumed)


def read_labels(path: Path | str, encoding: str | None = None) -> list[str]:
    """One label on each line, which may stand in quotes as a spreadsheet writes them, or in each row of a sheet."""
    file = File(Path(path), ReadOptions(encoding=encoding))
    if file.sheet or file.content.startswith(b"PK\x03\x04"):
        choose_format(file, "list of labels", ["xlsx"])
        return [",".join(record.filled()) for record in workbook_sheet(file).records()]
    lines = (line.strip() for line in file.text.decode().split("\n"))
    labels = (quoted[1].replace('""', '"') if (quoted := re.fullmatch('"(.*)"', line)) else line for line in lines)
    return [label for label in labels if label]
