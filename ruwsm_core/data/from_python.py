"""What the objectives are given: a matrix read from a file, a DataFrame, which is read in the same way, or an array."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError
from scipy import sparse

from ..common import ceilings
from ..common.arrays import FrameLabels, as_floats, labels_along
from ..common.schema import describe
from ..errors import InputError
from .file import File
from .labels import is_plain_integer
from .matrix import Matrix
from .options import Needs, ReadOptions


class Labelled(NamedTuple):
    values: Any
    rows: Sequence[Any]
    columns: Sequence[Any]
    matrix: Matrix
    """For what the reading found and assumed."""
    places: Sequence[int] = ()
    """Where the columns stand in a DataFrame."""
    is_from_file: bool = False
    """The numbers were written as decimals, of which `values` holds the nearest floats."""

    def fault(self, row: int, column: int, cause: str) -> InputError:
        return InputError(f"row {self.rows[row]!r}, column {self.columns[column]!r}: {cause}")


def _as_names(given: Any) -> list[str] | None:
    is_list = isinstance(given, list | tuple | set) or hasattr(given, "tolist")
    return None if given is None else list(map(str, given if is_list else [given])) or None


def as_file(what: str, keep: Any = None, columns: Any = None, names: Any = None, **options: Any) -> File:
    lists = {"keep": _as_names(keep), "columns": _as_names(columns), "names": _as_names(names)}
    try:
        return File(Path(what), ReadOptions.model_validate(lists | options), is_object=True)
    except ValidationError as error:
        place, cause = describe(error)
        raise InputError(f"{place[0]}: {cause}") from None


def _from_frame(frame: Any, needs: Needs, file: File) -> Labelled:
    from .from_table import draft_matrix
    from .tables.typed import frame_table

    table = frame_table(frame, file, true_is_one=needs.categories is None)
    matrix, roles = draft_matrix(table, needs)
    if needs.pairs:  # Whole numbers stay numbers, so that costs and weights can go by them.
        sides = (matrix.row_names, matrix.names)
        sites, customers = (FrameLabels(map(int, side) if all(map(is_plain_integer, side)) else side) for side in sides)
        return Labelled(matrix.values, sites, customers, matrix)
    rows = labels_along(frame, 0, len(frame))
    if file.options.names or (not table.index and roles.names and table.kind(roles.names[0]) != "numbers"):
        rows = FrameLabels(matrix.row_names)
    places = [j - table.index for j in roles.numbers]
    if min(places) < 0:
        raise file.error(None, "`keep` names the index; make it a column with reset_index()")
    return Labelled(matrix.values, rows, FrameLabels(frame.columns[places].tolist()), matrix, places)


def labelled(given: Any, needs: Needs, file: File) -> Labelled:
    """The values may be the caller's own, and may hold NaN."""
    if isinstance(given, Matrix):
        rows = given.row_names or given.row_numbers.tolist()
        return Labelled(given.values, rows, given.column_labels(), given, is_from_file=True)
    if (needs.pairs or needs.categories or file.options.named_columns()) and not hasattr(given, "iloc"):
        import pandas as pd

        given = pd.DataFrame(given.toarray() if sparse.issparse(given) else given).rename(columns=lambda j: j + 1)
    values: Any = given if hasattr(given, "shape") else as_floats(given, str(file.path))
    if len(values.shape) != 2 or 0 in values.shape:
        raise InputError(f"{file.path} must have rows and columns, but has shape {values.shape}")
    if hasattr(given, "iloc"):
        return _from_frame(given, needs, file)
    if sparse.issparse(values) and needs.blank is None:
        ceilings.check_cells(values.shape[0] * values.shape[1], f" in {file.path}, once it is made dense,")
        values = values.toarray()
    return Labelled(values, range(values.shape[0]), range(values.shape[1]), Matrix.whole(values))
