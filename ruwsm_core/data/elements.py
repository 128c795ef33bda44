"""What users call the nodes, rows or columns of a dataset, in files of costs and in lists."""

import functools
import itertools
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..common.arrays import Ints
from ..errors import InputError, nearest
from .labels import IntegerLabels
from .matrix import Matrix
from .tables.cells import is_integer

DROPPED = -1
"""The index of a row that was left out for its missing cells, or of a column that is unused."""
_WHY_DROPPED = {"row": "was dropped for its missing cells", "column": "is left out; if it holds numbers, set `keep`"}
_MOST_SUGGESTED = 50_000


@dataclass(frozen=True)
class Elements:
    noun: str
    labels: Sequence[str]
    aliases: Sequence[Any] = ()
    """A second way to name each element, such as its number. It counts only if no label is spelled like one."""
    places: Ints | None = None
    """Each element's line in a bare column of `listed` numbers."""
    listed: int = 0
    dropped: Sequence[str] = ()
    optional: Sequence[int] = ()
    """Those that a bare column may pass over."""

    @classmethod
    def rows_of(cls, matrix: Matrix) -> "Elements":
        numbers = matrix.row_numbers
        dropped = list(matrix.dropped_names)
        if not any(map(is_integer, matrix.row_names)):
            dropped += map(str, np.setdiff1d(np.arange(matrix.file_rows), numbers))
        aliases = numbers.tolist() if matrix.row_names else ()
        return cls("row", matrix.row_names or IntegerLabels(numbers), aliases, numbers, matrix.file_rows, dropped)

    @classmethod
    def columns_of(cls, matrix: Matrix) -> "Elements":
        labels, n = matrix.column_labels(), len(matrix.column_numbers)
        return cls("column", labels, matrix.column_numbers, np.arange(n), n, matrix.unused, matrix.words)

    @functools.cached_property
    def index(self) -> dict[str, int]:
        index = dict.fromkeys(self.dropped, DROPPED) | {label: i for i, label in enumerate(self.labels)}
        aliases = {str(alias): i for i, alias in enumerate(self.aliases)}
        return index | aliases if all(index.get(alias, i) == i for alias, i in aliases.items()) else index

    def unknown(self, label: str) -> str:
        hint = ""
        if not is_integer(label):
            alike = [known for known in self.labels if known.casefold() == label.casefold()]
            suggested = itertools.islice(self.labels, _MOST_SUGGESTED)
            hint = f"; did you mean {alike[0]!r}?" if alike else nearest(label, suggested)
        if not hint and self.noun == "row" and isinstance(self.labels, IntegerLabels):
            unless = "" if is_integer(label) else ", unless `names` gives their names"
            hint = f"; rows run from 0 to {self.listed - 1}{unless}"
        return f"unknown label {label!r}: the data has no such {self.noun}{hint}"

    def indices(self, labels: list[str] | None, key: str, repeats: bool = False) -> Ints:
        """The sorted indices of those that the option `key` lists."""
        found = []
        for written in labels or ():
            label = unicodedata.normalize("NFC", written).strip()
            if label not in self.index:
                raise InputError(f"{key}: {self.unknown(label)}")
            if self.index[label] == DROPPED and key == "include":
                raise InputError(f"include: {self.noun} {label!r} {_WHY_DROPPED[self.noun]}")
            if self.index[label] != DROPPED:
                found.append(self.index[label])
        return np.array(sorted(found if repeats else set(found)), np.int64)
