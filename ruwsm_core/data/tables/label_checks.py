"""Labels in an edge list that cannot be right, or that may not be what their writer meant."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from ...errors import warn
from ..labels import IntegerLabels
from .cells import is_error, is_integer
from .separators import mostly
from .table import Table

_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x7f]")
_ARROWS = ("->", "-->", "--", "<->", "<-", "=>", "→")


def _look_alikes(labels: Sequence[str]) -> tuple[str, str] | None:
    seen: dict[str, str] = {}
    for label in labels:
        plain = re.sub(r"(?<=[0-9])\.0+$|[.:]$|^0+(?=[0-9])", "", unicodedata.normalize("NFKC", label).casefold())
        if seen.setdefault(plain, label) != label:
            return seen[plain], label
    return None


def check_labels(table: Table, labels: Sequence[str], ends: list[int]) -> None:
    if isinstance(labels, IntegerLabels):
        return

    def first_place(label: str) -> tuple[int, int]:
        cells = zip(ends, table.texts(ends), strict=True)
        return min((int(rows[0]), j) for j, column in cells if len(rows := np.flatnonzero(column == label)))

    def warn_of(label: str, message: str) -> None:
        warn(f"{table.file.path}, {table.place(first_place(label)[0])}: {label!r} {message}")

    for label in labels:
        if not label:
            raise table.error(*first_place(label), "the label is missing")
        if is_error(label):
            raise table.error(*first_place(label), f"{label} is the result of a failed formula; mend it")
        if label in _ARROWS and table.width > 2 and not table.options.columns:
            raise table.error(*first_place(label), f"{label!r} is no node; name the ends (such as --columns 1,3)")
        if _CONTROL.search(label):
            raise table.error(*first_place(label), f"{label[:40]!r} holds a line break or a control character")
    if mostly(len(re.findall(r"[][(){}]", label)) % 2 == 1 for label in labels[:100]):
        raise table.error(*first_place(labels[0]), f"{labels[0]!r} has half a pair of brackets; remove the brackets")
    words = [label for label in labels if not is_integer(label)]
    if pair := _look_alikes(labels):
        warn_of(pair[1], f"and {pair[0]!r} look alike, but are read as different nodes")
    elif 0 < len(words) <= 2 and len(labels) >= 10:
        warn_of(words[0], "is read as a node, among labels that are numbers")
