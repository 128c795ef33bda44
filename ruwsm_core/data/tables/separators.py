"""Splitting lines into cells, and finding what separates them. A space stands for any run of spaces and tabs."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from ...errors import InputError
from .cells import is_number

_QUOTED = re.compile(r'"(?:[^"]|"")*"')


def split_lines(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator == " ":
        lines = (line.replace("\t", " ").strip(" \n") + "\n" for line in lines)
    for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True):
        yield [cell.strip() for cell in cells]


def split_line(line: str, separator: str) -> list[str]:
    return next(split_lines([line[: csv.field_size_limit()]], separator), [])


def usual_width(rows: list[list[str]]) -> int:
    """Later rows win a tie, because titles and counts come first."""
    return Counter(map(len, reversed(rows))).most_common(1)[0][0]


def mostly(verdicts: Iterable[bool]) -> bool:
    verdicts = list(verdicts)
    return sum(verdicts) > len(verdicts) / 2


def _has_only_decimal_commas(line: str) -> bool:
    """Whether the line makes sense as cells between spaces."""
    cells = line.split()
    return len(cells) > 1 and all(is_number(cell) for cell in cells if "," in cell)


def _mixes_tabs_with_spaces(line: str) -> bool:
    cells = (cell.strip() for cell in line.split("\t"))
    return any(" " in cell and not is_number(cell) and all(map(is_number, cell.split())) for cell in cells)


def _spaces_stand_for_tabs(lines: list[str]) -> bool:
    """No cell between tabs holds a space, and a line that lacks a tab reads like a row rather than a title."""
    width = max(line.strip().count("\t") for line in lines) + 1
    rows = [line.split() for line in lines if "\t" in line.strip()]
    words, shape = set(itertools.chain(*rows)), list(map(is_number, rows[-1]))
    odd = (line.split() for line in lines if line.strip().count("\t") < width - 1)
    return all(len(row) == width for row in rows) and any(
        list(map(is_number, row)) == shape and (any(shape) or not words.isdisjoint(row)) for row in odd
    )


def _comma_or_space(lines: list[str], body: list[str], path: Path) -> str:
    if not all(map(_has_only_decimal_commas, body)) or len({len(line.split()) for line in body}) > 1:
        return ","
    if mostly(sum(map(is_number, line.split())) > 1 for line in body):
        return " "
    # `Room 1,5` can be either, unless a header tells.
    for line in reversed(lines[: len(lines) - len(body)]):
        if not _has_only_decimal_commas(line):
            if "," in line:
                return ","
        elif "," not in line and len(line.split()) == len(body[0].split()):
            return " "
    raise InputError(
        f"{path}: the comma in {body[0].strip()!r} may separate cells or mark decimals; "
        "set `separator` (--separator comma or --separator space)"
    )


def _choose_among(marks: list[str], lines: list[str], body: list[str], path: Path) -> str:
    """For marks that stand in equally many lines, as where a cell holds a list or a decimal comma."""
    if marks[0] == "\t":
        return "\t"
    if all(is_number(cell.strip()) for line in body for cell in line.split(marks[0]) if "," in cell) and "," in marks:
        return marks[0]
    # A header has as many of the true separator as the rows do.
    fits = {mark: sum(line.count(mark) == body[-1].count(mark) for line in lines) for mark in marks}
    first, second, *_ = sorted(marks, key=fits.__getitem__, reverse=True)
    if fits[first] == fits[second]:
        raise InputError(
            f"{path}: either {first!r} or {second!r} may separate the cells; set `separator` (--separator)"
        )
    return first


def guess_separator(lines: list[str], path: Path) -> str:
    """Judged by the later lines, since the first may be a title."""
    lines = [_QUOTED.sub("…", line) for line in lines]
    body = lines[len(lines) // 2 :]
    shares = {mark: sum(mark in line.strip() for line in body) for mark in "\t;|,"}
    marks = [mark for mark, share in shares.items() if share == max(shares.values()) > len(body) / 2]
    if not marks:
        return "\t" if mostly("\t" in line for line in lines) and not any(" " in line.strip() for line in body) else " "
    if marks[0] == "\t" and _spaces_stand_for_tabs(lines):
        return " "
    mark = marks[0] if len(marks) == 1 else _choose_among(marks, lines, body, path)
    widths = {len(line.split()) for line in body}
    if len(widths) == 1 and widths != {1} and shares[mark] < len(body):
        return " "
    if mark == ",":
        return _comma_or_space(lines, body, path)
    return " " if mark == "\t" and mostly(map(_mixes_tabs_with_spaces, body)) else mark
