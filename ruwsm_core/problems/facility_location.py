"""Facility location: the rows that serve all customers at the least total cost, or with the most benefit."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from pydantic import model_validator

from ..common.resources import Resources
from ..common.schema import Positive, described
from ..errors import InputError
from ..objectives.facility.terms import NEEDS
from .contract import Problem, ProblemOptions

if TYPE_CHECKING:
    from ..data.dataset import Dataset
    from ..instances.protocol import Objective


class Options(ProblemOptions):
    table: Literal["points", "distances", "benefits"] = described(
        "points", "KIND", "What the table holds: points (default), or distances or benefits with a column a customer."
    )
    metric: Literal["euclidean", "cosine"] = described(
        "euclidean", "NAME", "The distance between points: euclidean (default) or cosine."
    )
    radius: Positive | None = described(
        None, "NUMBER", "Longer distances count as this much, so that only near pairs take memory."
    )

    @model_validator(mode="after")
    def _agree(self) -> Options:
        if self.metric != "euclidean" and self.table != "points":
            raise ValueError(f"`metric` is for points, but `table` says that these are {self.table}")
        if self.radius is not None and self.table == "benefits":
            raise ValueError("`radius` caps distances, but `table` says that these are benefits")
        return self


def _build(dataset: Dataset, options: Options, seed: int, resources: Resources) -> Objective:
    from ..objectives.facility.objective import FacilityLocation

    try:
        return FacilityLocation(dataset.content, dataset.weights, **options.model_dump())
    except InputError as error:
        raise InputError(f"{dataset.name}: {error}") from None


PROBLEM = Problem(
    summary="the depots, sensors or representative rows that serve everyone best",
    needs=lambda options: NEEDS[options.table],
    build=_build,
    options=Options,
)
