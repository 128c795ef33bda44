"""Which group each element belongs to: from a file, from a table's column, or from a Python object."""

import difflib
import itertools
import re
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..common.arrays import Ints, in_order_of
from ..errors import InputError, counted, warn
from .elements import DROPPED, Elements
from .file import File
from .formats.choice import TABLES, choose_format
from .labels import IntegerLabels, label_text
from .options import ReadOptions
from .tables.cells import is_number
from .tables.column_names import name_says
from .tables.grid import table_below
from .tables.header import Start, find_start
from .tables.levels import coded, is_gap
from .tables.sheet import Record, Sheet
from .tables.table import Column, Table

NO_GROUP = -1
_UNKNOWN = -2
_MOST_LABELS_COMPARED = 20_000


class Grouping(NamedTuple):
    name: str
    groups: tuple[str, ...]
    codes: Ints
    """Each element's place among the groups, or `NO_GROUP`."""

    def of(self, elements: Any) -> "Grouping":
        """Among these elements alone. A group that has none of them stays, lest `at_least` pass it over."""
        return self._replace(codes=self.codes[elements])

    def members(self) -> list[Ints]:
        order = np.argsort(self.codes, kind="stable")
        return np.split(order, self.codes[order].searchsorted(np.arange(len(self.groups))))[1:]


def grouping_in(table: Table, j: int, name: str) -> Grouping:
    """A code for each row. Beside codes such as EU and APAC, NA is a group too; elsewhere it is a missing cell."""
    codes, groups = coded(table, j, gaps_are_levels=True)
    words = [group for group in groups if not is_gap(group)]
    has_na = bool(words) and all(word.isupper() and len(word) > 1 for word in words)
    is_kept = np.array([not is_gap(group) or (has_na and group == "NA") for group in groups] + [False])
    if "NA" in groups and not has_na and not all(map(is_number, words)):
        warn(f"{table.file.path}: NA counts as no {name}; if it is one, spell it out")
    known = set(words)
    if joined := [word for word in words if known.issuperset(parts := re.split(r" ?[,;|] ?", word)) and parts[1:]]:
        advice = "groups that overlap each need a column"
        warn(f"{table.file.path}: {joined[0]!r} is one {name} of its own, and not several; {advice}")
    places = np.where(is_kept, is_kept.cumsum() - 1, NO_GROUP)[np.nan_to_num(codes, nan=-1).astype(np.int64)]
    return Grouping(name, tuple(itertools.compress(groups, is_kept)), places)


def _names_labels(header: str) -> bool:
    return bool(header) and name_says(header, "thing", "id")


def _is_misspelt_label(cell: str, elements: Elements) -> bool:
    """`sensor` above `sensor1` is none."""
    word, labels = cell.casefold(), map(str.casefold, itertools.islice(elements.labels, _MOST_LABELS_COMPARED))
    others = [label for label in labels if label == word or not label.startswith(word)]
    return bool(difflib.get_close_matches(word, others, 1, 0.8))


def _table_in(sheet: Sheet, elements: Elements) -> Table:
    """Groups are words as often as headers are. But a header names no element, and its words do not recur."""

    def judge(record: Record) -> bool | None:
        later = [other.cells for other in sheet.sample if other.line > record.line]
        recurs = any(
            cell and cell in (cells[j] for cells in later if j < len(cells)) for j, cell in enumerate(record.cells)
        )
        if is_number(first := record.cells[0]) or first in elements.index:
            return False
        if not _names_labels(first) and (recurs or _is_misspelt_label(first, elements)):
            return False
        is_as_wide = len(record.cells) == sheet.width and len(record.filled()) >= min(2, sheet.width)
        return (is_as_wide and not any(cell in elements.index for cell in record.cells)) or None

    is_data = not sheet.declared and judge(sheet.sample[0]) is False
    return table_below(sheet, Start(None, 0) if is_data else find_start(sheet, judge))


