"""What a problem declares."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..common.arrays import Floats
from ..common.concurrency import Progress, no_progress
from ..common.schema import Model
from ..data.dataset import Dataset, load_dataset
from ..data.options import Needs, Source
from ..objectives.protocol import Objective


class Penalty(NamedTuple):
    default: float
    allowed: Any
    """A type from `schema` that says which values are valid."""


class Resources(NamedTuple):
    """How to build an objective. None of this changes a result."""

    threads: int = 1
    progress: Progress = no_progress
    many_runs: bool = True


class ProblemOptions(Model):
    def files(self) -> dict[str, str]:
        """The options that name a file, whose content then belongs to the dataset."""
        return {}


def load_graph(source: Source, options: Any, stand_in: bool) -> Dataset:
    return load_dataset(source, Needs("graph"), stand_in)


@dataclass(frozen=True)
class Problem:
    kind: str
    """The data it takes: "graph" or "matrix"."""
    penalties: dict[str, Penalty]
    build: Callable[[Dataset, Any, int, Resources], Objective]
    """From the data, the options and the config's seed."""
    costs: Callable[..., Floats]
    """From the data, the objective and a value for each penalty."""
    load: Callable[[Source, Any, bool], Dataset] = load_graph
    options: type[ProblemOptions] = ProblemOptions
    default_gamma: float | str = 1.0
