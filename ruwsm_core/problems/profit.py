"""Profit maximization: expected spread, estimated from RR sets, minus c(v) = λ₁·d(v)^λ₂."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..common.arrays import Floats
from ..common.resources import Resources
from ..common.schema import NonNegative, Positive
from ..data.options import Needs
from ..objectives.influence.options import Sampling
from .contract import Problem, ProblemOptions, SweepKey

if TYPE_CHECKING:
    from ..data.dataset import Dataset
    from ..instances.protocol import Objective


class Options(Sampling, ProblemOptions):
    pass


def _build(
    dataset: Dataset,
    options: Options,
    seed: int,
    resources: Resources,
    samples: int | None = None,
    risk_share: float = 1.0,
) -> Objective:
    from ..objectives.influence.objective import SampledSpread

    options = options.model_copy(update={"samples": samples or options.samples})
    return SampledSpread(dataset.content, dataset.weights, options, seed, resources, risk_share)


def _costs(dataset: Dataset, objective: Objective, lambda1: float, lambda2: float) -> Floats:
    degrees = dataset.content.out_degrees()
    with np.errstate(over="ignore"):
        return np.where(degrees == 0, 1.0, lambda1 * degrees.astype(np.float64) ** lambda2)


PROBLEM = Problem(
    summary="the nodes to pay so that word spreads through a graph",
    needs=lambda options: Needs("graph", options.column()),
    penalties={
        "lambda1": SweepKey(0.1, Positive, "A node costs lambda1 * degree^lambda2."),
        "lambda2": SweepKey(1.0, NonNegative, "The exponent of the degree in a node's cost."),
    },
    build=_build,
    costs=_costs,
    pricing="{lambda1:g} × degree^{lambda2:g}",
    resample=_build,
    options=Options,
)
