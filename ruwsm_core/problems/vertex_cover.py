"""Directed vertex cover with costs: c(v) = 1 + max(d(v) − q, 0)."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..common.arrays import Floats
from ..common.resources import Resources
from ..common.schema import NonNegative
from ..data.options import Needs
from .contract import Problem, ProblemOptions, SweepKey

if TYPE_CHECKING:
    from ..data.dataset import Dataset
    from ..instances.protocol import Objective


def _build(dataset: Dataset, options: ProblemOptions, seed: int, resources: Resources) -> Objective:
    from ..objectives.coverage.vertex_cover import VertexCover

    return VertexCover(dataset.content, dataset.weights)


def _costs(dataset: Dataset, objective: Objective, q: float) -> Floats:
    return 1.0 + np.maximum(dataset.content.out_degrees() - q, 0.0)


PROBLEM = Problem(
    summary="the nodes that reach the most of a graph in one step",
    needs=lambda options: Needs("graph"),
    penalties={"q": SweepKey(6.0, NonNegative, "A node costs 1 + max(degree - q, 0).")},
    build=_build,
    costs=_costs,
    pricing="1 + max(degree − {q:g}, 0)",
)
