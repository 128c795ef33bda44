"""Lines of plain numbers, of any length, without a Python object for each."""

import contextlib
import re
import warnings
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ..file import File

NUMBER = rb"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"


class NumberLines(NamedTuple):
    numbers: Floats
    sizes: Ints
    """How many numbers each line holds."""

    def starts(self) -> Ints:
        return np.cumsum(self.sizes) - self.sizes


def number_lines(file: File, text: bytes, first_line: int) -> NumberLines:
    codes = np.frombuffer(text, np.uint8)
    filled = codes > ord(" ")
    firsts = np.flatnonzero(np.diff(filled, prepend=False) & filled)
    sizes = np.diff(np.searchsorted(firsts, np.flatnonzero(codes == ord("\n"))), prepend=0, append=len(firsts))
    # Before NumPy 2.3, text that is no number ends the reading with a warning, and later with an error.
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(ValueError):
        numbers = np.fromstring(text + b" 0", sep=" ")[:-1]
        if len(numbers) == len(firsts) and np.isfinite(numbers).all():
            return NumberLines(numbers, sizes)
    words = re.finditer(rb"[^ \t\n]+", text)
    bad = next(word for word in words if not (re.fullmatch(NUMBER, word[0]) and np.isfinite(float(word[0]))))
    line = first_line + text.count(b"\n", 0, bad.start())
    raise file.error(line, f"{bad[0][:40].decode(errors='replace')!r} is no number")
