"""A caller's table and target, as numbers and codes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...common.arrays import Floats, as_amounts, as_floats, as_indices, labels_along
from ...data.from_python import Labelled, as_file, labelled
from ...data.matrix import Matrix
from ...data.options import Needs
from ...errors import InputError, listed


def _as_numbers(values: Any, what: str) -> Floats:
    """An array of floats is not copied."""
    if getattr(getattr(values, "dtype", None), "kind", "f") in "cmM":
        raise InputError(f"{what} must be real numbers, not {values.dtype}")
    return values if type(values) is np.ndarray and values.dtype == np.float64 else as_floats(values, what)


def as_table(X: Any, keep: Any, categories: Any) -> Labelled:
    """Its `columns` are all of a DataFrame's, so that an element's index is its column's position."""
    needs, file = Needs("matrix", needs_target=True, categories=()), as_file("X", keep)
    given = None if hasattr(X, "iloc") else labelled(X, needs, file)
    labels = labels_along(X, 1, 0) if given is None else given.columns
    if listed_ones := as_indices(categories, "categories", labels).tolist():
        # The reader counts an array's columns from 1.
        names = [str(labels[j] if given is None else j + 1) for j in listed_ones]
        given = labelled(X, needs._replace(categories=tuple(names)), file)
    given = labelled(X, needs, file) if given is None else given
    return given._replace(
        values=_as_numbers(given.values, "X"), columns=labels, places=given.places or range(len(labels))
    )


def _as_zeros_and_ones(words: Any) -> tuple[Floats, Sequence[str]]:
    import pandas as pd

    from ...data.tables.levels import coded
    from ...data.tables.typed import frame_table

    table = frame_table(pd.DataFrame({"y": words}), as_file("y"))
    codes, levels = coded(table, 0)
    if table.kind(0) == "numbers":
        return as_floats(pd.Series(words), "y"), ()
    if len(levels) != 2:
        raise InputError(f"y must hold numbers or two values, but has {len(levels):,}: {listed(levels)}")
    return codes, levels


def as_target(y: Any, X: Any, rows: int) -> tuple[Floats, Sequence[str]]:
    """With the words, if any, that stand for 0 and 1."""
    cells = np.asarray(y)
    if cells.shape not in ((rows,), (rows, 1)):
        raise InputError(f"y must hold {rows:,} numbers, one for each row of X, but has shape {cells.shape}")
    if cells.dtype.kind in "OUTb":
        target, levels = _as_zeros_and_ones(cells.ravel())
    else:
        target, levels = _as_numbers(y, "y").ravel(), X.target_levels if isinstance(X, Matrix) else ()
    if hasattr(X, "iloc") and hasattr(y, "iloc") and not y.index.equals(X.index):
        import pandas as pd

        places = as_amounts(pd.Series(np.arange(rows), y.index), "y", labels_along(X, 0, rows))
        target = target[places.astype(np.int64)]
    return target, levels


def magnitudes_of(values: Floats, target: Floats) -> Floats:
    """The largest absolute value in each column, and then in the target."""
    return np.append(np.maximum(-values.min(axis=0), values.max(axis=0)), np.abs(target).max())


def check_is_complete(given: Labelled, target: Floats, magnitudes: Floats) -> None:
    if np.isfinite(magnitudes).all():
        return
    name, values = "y", target
    if (j := int(np.isfinite(magnitudes).argmin())) < len(given.places):
        name, values = f"column {given.columns[given.places[j]]!r} of X", given.values[:, j]
    row = int(np.isfinite(values).argmin())
    raise InputError(f"{name} holds {values[row]} in row {given.rows[row]!r}; fill it in, or leave the row out")
