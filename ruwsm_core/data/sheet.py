"""A text file as records of cells: finds the comments and the separator."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from .cells import SPREADSHEET_ERROR, is_number, is_word, plain_name
from .options import SEPARATORS, ReadOptions
from .text import as_text

SAMPLE_SIZE = 200
_COMMENT = rb"[ \t]*(?!" + SPREADSHEET_ERROR.encode() + rb")(?:[#%]|```)[^\n]*"
_LEADING_COMMENTS = re.compile(rb"(?:(?:" + _COMMENT + rb"|[ \t]*)(?:\n|\Z))*")
_LATER_COMMENT = re.compile(rb"\n(" + _COMMENT + rb")")
_END_OF_LINE_COMMENT = re.compile(rb'[ \t]+#[ \t][^\n"]*(?=\n|\Z)')
_EXCEL_HINT = re.compile(rb'(?i)"?sep=([^\n])"?[,;]*\n')
_COLUMN_NAMES = {"source", "target", "from", "to", "fromnodeid", "tonodeid", "node", "label", "id", "cost", "weight"}


class Record(NamedTuple):
    line: int
    offset: int
    cells: list[str]

    def filled(self) -> list[str]:
        """The cells without the empty ones at the end."""
        return self.cells[: max(i for i, cell in enumerate(self.cells) if cell) + 1]


def _reader(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator == " ":
        lines = (line.replace("\t", " ").strip(" \n") + "\n" for line in lines)
    for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True):
        yield [cell.strip() for cell in cells]


def _split(line: str, separator: str) -> list[str]:
    return next(_reader([line[: csv.field_size_limit()]], separator), [])


def _usual_width(rows: list[list[str]]) -> int:
    """Later rows win a tie, because titles and counts come first."""
    return Counter(map(len, reversed(rows))).most_common(1)[0][0]


def _mostly(verdicts: Iterable[bool]) -> bool:
    verdicts = list(verdicts)
    return sum(verdicts) > len(verdicts) / 2


def _guess_separator(lines: list[str], path: Path) -> str:
    body = lines[len(lines) // 2 :]
    splitting = [mark for mark in "\t;|," if _mostly(len(_split(line, mark)) > 1 for line in body)]
    by_space = [_split(line, " ") for line in body]
    if not splitting:
        return " "
    best = splitting[0]
    # Tabs for alignment or mixed with spaces, or a comma that is a decimal mark among spaces.
    if best in "\t," and _mostly(len(cells) > 1 and all(map(is_number, cells)) for cells in by_space):
        cells = [_split(line.rstrip("\t"), best) for line in body]
        if best == "," or any(" " in cell and not is_number(cell) for row in cells for cell in row):
            return " "
    if best == "\t" and all("\t" not in line.strip() for line in lines):
        return splitting[1] if len(splitting) > 1 else " "
    if best == "," and all(re.fullmatch(r'[^,"]+ [-+]?[0-9]+,[0-9]+\s*', line) for line in body):
        first = lines[0]
        if "," not in first and len(_split(first, " ")) == _usual_width(by_space):
            return " "
        if first in body or re.search(r" [0-9]+,[0-9]+\s*$", first):
            raise InputError(
                f"{path}: the comma in {body[0].strip()!r} may separate cells or mark decimals; "
                "set `separator` (--separator comma or --separator space)"
            )
    return best


class Sheet:
    def __init__(self, content: bytes, path: Path, options: ReadOptions) -> None:
        self.path, self.options = path, options
        self.notes: list[str] = []
        self.text = as_text(content, path, self.notes, options.encoding)
        self.comments: list[str] = []
        hint = _EXCEL_HINT.match(self.text)
        self._start = hint.end() if hint else 0
        original = self.text
        if options.comments is not False:
            self._remove_comments()
        lines = list(itertools.islice(self._content_lines(), SAMPLE_SIZE))
        if not lines:
            advice = "; if lines that start with # or % are data, set `comments: false` (--no-comments)"
            raise InputError(f"{path}: the file holds no data{advice if self.comments else ''}")
        given = SEPARATORS.get(options.separator or "") or (hint and hint[1].decode())
        self.separator = given if given and any(given in line for line in lines) else _guess_separator(lines, path)
        if self.separator == " " and options.comments is not False and self.text.find(b"#", self._start) >= 0:
            self.text = self.text[: self._start] + _END_OF_LINE_COMMENT.sub(b"", self.text[self._start :])
        self.sample = list(itertools.islice(self.records(), SAMPLE_SIZE))
        if not self.sample:
            raise InputError(f"{path}: the file holds no data")
        self.width = _usual_width([record.cells for record in self.sample])
        if options.comments is None:
            self._check_comments_are_no_data(original)

    def _remove_comments(self) -> None:
        leading = _LEADING_COMMENTS.match(self.text, self._start)
        assert leading is not None
        self.comments = [line.strip() for line in leading[0].decode().split("\n") if line.strip()]
        self._start = leading.end()
        if any(self.text.find(marker, self._start) >= 0 for marker in b"#%`"):
            self.comments += [line.decode().strip() for line in _LATER_COMMENT.findall(self.text, self._start)]
            self.text = self.text[: self._start] + _LATER_COMMENT.sub(b"\n", self.text[self._start :])

    def _check_comments_are_no_data(self, original: bytes) -> None:
        """Hashtags are labels in some files."""
        if not _mostly(is_word(record.cells[0]) for record in self.sample):
            return
        for comment in self.comments:
            cells = _split(comment, self.separator)
            if (
                re.match(r"[#%]\w", comment)
                and len(cells) == self.width
                and not set(map(plain_name, cells)) & _COLUMN_NAMES
            ):
                line = original.count(b"\n", 0, original.find(comment.encode())) + 1
                raise self.error(
                    line, f"{comment!r} may be a comment or data; set `comments` (--comments or --no-comments)"
                )

    def _content_lines(self) -> Iterator[str]:
        return (line.decode() for line in self.stream(self._start) if line.strip(b' \t\n,;"'))

    def stream(self, offset: int) -> io.BytesIO:
        stream = io.BytesIO(self.text)
        stream.seek(offset)
        return stream

    def records(self, offset: int | None = None) -> Iterator[Record]:
        """The records that are not blank, from a byte offset on."""
        offset = self._start if offset is None else offset
        stream, line = self.stream(offset), self.text.count(b"\n", 0, offset) + 1
        try:
            for cells in _reader(map(bytes.decode, stream), self.separator):
                if any(cells):
                    yield Record(line, offset, cells)
                line += self.text.count(b"\n", offset, stream.tell())
                offset = stream.tell()
        except csv.Error:
            raise self.error(line, "a quote is never closed, or a cell is far too long") from None

    def recurs(self, cell: str, record: Record) -> bool:
        """Whether `cell` is also a whole cell on another line."""
        ends = re.escape(self.separator.encode()) + rb'\n"\t'
        for match in re.compile(re.escape(cell.encode()) + rb" *(?![^" + ends + rb"])").finditer(
            self.text, self._start
        ):
            line_start = self.text.rfind(b"\n", 0, match.start()) + 1
            line = self.text[line_start : match.end()].decode()
            if line_start != record.offset and _split(line, self.separator)[-1:] == [cell]:
                return True
        return False

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {message}")
