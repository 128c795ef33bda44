"""The errors that reach a user as one message, and phrases that messages share."""

import difflib
from collections.abc import Iterable
from typing import SupportsInt


class InputError(ValueError):
    """A bad argument, config or data file."""


class UnavailableError(InputError):
    """A dataset is not on this computer and could not be downloaded."""


class RunError(RuntimeError):
    """A failure that is not the input's fault."""


def nearest(name: object, valid: Iterable[str]) -> str:
    """A question that ends a message, if one of the valid names is close."""
    matches = difflib.get_close_matches(str(name).lower(), list(valid), n=1, cutoff=0.55)
    return f"; did you mean {matches[0]!r}?" if matches else ""


def unknown(kind: str, name: object, valid: Iterable[str]) -> str:
    names = list(valid)
    return f"unknown {kind} {name!r}{nearest(name, names) or '.'} Valid: {', '.join(names) or 'none here'}"


def counted(count: SupportsInt, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
