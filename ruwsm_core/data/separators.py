"""Splitting lines into cells, and finding what separates them. A space stands for any run of spaces and tabs."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..errors import InputError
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


def guess_separator(lines: list[str], path: Path) -> str:
    """Judged by the later lines, since the first may be a title."""
    lines = [_QUOTED.sub("…", line) for line in lines]
    body = lines[len(lines) // 2 :]
    mark = max("\t;|,", key=lambda mark: sum(mark in line.strip() for line in body))
    if not mostly(mark in line.strip() for line in body):
        return "\t" if mostly("\t" in line for line in lines) and not any(" " in line.strip() for line in body) else " "
    widths = {len(line.split()) for line in body}
    if len(widths) == 1 and widths != {1} and not all(mark in line for line in body):
        return " "
    if mark == ",":
        return _comma_or_space(lines, body, path)
    # Some edge lists mix tabs with spaces.
    only_numbers = mostly(all(map(is_number, line.split())) for line in body)
    cells = (cell.strip() for line in body for cell in line.split(mark))
    return " " if only_numbers and any(" " in cell and not is_number(cell) for cell in cells) else mark
