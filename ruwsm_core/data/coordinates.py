"""Which columns are a table's coordinates, where their names say so."""

from ..errors import listed
from .options import Needs
from .tables.column_names import name_says
from .tables.table import Table


def _on_earth(table: Table, candidates: list[int], insisted: set[int], needs: Needs) -> list[int] | None:
    """The latitude and the longitude."""
    found = [[j for j in candidates if name_says(table.names[j], word)] for word in ("latitude", "longitude")]
    advice = "name the latitude and the longitude, in that order, with `columns` (--columns LAT,LON)"
    if not all(found) and not needs.on_earth:
        return None
    if all(found) and len(named := found[0] + found[1]) == 2 and insisted <= set(named):
        return named
    numbers = [j for j in candidates if table.kind(j) == "numbers"]
    if needs.on_earth and len(numbers) == 2 and not any(found):
        is_x_first = table.names[numbers[0]].lower().startswith("x") and not table.options.columns
        return numbers[::-1] if is_x_first else numbers
    other = "" if needs.on_earth else ", or set `metric` (--metric euclidean) to take them all as plain numbers"
    raise table.file.error(
        None, f"a place on Earth has two coordinates, not {listed(list(map(table.label, numbers)))}; {advice}{other}"
    )


def named_coordinates(
    table: Table, candidates: list[int], insisted: set[int], needs: Needs
) -> tuple[list[int] | None, bool]:
    """Those that names single out, if any, and whether they are degrees. The user has asked for those `insisted` on."""
    if needs.on_earth is not False and (degrees := _on_earth(table, candidates, insisted, needs)):
        return degrees, True
    places = {table.names[j].casefold(): j for j in candidates}
    if needs.like and all(name.casefold() in places for name in needs.like):
        return [places[name.casefold()] for name in needs.like], False
    return None, False
