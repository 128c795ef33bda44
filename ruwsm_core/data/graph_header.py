"""Tells an edge list's header from its first arc."""

import re

from .cells import is_integer, is_word, plain_name
from .header import Start, find_start, header_in_doubt
from .sheet import Record, Sheet

_SUFFIX = r"(?:node|vertex|user)?(?:id|name|label)?"
_PREFIX = r"(?:node|id)?"
_SOURCE = re.compile(rf"{_PREFIX}(?:source|src|from|start|origin|sender|follower|quelle|von){_SUFFIX}")
_TARGET = re.compile(
    rf"{_PREFIX}(?:target|dst|dest|destination|tgt|to|end|receiver|recipient|followee|ziel|nach){_SUFFIX}"
)
# These are as likely to be labels, so they count only where they do not recur.
_WEAK_PAIR = re.compile(r"u,v|i,j|head,tail|tail,head|parent,child|(node|id|user|vertex|protein|gene)(?:1,\1[2]|a,\1b)")


def named_ends(names: list[str]) -> list[int] | None:
    """The positions of the source and target columns, if `names` has both."""
    ends = [
        [j for j, name in enumerate(names) if pattern.fullmatch(plain_name(name))] for pattern in (_SOURCE, _TARGET)
    ]
    return [ends[0][0], ends[1][0]] if all(ends) else None


def _resembles_other_labels(sheet: Sheet, record: Record) -> bool:
    """Like `n1` among `n2` and `n3`, or one letter among single letters."""
    others = {cell for other in sheet.sample if other is not record for cell in other.cells[:2]}
    stems = {re.sub(r"[0-9]+", "0", cell) for cell in others}
    if all(len(cell) == 1 for cell in (*others, *record.cells[:2])):
        return True
    return any(re.sub(r"[0-9]+", "0", cell) in stems for cell in record.cells[:2])


def find_graph_start(sheet: Sheet) -> Start:
    def judge(record: Record) -> bool | None:
        cells = record.filled()
        if len(cells) < 2 or not all(map(is_word, filter(None, cells[:2]))):
            return None
        if ends := named_ends(cells):
            if sheet.options.header is None and any(sheet.recurs(cells[j], record) for j in ends):
                raise header_in_doubt(sheet, record)
            return True
        if len(cells) == sheet.width and any(cell and sheet.recurs(cell, record) for cell in cells[:2]):
            return None if sheet.options.header else False
        is_first = record is sheet.sample[0]
        return (is_first and bool(_WEAK_PAIR.fullmatch(",".join(map(plain_name, cells[:2]))))) or None

    start = find_start(sheet, judge)
    if start.header is None and sheet.options.header is None and start.first < len(sheet.sample) - 1:
        first = sheet.sample[start.first]
        only_words = all(map(is_word, first.filled())) and len(first.filled()) > 1
        if only_words and judge(first) is None and not _resembles_other_labels(sheet, first):
            raise header_in_doubt(sheet, first)
    return start


def integers_of(record: Record) -> list[int] | None:
    """The record's cells if they could be counts: up to three whole numbers, whatever separates them."""
    cells = " ".join(record.cells).split()
    return (
        [int(cell) for cell in cells] if len(cells) <= 3 and all(is_integer(c) and c.isdigit() for c in cells) else None
    )
