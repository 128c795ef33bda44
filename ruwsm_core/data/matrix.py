"""A table of numbers, and which of a file's columns play which part in it."""

import itertools
import logging
import re
from collections import Counter
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..common import ceilings
from ..common.arrays import Floats, Ints
from ..common.digests import digest
from ..errors import InputError, counted
from .file import File
from .options import Needs
from .tables.cells import plain_name
from .tables.column_names import column_position, column_title

logger = logging.getLogger(__name__)

DROP_ADVICE = "set `missing: drop` (--missing drop) to leave out such rows"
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
    target: Floats | None = None
    target_name: str | None = None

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

    def digest(self) -> str:
        values = self.values
        if sparse.issparse(values):
            places = (part.astype(np.int64) for part in (values.indptr, values.indices))
            return digest(values.shape, *places, values.data + 0.0, self.row_numbers)
        # Adding 0 turns −0 into 0, at the price of a copy.
        return digest(values + 0.0 if values.view(np.int64).min() == _NEGATIVE_ZERO else values, self.row_numbers)


class Roles(NamedTuple):
    """Positions among a file's columns, from 0."""

    features: list[int]
    names: int | None
    costs: int | None
    target: int | None

    def measured(self) -> list[int]:
        """The columns in which a missing cell spoils the row."""
        return self.features if self.target is None else [*self.features, self.target]


def column_roles(names: list[str], file: File, needs: Needs) -> Roles:
    path, options = file.path, file.options
    if options.cost_column and needs.target:
        raise InputError(f"{path}: `cost_column` prices rows, but here columns are chosen; price them with `costs`")
    special = [
        None if reference is None else column_position(reference, names, path)
        for reference in (options.names, options.cost_column, needs.target)
    ]
    if twice := [j for j in special if j is not None and special.count(j) > 1]:
        raise InputError(
            f"{path}: {column_title(twice[0], names)} can be only one of `names`, `cost_column` and `target`"
        )
    chosen = [column_position(reference, names, path) for reference in options.columns or []] or range(len(names))
    taken = {*special, *(column_position(reference, names, path) for reference in options.drop or [])}
    return Roles([j for j in dict.fromkeys(chosen) if j not in taken], *special)


def check_size(rows: int, columns: int, file: File, needs: Needs) -> None:
    if needs.blank is None:
        ceilings.check_matrix(rows, columns, f" in {file.path}")
    ceilings.check(rows * columns, ceilings.CELLS, f"cells in {file.path}", "use fewer rows or columns")


def _without_incomplete_rows(matrix: Matrix) -> Matrix:
    complete = ~np.isnan(matrix.values.min(axis=1))
    if matrix.target is not None:
        complete &= ~np.isnan(matrix.target)
    if complete.all():
        return matrix
    kept = np.flatnonzero(complete)
    return matrix._replace(
        values=matrix.values[kept],
        row_numbers=kept,
        row_names=tuple(itertools.compress(matrix.row_names, complete)),
        dropped_names=tuple(itertools.compress(matrix.row_names, ~complete)),
        costs=None if matrix.costs is None else matrix.costs[kept],
        target=None if matrix.target is None else matrix.target[kept],
    )


def finish_matrix(matrix: Matrix, names: list[str], roles: Roles, file: File) -> Matrix:
    """Names the columns, drops the rows that hold a NaN, and reports what was read."""
    matrix = matrix._replace(
        names=tuple(names[j] for j in roles.features) if any(names) else (),
        column_numbers=tuple(j + 1 for j in roles.features),
        target_name=None if roles.target is None else names[roles.target] or f"column {roles.target + 1}",
    )
    if not sparse.issparse(matrix.values):
        matrix = _without_incomplete_rows(matrix)
    rows, columns = matrix.values.shape
    if not rows:
        raise file.error(None, "no complete row is left")
    if rows < matrix.file_rows:
        file.notes.append(f"{counted(matrix.file_rows - rows, 'row')} with missing cells dropped")
    for what, j in (("row names", roles.names), ("costs", roles.costs), ("target", roles.target)):
        if j is not None:
            file.notes.append(f"{what} from {column_title(j, names)}")
    file.report(f"{counted(rows, 'row')}, {counted(columns, 'column')}")
    for j in roles.features:
        if re.fullmatch(r"(?:unit|opening|fixed)?(?:cost|price)s?(?:usd|eur|gbp)?", plain_name(names[j])):
            advice = "" if roles.target is not None else f"if it holds the costs, add --cost-column {j + 1}; "
            logger.warning(
                "%s: %s is used as a feature; %s--drop %d leaves it out",
                file.path,
                column_title(j, names),
                advice,
                j + 1,
            )
    return matrix
