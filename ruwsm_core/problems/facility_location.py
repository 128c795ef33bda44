"""Facility location: the rows that serve all customers at the least total cost, or with the most benefit."""

from __future__ import annotations

import logging
from typing import TYPE_CHECKING, Literal

import numpy as np
from pydantic import model_validator

from ..common.resources import Resources
from ..common.schema import Positive, described
from ..data.options import Needs
from ..errors import InputError
from .contract import Problem, ProblemOptions

if TYPE_CHECKING:
    from ..data.dataset import Dataset
    from ..instances.protocol import Objective

logger = logging.getLogger(__name__)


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


def _needs(options: Options) -> Needs:
    if options.table == "points":
        return Needs("matrix", weights_on="rows")
    return Needs("matrix", weights_on="columns", blank=np.inf if options.table == "distances" else 0.0)


def _warn_of_pairwise_table(dataset: Dataset) -> None:
    values = dataset.content.values
    if len(values) == values.shape[1] > 2 and (values.diagonal() == values[0, 0]).all():
        logger.warning(
            "%s is read as points, but looks like a table of pairs; if so, add --table distances or --table benefits",
            dataset.name,
        )


def _build(dataset: Dataset, options: Options, seed: int, resources: Resources) -> Objective:
    from ..objectives.facility.objective import FacilityLocation
    from ..objectives.facility.tables import Labelled

    if options.table == "points":
        _warn_of_pairwise_table(dataset)
    matrix = dataset.content
    table = Labelled(matrix.values, matrix.row_names or matrix.row_numbers.tolist(), matrix.column_labels())
    try:
        return FacilityLocation(table, dataset.weights, **options.model_dump())
    except InputError as error:
        raise InputError(f"{dataset.name}: {error}") from None


PROBLEM = Problem(
    summary="the depots, sensors or representative rows that serve everyone best",
    needs=_needs,
    build=_build,
    options=Options,
)
