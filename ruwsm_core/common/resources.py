"""What a computation may use. None of it changes a result."""

from typing import NamedTuple

from .concurrency import Progress, no_progress


class Resources(NamedTuple):
    threads: int = 1
    progress: Progress = no_progress
    many_runs: bool = True
    """Whether it pays to keep what later runs on the same objective need too."""
