"""The errors that reach a user as one message, and phrases that messages share."""

import difflib
import inspect
import logging
import warnings
from collections.abc import Iterable, Sequence
from typing import SupportsInt


class InputError(ValueError):
    """A bad argument, config or data file."""


class NoSetError(InputError):
    """It is proven that no set meets the limits."""


class UnavailableError(InputError):
    """A dataset is not on this computer and could not be downloaded."""


class ExactRefusedError(InputError):
    """An instance is too large for `exact`, although `refine` can take it."""


class TooLargeError(InputError):
    """A size that would not fit in memory. `most` would."""

    def __init__(self, most: int, message: str) -> None:
        super().__init__(message)
        self.most = most

    def __reduce__(self) -> tuple[type, tuple[int, str]]:
        return type(self), (self.most, str(self))


class RunError(RuntimeError):
    """A failure that is not the input's fault."""


class RuwsmWarning(UserWarning):
    """Something about a caller's own code or data that may spoil the answer."""


# A call may pass through these on its way from the caller's line to a warning.
_INTERMEDIATE_PACKAGES = ("ruwsm_core", "contextlib", "functools", "sklearn", "joblib")


def warn(message: str) -> None:
    """Issue a `RuwsmWarning` that points at the caller's line. It is logged too, since the command shows the log."""
    logging.getLogger(__name__).warning(message)
    stacklevel = 1
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _INTERMEDIATE_PACKAGES:
        stacklevel += 1
        frame = frame.f_back
    warnings.warn(message, RuwsmWarning, stacklevel=stacklevel)


def nearest(name: object, valid: Iterable[str]) -> str:
    """A question that ends a message, if one of the valid names is close."""
    matches = difflib.get_close_matches(str(name).lower(), list(valid), n=1, cutoff=0.55)
    return f"; did you mean {matches[0]!r}?" if matches else ""


def unknown(kind: str, name: object, valid: Iterable[str]) -> str:
    names = list(valid)
    return f"unknown {kind} {name!r}{nearest(name, names) or '.'} Valid: {', '.join(names) or 'none here'}"


def counted(count: SupportsInt, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[object], most: int = 8) -> str:
    return ", ".join(map(str, names[:most])) + (f" and {len(names) - most:,} more" if len(names) > most else "")
