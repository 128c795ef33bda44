"""Files of costs or weights: a number for each node label, or for each row of a matrix."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..common import ceilings
from ..common.arrays import Floats
from ..errors import InputError
from .options import ReadOptions
from .tables.cells import is_word, plain_name
from .tables.header import find_start
from .tables.numbers import complete_numbers
from .tables.sheet import Record, Sheet
from .tables.table import Table
from .text import read_bytes

_AMOUNT_NAMES = {"cost": ("cost", "costs", "price", "fee"), "weight": ("weight", "weights", "value")}
_LABEL_NAMES = ("node", "nodeid", "row", "id", "label", "name")


def _columns(table: Table, what: str, known: dict[str, int]) -> tuple[int, int]:
    """The label column and the amount column."""
    names = [plain_name(name) for name in table.names]
    amounts = [j for j, name in enumerate(names) if name in _AMOUNT_NAMES[what]]
    if len(amounts) != 1 and table.width > 2:
        raise InputError(
            f"{table.sheet.path}: {table.width} columns where a label and a {what} were expected; "
            f"add a header that calls one of them `{what}`"
        )
    amount = amounts[0] if len(amounts) == 1 else int(names[1] not in _LABEL_NAMES or names[0] in _LABEL_NAMES)
    others = [j for j in range(table.width) if j != amount]
    # Gephi's node table has both Id and Label, and the arcs may use either.
    candidates = [j for name in _LABEL_NAMES for j in others if names[j] == name]
    candidates = candidates or [j for j in others if names[j]] or others
    fitting = [j for j in candidates if len(candidates) == 1 or all(cell in known for cell in table.texts([j])[0])]
    return (fitting or candidates)[0], amount


def _by_label(table: Table, what: str, known: dict[str, int], element: str) -> Floats:
    label_column, amount_column = _columns(table, what, known)
    values = complete_numbers(table, amount_column, what, ceilings.AMOUNT)
    amounts, first_rows = np.full(len(known), np.nan), dict[str, int]()
    for row, label in enumerate(table.texts([label_column])[0]):
        if label not in known:
            span = f"; rows run from 0 to {len(known) - 1}" if element == "row" else ""
            raise table.error(row, label_column, f"unknown label {label!r}: the data has no such {element}{span}")
        if values[first_rows.setdefault(label, row)] != values[row]:
            raise table.error(
                row, label_column, f"{label!r} has another {what} on line {table.line(first_rows[label])}"
            )
        amounts[known[label]] = values[row]
    return amounts


def read_amounts(
    path: Path, what: str, labels: Sequence[str], element: str, options: ReadOptions, default: Floats | None = None
) -> Floats:
    """`what` is "cost" or "weight", `element` "node" or "row". A label with a `default` needs no entry."""
    known = {label: i for i, label in enumerate(labels)}

    def judge(record: Record) -> bool | None:
        if record.cells[0] in known:
            return False
        if record is sheet.sample[0] and record.cells == ["", "0"]:  # What pandas writes above an unnamed Series.
            return True
        return (any(plain_name(cell) in _AMOUNT_NAMES[what] for cell in record.cells) and is_whole(record)) or None

    def is_whole(record: Record) -> bool:
        return len(record.cells) == sheet.width and all(map(is_word, filter(None, record.cells)))

    sheet = Sheet(content := read_bytes(path), path, options)
    first, *others = sheet.sample[0].cells
    if element == "row" and sheet.separator == "," and not others and plain_name(first) in _AMOUNT_NAMES[what]:
        # One column, whose commas mark decimals.
        sheet = Sheet(content, path, options, separator=";")
    table = Table(sheet, find_start(sheet, judge))
    if table.width > 1:
        amounts = _by_label(table, what, known, element)
    elif element == "node":
        raise sheet.error(table.line(0), f"expected a node's label and its {what}, but there is only one column")
    elif len(amounts := complete_numbers(table, 0, what, ceilings.AMOUNT)) != len(labels):
        raise InputError(f"{path}: {len(amounts):,} {what}s for {len(labels):,} rows")
    unlisted = np.isnan(amounts)
    if default is not None:
        amounts = np.where(unlisted, default, amounts)
    if len(absent := np.flatnonzero(np.isnan(amounts))):
        raise InputError(
            f"{path}: the {what} of {element} {labels[absent[0]]!r} is missing ({len(absent):,} missing in all)"
        )
    if unlisted.any() and what == "weight":
        table.notes.append(f"weight 1 for the {np.count_nonzero(unlisted):,} nodes not listed")
    table.report(f"{np.count_nonzero(~unlisted):,} {what}s")
    return amounts
