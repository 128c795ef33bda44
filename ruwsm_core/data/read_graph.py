"""Edge lists: SNAP, KONECT, Matrix Market, and CSV from Gephi or a spreadsheet."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common import ceilings
from ..errors import InputError, counted
from .graph import ConflictError, Graph, build_graph
from .labels import IntegerLabels, index_labels
from .options import ReadOptions
from .tables.declarations import Declared, first_row_is_counts, odd_record_is_counts, read_declarations
from .tables.edge_columns import end_columns, probability_column, undirected_rows
from .tables.edge_header import find_graph_start, integers_of, runs_against_influence
from .tables.header import Start, named_header
from .tables.label_checks import check_labels
from .tables.numbers import complete_numbers
from .tables.separators import usual_width
from .tables.sheet import Sheet
from .tables.table import Table
from .text import read_bytes

logger = logging.getLogger(__name__)

Column = NDArray[Any]


def _open_table(sheet: Sheet, declared: Declared, named: list[str]) -> tuple[Table, list[int] | None]:
    """The table, and its first row if only the rest can tell whether that is a line of counts."""
    start = Start(None, 0) if declared.matrix_market else named_header(sheet, named) or find_graph_start(sheet)
    if sheet.options.header and start.header and (counts := integers_of(start.header)) and counts[0]:
        declared.take_counts(counts)
        return Table(sheet, Start(None, start.first, after_counts=True)), None
    if start.header or start.first == len(sheet.sample):
        return Table(sheet, start), None
    record = sheet.sample[start.first]
    counts = integers_of(record)
    if declared.matrix_market and not (counts and len(counts) == 3 and counts[0] == counts[1]):
        raise sheet.error(record.line, "a Matrix Market graph starts with `n n entries`, its matrix being square")
    if counts is None or not (declared.matrix_market or sheet.options.header is None):
        return Table(sheet, start), None
    usual = usual_width([other.filled() for other in sheet.sample[start.first :]])
    if declared.matrix_market or (len(record.filled()) != usual and odd_record_is_counts(sheet, record, counts)):
        declared.take_counts(counts)
        return Table(sheet, Start(None, start.first + 1, after_counts=True)), None
    return Table(sheet, start), counts if declared.arcs is None else None


def _matrix_market_indices(table: Table, n: int) -> tuple[Sequence[str], Column, Column]:
    ceilings.check_graph(n, table.length, f" in {table.sheet.path}")
    ends = [complete_numbers(table, j, "index", n) for j in (0, 1)]
    for j, indices in enumerate(ends):
        if len(bad := np.flatnonzero((indices < 1) | (indices % 1 != 0))):
            raise table.error(bad[0], j, f"Matrix Market indices are whole numbers from 1, not {indices[bad[0]]:g}")
    return IntegerLabels(np.arange(1, n + 1)), ends[0].astype(np.int64) - 1, ends[1].astype(np.int64) - 1


def _warn_of_wrong_counts(path: Path, declared: Declared, graph: Graph, rows: int) -> None:
    # An undirected file may list each edge once or both ways, and count either.
    if declared.arcs is not None and declared.arcs not in (rows, graph.m):
        loops = np.count_nonzero(graph.sources() == graph.out_neighbours.members)
        if 2 * declared.arcs != rows + loops:
            cause = "it may be a cut-off download" if rows < declared.arcs else "lines may have been added"
            logger.warning(f"%s declares {declared.arcs:,} arcs but lists {rows:,}; {cause}", path)
            return
    if declared.nodes is not None and declared.nodes != graph.n:
        cause = "; the others may be isolated, and are left out" if graph.n < declared.nodes else ""
        logger.warning(f"%s declares {declared.nodes:,} nodes but its arcs name {graph.n:,}{cause}", path)


def read_graph(path: Path, options: ReadOptions, probability: str | None = None) -> Graph:
    """`probability` asks for a column: by name, as "column:N", or as "column" where only one fits."""
    if options.drop or options.missing or options.names or options.cost_column:
        raise InputError(f"{path}: `drop`, `missing`, `names` and `cost_column` apply to matrices, not to graphs")
    sheet = Sheet(read_bytes(path), path, options)
    declared = read_declarations(sheet)
    table, counts = _open_table(sheet, declared, [*options.named_columns(), (probability or "").removeprefix("column")])
    ends, first_row = end_columns(table, declared.matrix_market or declared.konect), 0
    if declared.matrix_market:
        labels, sources, targets = _matrix_market_indices(table, declared.nodes or 0)
    else:
        sources, targets = table.labels(ends)
        if counts and first_row_is_counts(sheet, next(sheet.records(table.offset)), counts, sources[1:], targets[1:]):
            declared.take_counts(counts)
            table.notes.append(f"line {table.line(0)} read as counts (--no-header makes it an arc)")
            first_row = 1
        labels, sources, targets = index_labels(sources[first_row:], targets[first_row:])
        ceilings.check_graph(len(labels), len(sources), f" in {path}")
        check_labels(table, labels, ends)
    if options.reverse:
        ends, sources, targets = ends[::-1], targets, sources
    if ends != [0, 1] or (table.width > 2 and any(table.names)):
        table.notes.append(f"arcs from {table.title(ends[0])} to {table.title(ends[1])}")

    others, probabilities = [j for j in range(table.width) if j not in ends], None
    by_row = undirected_rows(table, others)
    undirected = options.undirected
    if undirected is None:
        undirected = declared.undirected or (False if by_row is None else by_row)  # type: ignore[assignment]
    if probability is not None:
        column = probability_column(table, probability, others)
        if column in ends:
            raise InputError(f"{path}: {table.title(column)} holds nodes, not probabilities")
        probabilities = complete_numbers(table, column, "probability", 1.0, first_row)
        others = [j for j in others if j != column]
        table.notes.append(f"probabilities from {table.title(column)}")
    try:
        graph = build_graph(labels, sources, targets, probabilities, undirected)  # type: ignore[arg-type]
    except ConflictError as conflict:
        earlier, later = (table.line(row + first_row) for row in conflict.positions)
        raise sheet.error(later, f"this arc is also on line {earlier}, with another probability; keep one") from None

    mirrored = np.count_nonzero(undirected & (sources != targets)) if np.any(undirected) else 0
    if repeats := len(sources) + mirrored - graph.m:
        table.notes.append(f"{counted(repeats, 'repeated arc')} merged")
    if others:
        table.notes.append(f"left out {', '.join(map(table.title, others))}")
    direction = "undirected" if np.all(undirected) else "partly undirected" if np.any(undirected) else "directed"
    table.report(f"{counted(graph.n, 'node')}, {counted(graph.m, 'arc')}, {direction}")
    _warn_of_wrong_counts(path, declared, graph, len(sources))
    if np.all(undirected):
        return replace(graph, direction="both ways")
    source, target = (table.names[j] for j in ends)
    if options.reverse is None and not options.columns and runs_against_influence(source, target):
        logger.warning(
            "%s: arcs run from %r to %r; if influence runs the other way, add --reverse (--no-reverse if not)",
            path,
            source,
            target,
        )
    plain = {(0, 1): "from the first column to the second", (1, 0): "from the second column to the first"}
    unnamed = plain.get((ends[0], ends[1]), f"from column {ends[0] + 1} to column {ends[1] + 1}")
    return replace(graph, direction=f"from {source} to {target}" if source and target else unnamed)
