"""Which columns are a table's coordinates, where their names say so."""

from ..errors import listed, warn
from .options import Needs
from .tables.column_names import AXES, name_says
from .tables.table import Table


def _by_axis(table: Table, candidates: list[int], axes: list[str]) -> list[int] | None:
    found = [[j for j in candidates if name_says(table.names[j], axis)] for axis in axes]
    return [own[0] for own in found] if axes and all(len(own) == 1 for own in found) else None


def _on_earth(table: Table, candidates: list[int], insisted: set[int], needs: Needs) -> list[int] | None:
    """The latitude and the longitude."""
    found = [[j for j in candidates if name_says(table.names[j], word)] for word in ("latitude", "longitude")]
    if not all(found) and not needs.on_earth:
        if found[0]:
            warn(f"{table.file.path}: {table.title(found[0][0])} has no longitude beside it, so it is a plain number")
        return None
    if (named := _by_axis(table, candidates, ["latitude", "longitude"])) and insisted <= set(named):
        return named
    numbers = [j for j in candidates if table.kind(j) == "numbers"]
    if needs.on_earth and not all(found) and len(pair := _by_axis(table, numbers, ["y", "x"]) or numbers) == 2:
        pair = pair[::-1] if pair[0] in found[1] or pair[1] in found[0] else pair
        table.file.assumed.append(f"the latitude is {table.label(pair[0])} and the longitude {table.label(pair[1])}")
        return pair
    cause = f"a place on Earth has two coordinates, not {listed(list(map(table.label, numbers)))}"
    advice = "name the latitude and the longitude, in that order, with `columns` (--columns LAT,LON)"
    other = "" if needs.on_earth else ", or set `metric` (--metric euclidean) to take them all as plain numbers"
    raise table.file.error(None, f"{cause}; {advice}{other}")


def named_coordinates(
    table: Table, candidates: list[int], insisted: set[int], needs: Needs
) -> tuple[list[int] | None, bool]:
    """Those that names single out, if any, and whether they are degrees. The user has asked for those `insisted` on."""
    if needs.on_earth is not False and (degrees := _on_earth(table, candidates, insisted, needs)):
        return degrees, True
    places = {table.names[j].casefold(): j for j in candidates}
    if needs.like and all(name and name.casefold() in places for name in needs.like):
        return [places[name.casefold()] for name in needs.like], False
    axes = [axis for name in needs.like for axis in AXES if name_says(name, axis)]
    return _by_axis(table, candidates, axes) if len(axes) == len(needs.like) else None, False
