"""Tells an edge list's header from its first arc."""

import re

from .cells import is_integer, is_word, plain_name
from .count_line import integers_of
from .edge_names import named_ends, runs_against_influence
from .header import HeaderInDoubtError, Start, find_start
from .sheet import Record, Sheet

# These are as likely to be labels, so they count only where they do not recur.
_WEAK_PAIR = re.compile(r"u,v|i,j|head,tail|tail,head|parent,child|(node|id|user|vertex|protein|gene)(?:1,\1[2]|a,\1b)")


def _resembles_other_labels(sheet: Sheet, record: Record) -> bool:
    """Like `n1` among `n2` and `n3`, or one letter among single letters, unless it reads like `V1,V2` or `A,B`."""
    if re.fullmatch(r"(\w*)(?:1,\1[2]|a,\1b)", ",".join(map(plain_name, record.cells[:2]))):
        return False
    others = {cell for other in sheet.sample if other is not record for cell in other.cells[:2]}
    stems = {re.sub(r"[0-9]+", "0", cell) for cell in others}
    if all(len(cell) == 1 for cell in (*others, *record.cells[:2])):
        return True
    return any(re.sub(r"[0-9]+", "0", cell) in stems for cell in record.cells[:2])


def _is_written_by_a_data_frame(sheet: Sheet, cells: list[str]) -> bool:
    """An unnamed column of row names, or the names 0, 1, … above labels that are no numbers."""
    if len(sheet.sample) < 2 or len(cells) != len(sheet.sample[1].filled()):
        return False
    if not cells[0]:
        return len(cells) > 2 and all(cells[1:]) and all(record.cells[0] for record in sheet.sample[1:])
    has_integer_labels = any(is_integer(cell) for record in sheet.sample[1:] for cell in record.cells[:2])
    has_fractions = any(not is_integer(cell) for record in sheet.sample[1:] for cell in record.filled()[2:])
    return cells == [str(j) for j in range(len(cells))] and (
        not has_integer_labels or (has_fractions and sheet.separator == ",")
    )


def _commented_header(sheet: Sheet) -> Record | None:
    """Such as `# target source`. Followers and followees leave the direction open, so they keep the file's order."""
    if not (header := sheet.commented_header()) or not (ends := named_ends(header.cells)):
        return None
    return header if ends == [0, 1] or not runs_against_influence(*(header.cells[j] for j in ends)) else None


def find_graph_start(sheet: Sheet, references: list[str]) -> Start:
    def judge(record: Record) -> bool | None:
        cells, is_first = record.filled(), record is sheet.sample[0]
        if is_first and _is_written_by_a_data_frame(sheet, cells):
            return True
        if integers_of(record):
            return False
        if len(cells) < 2 or not all(map(is_word, filter(None, cells[:2]))):
            return None
        if ends := named_ends(cells):
            if sheet.options.header is None and any(sheet.recurs(cells[j], record) for j in ends):
                raise HeaderInDoubtError(sheet, record)
            return True
        if len(cells) == sheet.width and any(cell and sheet.recurs(cell, record) for cell in cells[:2]):
            return None if sheet.options.header else False
        if runs_against_influence(*cells[:2]) or runs_against_influence(cells[1], cells[0]):
            return True
        return (is_first and bool(_WEAK_PAIR.fullmatch(",".join(map(plain_name, cells[:2]))))) or None

    start = find_start(sheet, judge, references)
    if start.header is None and sheet.options.header is None and start.first < len(sheet.sample) - 1:
        first = sheet.sample[start.first]
        only_words = all(map(is_word, first.filled())) and len(first.filled()) > 1
        if only_words and judge(first) is None and not _resembles_other_labels(sheet, first):
            raise HeaderInDoubtError(sheet, first)
    return start if start.header or start.first else Start(_commented_header(sheet), 0)
