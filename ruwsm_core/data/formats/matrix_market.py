"""Matrix Market: a banner, a line of sizes, and the entries. As a graph, entry (i, j) is an arc unless it is 0."""

import io
import re
from dataclasses import replace

import numpy as np

from ...common import ceilings
from ...errors import InputError, counted
from ..arcs import Arcs, numbered_arcs, probability_attribute
from ..file import File
from ..options import Needs
from ..tables.edge_list import chosen_ends
from ..tables.header import Start
from ..tables.numbers import complete_numbers, read_numbers
from ..tables.sheet import Sheet
from ..tables.table import Table
from ..tables.text_table import TextTable
from ..tables.typed import ArrayTable
from .number_lines import number_lines

_BANNER = re.compile(rb"(?i)\s*%%? ?matrixmarket([^\n]*)")


def _banner(file: File) -> re.Match[bytes]:
    if not (banner := _BANNER.match(file.text)):
        raise file.error(1, "a Matrix Market file starts with %%MatrixMarket")
    return banner


def read_market_graph(file: File, probability: str | None) -> Arcs:
    """Not by scipy, so that a cut-off file gets a warning and a fault gets its line, as in other edge lists."""
    kind = _banner(file)[1].lower()
    if b"coordinate" not in kind:
        raise file.error(None, "a graph in Matrix Market format must be of the coordinate kind")
    sheet = Sheet(file, " ")
    if not (sizes := re.fullmatch(r"([0-9]{1,18}) \1 ([0-9]{1,18})", " ".join(sheet.sample[0].cells))):
        raise file.error(
            sheet.sample[0].line, "a Matrix Market graph starts with `n n entries`, its matrix being square"
        )
    table, n = TextTable(sheet, Start(None, 1)), int(sizes[1])
    ceilings.check_graph(n, table.length, f" in {file.path}")
    sources, targets = (complete_numbers(table, j, "index", n) for j in chosen_ends(table) or (0, 1))
    arcs = numbered_arcs(file, n, sources, targets, table.line)
    arcs = replace(arcs, undirected=bool(re.search(b"symmetric|hermitian", kind)), declared_arcs=int(sizes[2]))
    if probability is not None:
        probability_attribute(file, probability, ["weight"] * (table.width > 2))
        arcs = replace(arcs, probabilities=complete_numbers(table, 2, "probability", 1.0))
    if table.width == 2 or b"pattern" in kind:
        return arcs
    kept = np.flatnonzero(np.any([part.values != 0 for part in read_numbers(table, [*range(2, table.width)])], axis=0))
    if len(kept) < table.length:
        file.notes.append(f"left out {counted(table.length - len(kept), 'stored zero')}")
    return arcs.only(kept)


def _check_entries(file: File, text: bytes, layout: str, field: str) -> None:
    """scipy reads as much of a line as suits it, so that `1,5` would be 1."""
    text = re.sub(rb"(?i)[-+]?(?:inf(?:inity)?|nan)", b"0", re.sub(rb"(?m)^[ \t]*%.*", b"", text))
    parsed, indices = number_lines(file, text, 1), 2 * (layout == "coordinate")
    lines, size = np.flatnonzero(parsed.sizes)[1:], indices + {"pattern": 0, "complex": 2}.get(field, 1)
    places = parsed.numbers.take(parsed.starts()[lines, None] + np.arange(indices), mode="clip")
    if len(odd := lines[(parsed.sizes[lines] != size) | (places % 1 != 0).any(axis=1)]):
        expected = counted(size, "number") + ", of which the first two are whole" * bool(indices)
        raise file.error(odd[0] + 1, f"an entry of a {field} {layout} matrix has {expected}")


def read_market_matrix(file: File, needs: Needs) -> Table:
    from scipy.io import mminfo, mmread

    # scipy wants the banner to the letter and a line end after the last entry, and cuts "integers" off at the point.
    banner = _banner(file)
    text = b"%%MatrixMarket" + re.sub(rb"(?i)\S*integer", b"real", banner[1]) + file.text[banner.end() :] + b"\n"
    try:
        rows, columns, entries, layout, field, _ = mminfo(io.BytesIO(text))
        ceilings.check_cells(max(rows, columns, entries), f" in {file.path}")
        _check_entries(file, text, layout, field)
        array = mmread(io.BytesIO(text))
    except InputError:
        raise
    except (ValueError, OverflowError) as error:
        raise file.error(None, f"not valid Matrix Market: {error}") from None
    return ArrayTable(array, file)
