"""A file that is being read: its bytes, its text, and what was assumed on the way."""

import contextlib
import functools
import importlib
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..common.locations import file_and_sheet
from ..errors import InputError
from .options import ReadOptions
from .text import as_text, read_bytes

logger = logging.getLogger(__name__)


class File:
    def __init__(self, path: Path, options: ReadOptions, is_object: bool = False) -> None:
        """`is_object` makes it stand for something that a caller gave in Python, which `path` then describes."""
        self.path, self.options, self.is_object = path, options, is_object
        self.on_disk, self.sheet = file_and_sheet(path)
        if self.sheet and options.sheet:
            raise self.error(None, "`sheet` and the # in the file's name both choose a sheet; give one of them")
        self.sheet = self.sheet or options.sheet
        self.notes: list[str] = []
        self.assumed: list[str] = []
        """Clauses for the question, on what changes the problem."""
        self.advice = ""
        """It ends any message that refuses the file."""

    @functools.cached_property
    def content(self) -> bytes:
        return read_bytes(self.on_disk)

    @functools.cached_property
    def text(self) -> bytes:
        return as_text(self.content, self.path, self.notes, self.options.encoding)

    def line_at(self, offset: int) -> int:
        return self.text.count(b"\n", 0, offset) + 1

    def error(self, line: int | None, message: str) -> InputError:
        return InputError(f"{self.path}{f', line {line}' if line else ''}: {message}")

    def library(self, module: str) -> Any:
        """An optional library that this file's format needs."""
        try:
            return importlib.import_module(module)
        except ImportError:
            name = module.partition(".")[0]
            raise self.error(None, f"reading this format needs {name}; install it with `pip install {name}`") from None

    def report(self, summary: str) -> None:
        logger.info("read %s: %s", self.path, "; ".join([summary, *self.notes]))


@contextlib.contextmanager
def opened(path: Path, options: ReadOptions) -> Iterator[File]:
    file = File(path, options)
    try:
        yield file
    except InputError as error:
        error.args = (f"{error}{file.advice}",)
        raise
