"""What a problem declares."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from ..common.arrays import Floats
from ..common.resources import Resources
from ..common.schema import Model
from ..data.options import Needs, Source

if TYPE_CHECKING:
    from ..data.dataset import Dataset
    from ..objectives.protocol import Objective


class SweepKey(NamedTuple):
    default: float
    allowed: Any
    """A type from `schema` that says which values are valid."""
    help: str


class ProblemOptions(Model):
    keywords: ClassVar[tuple[str, ...]] = ()
    """What may stand in the place of a file's name."""

    def files(self) -> dict[str, str]:
        """The options that name a file, whose content then belongs to the dataset."""
        return {}


def load_graph(source: Source, options: Any, stand_in: bool) -> Dataset:
    from ..data.dataset import load_dataset

    return load_dataset(source, Needs("graph"), stand_in)


@dataclass(frozen=True)
class Problem:
    summary: str
    """What it chooses, for `solve --help`."""
    kind: str
    """The data it takes: "graph" or "matrix"."""
    penalties: dict[str, SweepKey]
    build: Callable[[Dataset, Any, int, Resources], Objective]
    """From the data, the options and the config's seed."""
    costs: Callable[..., Floats]
    """From the data, the objective and a value for each penalty."""
    load: Callable[[Source, Any, bool], Dataset] = load_graph
    options: type[ProblemOptions] = ProblemOptions
    default_gamma: float | str = 1.0
