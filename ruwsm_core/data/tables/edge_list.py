"""A plain table as a list of arcs: SNAP's files, and CSV from Gephi, R, pandas or a spreadsheet."""

import re
from dataclasses import replace

from ...common import ceilings
from ...errors import warn
from ..arcs import Arcs
from ..labels import index_labels
from .cells import is_integer, is_number
from .declarations import says_undirected, stated_counts
from .edge_columns import end_columns, probability_column, undirected_rows
from .edge_header import find_graph_start
from .first_numbers import are_counts, are_positions, breaks_the_pattern, integers_of
from .grid import table_below
from .header import HeaderInDoubtError, Start, stray_line
from .label_checks import check_labels
from .numbers import complete_numbers
from .separators import usual_width
from .sheet import Sheet
from .table import Table
from .text_table import SheetTable


def chosen_ends(table: Table) -> list[int]:
    """The source and the target that `columns` names, if it is set."""
    if table.width < 2:
        raise table.error(0, None, "an arc needs a source and a target, but there is only one column")
    ends = [table.position(reference) for reference in table.options.columns or []]
    if ends and not len(ends) == len(set(ends)) == 2:
        raise table.file.error(None, "for a graph, `columns` names two columns: the source and the target")
    return ends


def _end_name(table: Table, j: int) -> str:
    return table.names[j] or (("the first column", "the second column")[j] if j < 2 else f"column {j + 1}")


def arcs_of(table: Table, ends: list[int], probability: str | None, first_row: int = 0) -> Arcs:
    labels, sources, targets = index_labels(*(column[first_row:] for column in table.labels(ends)))
    ceilings.check_graph(len(labels), len(sources), f" in {table.file.path}")
    check_labels(table, labels, ends)
    if ends != [0, 1] or (table.width > 2 and any(table.names)):
        table.notes.append(f"ends in {table.title(ends[0])} and {table.title(ends[1])}")
    others, probabilities = [j for j in range(table.width) if j not in ends], None
    by_row = undirected_rows(table, others)
    if probability is not None:
        column = probability_column(table, probability, others)
        if column in ends:
            raise table.file.error(None, f"{table.title(column)} holds nodes, not probabilities")
        probabilities = complete_numbers(table, column, "probability", 1.0, first_row)
        others = [j for j in others if j != column]
        table.notes.append(f"probabilities from {table.title(column)}")
    if others:
        table.notes.append(f"left out {', '.join(map(table.title, others))}")
    undirected, names = False if by_row is None else by_row, (_end_name(table, ends[0]), _end_name(table, ends[1]))
    arcs = Arcs(labels, sources, targets, lambda arc: table.line(arc + first_row), undirected, probabilities)
    return replace(arcs, ends=names, unused=tuple(map(table.label, others)))


def _check_first_arc_is_no_pandas_header(table: SheetTable) -> None:
    """pandas calls unnamed columns 0 and 1, which is also the first arc of many a graph, above all between spaces."""
    sheet, first = table.sheet, table.sample[0]
    if first.line > 1 or table.length < 2 or not are_positions(first.filled()):
        return
    sources, targets = (column[1:] for column in table.labels([0, 1]))
    has_fractions = any(not is_integer(cell) for row in table.sample for cell in row.filled()[2:])
    stands_apart = has_fractions or sources.dtype == object or breaks_the_pattern(sources, targets)
    if stands_apart and sheet.separator == ",":
        raise HeaderInDoubtError(sheet, first, "the header that pandas writes, or an arc")
    if stands_apart or sheet.separator != " ":
        advice = "add --header if pandas wrote it as column names, or --no-header if it is an arc"
        warn(f"{table.file.path}, line 1: {sheet.written(first)!r} is read as an arc; {advice}")


def _below_counts(sheet: Sheet, start: Start) -> tuple[SheetTable, int, list[int]]:
    """The table, its first row that is an arc, and the counts on a line above that."""
    header, first = start
    if header and sheet.options.header and (counts := integers_of(header)) and counts[0]:
        return table_below(sheet, Start(None, first)), 0, counts
    has_names = header and header.offset >= 0
    if has_names or first >= len(sheet.sample) - 1 or not (counts := integers_of(record := sheet.sample[first])):
        return table_below(sheet, start), 0, []
    is_odd = len(record.filled()) != usual_width([other.filled() for other in sheet.sample[first:]])
    if sheet.options.header is None and (is_odd or not stated_counts(sheet.comments)):
        # A table that starts with an odd line would be parsed as text, which is slow.
        table, row = table_below(sheet, Start(header, first + is_odd)), int(not is_odd)
        sources, targets = (column[row:] for column in table.labels(chosen_ends(table) or end_columns(table)))
        if (verdict := are_counts(counts, sources, targets, is_odd)) is None:
            raise HeaderInDoubtError(sheet, record, "a line of counts or data")
        if verdict:
            table.notes.append(f"line {record.line} read as counts" + " (--no-header makes it an arc)" * row)
            return table, row, counts
        if not is_odd:
            return table, 0, []
    if len(record.filled()) == 1 < len(counts):
        raise stray_line(sheet, record)
    return table_below(sheet, start), 0, []


def _checked_arcs(table: Table, ends: list[int], probability: str | None, first_row: int = 0) -> Arcs:
    if is_number(str(table.parsed(ends[1])[-1])):  # Total and All can be nodes, in a graph of words.
        table.check_no_totals_row()
    return arcs_of(table, ends, probability, first_row)


def read_edge_list(sheet: Sheet | Table, probability: str | None) -> Arcs:
    if isinstance(sheet, Table):
        return _checked_arcs(sheet, chosen_ends(sheet) or end_columns(sheet), probability)
    start = find_graph_start(sheet, [*sheet.options.named_columns(), re.sub(r"^column(:|$)", "", probability or "")])
    table, first_row, counts = _below_counts(sheet, start)
    ends = chosen_ends(table) or end_columns(table)
    if sheet.options.header is None and not (start.header or counts):
        _check_first_arc_is_no_pandas_header(table)
    arcs, counts = _checked_arcs(table, ends, probability, first_row), counts or stated_counts(sheet.comments)
    above = map(sheet.written, sheet.sample[: start.first])
    titles = [line for line in above if re.match(r"(?i)\w* ?undirected graph", line)]
    return replace(
        arcs,
        undirected=says_undirected(titles + sheet.comments) or arcs.undirected,
        declared_nodes=counts[0] if counts else None,
        declared_arcs=counts[-1] if len(counts) > 1 else None,
    )
