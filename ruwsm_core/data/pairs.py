"""A long table, with a line for each site, customer and distance, as a sparse matrix."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..common.arrays import Floats, Ints
from ..errors import listed, warn
from .blanks import with_blanks_filled
from .matrix import Matrix
from .roles import Roles
from .tables.cells import is_number
from .tables.column_names import name_says
from .tables.numbers import check_no_errors, complete_numbers, name_cells, read_numbers
from .tables.table import Table


def _three_columns(table: Table, open_columns: list[int]) -> list[int]:
    """The site, the customer and the distance."""
    if table.options.columns and len(open_columns) == 3:
        return open_columns
    others = [j for j in open_columns if not (any(table.names) and name_says(table.names[j], "row number") and j == 0)]
    others = others if len(others) >= 3 else open_columns
    numeric = [
        j for j in others if table.kind(j) in ("numbers", "durations") and not name_says(table.names[j], "id", "end")
    ]
    distances = [j for j in numeric if name_says(table.names[j], "distance")] or numeric[-1:]
    if table.options.columns or len(others) != 3 or len(distances) != 1:
        advice = "name the site, the customer and the distance, in that order, with `columns` (--columns A,B,C)"
        raise table.file.error(None, f"{advice}; the table has {listed(list(map(table.label, open_columns)), 20)}")
    first, second = (j for j in others if j != distances[0])
    is_turned = name_says(table.names[first], "customer") or name_says(table.names[second], "site")
    is_turned &= not name_says(table.names[first], "site") and not name_says(table.names[second], "customer")
    return [second, first, *distances] if is_turned else [first, second, *distances]


def _labels(table: Table, j: int) -> Any:
    if ((cells := name_cells(table, [j])[0]) == "").any():
        raise table.error(int((cells == "").argmax()), j, "the name is missing")
    return cells


def _one_for_each(table: Table, j: int, values: Floats, owners: Ints, whose: str) -> tuple[Ints, Ints]:
    """The distinct owners, and the first line of each. Their other lines must agree with it."""
    distinct, firsts, inverse = np.unique(owners, return_index=True, return_inverse=True)
    earlier = values[firsts[inverse]]
    if (differs := (values != earlier) & ~(np.isnan(values) & np.isnan(earlier))).any():
        row = int(differs.argmax())
        cause = f"this {whose} has {values[row]:g} here, but {earlier[row]:g} on {table.place(firsts[inverse[row]])}"
        raise table.error(row, j, f"{cause}; keep one")
    return distinct, firsts


def _amounts(table: Table, j: int | None, what: str, owners: Ints, count: int) -> Floats | None:
    if j is None:
        return None
    values = complete_numbers(table, j, what, gaps=what == "cost")
    distinct, firsts = _one_for_each(table, j, values, owners, "site" if what == "cost" else "customer")
    amounts = np.full(count, np.nan if what == "cost" else 1.0)
    amounts[distinct] = values[firsts]
    return amounts


def _check_is_whole(table: Table, sites: Any, customers: Any) -> None:
    """Among the same places, people list each pair once, and none with itself."""
    of_sites, of_customers = set(sites), set(customers)
    if not of_sites & of_customers:
        return
    n, is_own = len(of_sites | of_customers), sites == customers
    may_be_half = np.count_nonzero(~is_own) < n * (n - 1)
    ways = set(zip(sites[~is_own], customers[~is_own], strict=True)) if may_be_half else set()
    is_half = n > 2 and 2 * len(ways) == n * (n - 1) and not any(way[::-1] in ways for way in ways)
    advice = "set `blanks` to mirror (--blanks mirror) to add what is missing, or to unreachable to take it as it is"
    if is_half or (of_sites == of_customers and not is_own.any()):
        lack = "each pair of places is listed one way only" if is_half else "no place is paired with itself"
        raise table.file.error(None, f"{lack}; {advice}")
    if not is_own.any() and not all(map(is_number, of_sites)):
        warn(f"{table.file.path}: no place is paired with itself, so none can serve itself; {advice}")


def pairs_matrix(table: Table, roles: Roles) -> Matrix:
    """Sites and customers are numbered as they first appear."""
    file, (site, customer, distance) = table.file, _three_columns(table, roles.numbers)
    if roles.names:
        raise file.error(None, "in a table of pairs, the first of `columns` names the sites, so leave out `names`")
    check_no_errors(table, distance)
    (read,) = read_numbers(table, [distance], infinite=True)
    if (faulty := read.malformed | (read.values < 0)).any():
        row = int(faulty.argmax())
        raise table.error(row, distance, f"{table.texts([distance])[0][row]!r} is no distance, which is 0 or more")
    ends = [_labels(table, j) for j in (site, customer)]
    if table.options.blanks == "mirror":
        codes, sites = pd.factorize(np.concatenate(ends))
        (rows, columns), customers = np.split(codes, 2), sites
    else:
        (rows, sites), (columns, customers) = map(pd.factorize, ends)
    _, firsts = _one_for_each(table, distance, read.values, rows * len(customers) + columns, "pair")
    values = sparse.csr_array((read.values[firsts], (rows[firsts], columns[firsts])), (len(sites), len(customers)))
    if table.options.blanks is None:
        _check_is_whole(table, *ends)
    file.assumed.append(f"the sites are in {table.label(site)}, and the customers in {table.label(customer)}")
    file.assumed += ["durations are in minutes"] * (table.kind(distance) in ("durations", "times"))
    used = {site, customer, distance, roles.costs, roles.weights}
    titles = {role: table.label(j) for role, j in roles.singles().items()}
    return Matrix.whole(with_blanks_filled(values, file, np.inf, gap="missing pair"))._replace(
        names=tuple(customers),
        row_names=tuple(sites),
        costs=_amounts(table, roles.costs, "cost", rows, len(sites)),
        weights=_amounts(table, roles.weights, "weight", columns, len(customers)),
        titles=titles | {"row names": "site", "distance": table.names[distance]},
        unused=tuple(table.label(j) for j in range(table.index, table.width) if j not in used),
        assumed=tuple(file.assumed),
    )
