"""What went wrong in a run, and where in the user's code."""

import traceback
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError


class Failure(NamedTuple):
    cause: str
    is_bad_input: bool = False
    run: str = ""

    @property
    def message(self) -> str:
        return f"{self.run}: {self.cause}"


def place_of(error: BaseException, files: Collection[str] | None) -> str:
    """The last line on the way to the error that is in one of `files`, or in any file."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if files is None or frame.filename in files]
    return f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""


def failure_from(error: BaseException, users_files: Collection[str] = ()) -> Failure:
    """It names the user's line, although the error may come from a library that they called."""
    place = place_of(error, users_files)
    if isinstance(error, InputError):
        return Failure(f"{error}{place}", is_bad_input=True)
    return Failure(f"{type(error).__name__}: {error}{place or place_of(error, None)}")
