"""From a typed table and its columns' roles to a matrix. Files and Python's objects all come this way."""

import itertools
import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from scipy import sparse

from ..common import ceilings
from ..common.arrays import Floats, Ints
from ..errors import counted, listed
from .blanks import with_blanks_filled
from .groups import grouping_in
from .matrix import Matrix
from .options import Needs
from .pairs import pairs_matrix
from .roles import Roles, assign_roles, holds_words, roles_from_options
from .tables.column_names import name_says
from .tables.levels import coded, is_gap
from .tables.numbers import check_no_errors, complete_numbers, name_cells, read_numbers
from .tables.table import Table
from .tables.typed import ArrayTable

Pricing = Callable[[Matrix], tuple[Matrix, Ints]]
"""Where columns are chosen: it adds their costs, and tells which are excluded, whose gaps therefore cost no row."""

_BLOCK_CELLS = 1 << 18


def _refuse_cell(table: Table, row: int, j: int) -> Exception:
    cell = table.texts([j])[0][row]
    return table.error(row, j, f"{cell!r} is no finite number; mend it, or leave the column out (--drop {j + 1})")


def _gathered(table: Table, columns: list[int], block_at: Callable[[slice], Any], may_be_infinite: bool) -> Floats:
    """Block by block, so that a large table is in memory only once more. Adding 0 turns −0 into 0."""
    values = np.empty((table.length, len(columns)))
    step = max(16, _BLOCK_CELLS // table.width)
    for first in range(0, len(values), step):
        block = np.add(block_at(slice(first, first + step)), 0.0, out=values[first : first + step])
        if (faulty := block == -np.inf if may_be_infinite else np.isinf(block)).any():
            row, j = np.argwhere(faulty)[0]
            raise _refuse_cell(table, first + row, columns[j])
    return values


def _from_array(table: ArrayTable, columns: list[int], has_blanks: bool) -> Any:
    array, positions = table.array, np.array(columns)
    if not sparse.issparse(array):
        return _gathered(table, columns, lambda rows: array[rows].take(positions, axis=1), has_blanks)
    if not has_blanks:
        return _gathered(table, columns, lambda rows: array[rows][:, positions].toarray(), has_blanks)
    values = array if columns == list(range(table.width)) else array[:, positions].sorted_indices()
    if (values.data == -np.inf).any():
        raise table.file.error(None, "a value is minus infinity")
    return values


def _check_last_row_is_no_sum(table: Table, columns: list[Floats]) -> None:
    """Only sums of several different numbers count: in a design of zeros and ones, a row may be a sum by chance."""
    finite = [column for column in columns if table.length > 3 and not np.isinf(column).any()]
    sums = [column for column in finite if abs(np.nansum(column[:-1]) - column[-1]) <= 1e-9 * abs(column[-1])]
    telling = sum(len(np.unique(column[:-1][column[:-1] != 0])) > 2 for column in sums)
    if len(sums) > len(columns) / 2 and telling >= (2 if table.length < 10 else 1):
        advice = f"move it up if it is data, or if it holds totals, {table.to_skip}"
        raise table.error(table.length - 1, None, f"this row is the sum of the rows above; {advice}")


def _categories(table: Table, roles: Roles, needs: Needs) -> dict[int, tuple[Floats, tuple[str, ...]]]:
    """The codes and the levels of each, and of a target of words."""
    # That a word is absent may itself predict the target.
    gaps_are_levels = needs.predicts and table.options.missing != "drop"
    found = {j: coded(table, j, gaps_are_levels and holds_words(table, j)) for j in roles.categories}
    if with_gaps := [table.label(j) for j, (_, levels) in found.items() if any(map(is_gap, levels))]:
        table.file.assumed.append(f"a missing cell is a level of its own in {listed(with_gaps)}")
    if (j := roles.target) is not None and holds_words(table, j):
        found[j] = coded(table, j)
        if len(levels := found[j][1]) != 2:
            cause = f"{table.title(j)} has {len(levels):,}: {listed(levels)}"
            raise table.file.error(None, f"a target must hold numbers or two values, but {cause}")
    return found


def _values(table: Table, roles: Roles, has_blanks: bool, codes: dict[int, Floats]) -> tuple[Any, Floats | None]:
    """The matrix and the target, with NaN for a missing cell."""
    targets = [] if roles.target is None else [roles.target]
    if isinstance(table, ArrayTable) and not codes:
        target = _from_array(table, targets, False)[:, 0] if targets else None
        return _from_array(table, roles.numbers, has_blanks), target
    measured = [j for j in roles.numbers + targets if j not in codes]
    read = read_numbers(table, measured, has_blanks)
    for j, column in zip(measured, read, strict=True):
        if column.malformed.any():
            raise _refuse_cell(table, int(column.malformed.argmax()), j)
        if has_blanks and table.options.blanks != "unreachable":
            check_no_errors(table, j)
    _check_last_row_is_no_sum(table, [column.values for column in read])
    by_position = codes | {j: column.values for j, column in zip(measured, read, strict=True)}
    columns = [by_position[j] for j in roles.numbers + targets]
    target = columns.pop() if targets else None
    return _gathered(table, roles.numbers, lambda rows: np.array([own[rows] for own in columns]).T, has_blanks), target


def _row_names(table: Table, columns: list[int], needs: Needs) -> tuple[str, ...]:
    first_rows: dict[str, int] = {}
    for row, parts in enumerate(zip(*name_cells(table, columns), strict=True)):
        name, j = re.sub(r"[\x00-\x1f\x7f]", " ", ", ".join(filter(None, parts))), columns[0]  # Names are printed.
        if not name:
            raise table.error(row, j, "the row's name is missing")
        if first_rows.setdefault(name, row) != row:
            earlier = table.place(first_rows[name])
            raise table.error(row, j, f"{name!r} also names the row on {earlier}; `names` may list several columns")
        is_outer = row in (0, table.length - 1) and needs.blank is not None and not table.options.names
        if is_outer and len(name) > 1 and not re.search("[0-9]", name) and name_says(name, "weight"):
            advice = f"move them to a file of `weights`; if it is a candidate, set `names` (--names {j + 1})"
            raise table.error(row, j, f"the row {name!r} may hold the customers' weights; {advice}")
    return tuple(first_rows)


def _unused(table: Table, columns: Iterable[int]) -> tuple[str, ...]:
    return tuple(table.label(j) for j in sorted(columns) if j >= table.index)


def draft_matrix(table: Table, needs: Needs) -> tuple[Matrix, Roles]:
    """Missing cells are still NaN, unless they have a meaning."""
    file, has_blanks = table.file, needs.blank is not None
    if table.options.blanks and not has_blanks:
        raise file.error(None, "`blanks` applies to tables of distances or benefits")
    if not file.is_object:  # There a row called Total is refused only if it is a sum.
        table.check_no_totals_row()
    if needs.pairs:
        return pairs_matrix(table, roles := roles_from_options(table, needs)), roles
    roles = assign_roles(table, needs)
    if left_out := [f"{table.title(j)} as {reason}" for j, reason in sorted(roles.unused.items())]:
        table.notes.append(f"left out {listed(left_out, 10)}")
    if not roles.numbers:
        raise table.error(0, None, "; ".join(["no column of numbers is left", *table.notes[-1:]]))
    if not (has_blanks or needs.sites_are_columns):
        ceilings.check_matrix(table.length, len(roles.numbers), f" in {file.path}")
    elif not (has_blanks and isinstance(table, ArrayTable) and sparse.issparse(table.array)):
        ceilings.check_cells(table.length * len(roles.numbers), f" in {file.path}")
    categories = _categories(table, roles, needs)
    values, target = _values(table, roles, has_blanks, {j: codes for j, (codes, _) in categories.items()})
    costs = None if roles.costs is None else complete_numbers(table, roles.costs, "cost", gaps=True)
    weights = None if roles.weights is None else complete_numbers(table, roles.weights, "weight")
    matrix = Matrix.whole(values)._replace(
        column_numbers=tuple(j + 1 for j in roles.numbers),
        names=tuple(table.names[j] for j in roles.numbers) if any(table.names) else (),
        row_names=_row_names(table, roles.names, needs) if roles.names else (),
        costs=costs,
        weights=weights,
        target=target,
        on_earth=roles.on_earth,
        titles={role: table.label(j) for role, j in roles.singles().items()},
        unused=_unused(table, roles.unused),
        levels={i: categories[j][1] for i, j in enumerate(roles.numbers) if j in categories},
        words=tuple(i for i, j in enumerate(roles.numbers) if j in categories and holds_words(table, j)),
        target_levels=categories[roles.target][1] if roles.target in categories else (),
        chooses_columns=needs.chooses_columns,
        groupings=tuple(grouping_in(table, j, table.label(j)) for j in map(table.position, needs.groups)),
    )
    if not isinstance(table, ArrayTable) and any(table.kind(j) in ("durations", "times") for j in roles.numbers):
        file.assumed.append("durations are in minutes")
    if needs.blank is not None:
        is_numbered = not roles.names and roles.unused.get(0) in ("an id", "the index")
        rows = table.texts([0])[0].tolist() if is_numbered else matrix.row_names
        matrix = matrix._replace(values=with_blanks_filled(values, file, needs.blank, rows, matrix.names))
    return matrix._replace(assumed=tuple(file.assumed)), roles


def _with_rows(matrix: Matrix, is_kept: Any) -> Matrix:
    keys = ("values", "row_numbers", "weights", "target", *(() if matrix.chooses_columns else ("costs",)))
    by_row = {key: getattr(matrix, key) for key in keys}
    dropped = counted(np.count_nonzero(~is_kept), "row")
    return matrix._replace(
        **{key: column[is_kept] for key, column in by_row.items() if column is not None},
        groupings=tuple(own.of(is_kept) for own in matrix.groupings),
        row_names=tuple(itertools.compress(matrix.row_names, is_kept)),
        dropped_names=tuple(itertools.compress(matrix.row_names, ~is_kept)),
        assumed=(*matrix.assumed, f"missing cells leave out {dropped}"),
    )


def _with_levels_that_occur(matrix: Matrix) -> Matrix:
    levels = {}
    for j, names in matrix.levels.items():
        occurring, matrix.values[:, j] = np.unique(matrix.values[:, j], return_inverse=True)
        levels[j] = tuple(names[int(code)] for code in occurring) if names else ("",)
    return matrix._replace(levels=levels)


def _without_gaps(matrix: Matrix, table: Table, roles: Roles, excluded: Ints) -> Matrix:
    values = matrix.values
    if len(void := excluded[np.isnan(values[:, excluded]).any(axis=0)]):
        values[:, void], labels = 0.0, matrix.column_labels()
        clause = f"what has gaps and is excluded counts as constant: {listed([labels[j] for j in void])}"
        matrix = matrix._replace(assumed=(*matrix.assumed, clause))
    has_gap = np.isnan(values.min(axis=1)) | (False if matrix.target is None else np.isnan(matrix.target))
    if not has_gap.any():
        return matrix
    if table.options.missing != "drop":
        row = int(has_gap.argmax())
        j = next((k - 1 for k in itertools.compress(matrix.column_numbers, np.isnan(values[row]))), roles.target)
        advice = "set `missing: drop` (--missing drop) to leave out such rows"
        raise table.error(row, j, f"the value{f' of row {row} (from 0)' * bool(table.line(row))} is missing; {advice}")
    if has_gap.all():
        raise table.file.error(None, "no complete row is left")
    table.notes.append(f"{counted(np.count_nonzero(has_gap), 'row')} with missing cells dropped")
    return _with_rows(matrix, ~has_gap)


def matrix_from_table(table: Table, needs: Needs, pricing: Pricing | None = None) -> Matrix:
    matrix, roles = draft_matrix(table, needs)
    excluded = np.empty(0, np.int64)
    if pricing:
        matrix, excluded = pricing(matrix)
        gone = set(roles.numbers) - {number - 1 for number in matrix.column_numbers}
        matrix = matrix._replace(unused=_unused(table, gone.union(roles.unused)))
    if needs.blank is None:
        matrix = _with_levels_that_occur(_without_gaps(matrix, table, roles, excluded))
    if matrix.levels:
        labels = matrix.column_labels()
        sizes = [f"{labels[j]} ({counted(len(levels), 'level')})" for j, levels in matrix.levels.items()]
        table.notes.append(f"as categories {listed(sizes, 10)}")
    table.notes += [f"{role} from {table.title(j)}" for role, j in roles.singles().items()]
    table.file.report(", ".join(map(counted, matrix.values.shape, ("row", "column"))))
    return matrix