def _elements_in(table: Table, j: int, elements: Elements) -> Ints:
    (labels,) = table.labels([j])
    if labels.dtype != object and isinstance(elements.labels, IntegerLabels):  # Spares a million strings.
        places = elements.labels.numbers.searchsorted(labels).clip(0, len(elements.labels) - 1)
        if np.array_equal(elements.labels.numbers[places], labels):
            return places
    return np.array([elements.index.get(label, _UNKNOWN) for label in table.texts([j])[0]], np.int64)


def _by_label(table: Table, elements: Elements) -> tuple[int, Ints]:
    """The column of labels, and each row's element. That is the first column, unless it names none.

    Numbered groups may pass for numbered nodes, so there the header decides.
    """
    headed = [j for j, name in enumerate(table.names) if _names_labels(name)]
    if headed and (found := _elements_in(table, headed[0], elements)).min() != _UNKNOWN and pd.Index(found).is_unique:
        return headed[0], found
    j, found = 0, _elements_in(table, 0, elements)
    while (found == _UNKNOWN).all() and j + 1 < table.width and table.names[j + 1]:
        found = _elements_in(table, j := j + 1, elements)
    if (found == _UNKNOWN).any():
        j, row = 0 if (found == _UNKNOWN).all() else j, int(found.argmin())
        raise table.error(row, j, elements.unknown(table.texts([j])[0][row]))
    return j, found


def read_groups(file: File, elements: Elements) -> list[Grouping]:
    """A label and a column for each grouping."""
    found = TABLES[choose_format(file, "list of groups", [*TABLES])](file)
    table = found if isinstance(found, Table) else _table_in(found, elements)
    if table.width < 2:
        raise table.error(0, None, f"expected a {elements.noun}'s label and its group, but there is only one column")
    (label_column, owners), groupings = _by_label(table, elements), []
    rows, columns = np.flatnonzero(owners != DROPPED), [j for j in range(table.width) if j != label_column]
    for j in columns:
        name = table.names[j] or ("group" if len(columns) == 1 else f"column{j + 1}")
        by_row, codes = grouping_in(table, j, name), np.full(len(elements.labels), NO_GROUP)
        codes[owners[rows[::-1]]] = by_row.codes[rows[::-1]]
        if len(differing := rows[codes[owners[rows]] != by_row.codes[rows]]):
            row = int(differing[0])
            earlier = table.place(int(np.argmax(owners == owners[row])))
            cause = f"{elements.labels[owners[row]]!r} has another {name} on {earlier}"
            raise table.error(row, j, f"{cause}; groups that overlap each need a column")
        groupings.append(by_row._replace(codes=codes))
    file.report(", ".join(f"{counted(len(own.groups), 'group')} by {own.name}" for own in groupings))
    return groupings


def as_groupings(groups: Any, labels: Sequence[Any]) -> list[Grouping]:
    """From a sequence, a mapping or a Series with each element's group, or a DataFrame or mapping of those."""
    is_nested = isinstance(groups, Mapping) and groups and not any(map(pd.api.types.is_scalar, groups.values()))
    if hasattr(groups, "columns") or is_nested:
        columns = dict(groups.items())
    else:
        columns = {getattr(groups, "name", None) or "group": groups}
    groupings, file = [], File(Path("groups"), ReadOptions(), is_object=True)
    for name, column in columns.items():
        cells = in_order_of(labels, column, "groups", may_lack=True) if hasattr(column, "keys") else column
        if np.shape(cells := np.array(cells, object)) != (len(labels),):
            raise InputError(f"groups must map labels to their groups, or list a group for each of the {len(labels):,}")
        if several := [cell for cell in cells if not isinstance(cell, Hashable)]:
            raise InputError(f"groups: {several[0]!r} is not one group; groups that overlap each need a column")
        codes, distinct = pd.factorize(cells)
        table = Table(file, [str(name)], [Column(np.array([*map(label_text, distinct), ""], object)[codes], "text")])
        groupings.append(grouping_in(table, 0, str(name)))
    return groupings
