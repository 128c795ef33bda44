"""Which part each of a table's columns plays: by the options first, and then by the columns' names and kinds."""

import logging
import re
import shlex
from dataclasses import dataclass, field

from .coordinates import named_coordinates
from .doubts import check_is_not_long, raise_doubts
from .options import Needs
from .tables.cells import is_number, plain_name
from .tables.column_names import name_says
from .tables.ids import is_id
from .tables.levels import why_no_category
from .tables.table import Table, kind_of_text
from .tables.typed import ArrayTable

logger = logging.getLogger(__name__)

_NO_COORDINATE = "no coordinate"
_CLOCK_TIME = re.compile(r"(?:[0-9]+ days?,? )?[0-9]+:[0-9]{2}(?::[0-9.]+)?")


@dataclass
class Roles:
    """Positions among the table's columns, from 0."""

    numbers: list[int]
    """The features, the coordinates or the customers."""
    names: list[int]
    costs: int | None
    weights: int | None
    target: int | None
    unused: dict[int, str] = field(default_factory=dict)
    """With the reason for each."""
    on_earth: bool = False
    categories: list[int] = field(default_factory=list)
    """Those of `numbers` that are categories."""

    def singles(self) -> dict[str, int]:
        name = self.names[0] if self.names else None
        roles = {"row names": name, "costs": self.costs, "weights": self.weights, "target": self.target}
        return {role: j for role, j in roles.items() if j is not None}


def _positions_of_names(table: Table) -> list[int]:
    names = table.options.names or []
    if isinstance(names, str):
        names = [names] if plain_name(names) in map(plain_name, table.names) else names.split(",")
    return [table.position(name.strip()) for name in names]


def roles_from_options(table: Table, needs: Needs) -> Roles:
    options, file = table.options, table.file
    if options.cost_column and needs.chooses_columns:
        raise file.error(None, "`cost_column` prices rows, but here columns are chosen; price them with `costs`")
    if options.weight_column and needs.weights_on != "rows" and not needs.pairs:
        advice = "its customers are the columns, so give a file of `weights`" if needs.weights_on else "it has none"
        raise file.error(None, f"`weight_column` weighs rows, but this problem does not: {advice}")
    references = (options.cost_column, options.weight_column, needs.target)
    singles = [None if reference is None else table.position(reference) for reference in references]
    singles += (names := _positions_of_names(table))
    if twice := [j for j in singles if j is not None and singles.count(j) > 1]:
        advice = "can be only one of `names`, `cost_column`, `weight_column` and `target`"
        raise file.error(None, f"{table.title(twice[0])} {advice}")
    chosen = list(map(table.position, options.columns or [])) or range(table.width)
    if needs.groups and (needs.chooses_columns or needs.pairs):
        cause = f"there is no file {needs.groups[0]!r}, and this table's rows are not what is chosen"
        raise file.error(None, f"groups: {cause}; give a file with a label and a group on each line")
    groups = list(map(table.position, needs.groups))
    # Where categories enter the model, one that has rules on it still does.
    taken = {*singles, *map(table.position, options.drop or []), *(groups if needs.categories is None else ())}
    costs, weights, target = singles[:3]
    roles = Roles([j for j in dict.fromkeys(chosen) if j not in taken], names, costs, weights, target)
    roles.unused = dict.fromkeys(sorted(set(range(table.width)).difference(roles.numbers, singles, groups)), "asked")
    roles.categories = list(map(table.position, needs.categories or ()))
    if misplaced := [j for j in roles.categories if j not in roles.numbers or j < table.index]:
        raise file.error(None, f"`categories` lists {table.title(misplaced[0])}, which is no feature")
    return roles


def holds_words(table: Table, j: int) -> bool:
    kind, cells = table.kind(j), table.parsed(j)
    is_declared = kind == "categories" and cells.dtype == object and kind_of_text(cells) != "numbers"
    return kind in ("text", "yes/no") or is_declared


def _find_categories(table: Table, roles: Roles) -> None:
    """`keep` makes a column numbers, and `categories` makes it a category whatever it holds."""
    settled = {*roles.categories, *map(table.position, table.options.keep or []), *range(table.index)}
    for j in roles.numbers:
        if j not in settled and table.kind(j) in ("text", "yes/no", "categories"):
            if holds_words(table, j) and (reason := why_no_category(table, j)):
                roles.unused[j] = reason
            else:
                roles.categories.append(j)
    roles.numbers = [j for j in roles.numbers if j not in roles.unused]


def _may_be_a_customer(table: Table, j: int, needs: Needs) -> bool:
    """Customers can be called anything, such as Station or Boise ID. The doubts take up what this leaves open."""
    if needs.numbers_are != "customer":
        return False
    if any(table.kind(k) != "numbers" or not is_id(table, k, True) for k in range(j)):
        return True
    return not name_says(table.names[j], "row number", "id", "site", "end")


