"""A text file as records of cells: finds the comments and the separator."""

import csv
import io
import itertools
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...errors import counted
from ..file import File
from ..options import SEPARATORS
from .cells import SPREADSHEET_ERROR, is_word, plain_name
from .separators import guess_separator, mostly, split_line, split_lines, usual_width
from .table import Kind

SAMPLE_SIZE = 200
_COMMENT = rb"[ \t]*(?!" + SPREADSHEET_ERROR.encode() + rb")(?:#(?![,;]\w)|%|```|\|[ :]*---)[^\n]*"
_LEADING_COMMENTS = re.compile(rb"(?:(?:" + _COMMENT + rb"|[ \t]*)(?:\n|\Z))*")
_LATER_COMMENT = re.compile(rb"\n(" + _COMMENT + rb")")
_END_OF_LINE_COMMENT = re.compile(rb'[ \t]+#[ \t][^\n"]*(?=\n|\Z)')
_EXCEL_HINT = re.compile(rb'(?i)"?sep=([^\n])"?[,;]*\n')
_COMMA_NUMBER = re.compile(r"-?(?:[0-9]+|[1-9][0-9]{0,2}(?:\.[0-9]{3})+)(?:,[0-9]+)?")
_COLUMN_NAMES = {"source", "target", "from", "to", "fromnodeid", "tonodeid", "node", "label", "id", "cost", "weight"}


class Record(NamedTuple):
    line: int
    offset: int
    cells: list[str]

    def filled(self) -> list[str]:
        """The cells without the empty ones at the end."""
        return self.cells[: max(i for i, cell in enumerate(self.cells) if cell) + 1]


class Sheet:
    to_skip = "delete it or put # before it"
    declared: Mapping[int, Kind | None] = {}
    """The columns' kinds, where the format gives them. The first line is then the header."""

    def __init__(self, file: File, separator: str | None = None) -> None:
        self.file, self.options, self.error, self.text = file, file.options, file.error, file.text
        self.comments: list[str] = []
        hint = _EXCEL_HINT.match(self.text)
        self._start = hint.end() if hint else 0
        if self.options.comments is not False:
            self._remove_comments()
        lines = (line.decode() for line in self.stream(self._start) if line.strip(b' \t\n,;"'))
        head = list(itertools.islice(lines, SAMPLE_SIZE))
        # The option also applies to a dataset's other files, which need not hold that separator.
        given = SEPARATORS.get(self.options.separator or "") or (hint and hint[1].decode())
        self.known_separator = separator or (given if given and given in "".join(head) else None)
        self.separator = self.known_separator or guess_separator(head, file.path)
        if self.separator == " " and self.options.comments is not False and self.text.find(b"#", self._start) >= 0:
            self.text = self.text[: self._start] + _END_OF_LINE_COMMENT.sub(b"", self.text[self._start :])
        self.sample = list(itertools.islice(self.records(), SAMPLE_SIZE))
        if not head or not self.sample:
            advice = "; if lines that start with # or % are data, set `comments: false` (--no-comments)"
            raise self.error(None, f"the file holds no data{advice if self.comments else ''}")
        self.width = usual_width([record.cells for record in self.sample])
        if self.options.comments is None and mostly(is_word(record.cells[0]) for record in self.sample):
            self._check_comments_are_no_hashtags()

    def _remove_comments(self) -> None:
        leading = _LEADING_COMMENTS.match(self.text, self._start)
        assert leading is not None
        self.comments = [line.strip() for line in leading[0].decode().split("\n") if line.strip()]
        self._start = leading.end()
        if any(self.text.find(marker, self._start) >= 0 for marker in b"#%`|"):
            later = [line.decode().strip() for line in _LATER_COMMENT.findall(self.text, self._start)]
            self.comments += later
            self.file.notes += [f"{counted(len(later), 'comment')} among the rows skipped"] if later else []
            self.text = self.text[: self._start] + _LATER_COMMENT.sub(b"\n", self.text[self._start :])

    def _check_comments_are_no_hashtags(self) -> None:
        for comment in self.comments:
            names = [plain_name(cell) for cell in split_line(comment, self.separator)]
            if re.match(r"[#%]\w", comment) and len(names) == self.width and _COLUMN_NAMES.isdisjoint(names):
                doubt = f"{comment!r} may be a comment or data; set `comments` (--comments or --no-comments)"
                raise self.error(self.file.line_at(self.file.text.find(comment.encode())), doubt)

    def commented_header(self) -> Record | None:
        """The comment right above the data, if it has a cell for each column."""
        above = self.text[: self._start].decode().rstrip()
        cells = split_line(above.rpartition("\n")[2].lstrip("#% \t"), self.separator)
        cells = cells if len(cells) == self.width else re.split(r"[\s,;]+", " ".join(cells))
        return Record(above.count("\n") + 1, -1, cells) if len(cells) == self.width and all(cells) else None

    def one_column_of_comma_numbers(self) -> list[Record]:
        """The sample's rows, if guessed commas split what could be one number each, under at most one name."""
        has_name = len(self.sample[0].cells) == 1 and is_word(self.sample[0].cells[0])
        rows = self.sample[has_name:]
        was_split = self.separator == "," and not self.known_separator and any(row.cells[1:] for row in rows)
        return rows if was_split and all(_COMMA_NUMBER.fullmatch(self.written(row)) for row in rows) else []

    def written(self, record: Record) -> str:
        return self.stream(record.offset).readline().decode().strip()

    def stream(self, offset: int) -> io.BytesIO:
        stream = io.BytesIO(self.text)
        stream.seek(offset)
        return stream

    def records(self, offset: int | None = None) -> Iterator[Record]:
        """The records that are not blank, from a byte offset on."""
        offset = self._start if offset is None else offset
        stream, line = self.stream(offset), self.text.count(b"\n", 0, offset) + 1
        try:
            for cells in split_lines(map(bytes.decode, stream), self.separator):
                if any(cells):
                    yield Record(line, offset, cells)
                line += self.text.count(b"\n", offset, stream.tell())
                offset = stream.tell()
        except csv.Error:
            raise self.error(line, "a quote is never closed, or a cell is far too long") from None

    def recurs(self, cell: str, record: Record) -> bool:
        """Whether `cell` is also a whole cell on another line."""
        at_cell_end = re.escape(cell) + rf' *(?![^{re.escape(self.separator)}\n"\t])'
        for match in re.compile(at_cell_end.encode()).finditer(self.text, self._start):
            line_start = self.text.rfind(b"\n", 0, match.start()) + 1
            line = self.text[line_start : match.end()].decode()
            if line_start != record.offset and split_line(line, self.separator)[-1:] == [cell]:
                return True
        return False
