"""The usual large edge list, nothing but plain integers, parsed on all cores.

pandas reads text from memory on one core, and would need a second pass to tell `7` from `007`.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...common.concurrency import in_parallel, parts_for
from ...kernels.compiled import kernel

_NEWLINE, _ZERO, _MOST_DIGITS = ord("\n"), ord("0"), 9
_BLOCK = 1 << 20


def _count_lines(text: NDArray[np.uint8]) -> int:
    blocks = (text[first : first + _BLOCK] for first in range(0, len(text), _BLOCK))
    return sum(int(np.count_nonzero(block == _NEWLINE)) for block in blocks)


@kernel
def _parse(text: NDArray[np.uint8], separator: int, columns: NDArray[np.int32], row: int) -> bool:
    """`text` ends with a newline. False as soon as a line is anything but one plain integer for each column."""
    one, i = np.uint64(1), np.uint64(0)
    while i < len(text):
        for j in range(len(columns)):
            first, value = i, 0
            while np.uint8(text[i] - _ZERO) < 10:
                value = 10 * value + (int(text[i]) - _ZERO)
                i += one
            is_plain = 0 < i - first <= _MOST_DIGITS and (text[first] != _ZERO or i - first == one)
            if not is_plain or text[i] != (separator if j < len(columns) - 1 else _NEWLINE):
                return False
            columns[j, np.uint64(row)] = value
            i += one
        row += 1
    return True


def parse_integer_table(text: bytes, offset: int, separator: str, width: int) -> NDArray[Any] | None:
    """A row of the result for each column, or None if the text needs the general parser."""
    end = len(text)
    while text[end - 1] == _NEWLINE:
        end -= 1
    last_line = max(text.rfind(b"\n", offset, end) + 1, offset)
    if b"." in text[last_line:end]:  # A table of measurements need not wait for the kernel.
        return None
    count = parts_for(last_line - offset)
    cuts = [offset + (last_line - offset) * part // count for part in range(1, count)]
    cuts = [offset, *(text.index(b"\n", cut) + 1 for cut in cuts), last_line]
    parts = [np.frombuffer(text, np.uint8)[cuts[part] : cuts[part + 1]] for part in range(count)]
    parts.append(np.frombuffer(text[last_line:end] + b"\n", np.uint8))
    rows = np.cumsum([0, *in_parallel(_count_lines, parts, count)])
    columns = np.empty((width, rows[-1]), np.int32)
    parsed = in_parallel(
        lambda part: _parse(parts[part], ord(separator), columns, rows[part]), range(len(parts)), count
    )
    return columns if all(parsed) else None
