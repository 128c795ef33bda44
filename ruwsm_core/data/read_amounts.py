"""Files of costs or weights: a number for each node, row or column."""

from pathlib import Path

import numpy as np

from ..common import ceilings
from ..common.arrays import Floats
from ..errors import InputError, counted
from .elements import DROPPED, Elements
from .file import File
from .formats.choice import TABLES, choose_format
from .options import ReadOptions
from .tables.cells import is_word, plain_name
from .tables.header import find_start
from .tables.numbers import complete_numbers
from .tables.sheet import SAMPLE_SIZE, Record, Sheet
from .tables.table import Table

_AMOUNT_NAMES = {
    "cost": ("cost", "costs", "price", "fee"),
    "weight": ("weight", "weights", "value", "demand"),
}
_LABEL_NAMES = ("node", "nodeid", "row", "id", "label", "name")


def _columns(table: Table, what: str, known: dict[str, int]) -> tuple[int, int]:
    """The label column and the amount column."""
    names = [plain_name(name) for name in table.names]
    amounts = [j for j, name in enumerate(names) if name in _AMOUNT_NAMES[what]]
    if len(amounts) != 1 and table.width > 2:
        raise InputError(
            f"{table.file.path}: {table.width} columns where a label and a {what} were expected; "
            f"add a header that calls one of them `{what}`"
        )
    amount = amounts[0] if len(amounts) == 1 else int(names[1] not in _LABEL_NAMES or names[0] in _LABEL_NAMES)
    others = [j for j in range(table.width) if j != amount]
    # Gephi's node table has both Id and Label, and the arcs may use either.
    candidates = [j for name in _LABEL_NAMES for j in others if names[j] == name]
    candidates = candidates or [j for j in others if names[j]] or others
    fitting = [j for j in candidates if len(candidates) == 1 or all(cell in known for cell in table.texts([j])[0])]
    return (fitting or candidates)[0], amount


def _by_label(table: Table, what: str, elements: Elements, gaps: bool) -> Floats:
    label_column, amount_column = _columns(table, what, elements.index)
    values = complete_numbers(table, amount_column, what, ceilings.AMOUNT, gaps=gaps)
    amounts, first_rows = np.full(len(elements.labels), np.nan), dict[int, int]()
    for row, label in enumerate(table.texts([label_column])[0]):
        if (element := elements.index.get(label)) is None:
            raise table.error(row, label_column, elements.unknown(label))
        if element == DROPPED or np.isnan(values[row]):
            continue
        if values[first_rows.setdefault(element, row)] != values[row]:
            earlier = table.line(first_rows[element])
            raise table.error(row, label_column, f"{label!r} has another {what} on line {earlier}")
        amounts[element] = values[row]
    return amounts


def _in_order(table: Table, what: str, elements: Elements, gaps: bool) -> Floats:
    if elements.places is None:
        raise table.sheet.error(table.line(0), f"expected a node's label and its {what}, but there is only one column")
    amounts = complete_numbers(table, 0, what, ceilings.AMOUNT, gaps=gaps)
    if len(amounts) != elements.listed:
        raise InputError(
            f"{table.file.path}: {counted(len(amounts), what)} for {counted(elements.listed, elements.noun)}"
        )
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


def read_amounts(path: Path, what: str, elements: Elements, options: ReadOptions, gaps: bool = False) -> Floats:
    """`what` is "cost" or "weight". NaN for an element that is not listed or, with `gaps`, has an empty cell."""

    def judge(record: Record) -> bool | None:
        is_whole = len(record.cells) == sheet.width and all(map(is_word, filter(None, record.cells)))
        names_amount = is_whole and any(plain_name(cell) in _AMOUNT_NAMES[what] for cell in record.cells)
        if record.cells[0] in elements.index and not (names_amount and len(record.filled()) > 1):
            return False
        # The second is what pandas writes above an unnamed Series.
        return names_amount or (record is sheet.sample[0] and record.cells == ["", "0"]) or None

    file = File(path, options)
    sheet = _with_decimal_commas_settled(
        TABLES[choose_format(file, f"list of {what}s", [*TABLES])](file), what, elements
    )
    table = Table(sheet, find_start(sheet, judge))
    amounts = (_by_label if table.width > 1 else _in_order)(table, what, elements, gaps)
    if (unlisted := np.count_nonzero(np.isnan(amounts))) and what == "weight":
        table.notes.append(f"weight 1 for the {counted(unlisted, elements.noun)} not listed")
    file.report(counted(len(amounts) - unlisted, what))
    return amounts
