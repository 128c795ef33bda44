"""Splitting lines into cells, and finding what separates them. A space stands for any run of spaces and tabs."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from ...errors import InputError
from ..options import SEPARATORS
from .cells import is_number

_QUOTED = re.compile(r'"(?:[^"]|"")*"')


def split_lines(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator == " ":
        lines = (line.replace("\t", " ").strip(" \n") + "\n" for line in lines)
    for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True):
        yield [cell.strip() for cell in cells]


def split_line(line: str, separator: str) -> list[str]:
    return next(split_lines(line[: csv.field_size_limit()].split("\n"), separator), [])


def usual_width(rows: list[list[str]]) -> int:
    """Later rows win a tie, because titles and counts come first."""
    return Counter(map(len, reversed(rows))).most_common(1)[0][0]


def mostly(verdicts: Iterable[bool]) -> bool:
    verdicts = list(verdicts)
    return sum(verdicts) > len(verdicts) / 2


def _commas_are_decimal(line: str, separator: str) -> bool:
    return all(is_number(cell) for cell in split_line(line, separator) if "," in cell)


def _spaces_stand_for_tabs(lines: list[str]) -> bool:
    """They do between numbers, and in a line that lacks a tab but has the words and numbers of a row."""
    spaced = ([cell for cell in split_line(line, "\t") if " " in cell and not is_number(cell)] for line in lines)
    if mostly(any(all(map(is_number, cell.split())) for cell in cells) for cells in spaced):
        return True
    tabs = max(line.strip().count("\t") for line in lines)
    rows = [line.split() for line in lines if "\t" in line.strip()]
    words, shape = set().union(*rows), list(map(is_number, rows[-1]))
    short = [line.split() for line in lines if line.strip().count("\t") < tabs]
    is_row = (list(map(is_number, row)) == shape and (any(shape) or not words.isdisjoint(row)) for row in short)
    return all(len(row) == tabs + 1 for row in rows) and any(is_row)


def _best_fit(marks: list[str], lines: list[str], path: Path) -> str:
    """The mark that splits the most lines like the last one, so that a header decides."""
    fits = Counter[str]()
    for mark in marks:
        widths = [len(split_line(line, mark)) for line in lines if mark != " " or _commas_are_decimal(line, mark)]
        fits[mark] = widths.count(widths[-1])
    (best, most), (rival, as_many) = fits.most_common(2)
    if most == as_many:
        advice = " or ".join(f"--separator {name}" for name, mark in SEPARATORS.items() if mark in (best, rival))
        raise InputError(f"{path}: either {best!r} or {rival!r} may separate the cells; set `separator` ({advice})")
    return best


def guess_separator(lines: list[str], path: Path) -> str:
    """The mark that most lines hold, or else spaces. Only the later lines count, since the first may be a title."""
    lines = [_QUOTED.sub("…", line) for line in lines]
    body = lines[len(lines) // 2 :]
    shares = {mark: sum(mark in line.strip() for line in body) for mark in "\t;|,"}
    marks = [mark for mark, share in shares.items() if share == max(shares.values()) > len(body) / 2]
    word_counts = {len(line.split()) for line in body}
    if not marks:
        return "\t" if word_counts == {1} and mostly("\t" in line for line in lines) else " "
    splits_at_spaces = len(word_counts) == 1 and word_counts != {1}
    if splits_at_spaces and shares[marks[0]] < len(body):
        return " "
    if marks[0] == "\t":
        return " " if _spaces_stand_for_tabs(lines) else "\t"
    if marks == [","] and splits_at_spaces and all(_commas_are_decimal(line, " ") for line in body):
        # `1,5 2,5` is two numbers, but `Room 1,5` can be split either way.
        are_numbers = mostly(sum(map(is_number, line.split())) > 1 for line in body)
        return " " if are_numbers else _best_fit([" ", ","], lines, path)
    if len(marks) == 1 or ("," in marks and all(_commas_are_decimal(line, marks[0]) for line in body)):
        return marks[0]
    return _best_fit(marks, lines, path)
