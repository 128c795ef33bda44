"""A matrix from numbers that need no parsing: a dense array, which may be mapped from disk, or a sparse one."""

from typing import Any

import numpy as np
from scipy import sparse

from ..common import ceilings
from ..common.arrays import Floats
from ..errors import InputError
from .file import File
from .matrix import DROP_ADVICE, Matrix, Roles, check_size, column_roles, finish_matrix
from .options import Needs

_BLOCK_CELLS = 1 << 18


def _cell_error(file: File, row: int, j: int, cause: str) -> InputError:
    return InputError(f"{file.path}, row {row} (from 0), column {j + 1}: the {cause}")


def _copy_checked(array: Any, columns: list[int], file: File, blank: float | None) -> Floats:
    """Block by block, so that a large array is in memory only once."""
    values, step = np.empty((array.shape[0], len(columns))), max(1, _BLOCK_CELLS // array.shape[1])
    positions = np.array(columns)
    for first in range(0, len(values), step):
        block, rows = values[first : first + step], array[first : first + step]
        np.add((rows.toarray() if sparse.issparse(rows) else rows).take(positions, axis=1), 0.0, out=block)
        if np.isfinite(block).all():
            continue
        if blank is not None:
            block[np.isnan(block)] = blank
            faulty = block == -np.inf
        else:
            faulty = np.isinf(block) if file.options.missing == "drop" else ~np.isfinite(block)
        for row, j in np.argwhere(faulty)[:1]:
            cause = "is infinite" if np.isinf(block[row, j]) else f"is missing; {DROP_ADVICE}"
            raise _cell_error(file, first + row, columns[j], f"value {cause}")
    return values


def _as_csr(entries: Any, file: File) -> Any:
    """Stored zeros stay, since a distance of 0 is not a missing one."""
    ceilings.check(
        max(entries.nnz, *entries.shape), ceilings.CELLS, f"cells in {file.path}", "use fewer rows or columns"
    )
    entries = entries.tocoo()
    table = sparse.csr_array(entries, dtype=np.float64)
    table.sum_duplicates()
    if table.nnz < entries.nnz:
        keys, counts = np.unique(entries.row.astype(np.int64) << 32 | entries.col, return_counts=True)
        raise _cell_error(file, *divmod(int(keys[counts.argmax()]), 1 << 32), "cell is listed twice")
    return table


def _column(array: Any, j: int) -> Any:
    return array[:, [j]].toarray()[:, 0] if sparse.issparse(array) else np.array(array[:, j])


def _features(array: Any, roles: Roles, file: File, needs: Needs) -> Any:
    if needs.blank is None or not sparse.issparse(array):
        check_size(array.shape[0], len(roles.features), file, needs)
        return _copy_checked(array, roles.features, file, needs.blank)
    values = array if roles.features == list(range(array.shape[1])) else array[:, roles.features].sorted_indices()
    values.data[np.isnan(values.data)] = needs.blank
    if (values.data == -np.inf).any():
        raise file.error(None, "a value is minus infinity")
    return values


def matrix_from_array(array: Any, file: File, needs: Needs, names: list[str] | None = None) -> Matrix:
    if array.ndim != 2 or array.dtype.kind not in "biuf" or 0 in array.shape:
        raise file.error(None, f"expected a 2-dimensional array of real numbers, not {array.dtype} {array.shape}")
    ceilings.check(array.shape[1], ceilings.NODES, f"columns in {file.path}", "use fewer columns")
    array = _as_csr(array, file) if sparse.issparse(array) else array
    names = names or [""] * array.shape[1]
    roles = column_roles(names, file, needs)
    if not roles.features:
        raise file.error(None, "no column of numbers is left")
    matrix = Matrix.whole(_features(array, roles, file, needs))
    if roles.target is not None:
        matrix = matrix._replace(target=_copy_checked(array, [roles.target], file, None)[:, 0])
    if roles.costs is not None:
        matrix = matrix._replace(costs=(costs := _column(array, roles.costs).astype(np.float64)))
        for row in np.flatnonzero((costs < 0) | (costs > ceilings.AMOUNT))[:1]:
            raise _cell_error(file, row, roles.costs, f"cost {costs[row]:g} is not from 0 to {ceilings.AMOUNT:g}")
    if roles.names is not None:
        row_names = tuple(str(name).removesuffix(".0") for name in _column(array, roles.names).tolist())
        if len(set(row_names)) < len(row_names):
            raise file.error(None, f"column {roles.names + 1} gives two rows the same name")
        matrix = matrix._replace(row_names=row_names)
    return finish_matrix(matrix, names, roles, file)
