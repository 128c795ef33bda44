"""The one table that every reader gives: named columns, each of its own kind. It knows nothing of any problem."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Floats
from ...errors import InputError
from ..file import File
from .cells import is_missing, is_number, is_word, number_text, plain_name
from .column_names import column_position, column_title

Kind = Literal["numbers", "text", "yes/no", "categories", "times", "durations", "empty"]

_SAMPLED_CELLS = 1000
_WITH_UNIT = re.compile(
    r"-?[$€£¥\[(<>]+ ?-?[0-9.,]+|-?[0-9.,]+(?: ?[%$€£¥\])]+| [A-Za-zµ°/]{1,3}|[kmc]?[gm]|D[-+][0-9]+)"
)
_YES_NO = {"yes", "no", "true", "false"}
_TOTAL = re.compile(
    r"(?:grand|sub|overall)?totals?(?:costs?|price|n?[0-9]+)?|(?:gesamt)?summe|sum|gesamt|totaa?l|totale|mean|average|all"
)


class Column(NamedTuple):
    cells: NDArray[Any]
    """Numbers, with durations in minutes, or else text."""
    declared: Kind | None = None
    stored: Floats | None = None
    """Among text, the cells that the file stores as numbers, and NaN for the others."""
    fault: tuple[int, str] | None = None
    """A row and a cause that make the column unfit for use."""


def kind_of_text(cells: NDArray[Any]) -> Kind:
    """A few words among numbers are faults in a column of numbers, and a few numbers among words are names."""
    if all(map(is_number, cells[:_SAMPLED_CELLS])):
        return "numbers"
    filled = [cell for cell in cells if not is_missing(cell)]
    words = [cell for cell in filled if not is_number(cell)]
    if not filled:
        return "empty"
    # Numbers with a unit are meant as numbers, and one word that recurs among numbers stands for a missing one.
    is_mixed = len(words) < len(filled) and (len(set(words)) < 2 or 2 * len(words) < len(filled))
    if is_mixed or all(map(_WITH_UNIT.fullmatch, words)):
        return "numbers"
    return "yes/no" if all(word.casefold() in _YES_NO for word in words) else "text"


class Table:
    decimal_comma_is_likely = False
    is_ragged = False
    """Its lines have many lengths, with nothing to mark the cells that they lack."""
    to_skip = "delete it"
    """How the user takes a row out."""

    def __init__(self, file: File, names: list[str], columns: Sequence[Column], index: int = 0) -> None:
        """The first `index` columns are declared to identify the rows."""
        self.file, self.options, self.notes = file, file.options, file.notes
        self.names, self.columns, self.index = names, columns, index
        self.width, self.length = len(names), len(columns[0].cells)
        self._kinds: dict[int, Kind] = {}

    def kind(self, j: int) -> Kind:
        if j not in self._kinds:
            self._kinds[j] = self._kind(j)
        return self._kinds[j]

    def _kind(self, j: int) -> Kind:
        cells, declared, *_ = self.columns[j]
        if declared or cells.dtype == object:
            return declared or kind_of_text(cells)
        return "empty" if np.isnan(cells).all() else "numbers"

    def parsed(self, j: int) -> NDArray[Any]:
        """Numbers if the whole column plainly holds them, and otherwise text."""
        return self.columns[j].cells

    def written(self, columns: list[int]) -> list[NDArray[Any]]:
        """Text wherever a number depends on the decimal mark."""
        return list(map(self.parsed, columns))

    def texts(self, columns: list[int]) -> list[NDArray[Any]]:
        return [
            cells if cells.dtype == object else np.array(list(map(number_text, cells.tolist())), object)
            for cells in self.written(columns)
        ]

    def first_cells(self, columns: list[int]) -> Iterable[str]:
        """Some of what `written` has as text, at no cost."""
        return (cell for cells in map(self.parsed, columns) if cells.dtype == object for cell in cells[:_SAMPLED_CELLS])

    def labels(self, columns: list[int]) -> list[NDArray[Any]]:
        """Integers if all these columns hold nothing else and lose nothing by it; otherwise text."""
        self.check_usable(columns)
        cells = list(map(self.parsed, columns))
        return cells if all(column.dtype.kind == "i" for column in cells) else self.texts(columns)

    def check_usable(self, columns: list[int]) -> None:
        for j in columns:
            if fault := self.columns[j].fault:
                raise self.error(fault[0], j, fault[1])

    def position(self, reference: str) -> int:
        return column_position(reference, self.names, self.file.path)

    def title(self, j: int) -> str:
        return column_title(j, self.names)

    def label(self, j: int) -> str:
        return self.names[j] or self.title(j)

    def line(self, row: int) -> int | None:
        return None

    def place(self, row: int, j: int | None = None) -> str:
        where = f"line {line}" if (line := self.line(row)) else f"row {row} (from 0)"
        return where if j is None else f"{where}, {self.title(j)}"

    def error(self, row: int, j: int | None, message: str) -> InputError:
        if self._is_totals_row(row):
            message = f"this looks like a row of totals; {self.to_skip}"
        elif row == 0 and j is not None and any(self.names) and self._starts_with_units():
            message = f"{message.partition(';')[0]}; if this is a row of units, {self.to_skip}"
        return InputError(f"{self.file.path}, {self.place(row, j)}: {message}")

    def _row(self, row: int) -> list[str]:
        return [str(self.parsed(j)[row]) for j in range(self.width)]

    def _starts_with_units(self) -> bool:
        first, second = self._row(0), self._row(min(1, self.length - 1))
        return not any(map(is_number, first)) and any(
            is_word(above) and is_number(below) for above, below in zip(first, second, strict=True)
        )

    def _is_totals_row(self, row: int) -> bool:
        cells = next((cells for cells in map(self.parsed, range(self.width)) if cells[row] != ""), None)
        if cells is None or cells.dtype != object or not max(0, self.length - 4) < row:
            return False
        return bool(_TOTAL.fullmatch(plain_name(cells[row]))) and np.count_nonzero(cells == cells[row]) == 1

    def check_no_totals_row(self) -> None:
        """A remark or two may follow such a row."""
        for row in filter(self._is_totals_row, range(max(0, self.length - 3), self.length)):
            if not any(any(map(is_number, self._row(later))) for later in range(row + 1, self.length)):
                raise self.error(row, None, "")  # `error` words the message for such a row.
