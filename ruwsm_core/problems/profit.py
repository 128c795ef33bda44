"""Profit maximization: expected spread, estimated from RR sets, minus c(v) = λ₁·d(v)^λ₂."""

import math
from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from pydantic import ValidationError, field_validator

from ..common import ceilings
from ..common.arrays import Floats, as_amounts, as_seed
from ..common.concurrency import core_count
from ..common.digests import derive_seed
from ..common.schema import Count, NonNegative, Positive, describe
from ..data.convert import as_graph
from ..data.dataset import Dataset, load_dataset
from ..data.graph import Graph
from ..data.options import Needs, Source
from ..errors import InputError
from ..objectives.coverage import Coverage, covered_items
from ..objectives.protocol import Objective
from .cascade import reverse_cascade
from .contract import Penalty, Problem, ProblemOptions, Resources
from .rr_sample import Sample


class Options(ProblemOptions):
    samples: Count | None = None
    model: Literal["ic", "lt"] = "ic"
    probability: float | str = "indegree"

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


class Influence(Coverage):
    """f(S) is the expected weight of the nodes that S activates, estimated from `samples` RR sets.

    `graph` is as for `VertexCover`. `model` is "ic" (independent cascade) or "lt" (linear threshold). `probability` is
    "indegree" for 1/indegree, a number, or the name of an edge attribute ("weight" for a matrix's entries).
    """

    def __init__(
        self,
        graph: Any,
        weights: Any = None,
        *,
        samples: int | None = None,
        model: str = "ic",
        probability: float | str = "indegree",
        seed: int = 0,
    ) -> None:
        try:
            options = Options.model_validate({"samples": samples, "model": model, "probability": probability})
        except ValidationError as error:
            place, cause = describe(error)
            raise InputError(f"{place[0]}: {cause}") from None
        graph = as_graph(graph, options.column())
        if graph.probabilities is not None and not ((graph.probabilities >= 0) & (graph.probabilities <= 1)).all():
            raise InputError(f"the graph's {options.column()!r} must be probabilities, between 0 and 1")
        weights = None if weights is None else as_amounts(weights, "weights", graph.labels)
        self._draw(graph, weights, options, as_seed(seed), Resources(core_count()))

    def _draw(self, graph: Graph, weights: Floats | None, options: Options, seed: int, resources: Resources) -> None:
        size = options.samples or int(3 * graph.n * (2 * math.log(graph.n) + math.log(2)))
        ceilings.check(size, ceilings.SAMPLES, "RR sets", "lower `samples`")
        constant = None if isinstance(options.probability, str) else options.probability
        cascade = reverse_cascade(graph, options.model, constant, weights)
        index = Sample(cascade, size, derive_seed(seed, "sample"), resources, "RR sets").index()
        self._adopt(graph.labels, index, size, None, float(graph.n if weights is None else weights.sum()) / size)
        self._holdout_recipe = (cascade, size, derive_seed(seed, "holdout"))
        self._resources = resources

    def holdout(self, selected: Iterable[int]) -> tuple[float, float]:
        """f(S) and its standard error from a second sample, which had no part in choosing S."""
        sample, indices = Sample(*self._holdout_recipe, self._resources, "holdout sets"), self._indices(selected)
        if self._resources.many_runs:
            met = int(covered_items(self._once.get("holdout", sample.index), indices, self._items).sum())
        else:
            met = sample.count_meeting(indices)
        return float(met * self._unit), self._unit * math.sqrt(met * (1 - met / self._items))


def _load(source: Source, options: Options, stand_in: bool) -> Dataset:
    return load_dataset(source, Needs("graph", options.column()), stand_in)


def _build(dataset: Dataset, options: Options, seed: int, resources: Resources) -> Influence:
    influence = Influence.__new__(Influence)
    influence._draw(dataset.content, dataset.weights, options, seed, resources)
    return influence


def _costs(dataset: Dataset, objective: Objective, lambda1: float, lambda2: float) -> Floats:
    degrees = dataset.content.out_degrees()
    with np.errstate(over="ignore"):
        return np.where(degrees == 0, 1.0, lambda1 * degrees.astype(np.float64) ** lambda2)


PROBLEM = Problem(
    kind="graph",
    penalties={"lambda1": Penalty(0.1, Positive), "lambda2": Penalty(1.0, NonNegative)},
    build=_build,
    costs=_costs,
    load=_load,
    options=Options,
)
