"""A column as a category: its levels, and each row's code."""

import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...common.arrays import Floats
from ...errors import listed, warn
from .cells import SPREADSHEET_ERROR, number_text, parse_number
from .table import Table

_MOST_LEVELS = 500
_GAP = re.compile(rf"(?i)|\?|na|n/a|n\.a\.|nan|null|<na>|{SPREADSHEET_ERROR}")
"""Fewer than among numbers: `none` and `-` are common levels."""


def _order(level: Any) -> tuple[bool, float, str]:
    number = parse_number(level, "point") if isinstance(level, str) else level
    return number is None, number or 0.0, str(level).casefold()


def _cells(table: Table, j: int) -> NDArray[Any]:
    """As they are written, since the codes 1.1 and 1.10 differ."""
    if table.kind(j) != "yes/no":
        return table.parsed(j) if table.parsed(j).dtype == object else table.labels([j])[0]
    if (cells := table.parsed(j)).dtype != object:
        return np.select([cells == 0, cells == 1], ["False", "True"], "").astype(object)
    spellings: dict[str, str] = {}
    return np.array([spellings.setdefault(cell.casefold(), cell) for cell in cells], object)


def is_gap(level: str) -> bool:
    return bool(_GAP.fullmatch(level))


def _warn_of_alike(table: Table, j: int, levels: tuple[str, ...]) -> None:
    spellings: dict[Any, str] = {}
    alike = []
    for level in levels:
        number = parse_number(level, "point")
        first = spellings.setdefault(" ".join(level.casefold().split()) if number is None else number, level)
        if first != level and not is_gap(level):
            alike.append(f"{first!r} and {level!r}")
    if alike:
        warn(f"{table.file.path}: in {table.title(j)}, {listed(alike, 3)} count as different")


def coded(table: Table, j: int, gaps_are_levels: bool = False) -> tuple[Floats, tuple[str, ...]]:
    """Codes from 0, with NaN for a missing cell, and the sorted levels."""
    table.check_usable([j])
    codes, distinct = pd.factorize(_cells(table, j))
    found = distinct.tolist()
    kept = [level for level in found if gaps_are_levels or not is_gap(str(level))]
    ranks = {level: rank for rank, level in enumerate(sorted(kept, key=_order))}
    names = tuple(level if isinstance(level, str) else number_text(level) for level in ranks)
    _warn_of_alike(table, j, names)
    return np.array([*(ranks.get(level, np.nan) for level in found), np.nan])[codes], names


def why_no_category(table: Table, j: int) -> str | None:
    """For a column of words."""
    counts = [count for cell, count in pd.Series(_cells(table, j)).value_counts().items() if not is_gap(cell)]
    levels, filled = len(counts), sum(counts)
    if table.kind(j) != "yes/no" and (levels >= 0.8 * filled or levels > max(10, filled / 2)):
        return f"text with nearly a level for each row ({levels:,} in {filled:,})"
    return f"text with more than {_MOST_LEVELS} levels" if levels > _MOST_LEVELS else None
