"""Facility location: the rows that serve all customers at the least total cost, or with the most benefit."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from pydantic import model_validator

from ..common.arrays import Ints
from ..common.pace import Pace
from ..common.resources import Resources
from ..common.schema import Count, NonNegative, Positive, Text, described
from ..errors import InputError
from ..objectives.facility.terms import check_options, needs_of
from .contract import Problem, ProblemOptions, SweepKey

if TYPE_CHECKING:
    from ..data.dataset import Dataset
    from ..instances.protocol import Objective


class Options(ProblemOptions):
    table: Literal["points", "distances", "pairs", "benefits"] = described(
        "points",
        "KIND",
        "What the table holds: points (default), distances or benefits with a column a customer, "
        "or pairs with a line for each site, customer and distance.",
    )
    metric: Literal["euclidean", "cosine", "great_circle"] | None = described(
        None,
        "NAME",
        "The distance between points: euclidean, cosine, or great_circle in kilometres. "
        "[default: great_circle for columns called latitude and longitude, else euclidean]",
    )
    radius: Positive | None = described(
        None, "NUMBER", "Longer distances count as this much, so that only near pairs take memory."
    )
    neighbours: Count | None = described(
        None,
        "K",
        "Search among only this many nearest sites of each point. The total cost and its bound stay true. "
        "[default: all, if they fit]",
    )
    sites: Text | None = described(None, "FILE", "A second table of points, which are then the candidates.")

    @model_validator(mode="after")
    def _agree(self) -> Options:
        check_options(
            self.table, self.metric, self.radius, has_sites=self.sites is not None, neighbours=self.neighbours
        )
        return self

    def files(self) -> dict[str, str]:
        return {"sites": self.sites} if self.sites else {}


def _tables(dataset: Dataset) -> dict[str, Any]:
    """Their weights are the dataset's, from whichever file."""
    main = (dataset.customers or dataset.content)._replace(weights=dataset.weights)
    return {"matrix": main, "weights": None, "sites": dataset.content if dataset.customers else None}


def _build(
    dataset: Dataset, options: Options, seed: int, resources: Resources, within: float | None = None
) -> Objective:
    from ..objectives.facility.objective import FacilityLocation, covering

    given, pace = options.model_dump() | _tables(dataset), Pace(resources.threads, resources.progress)
    try:
        return FacilityLocation(**given) if within is None else covering(pace, **given, within=within)
    except InputError as error:
        raise InputError(f"{dataset.name}: {error}") from None


def _sketch(dataset: Dataset, options: Options, selected: Ints, within: float | None = None) -> dict[str, Any] | None:
    from ..objectives.facility.places import Places

    if options.table != "points" or options.metric == "cosine" or dataset.content.values.shape[1] != 2:
        return None
    places = Places(**_tables(dataset), table=options.table, metric=options.metric)
    return places.sketch(selected, options.radius if within is None else within)


PROBLEM = Problem(
    summary="the depots, sensors or representative rows that serve everyone best",
    needs=lambda options: needs_of(options.table, options.metric, options.sites),
    shapes={
        "within": SweepKey(
            None, NonNegative, "Cover the most weight within this distance, in place of the least total cost."
        )
    },
    build=_build,
    sketch=_sketch,
    options=Options,
)
