"""The names of a measure. Reports read them without loading an objective, so this imports nothing heavy."""

from typing import NamedTuple


class Terms(NamedTuple):
    column: str
    """Also the key in JSON."""
    bound_column: str
    more_is_better: bool
    noun: str
    short: str
    """For the head of a table."""
    caption: str
    axis: str
    explanation: str
    notice: str = ""
    """Where a value above 0 is a shortcoming: what a report calls the results that have one."""

    @property
    def bound_label(self) -> str:
        return "upper bound" if self.more_is_better else "lower bound"


PROFIT = Terms(
    column="objective",
    bound_column="upper_bound",
    more_is_better=True,
    noun="profit",
    short="profit",
    caption="profit",
    axis="profit",
    explanation="The profit is utility minus cost.",
)
