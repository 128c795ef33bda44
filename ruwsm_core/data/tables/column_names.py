"""How users and messages refer to a column."""

from typing import Any

from ...errors import InputError, unknown
from .cells import is_integer, plain_name


def column_position(reference: str, names: list[str], path: Any) -> int:
    """A column by its name, in any letter case, or by its position from 1 (from −1 at the end)."""
    for normal in (str, plain_name):
        if matches := [j for j, name in enumerate(names) if normal(name) and normal(name) == normal(reference)]:
            if len(matches) > 1:
                raise InputError(f"{path}: {len(matches)} columns are called {reference!r}; give a position instead")
            if normal is str or not is_integer(reference):
                return matches[0]
    if not is_integer(reference):
        if not any(names):
            raise InputError(f"{path}: no column {reference!r}, as the file has no header; give a position instead")
        raise InputError(f"{path}: {unknown('column', reference, filter(None, names))}")
    if not 1 <= abs(int(reference)) <= len(names):
        raise InputError(f"{path}: no column {reference}; positions run from 1 to {len(names)}, or from -1 at the end")
    return int(reference) - 1 if int(reference) > 0 else len(names) + int(reference)


def column_title(j: int, names: list[str]) -> str:
    return f"column {j + 1}" + (f" ({names[j]!r})" if names[j] else "")
