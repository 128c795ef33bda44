"""Columns of numbers that may be something else than the problem takes them for."""

import re

import numpy as np

from ..errors import InputError, listed, warn
from .options import Needs
from .tables.column_names import name_says
from .tables.ids import all_differ, counts_up, whole_numbers
from .tables.table import Table

_FEW_ROWS = 4
"""In a longer table, a column does not rise by chance."""
_MOST_LONG_COLUMNS = 20
_WEIGHTS = ("the customers' weights", "weight_column")


def _may_number_the_rows(table: Table, numbers: list[int], role: str) -> bool:
    """The first column of numbers, whatever it is called."""
    j, *others = numbers
    if table.length <= _FEW_ROWS or name_says(table.names[j], "axis") or (first := whole_numbers(table, j)) is None:
        return False
    if role != "customer":
        return len(others) > 1 and counts_up(table, j) and first[0] in (0, 1)
    if not others or len(numbers) == table.length or not all_differ(table, first):
        return False
    rises = counts_up(table, j) or (bool(table.names[j]) and bool((np.diff(first) > 0).all()))
    return rises or all(whole_numbers(table, k) is None for k in others)


def _doubts(table: Table, numbers: list[int], needs: Needs, has_names: bool) -> dict[int, tuple[str, str]]:
    """What else each may be, and the option that says so."""
    role, doubts = needs.numbers_are, {}
    has_axes = role == "coordinate" and sum(name_says(table.names[j], "axis") for j in numbers) > 1
    has_plain_numbers = any(table.kind(j) == "numbers" for j in numbers)
    for j in numbers:
        name, kind = table.names[j], table.kind(j)
        if name_says(name, "cost") and not needs.chooses_columns:
            doubts[j] = "the costs", "cost_column"
        elif role == "coordinate" and name_says(name, "crowd", *["weight"] * has_axes):
            doubts[j] = _WEIGHTS
        elif role == "customer" and name_says(name, "crowd", "latitude", "longitude"):
            doubts[j] = "a fact about the rows", "drop"
        elif has_axes and len(name) > 2 and not name_says(name, "axis"):
            doubts[j] = "no coordinate", "drop"
        elif kind == "categories" and len(set(table.parsed(j).tolist())) > 2:
            doubts[j] = "the codes of categories", "drop"
        elif kind == "durations" and role != "feature" and has_plain_numbers:
            doubts[j] = "in minutes, and the other columns in another unit", "drop"
        elif j == numbers[0] and not (has_names and role == "customer") and _may_number_the_rows(table, numbers, role):
            doubts[j] = "the rows' numbers", "names" if role == "customer" else "drop"
    return doubts


def _choices(table: Table, j: int, key: str, role: str) -> str:
    name = table.names[j]
    if table.file.is_object:
        return f"if so, leave it out of the table; if it is a {role}, pass keep={name!r}"
    is_plain = re.fullmatch(r"[A-Za-z]\w*", name) and table.names.count(name) == 1
    own, drop, keep = (
        f"`{key}` (--{key.replace('_', '-')} {name if is_plain else j + 1})" for key in (key, "drop", "keep")
    )
    return f"set {own} if so, {'' if key == 'drop' else f'{drop} to leave it out, '}or {keep} if it is a {role}"


def raise_doubts(table: Table, numbers: list[int], settled: set[int], needs: Needs, has_names: bool) -> None:
    """Anything can be a feature, so there a doubt is a warning. It would spoil every distance, so there it refuses."""
    role = needs.numbers_are
    doubts = {j: doubt for j, doubt in _doubts(table, numbers, needs, has_names).items() if j not in settled}
    for j, (other, key) in doubts.items():
        choices = _choices(table, j, key, role)
        if role != "feature":
            rest = f". Also in doubt: {listed([table.label(k) for k in doubts if k != j])}" * (len(doubts) > 1)
            raise InputError(f"{table.file.path}: {table.title(j)} may be {other}; {choices}{rest}")
        warn(f"{table.file.path}: {table.title(j)} is used as a feature, but may be {other}; {choices}")


def _is_long(table: Table, numbers: list[int], has_names: bool) -> bool:
    labels = [
        j
        for j in range(table.width)
        if table.kind(j) == "text" or name_says(table.names[j], "id", "end", "site", "customer")
    ]
    amounts = [j for j in numbers if j not in labels]
    repeats = [j for j in labels if len(set(table.parsed(j).tolist())) < table.length]
    if len(labels) > 1 and repeats and 0 < len(amounts) < 4:
        return any(name_says(table.names[j], "distance") for j in amounts) or (len(amounts) == 1 and not has_names)
    if table.width != 3 or table.length <= _FEW_ROWS or any(whole_numbers(table, j) is None for j in (0, 1)):
        return False
    first, second = (table.parsed(j).tolist() for j in (0, 1))
    sites, customers = len(set(first)), len(set(second))
    is_grid = table.length in (sites * customers, sites * (customers - 1)) and min(sites, customers) > 1
    return is_grid and len(set(zip(first, second, strict=True))) == table.length


def check_is_not_long(table: Table, numbers: list[int], has_names: bool, role: str) -> None:
    """A routing engine's export has two columns of places that repeat, and one of distances."""
    if role == "coordinate" and not any(name_says(table.names[j], "distance") for j in numbers):
        return
    if table.width < _MOST_LONG_COLUMNS and numbers and _is_long(table, numbers, has_names):
        advice = f"set `table` (--table pairs) if so, or `keep` (--keep {numbers[-1] + 1}) if each line is a candidate"
        raise table.file.error(None, f"each line looks like a pair of places and its distance; {advice}")
