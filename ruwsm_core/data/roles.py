"""Which part each of a table's columns plays: by the options first, and then by the columns' names and kinds."""

import re
from dataclasses import dataclass, field

import numpy as np

from ..errors import InputError, listed, warn
from .options import Needs
from .tables.cells import is_missing, is_number
from .tables.column_names import name_says
from .tables.table import Table, kind_of_text
from .tables.typed import ArrayTable

_CLOCK_TIME = re.compile(r"(?:[0-9]+ days?,? )?[0-9]+:[0-9]{2}(?::[0-9.]+)?")
_FEW_ROWS = 4
"""In a longer table, a column does not count up by chance."""


@dataclass
class Roles:
    """Positions among the table's columns, from 0."""

    numbers: list[int]
    """The features, the coordinates or the customers."""
    names: int | None
    costs: int | None
    weights: int | None
    target: int | None
    unused: dict[int, str] = field(default_factory=dict)
    """With the reason for each."""

    def singles(self) -> dict[str, int]:
        roles = {"row names": self.names, "costs": self.costs, "weights": self.weights, "target": self.target}
        return {role: j for role, j in roles.items() if j is not None}


def _from_options(table: Table, needs: Needs) -> Roles:
    options, file = table.options, table.file
    if options.cost_column and needs.target:
        raise file.error(None, "`cost_column` prices rows, but here columns are chosen; price them with `costs`")
    if options.weight_column and needs.weights_on != "rows":
        advice = "its customers are the columns, so give a file of `weights`" if needs.weights_on else "it has none"
        raise file.error(None, f"`weight_column` weighs rows, but this problem does not: {advice}")
    references = (options.names, options.cost_column, options.weight_column, needs.target)
    singles = [None if reference is None else table.position(reference) for reference in references]
    if twice := [j for j in singles if j is not None and singles.count(j) > 1]:
        advice = "can be only one of `names`, `cost_column`, `weight_column` and `target`"
        raise file.error(None, f"{table.title(twice[0])} {advice}")
    chosen = list(map(table.position, options.columns or [])) or range(table.width)
    taken = {*singles, *map(table.position, options.drop or [])}
    names, costs, weights, target = singles
    roles = Roles([j for j in dict.fromkeys(chosen) if j not in taken], names, costs, weights, target)
    roles.unused = dict.fromkeys(sorted(set(range(table.width)).difference(roles.numbers, singles)), "asked")
    return roles


def _whole_numbers(table: Table, j: int) -> np.ndarray | None:
    """Those that the column holds, if it holds nothing else but gaps."""
    cells = table.parsed(j)
    if cells.dtype == object:
        if not all(re.fullmatch(r"-?[0-9]{1,300}(?:[.,]0)?", cell) or is_missing(cell) for cell in cells):
            return None
        cells = np.array([float(cell.replace(",", ".")) for cell in cells if not is_missing(cell)])
    cells = cells[~np.isnan(cells)]
    return cells if (cells == cells.round()).all() else None


def _all_differ(table: Table, values: np.ndarray | None) -> bool:
    return values is not None and 1 < table.length == len(set(values.tolist()))


def _counts_up(table: Table, j: int) -> bool:
    numbers = _whole_numbers(table, j)
    return numbers is not None and len(numbers) == table.length > 2 and (np.diff(numbers) == 1).all()


def _is_id(table: Table, j: int, is_leading: bool, needs: Needs) -> bool:
    """It takes both a name and whole numbers, since `ID` may be a diameter and `index` a price index."""
    name = table.names[j]
    if needs.numbers_are == "customer" and not is_leading and len(name) < 4:  # Such as Idaho and Norway.
        return False
    if name_says(name, "id"):
        return _whole_numbers(table, j) is not None
    if not any(table.names) or not name_says(name, "row number", "perhaps an id"):
        return False
    numbers = _whole_numbers(table, j)
    may_repeat = numbers is not None and name.casefold() in ("", "row", "index")  # As after joining two tables.
    return (is_leading and (may_repeat or _all_differ(table, numbers))) or _counts_up(table, j)


def _why_unused(table: Table, j: int, is_leading: bool, needs: Needs) -> str | None:
    kind, cells = table.kind(j), table.parsed(j)
    if j < table.index:
        return "the index"
    if kind == "empty":
        return None if needs.blank is not None else kind
    if kind in ("numbers", "durations"):
        return "an id" if _is_id(table, j, is_leading, needs) else None
    if kind == "categories" and (cells.dtype != object or kind_of_text(cells) == "numbers"):
        return None
    if cells.dtype != object:
        return kind
    # Among distances, what is partly numbers or is written as 0:45 is a customer, and is refused by its cell.
    may_be_distances = needs.blank is not None and not is_leading and any(map(is_number, cells))
    return None if may_be_distances or (needs.blank is not None and _CLOCK_TIME.fullmatch(cells[0])) else kind


