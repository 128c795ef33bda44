"""Excel's .xlsx, by openpyxl. A sheet becomes CSV with a line for each row, and is then read as any table is."""

import csv
import io
import logging
import warnings
import zipfile
from typing import Any

from ...common import ceilings
from ...errors import InputError, unknown
from ..file import File
from ..tables.sheet import Sheet
from ..text import as_text
from .xml_graph import Element, walk_xml

logger = logging.getLogger(__name__)


def _check_parts(file: File) -> None:
    """Before openpyxl sees them: it would expand entities, and take a formula that was never computed for a blank."""
    uncomputed: list[Element] = []

    def visit(element: Element) -> None:
        cell = element.parent
        if element.tag == "f" and cell and cell.tag == "c" and cell.attributes.get("t") != "str":
            uncomputed.append(cell)
        elif element.tag == "v" and element.text and uncomputed and uncomputed[-1] is cell:
            uncomputed.pop()

    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        for name in archive.namelist():
            if name.endswith((".xml", ".rels")):
                walk_xml(file, archive.read(name), visit, encoding=None)
    if uncomputed:
        advice = "such cells count as empty until a spreadsheet program has saved the file"
        logger.warning("%s: the formula in %s has no value; %s", file.path, uncomputed[0].attributes.get("r"), advice)


def _chosen_sheet(file: File, book: Any) -> Any:
    sheets, wanted = {sheet.title: sheet for sheet in book.worksheets}, file.options.sheet
    if wanted is None:
        first, *others = [sheet for sheet in sheets.values() if sheet.sheet_state == "visible"] or book.worksheets
        if others:
            logger.info("%s: reading the first of the sheets %s (--sheet names another)", file.path, [*sheets][:10])
        return first
    known = {str(i): sheet for i, sheet in enumerate(sheets.values(), 1)}
    known |= {title.strip().casefold(): sheet for title, sheet in sheets.items()}
    if wanted.strip().casefold() not in known:
        raise file.error(None, unknown("sheet", wanted, sheets))
    return known[wanted.strip().casefold()]


def _cell_text(value: Any, decimal_mark: str) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace(".", decimal_mark)
    return "" if value is None else " ".join(str(value).splitlines()).strip()


def _rows(file: File) -> list[list[str]]:
    book = file.library("openpyxl").load_workbook(io.BytesIO(file.content), read_only=True, data_only=True)
    sheet, decimal_mark = _chosen_sheet(file, book), "," if file.options.decimal == "comma" else "."
    file.notes.append(f"sheet {sheet.title!r}")
    sheet.reset_dimensions()  # Some programs state them wrongly.
    rows, width = [], 1
    for values in sheet.iter_rows(values_only=True):
        rows.append(cells := [_cell_text(value, decimal_mark) for value in values])
        while cells and not cells[-1]:
            cells.pop()
        width = max(width, len(cells))
        ceilings.check(len(rows) * width, ceilings.CELLS, f"cells in {file.path}", "use fewer rows or columns")
    return rows


def workbook_sheet(file: File) -> Sheet:
    try:
        _check_parts(file)
        with warnings.catch_warnings(action="ignore"):
            rows = _rows(file)
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers do.
        raise file.error(None, f"not a whole .xlsx workbook ({error})") from None
    margin = min((next(j for j, cell in enumerate(row) if cell) for row in rows if row), default=0)
    width, text = max(map(len, rows), default=0), io.StringIO()
    csv.writer(text, lineterminator="\n").writerows((row + [""] * (width - len(row)))[margin:] for row in rows)
    file.text = as_text(text.getvalue().encode(), file.path, file.notes)
    return Sheet(file, ",")
