"""Tells an edge list's header from its first arc."""

import re

from .cells import is_integer, is_word, plain_name
from .edge_names import named_ends, runs_against_influence
from .first_numbers import are_positions, integers_of
from .header import HeaderInDoubtError, Start, find_start
from .sheet import Record, Sheet

# These are as likely to be labels, so they count only where they do not recur.
_USUAL_PAIR = re.compile(
    r"u,v|i,j|head,tail|tail,head|parent,child|(node|id|user|vertex|protein|gene)(?:1,\1[2]|a,\1b)"
)


def _resembles_other_labels(sheet: Sheet, record: Record) -> bool:
    """Like `n7` among `n2` and `n3`, unless it reads like `V1,V2`."""
    stems = {re.sub(r"[0-9]+", "0", cell) for other in sheet.sample if other is not record for cell in other.cells[:2]}
    is_numbered_pair = re.fullmatch(r"(\w*)1,\1[2]", ",".join(map(plain_name, record.cells[:2])))
    return not is_numbered_pair and any(re.sub(r"[0-9]+", "0", cell) in stems for cell in record.cells[:2])


def _is_written_by_a_data_frame(cells: list[str], rows: list[Record]) -> bool:
    """No name above a column of row names, or the names 0, 1, … above labels that are no numbers."""
    if not rows or len(cells) != len(rows[0].filled()):
        return False
    if not cells[0]:
        return len(cells) > 2 and all(cells[1:]) and all(row.cells[0] for row in rows)
    return are_positions(cells) and not any(is_integer(cell) for row in rows for cell in row.cells[:2])


def _names_the_direction(names: list[str]) -> bool:
    """As `target source` does. `followee follower` leaves it open, so such a file keeps its order."""
    ends = named_ends(names)
    return ends is not None and (ends == [0, 1] or not runs_against_influence(names[ends[0]], names[ends[1]]))


def _is_header(sheet: Sheet, record: Record) -> bool | None:
    """A header has the usual names of an arc's ends, and an arc has a label that recurs."""
    cells, is_first = record.filled(), record is sheet.sample[0]
    if is_first and _is_written_by_a_data_frame(cells, sheet.sample[1:]):
        return True
    if len(cells) < 2 or not all(map(is_word, filter(None, cells[:2]))):
        return False if integers_of(record) else None
    if ends := named_ends(cells):
        if sheet.options.header is None and any(sheet.recurs(cells[j], record) for j in ends):
            raise HeaderInDoubtError(sheet, record)
        return True
    if len(cells) == sheet.width and any(cell and sheet.recurs(cell, record) for cell in cells[:2]):
        return False
    if runs_against_influence(cells[0], cells[1]) or runs_against_influence(cells[1], cells[0]):
        return True
    return True if is_first and _USUAL_PAIR.fullmatch(",".join(map(plain_name, cells[:2]))) else None


def find_graph_start(sheet: Sheet, references: list[str]) -> Start:
    start = find_start(sheet, lambda record: _is_header(sheet, record), references)
    if start.header is None and sheet.options.header is None and start.first < len(sheet.sample) - 1:
        first = sheet.sample[start.first]
        only_words = all(map(is_word, first.filled())) and len(first.filled()) > 1
        if only_words and _is_header(sheet, first) is None and not _resembles_other_labels(sheet, first):
            raise HeaderInDoubtError(sheet, first)
    comment = sheet.commented_header() if start == Start(None, 0) else None
    return Start(comment, 0) if comment and _names_the_direction(comment.cells) else start
