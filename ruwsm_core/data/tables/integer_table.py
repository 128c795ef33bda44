"""The usual large edge list, nothing but plain integers, parsed on all cores.

pandas reads text from memory on one core, and would need a second pass to tell `7` from `007`.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...common.concurrency import in_parallel, parts_for
from ._integer_table import parse_lines

_NEWLINE = ord("\n")
_BLOCK = 1 << 20


def _count_lines(text: NDArray[np.uint8]) -> int:
    blocks = (text[first : first + _BLOCK] for first in range(0, len(text), _BLOCK))
    return sum(int(np.count_nonzero(block == _NEWLINE)) for block in blocks)


def parse_integer_table(text: bytes, offset: int, separator: str, width: int) -> NDArray[Any] | None:
    """A row of the result for each column, or None if the text needs the general parser."""
    end = len(text)
    while text[end - 1] == _NEWLINE:
        end -= 1
    last_line = max(text.rfind(b"\n", offset, end) + 1, offset)
    if b"." in text[last_line:end]:  # It is a table of measurements.
        return None
    count = parts_for(last_line - offset)
    cuts = [offset + (last_line - offset) * part // count for part in range(1, count)]
    cuts = [offset, *(text.index(b"\n", cut) + 1 for cut in cuts), last_line]
    parts = [np.frombuffer(text, np.uint8)[cuts[part] : cuts[part + 1]] for part in range(count)]
    parts.append(np.frombuffer(text[last_line:end] + b"\n", np.uint8))
    rows = np.cumsum([0, *in_parallel(_count_lines, parts, count)])
    columns = np.empty((width, rows[-1]), np.int32)
    parsed = in_parallel(
        lambda part: parse_lines(parts[part], ord(separator), columns, rows[part]), range(len(parts)), count
    )
    return columns if all(parsed) else None