def _names_column(table: Table, roles: Roles, dropped: set[int]) -> int | None:
    """Words come before ids. A column that merely numbers the rows leaves them their own numbers, from 0."""
    fitting = []
    for j in roles.unused.keys() - dropped:
        cells = table.parsed(j)
        is_words = table.kind(j) in ("text", "categories") and cells.dtype == object
        is_index = j < table.index and (cells.dtype == object or cells.min() >= table.length)
        is_id = roles.unused[j] in ("an id", "the index") and not name_says(table.names[j], "row number")
        if (is_words or is_index or is_id) and len(set(cells.tolist())) == len(cells) and all(cells != ""):
            fitting.append((not is_words, j >= table.index, table.names[j].casefold() != "name", j))
    return min(fitting)[-1] if fitting else None


def _doubt(table: Table, j: int, roles: Roles, needs: Needs, is_beside_axes: bool) -> tuple[str, str] | None:
    """What else a column of numbers may be, and the option that says so."""
    name, role, kind = table.names[j], needs.numbers_are, table.kind(j)
    if name_says(name, "cost") and not needs.chooses_columns:
        return "the costs", "cost_column"
    if role != "feature" and name_says(name, "crowd"):
        return (
            ("the customers' weights", "weight_column") if role == "coordinate" else ("a fact about the rows", "drop")
        )
    if role == "customer" and name_says(name, "latitude", "longitude") and roles.names is not None:
        return "a coordinate", "drop"
    if is_beside_axes and len(name) > 2 and not name_says(name, "axis"):
        return ("the customers' weights", "weight_column") if name_says(name, "weight") else ("no coordinate", "drop")
    if kind == "categories" and len(set(table.parsed(j).tolist())) > 2:
        return "the codes of categories", "drop"
    if kind == "durations" and role != "feature" and any(table.kind(k) == "numbers" for k in roles.numbers):
        return "in minutes, and the other columns in another unit", "drop"
    if j == roles.numbers[0] and len(roles.numbers) > 1 and table.length > _FEW_ROWS and not name_says(name, "axis"):
        numbers = _whole_numbers(table, j)
        if role == "customer" and roles.names is None and numbers is not None and len(roles.numbers) != table.length:
            rises = len(numbers) == table.length and (np.diff(numbers) > 0).all()
            stands_out = _all_differ(table, numbers) and all(
                _whole_numbers(table, k) is None for k in roles.numbers[1:]
            )
            return ("the rows' numbers", "names") if (rises and name) or stands_out or _counts_up(table, j) else None
        if (
            role != "customer"
            and len(roles.numbers) > 2
            and _counts_up(table, j)
            and float(table.parsed(j)[0]) in (0, 1)
        ):
            return "the rows' numbers", "drop"
    return None


def _settle_doubts(table: Table, roles: Roles, needs: Needs, open_columns: list[int]) -> None:
    """Anything can be a feature, so there a doubt is a warning. It would spoil every distance, so there it refuses."""
    role = needs.numbers_are
    is_beside_axes = role == "coordinate" and sum(name_says(table.names[j], "axis") for j in roles.numbers) > 1
    doubts = {j: doubt for j in open_columns if (doubt := _doubt(table, j, roles, needs, is_beside_axes))}
    for j, (other, option) in doubts.items():
        own = _reference(table, j)
        flags = [f"`{key}` (--{key.replace('_', '-')} {own})" for key in (option, "drop", "keep")]
        choices = f"set {flags[0]} if so, " + f"{flags[1]} to leave it out, " * (option != "drop")
        choices += f"or {flags[2]} if it is a {role}"
        if role == "feature":
            warn(f"{table.file.path}: {table.title(j)} is used as a feature, but may be {other}; {choices}")
        else:
            others = [table.label(k) for k in doubts if k != j]
            rest = f". Also in doubt: {listed(others)}" * bool(others)
            raise InputError(f"{table.file.path}: {table.title(j)} may be {other}; {choices}{rest}")


def _reference(table: Table, j: int) -> str:
    """How to name a column in a flag."""
    name = table.names[j]
    return name if re.fullmatch(r"[A-Za-z]\w*", name) and table.names.count(name) == 1 else str(j + 1)


def assign_roles(table: Table, needs: Needs) -> Roles:
    roles, options = _from_options(table, needs), table.options
    if isinstance(table, ArrayTable):  # Its columns have neither names nor kinds to go by.
        return roles
    settled = {*map(table.position, options.keep or []), *(roles.numbers if options.columns else ())}
    candidates, roles.numbers = roles.numbers, []
    for j in candidates:
        if j not in settled and (reason := _why_unused(table, j, not roles.numbers, needs)):
            roles.unused[j] = reason
        else:
            roles.numbers.append(j)
    if roles.names is None and not needs.chooses_columns:
        roles.names = _names_column(table, roles, set(map(table.position, options.drop or [])))
        roles.unused = {j: reason for j, reason in sorted(roles.unused.items()) if j != roles.names}
    if roles.names is None:  # The names may be what is at fault.
        table.check_usable([j for j, reason in roles.unused.items() if reason == "text" and not needs.chooses_columns])
    _settle_doubts(table, roles, needs, [j for j in roles.numbers if j not in settled])
    return roles
