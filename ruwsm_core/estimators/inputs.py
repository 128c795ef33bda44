"""Arguments in scikit-learn's conventions, turned into those of `maximize`."""

import sys
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError


def draw_seed(random_state: Any) -> int:
    """Return the seed for one fit. None counts as 0, so that a fit always repeats, and a generator is drawn from."""
    if random_state is None:
        return 0
    if isinstance(random_state, np.random.RandomState):
        return int(random_state.randint(np.iinfo(np.int32).max))
    if isinstance(random_state, Integral) and int(random_state) >= 0:
        return int(random_state)
    raise InputError(f"random_state must be a whole number, 0 or more, a RandomState or None, not {random_state!r}")


def is_polars_frame(table: Any) -> bool:
    """Tell whether this is a polars DataFrame, without importing polars."""
    polars = sys.modules.get("polars")
    return polars is not None and isinstance(table, polars.DataFrame)


def polars_to_pandas(frame: Any) -> pd.DataFrame:
    """Convert a polars DataFrame column by column, since its own `to_pandas` needs pyarrow."""
    import polars

    columns = {}
    for column in frame.iter_columns():
        is_category = column.dtype in (polars.Categorical, polars.Enum)
        columns[column.name] = pd.Categorical(column.to_list()) if is_category else column.to_numpy()
    return pd.DataFrame(columns)
