"""A table of numbers, with what its other columns said about its rows."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..common.arrays import Floats, Ints
from ..common.digests import digest

_NO_NOUNS = ("name", "label", "title", "description", "code", "key", "index", "number", "from", "text")
_NEGATIVE_ZERO = np.iinfo(np.int64).min


class Matrix(NamedTuple):
    values: Any
    """Floats, or a scipy CSR array where a sparse file holds distances or benefits."""
    row_numbers: Ints
    """Each row's 0-based position among the file's data rows, which differs from its index once rows are dropped."""
    file_rows: int
    column_numbers: tuple[int, ...]
    """Each column's position in the file, from 1."""
    names: tuple[str, ...] = ()
    row_names: tuple[str, ...] = ()
    dropped_names: tuple[str, ...] = ()
    costs: Floats | None = None
    """From `cost_column`, with NaN where a row has none."""
    weights: Floats | None = None
    target: Floats | None = None
    on_earth: bool = False
    """The columns are a latitude and a longitude."""
    titles: Mapping[str, str] = {}
    """The name of the column that has each of the roles "row names", "costs", "weights" and "target"."""
    unused: tuple[str, ...] = ()
    """The names of the columns that play no part."""
    assumed: tuple[str, ...] = ()
    """Clauses on what the reading took for granted."""
    levels: Mapping[int, tuple[str, ...]] = {}
    """For each column of `values` that is a category: the levels that occur, whose positions the column holds."""
    words: tuple[int, ...] = ()
    """Those of them that are text or yes/no, and so need no place in a list of costs."""
    target_levels: tuple[str, ...] = ()
    """What a target of words has for 0 and for 1."""
    chooses_columns: bool = False
    """The columns are the elements, and `costs` has one for each of them."""
    groupings: tuple[Any, ...] = ()
    """A `Grouping` of the rows for each column that holds groups."""

    @classmethod
    def whole(cls, values: Any) -> "Matrix":
        rows, columns = values.shape
        return cls(values, np.arange(rows), rows, tuple(range(1, columns + 1)))

    def column_labels(self) -> list[str]:
        """A column's name if it has one of its own, or else its position."""
        counts = Counter(self.names)
        names = self.names or [""] * len(self.column_numbers)
        return [
            name if name and counts[name] == 1 else str(j) for name, j in zip(names, self.column_numbers, strict=True)
        ]

    def without_columns(self, gone: Ints) -> "Matrix":
        kept = np.delete(np.arange(len(self.column_numbers)), gone).tolist()
        return self._replace(
            values=self.values.take(kept, axis=1),
            column_numbers=tuple(self.column_numbers[j] for j in kept),
            names=self.names and tuple(self.names[j] for j in kept),
            costs=None if self.costs is None else self.costs[kept],
            levels={new: self.levels[j] for new, j in enumerate(kept) if j in self.levels},
            words=tuple(new for new, j in enumerate(kept) if j in self.words),
        )

    def row_noun(self) -> str:
        """What the rows are, in the plural: "towns" if a column `town` names them."""
        word = self.titles.get("row names", "").lower()
        if not re.fullmatch("[a-z]{3,}", word) or word in _NO_NOUNS or word.endswith("id"):
            return "rows"
        return re.sub(r"(?<=[^aeiou])y$", "ie", re.sub(r"(?<=ch|sh|ss)$|(?<=x)$", "e", word)).removesuffix("s") + "s"

    def digest(self) -> str:
        values = self.values
        if sparse.issparse(values):
            places = (part.astype(np.int64) for part in (values.indptr, values.indices))
            return digest(values.shape, *places, values.data + 0.0, self.row_numbers)
        # Adding 0 turns −0 into 0, at the price of a copy.
        return digest(values + 0.0 if values.view(np.int64).min() == _NEGATIVE_ZERO else values, self.row_numbers)
