"""What the objectives are given: a matrix read from a file, a DataFrame, which is read in the same way, or an array."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError
from scipy import sparse

from ..common.arrays import FrameLabels, as_floats, labels_along
from ..common.schema import describe
from ..errors import InputError
from .file import File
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

    def fault(self, row: int, column: int, cause: str) -> InputError:
        return InputError(f"row {self.rows[row]!r}, column {self.columns[column]!r}: {cause}")


def as_file(what: str, keep: Any = None, **options: Any) -> File:
    is_list = isinstance(keep, list | tuple | set) or hasattr(keep, "tolist")
    names = None if keep is None else list(map(str, keep if is_list else [keep]))
    try:
        return File(Path(what), ReadOptions(keep=names or None, **options), is_object=True)
    except ValidationError as error:
        place, cause = describe(error)
        raise InputError(f"{place[0]}: {cause}") from None


def _from_frame(frame: Any, needs: Needs, file: File) -> Labelled:
    from .from_table import draft_matrix
    from .tables.typed import frame_table

    table = frame_table(frame, file)
    matrix, roles = draft_matrix(table, needs)
    rows = labels_along(frame, 0, len(frame))
    if not table.index and roles.names is not None and table.kind(roles.names) != "numbers":
        rows = FrameLabels(matrix.row_names)
    places = [j - table.index for j in roles.numbers]
    if min(places) < 0:
        raise file.error(None, "`keep` names the index; make it a column with reset_index()")
    return Labelled(matrix.values, rows, FrameLabels(frame.columns[places].tolist()), matrix, places)


def labelled(given: Any, needs: Needs, file: File) -> Labelled:
    """The values may be the caller's own, and may hold NaN."""
    if isinstance(given, Matrix):
        return Labelled(given.values, given.row_names or given.row_numbers.tolist(), given.column_labels(), given)
    values: Any = given if hasattr(given, "shape") else as_floats(given, str(file.path))
    if len(values.shape) != 2 or 0 in values.shape:
        raise InputError(f"{file.path} must have rows and columns, but has shape {values.shape}")
    if hasattr(given, "iloc"):
        return _from_frame(given, needs, file)
    if sparse.issparse(values) and needs.blank is None:
        values = values.toarray()
    return Labelled(values, range(values.shape[0]), range(values.shape[1]), Matrix.whole(values))
