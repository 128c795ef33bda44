"""Tables whose cells need no parsing: DataFrames, and arrays, which may be sparse or mapped from disk."""

import datetime
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from ...common import ceilings
from ..file import File
from .cells import number_text
from .table import Column, Kind, Table

_KINDS: dict[type, Kind] = {datetime.timedelta: "durations", datetime.date: "times", datetime.time: "times"}


def _number(value: Any) -> float:
    if isinstance(value, datetime.timedelta):
        return value.total_seconds() / 60
    if isinstance(value, datetime.time):  # As a spreadsheet has 0:45.
        return 60 * value.hour + value.minute + value.second / 60
    return float(value) if isinstance(value, Real | Decimal) and not isinstance(value, bool) else np.nan


def cell_text(value: Any) -> str:
    if value is None or isinstance(value, float):
        return "" if value is None else number_text(value)
    return unicodedata.normalize("NFC", " ".join(str(value).splitlines())).replace("\u00a0", " ").strip()


def column_of(values: Sequence[Any]) -> Column:
    """From Python's values, with None where there is none."""
    types = set(map(type, values)) - {type(None)}
    kinds = {next((kind for base, kind in _KINDS.items() if issubclass(own, base)), None) for own in types}
    if all(type(value) is int and abs(value) < 2**63 for value in values):
        return Column(np.array(values, np.int64))
    numbers = None if types == {str} else np.array(list(map(_number, values)))
    if types == {float} or kinds == {"durations"}:
        return Column(np.asarray(numbers), kinds.pop())
    cells = np.array(list(map(cell_text, values)), object)
    if "durations" in kinds:  # Among other values they have no unit in common, so they stay text.
        numbers = np.array([np.nan if isinstance(value, datetime.timedelta) else _number(value) for value in values])
    return Column(cells, "times" if kinds == {"times"} else None, numbers)


def _frame_column(series: Any, true_is_one: bool) -> Column:
    if series.dtype.name == "category":
        return _frame_column(series.astype(object), true_is_one)._replace(declared="categories")
    if series.dtype == object and set(map(type, series.dropna())) == {bool}:
        series = series.astype("boolean")
    if series.dtype.kind == "b":
        return Column(series.to_numpy(np.float64, na_value=np.nan), None if true_is_one else "yes/no")
    if series.dtype.kind == "f":
        return Column(series.to_numpy(np.float64, na_value=np.nan))
    if series.dtype.kind in "iu" and not series.hasnans and series.max() < 2**63:
        return Column(series.to_numpy(np.int64))
    return column_of(series.astype(object).where(series.notna(), None).tolist())


def frame_table(frame: Any, file: File, true_is_one: bool = False) -> Table:
    """An index comes first, unless it only counts the rows."""
    if not frame.size:
        raise file.error(None, f"expected rows and columns, but the shape is {frame.shape}")
    index = frame.index
    is_count = index.names == [None] and index.tolist() == list(range(len(frame)))
    levels = [] if is_count else [(name, index.get_level_values(i).to_series()) for i, name in enumerate(index.names)]
    names, columns = zip(*levels, *frame.items(), strict=True)
    return Table(file, list(map(cell_text, names)), [_frame_column(own, true_is_one) for own in columns], len(levels))


class _Slices(Sequence[Column]):
    def __init__(self, array: Any) -> None:
        self._array = array

    def __len__(self) -> int:
        return self._array.shape[1]

    def __getitem__(self, j: Any) -> Any:
        return Column(self._array[:, [j]].toarray()[:, 0] if sparse.issparse(self._array) else self._array[:, j])


class ArrayTable(Table):
    """Nothing but numbers, which are not copied column by column. A sparse array keeps its stored zeros."""

    def __init__(self, array: Any, file: File, names: list[str] | None = None) -> None:
        if array.ndim != 2 or array.dtype.kind not in "biuf" or 0 in array.shape:
            raise file.error(None, f"expected a 2-dimensional array of real numbers, not {array.dtype} {array.shape}")
        ceilings.check(array.shape[1], ceilings.NODES, f"columns in {file.path}", "use fewer columns")
        self.array = array
        if sparse.issparse(array):
            ceilings.check_cells(max(array.nnz, *array.shape), f" in {file.path}")
            entries, self.array = array.tocoo(), sparse.csr_array(array.tocoo(), dtype=np.float64)
            self.array.sum_duplicates()
        super().__init__(file, names or [""] * array.shape[1], _Slices(self.array))
        if sparse.issparse(array) and self.array.nnz < entries.nnz:
            keys, counts = np.unique(entries.row.astype(np.int64) << 32 | entries.col, return_counts=True)
            raise self.error(*divmod(int(keys[counts.argmax()]), 1 << 32), "the cell is listed twice")

    def _starts_with_units(self) -> bool:
        return False

    def _is_totals_row(self, row: int) -> bool:
        return False
