"""A file that is being read: its bytes, its text, and what was assumed on the way."""

import functools
import importlib
import logging
from pathlib import Path
from typing import Any

from ..errors import InputError
from .options import ReadOptions
from .text import as_text, read_bytes

logger = logging.getLogger(__name__)


class File:
    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.path, self.options = path, options
        self.notes: list[str] = []

    @functools.cached_property
    def content(self) -> bytes:
        return read_bytes(self.path)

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
