"""Columns of numbers that may be something else than the problem takes them for."""

import itertools
import re

import numpy as np

from ..errors import InputError, warn
from .options import Needs
from .tables.cells import is_word
from .tables.column_names import AXES, name_says
from .tables.ids import all_differ, counts_up, whole_numbers
from .tables.table import Table

_FEW_ROWS = 4
"""In a longer table, a column does not rise by chance."""
_MOST_LONG_COLUMNS = 20
_WEIGHTS = ("the customers' weights", "weight_column")


def _may_number_the_rows(table: Table, numbers: list[int], role: str) -> bool:
    """The first column of numbers."""
    (j, *others), name = numbers, table.names[numbers[0]]
    if not others or name_says(name, *AXES) or (first := whole_numbers(table, j)) is None:
        return False
    if not all_differ(table, first) or (role == "customer" and len(numbers) == table.length):
        return False
    if name_says(name, "thing", "perhaps an id"):
        return True
    if table.length <= _FEW_ROWS:
        return False
    if role != "customer":
        return len(others) > 1 and counts_up(table, j) and first[0] in (0, 1)
    return len(set(np.diff(first))) == 1 or all(whole_numbers(table, k) is None for k in others)


def _named_otherwise(table: Table, numbers: list[int], needs: Needs) -> dict[int, tuple[str, str]]:
    def called(*meanings: str) -> list[int]:
        found = [j for j in numbers if name_says(table.names[j], *meanings)]
        # Where most are called so, as in Demand 1, Demand 2, …, that is just what they are.
        return [] if len(found) > max(1, len(numbers) / 2) else found

    role, doubts = needs.numbers_are, {}
    if role == "customer":
        degrees = called("latitude") + called("longitude") if called("latitude") and called("longitude") else []
        ids = [j for j in called("id") if len(table.names[j]) > 2 and whole_numbers(table, j) is not None]
        doubts = dict.fromkeys(called("crowd") + called("total") + degrees + ids, ("a fact about the rows", "drop"))
    if role == "coordinate":
        has_axes = sum(name_says(table.names[j], *AXES) for j in numbers) > 1
        extras = [j for j in numbers if has_axes and len(table.names[j]) > 2 and not name_says(table.names[j], *AXES)]
        weights = called("crowd") + (called("weight") if has_axes or len(numbers) == 3 else [])
        doubts = dict.fromkeys(extras, ("no coordinate", "drop")) | dict.fromkeys(weights, _WEIGHTS)
    return doubts | ({} if needs.chooses_columns else dict.fromkeys(called("cost"), ("the costs", "cost_column")))


def _doubts(table: Table, numbers: list[int], needs: Needs, has_names: bool) -> dict[int, tuple[str, str]]:
    """What else each may be, and the option that says so."""
    role, doubts = needs.numbers_are, {}
    if numbers and not (has_names and role == "customer"):
        if _may_number_the_rows(table, numbers, role):
            doubts[numbers[0]] = "the rows' numbers", "names" if role == "customer" else "drop"
        elif (
            role == "customer"
            and numbers[0] == 0
            and is_word(table.names[0])
            and all_differ(table, whole_numbers(table, 0))
        ):
            table.file.assumed.append(f"{table.names[0]} is a customer too (--names 1 makes it the rows' names)")
    has_plain_numbers = any(table.kind(j) == "numbers" for j in numbers)
    for j in numbers:
        if table.kind(j) == "categories" and len(set(table.parsed(j).tolist())) > 2:
            doubts[j] = "the codes of categories", "drop"
        elif table.kind(j) in ("durations", "times") and role != "feature" and has_plain_numbers:
            doubts[j] = "in minutes, and the other columns in another unit", "drop"
    return dict(sorted((doubts | _named_otherwise(table, numbers, needs)).items()))


def _reference(table: Table, j: int) -> str:
    name = table.names[j]
    return name if re.fullmatch(r"[A-Za-z]\w*", name) and table.names.count(name) == 1 else str(j + 1)


def _choices(table: Table, j: int, key: str, role: str) -> str:
    if table.file.is_object:
        return f"if so, leave it out of the table; if it is a {role}, pass keep={table.names[j]!r}"
    own, drop, keep = (f"`{key}` (--{key.replace('_', '-')} {_reference(table, j)})" for key in (key, "drop", "keep"))
    return f"set {own} if so, {'' if key == 'drop' else f'{drop} to leave it out, '}or {keep} if it is a {role}"


def raise_doubts(table: Table, numbers: list[int], settled: set[int], needs: Needs, has_names: bool) -> None:
    """Anything can be a feature, so there a doubt is a warning. It would spoil every distance, so there it refuses."""
    role = needs.numbers_are
    doubts = {j: doubt for j, doubt in _doubts(table, numbers, needs, has_names).items() if j not in settled}
    for j, (other, key) in doubts.items():
        choices = _choices(table, j, key, role)
        if role != "feature":
            every = ",".join(_reference(table, k) for k in doubts)
            rest = f". The columns in doubt are {every}" if len(doubts) > 1 else ""
            raise InputError(f"{table.file.path}: {table.title(j)} may be {other}; {choices}{rest}")
        warn(f"{table.file.path}: {table.title(j)} is used as a feature, but may be {other}; {choices}")


def _is_long(table: Table, numbers: list[int], has_names: bool) -> bool:
    cells = [table.parsed(j).tolist() for j in range(table.width)]
    ends = [j for j in range(table.width) if name_says(table.names[j], "id", "end", "site", "customer")]
    ends = [j for j in ends if not re.search("[0-9]", table.names[j])]  # Customer 1 and Customer 2 are columns.
    labels = [j for j in range(table.width) if j in ends or table.kind(j) == "text"]
    repeating = [j for j in labels if len(set(cells[j])) < table.length]
    if len(labels) > 1 and repeating and any(name_says(table.names[j], "distance") for j in numbers):
        return True
    # Beside the rows' names, two columns of text are likely to be a region and a type.
    for a, b in itertools.combinations([j for j in repeating if j in ends or not has_names], 2):
        if len(set(zip(cells[a], cells[b], strict=True))) == table.length:
            return True
    if table.width < 3 or table.length <= _FEW_ROWS or any(whole_numbers(table, j) is None for j in (0, 1)):
        return False
    sites, customers = len(set(cells[0])), len(set(cells[1]))
    is_grid = table.length in (sites * customers, sites * (customers - 1)) and min(sites, customers) > 1
    return is_grid and len(set(zip(cells[0], cells[1], strict=True))) == table.length


def check_is_not_long(table: Table, numbers: list[int], has_names: bool, role: str) -> None:
    """A routing engine's export has two columns of places that repeat, and one of distances."""
    if role == "coordinate" and not any(name_says(table.names[j], "distance") for j in numbers):
        return
    if table.width < _MOST_LONG_COLUMNS and numbers and _is_long(table, numbers, has_names):
        advice = f"set `table` (--table pairs) if so, or `keep` (--keep {numbers[-1] + 1}) if each line is a candidate"
        raise table.file.error(None, f"each line looks like a pair of places and its distance; {advice}")
