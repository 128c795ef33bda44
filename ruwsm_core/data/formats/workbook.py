"""Excel's .xlsx, by openpyxl: the values of one sheet, and what its formats and its layout say about them."""

import functools
import io
import logging
import re
import warnings
import zipfile
from collections import defaultdict
from typing import Any

from ...common import ceilings
from ...errors import InputError, listed, unknown, warn
from ..file import File
from ..tables.cells import CURRENCY
from ..tables.grid import Cell, Grid
from ..tables.typed import cell_text
from .xml_stream import Element, walk_xml

logger = logging.getLogger(__name__)


def _oddities(file: File, part: bytes) -> dict[str, list[str]]:
    """What openpyxl does not tell when it streams a sheet. It takes a formula that was never computed for a blank."""
    found: dict[str, list[str]] = defaultdict(list)

    def visit(element: Element) -> None:
        own, cell = element.attributes, element.parent.attributes if element.parent else {}
        if element.tag == "f" and element.within("c") and cell.get("t") != "str":
            found["uncomputed"].append(cell.get("r", ""))
        elif element.tag == "v" and element.text and found["uncomputed"][-1:] == [cell.get("r", "")]:
            found["uncomputed"].pop()
        elif element.tag == "mergeCell":
            found["merged"].append(own["ref"])
        elif element.tag in ("row", "col") and own.get("hidden") in ("1", "true"):
            found["row" if element.tag == "row" else "column"].append(own.get("r") or own.get("min", ""))

    walk_xml(file, part, visit, encoding=None)
    return found


def _chosen_sheet(file: File, book: Any) -> Any:
    sheets, wanted = {sheet.title: sheet for sheet in book.worksheets}, file.sheet
    if wanted is None:
        first, *others = [sheet for sheet in sheets.values() if sheet.sheet_state == "visible"] or book.worksheets
        if others:
            rest = f"{listed([repr(sheet.title) for sheet in others])}; name one as in {file.path}#{others[0].title}"
            file.advice = f". This is the sheet {first.title!r}, and the workbook also has {rest}"
            file.assumed.append(f"of several sheets, {first.title!r} is read")
            logger.info("%s: reading the sheet %r, and not %s", file.path, first.title, rest)
        return first
    known = {str(i): sheet for i, sheet in enumerate(sheets.values(), 1)}
    known |= {title.strip().casefold(): sheet for title, sheet in sheets.items()}
    if wanted.strip().casefold() not in known:
        raise file.error(None, unknown("sheet", wanted, sheets))
    return known[wanted.strip().casefold()]


@functools.cache
def _currency(number_format: str) -> str:
    """`[$¥-411]` is a sign with a language, `[$-411]` a language alone, and `_€` a space as wide as that sign."""
    shown = re.sub(r"\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|_.", lambda part: part[1] or "", number_format)
    return sign[0] if (sign := re.search(f"{CURRENCY}|￥", shown.replace("\\", ""))) else ""


def _cells(file: File, sheet: Any) -> tuple[list[list[Any]], dict[Cell, str]]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    rows, currencies, width = [], {}, 1
    for i, cells in enumerate(sheet.iter_rows()):
        rows.append(values := [cell.value for cell in cells])
        for j, cell in enumerate(cells):
            if isinstance(cell.value, int | float) and (sign := _currency(cell.number_format)):
                currencies[i, j] = sign
        while values and not cell_text(values[-1]):
            values.pop()
        width = max(width, len(values))
        ceilings.check_cells(len(rows) * width, f" in {file.path}")
    return rows, currencies


def _grid(file: File) -> Grid:
    openpyxl = file.library("openpyxl")
    # Every part is walked before openpyxl sees it, since that would expand entities.
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        names = [name for name in archive.namelist() if name.endswith((".xml", ".rels"))]
        parts = {name: _oddities(file, archive.read(name)) for name in names}
    sheet = _chosen_sheet(file, openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=True))
    file.notes.append(f"sheet {sheet.title!r}")
    odd = parts[sheet._worksheet_path]
    if odd["uncomputed"]:
        advice = "such cells count as empty until a spreadsheet program has saved the file"
        warn(f"{file.path}: the formula in {odd['uncomputed'][0]} has no value; {advice}")
    for noun in filter(odd.get, ("row", "column")):
        advice = "delete those that should not count"
        warn(f"{file.path}: hidden {noun}s are read like any other, starting with {noun} {odd[noun][0]}; {advice}")
    corners = map(openpyxl.utils.range_boundaries, odd["merged"])
    merged = [(range(top - 1, bottom), range(left - 1, right)) for left, top, right, bottom in corners]
    return Grid(file, *_cells(file, sheet), merged)


def workbook_sheet(file: File) -> Grid:
    try:
        with warnings.catch_warnings(action="ignore"):
            return _grid(file)
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers do.
        raise file.error(None, f"not a whole .xlsx workbook ({error})") from None
