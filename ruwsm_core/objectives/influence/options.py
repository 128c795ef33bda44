"""How a cascade spreads, and how its spread is sampled."""

import math
from typing import Any, Literal

from pydantic import field_validator

from ...common.schema import Count, Model, described


class Sampling(Model):
    samples: Count | None = described(
        None, "N", "How many simulated cascades estimate the spread. [default: 3n(2 log n + log 2), for n nodes]"
    )
    model: Literal["ic", "lt"] = described(
        "ic", "NAME", "ic (independent cascade, the default) or lt (linear threshold)."
    )
    probability: float | str = described(
        "indegree",
        "P",
        "The chance that an arc passes word on: indegree (1/indegree, the default), a number, "
        "or a column of the file, as column, column:N or its name.",
    )
    roots: Literal["balanced", "random"] = described(
        "balanced",
        "RULE",
        "The nodes from which cascades are traced back: balanced (all evenly, the default) or random.",
    )

    @field_validator("probability", mode="before")
    @classmethod
    def _is_probability(cls, value: Any) -> Any:
        try:
            number = math.nan if isinstance(value, bool) else float(value)
        except (TypeError, ValueError):
            if not isinstance(value, str):
                raise ValueError(f"expected `indegree`, a number or a column, not {value!r}") from None
            return value.removeprefix("1/") if value == "1/indegree" else value
        if not 0 <= number <= 1:
            raise ValueError(f"{value} is not between 0 and 1 (a column by position is column:N)")
        return number

    def column(self) -> str | None:
        return self.probability if isinstance(self.probability, str) and self.probability != "indegree" else None

    def in_words(self) -> str:
        chance = "from the data" if self.column() else str(self.probability).replace("indegree", "1/indegree")
        if self.model == "lt":
            return f"word spreads by linear threshold, with arc weights {chance}"
        return f"an arc passes word on with probability {chance}"
