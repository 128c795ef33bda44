"""What a problem declares."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, NamedTuple

from pydantic import AfterValidator

from ..common.arrays import Floats
from ..common.quotas import as_one_value
from ..common.resources import Resources
from ..common.schema import Model, NonNegative, Positive, Size
from ..data.options import Needs, Source

if TYPE_CHECKING:
    from ..data.dataset import Dataset
    from ..instances.protocol import Objective


def _is_moderate(value: float) -> float:
    if not 1e-50 <= value <= 1e50:
        raise ValueError(f"must be from 1e-50 to 1e+50, not {value:g}")
    return value


UnitValue = Annotated[Positive, AfterValidator(_is_moderate)]
Quota = Annotated[Any, AfterValidator(as_one_value)]
RULE_KEYS = ("at_most", "at_least")
"""The sweep keys whose values can be text."""


class SweepKey(NamedTuple):
    default: float | None
    allowed: Any
    """A type from `schema` that says which values are valid."""
    help: str


SHARED_KEYS = {
    "budget": SweepKey(None, NonNegative, "The most that the chosen elements may cost together."),
    "max_size": SweepKey(None, Size, "The most elements to choose."),
    "at_most": SweepKey(None, Quota, "The most from each group: 2, agency=2 or agency:Acme=3. Repeat it at will."),
    "at_least": SweepKey(None, Quota, "The least from each group, in the same forms."),
    "price": SweepKey(None, NonNegative, "Every element costs this much, which may be 0."),
    "unit_value": SweepKey(None, UnitValue, "What one unit of utility is worth in the costs' currency. [default: 1]"),
}
"""The sweep keys of every problem, besides `noise`."""


class ProblemOptions(Model):
    keywords: ClassVar[tuple[str, ...]] = ()
    """What may stand in the place of a file's name."""

    def files(self) -> dict[str, str]:
        """The options that name a file, whose content then belongs to the dataset."""
        return {}

    def has_profit(self) -> bool:
        """If not, costs count only against the budget."""
        return True

    def is_priced_by_default(self) -> bool:
        """Whether the problem's penalties, if it has any, apply unasked."""
        return True


@dataclass(frozen=True)
class Problem:
    summary: str
    """What it chooses, for `solve --help`."""
    needs: Callable[[Any], Needs]
    """From the options: what it asks of a dataset."""
    build: Callable[..., Objective]
    """From the data, the options and the config's seed."""
    penalties: dict[str, SweepKey] = field(default_factory=dict)
    shapes: dict[str, SweepKey] = field(default_factory=dict)
    """Optional sweep keys that change f. `build` gets those that are given, by name."""
    costs: Callable[..., Floats] | None = None
    """From the data, the objective and a value for each penalty. Without it, the user must give costs or `max_size`."""
    pricing: str = ""
    """`costs` in words, with a field for each penalty."""
    options: type[ProblemOptions] = ProblemOptions
    default_gamma: float | str = 1.0
    with_files: Callable[[Dataset, Source, Any], Dataset] | None = None
    """Adds the content of the options' files to a dataset."""
    resample: Callable[[Dataset, Any, int, Resources, int | None, float], Objective] | None = None
    """Where f is estimated: `build`, with a sample's size and its share of the risk that a true bound is wrong."""
    sketch: Callable[..., dict[str, Any] | None] | None = None
    """From the data, the options, a set and the `shapes`: what a map of it needs, if it has one."""
    note: str | None = None
    """What a reader of the answer should know about its numbers."""