def _why_unused(table: Table, j: int, is_leading: bool, needs: Needs) -> str | None:
    kind, cells = table.kind(j), table.parsed(j)
    if j < table.index:
        return "the index"
    if needs.sites_are_columns and is_leading and name_says(table.names[j], "time"):
        return "the time"
    if kind == "empty":
        return None if needs.blank is not None else kind
    if kind in ("numbers", "durations"):
        return "an id" if is_id(table, j, is_leading) and not _may_be_a_customer(table, j, needs) else None
    if kind == "categories" and not holds_words(table, j):
        return None
    if cells.dtype != object:
        return kind
    # Among distances, what is partly numbers or is written as 0:45 is a customer, and is refused by its cell.
    may_be_distances = needs.blank is not None and not is_leading and any(map(is_number, cells))
    return None if may_be_distances or (needs.blank is not None and _CLOCK_TIME.fullmatch(cells[0])) else kind


def _names_column(table: Table, roles: Roles, dropped: set[int]) -> list[int]:
    """Words come before ids. A column that merely numbers the rows leaves them their own numbers, from 0."""
    fitting = []
    for j in roles.unused.keys() - dropped:
        cells = table.parsed(j)
        is_words = table.kind(j) in ("text", "categories") and cells.dtype == object
        is_declared = j < table.index or str(cells[0]) in table.names  # Or the columns are the same places.
        is_index = is_declared and (cells.dtype == object or cells.min() >= table.length)
        is_own_id = roles.unused[j] in ("an id", "the index") and not name_says(table.names[j], "row number")
        if (is_words or is_index or is_own_id) and len(set(cells.tolist())) == len(cells) and all(cells != ""):
            fitting.append((not is_words, j >= table.index, table.names[j].casefold() != "name", j))
    texts = [j for j in sorted(roles.unused.keys() - dropped) if table.kind(j) == "text"][:2]
    best = [min(fitting)[-1]] if fitting else []
    is_sure = best and (best == texts[:1] or name_says(table.names[best[0]], "thing"))
    if roles.on_earth and not is_sure and len(set(zip(*map(table.parsed, texts), strict=True))) == table.length:
        return texts  # Such as a city and its state.
    return best


def _note_amounts_left_out(table: Table, roles: Roles, needs: Needs) -> None:
    for j in (j for j, reason in roles.unused.items() if reason == _NO_COORDINATE):
        name, advice = table.names[j], ""
        if name_says(name, "crowd", "weight") and roles.weights is None and not needs.like:
            advice = "if it says how much each place counts, set `weight_column` (--weight-column {})"
        elif name_says(name, "cost") and roles.costs is None and (needs.like or not needs.sites):
            advice = "if it holds the costs, set `cost_column` (--cost-column {})"
        if advice:
            logger.info("%s: %s is not used; %s", table.file.path, table.title(j), advice.format(shlex.quote(name)))


def _keep_to_formula(table: Table, roles: Roles, needs: Needs) -> None:
    """A lone dot stands for all columns, and those without names go by their places among the others."""

    def occurs(word: str) -> bool:
        return bool(re.search(rf"(?<!\w){re.escape(word)}(?!\w)", needs.formula))

    named = [j for j in roles.numbers if occurs(table.names[j])]
    if named and not occurs(".") and all(table.names[j] and not table.names[j].isdecimal() for j in roles.numbers):
        others = set(roles.numbers).difference(named, map(table.position, needs.groups))
        roles.unused |= dict.fromkeys(others, "not in the formula")
        roles.numbers, roles.categories = named, [j for j in roles.categories if j in named]


def assign_roles(table: Table, needs: Needs) -> Roles:
    roles, options = roles_from_options(table, needs), table.options
    if isinstance(table, ArrayTable):  # Its columns have neither names nor kinds to go by.
        return roles
    if needs.categories is not None:
        _find_categories(table, roles)
    settled = {*map(table.position, options.keep or []), *(roles.numbers if options.columns else roles.categories)}
    candidates, roles.numbers, is_leading = roles.numbers, [], True
    for j in candidates:
        if j not in settled and (reason := _why_unused(table, j, is_leading, needs)):
            roles.unused[j] = reason
        else:
            roles.numbers.append(j)
            is_leading &= j in roles.categories and holds_words(table, j)
    # A latitude written as 52°30'N is text, and must be refused rather than passed over.
    words = [j for j in candidates if j in roles.unused and name_says(table.names[j], "latitude", "longitude")]
    coordinates, roles.on_earth = named_coordinates(table, roles.numbers + words, settled, needs)
    if coordinates:
        roles.unused |= dict.fromkeys(roles.numbers, _NO_COORDINATE)
        roles.numbers, settled = coordinates, set(coordinates)
    if not roles.names and not needs.predicts:
        roles.names = _names_column(table, roles, {*map(table.position, options.drop or []), *roles.numbers})
    roles.unused = {j: roles.unused[j] for j in sorted(roles.unused.keys() - {*roles.names, *roles.numbers})}
    if needs.formula:
        _keep_to_formula(table, roles, needs)
    _note_amounts_left_out(table, roles, needs)
    if roles.names and not options.names and any(map(is_number, table.texts(roles.names)[0][:100])):
        table.file.assumed.append(f"the column {table.names[roles.names[0]] or roles.names[0] + 1} only names the rows")
    if not roles.names and not needs.chooses_columns:  # The names may be what is at fault.
        table.check_usable([j for j, reason in roles.unused.items() if reason.startswith("text")])
    if needs.weights_on and not options.keep and not coordinates:
        check_is_not_long(table, roles.numbers, bool(roles.names), needs.numbers_are)
    raise_doubts(table, [j for j in roles.numbers if j not in roles.categories], settled, needs, bool(roles.names))
    return roles
