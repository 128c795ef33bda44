"""Numbers as text, the same in the terminal, on the page and in LaTeX."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from ..result_folder import as_written

Format = Callable[[float], str]

_MOST_DECIMALS = 9


def plain(value: float | str) -> str:
    """A setting, with all of its digits."""
    return value if isinstance(value, str) else f"{value:,.12g}"


def short_number(value: float, _: object = None) -> str:
    value = float(f"{value:.3g}")
    size, suffix = next(
        ((size, suffix) for size, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")) if value >= size), (1, "")
    )
    return f"{value / size:.3g}{suffix}"


def _with(pattern: str) -> Format:
    return lambda value: "" if math.isnan(value) else format(value, pattern)


def _sizes(values: Iterable[float]) -> list[float]:
    return [abs(float(value)) for value in values if value and math.isfinite(value)]


whole = _with("z,.0f")


def measured(values: Iterable[float]) -> Format:
    """One number of decimals for all: four or five digits of the largest, and up to two more for the smallest."""
    if not (sizes := _sizes(values)):
        return whole
    largest, smallest = (math.floor(math.log10(size)) for size in (max(sizes), min(sizes)))
    most = max(0, 3 - largest + (largest == 3), min(2 - smallest, 5 - largest))
    if most > _MOST_DECIMALS or largest >= 15:
        return _with("z.3e")
    decimals = next(d for d in range(most + 1) if all(round(size, d) == round(size, most) for size in sizes))
    return _with(f"z,.{decimals}f")


def exact(values: Iterable[Any]) -> Format:
    """One number of decimals for all, and no digit lost: two settings never look alike."""
    if any(isinstance(value, str) for value in values):
        return lambda value: "" if pd.isna(value) else plain(value)
    sizes = list(map(as_written, _sizes(values)))
    fitting = (d for d in range(_MOST_DECIMALS + 1) if all(round(size, d) == size < 1e15 for size in sizes))
    return _with(next((f"z,.{decimals}f" for decimals in fitting), ".11e"))


def as_text(table: pd.DataFrame, style: Callable[[Iterable[float]], Format] = measured) -> pd.DataFrame:
    """Each column with decimals of its own."""
    return pd.DataFrame({column: table[column].map(style(table[column])) for column in table}, index=table.index)
