"""The expected spread, estimated from RR sets."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from pydantic import ValidationError

from ...common import ceilings
from ...common.arrays import Floats, Ints, as_amounts, as_seed
from ...common.digests import derive_seed
from ...common.machine import core_count
from ...common.resources import Resources
from ...common.schema import describe
from ...data.convert import as_graph
from ...data.graph import Graph
from ...errors import InputError
from ...instances.instance import Instance
from ...instances.question import Aim
from ..coverage.objective import Coverage, Incidence, mark_covered
from .cascade import reverse_cascade
from .confidence import CONFIDENCE, most_overestimate, most_underestimate
from .measure import TrueProfit
from .options import Sampling
from .rr_sample import Sample


class SampledSpread(Coverage):
    """A node covers the RR sets that hold it."""

    has_slow_details = True
    measure = TrueProfit()

    def __init__(
        self,
        graph: Graph,
        weights: Floats | None,
        options: Sampling,
        seed: int,
        resources: Resources,
        risk_share: float = 1.0,
    ) -> None:
        """`risk_share` is this sample's part of the chance that any of the true bounds is wrong."""
        self._risk = risk_share * (1 - CONFIDENCE)
        size = options.samples or int(3 * graph.n * (2 * math.log(graph.n) + math.log(2)))
        ceilings.check(size, ceilings.SAMPLES, "simulated cascades", "lower `samples`")
        constant = None if isinstance(options.probability, str) else options.probability
        cascade = reverse_cascade(graph, options.model, constant, weights, options.roots == "balanced")
        index = Sample(cascade, size, derive_seed(seed, "sample"), resources, "cascades").index()
        total_weight = float(graph.n if weights is None else weights.sum())
        super().__init__(Incidence(graph.labels, index, size, total_weight / size))
        self._holdout_recipe = (cascade, size, derive_seed(seed, "holdout"))
        self._resources = resources
        quantity = f"the expected {'number' if weights is None else 'weight'} of nodes that word reaches"
        self.aim = Aim("nodes", quantity, assumed=(*graph.clauses(), options.in_words()), unused=graph.unused)

    def _met_in_holdout(self, selected: Ints) -> int:
        sample = Sample(*self._holdout_recipe, self._resources, "cascades to check the answer")
        if self._resources.many_runs:
            return int(np.count_nonzero(mark_covered(self._once.get("holdout", sample.index), selected, self._items)))
        return self._once.get(("met", selected.tobytes()), lambda: sample.count_meeting(selected))

    def holdout(self, selected: Iterable[int]) -> tuple[float, float]:
        """f(S) and its standard error from a second sample, which had no part in choosing S."""
        met = self._met_in_holdout(self.indices(selected))
        return float(met * self._unit), self._standard_error(met)

    def holdout_difference(self, first: Ints, second: Ints) -> tuple[float, float]:
        """The same for f(first) − f(second). Only the RR sets that meet just one of the two add to the error."""
        a, b, either = map(self._met_in_holdout, (first, second, np.union1d(first, second)))
        return self._unit * (a - b), self._unit * math.sqrt(max(2 * either - a - b - (a - b) ** 2 / self._items, 0.0))

    def _standard_error(self, met: float) -> float:
        return self._unit * math.sqrt(max(met * (1 - met / self._items), 0.0))

    def resolution(self, selected: Ints) -> float:
        return 2 * self._standard_error(self.score(selected) / (self._unit or 1.0))

    def details(self, instance: Instance, selected: Ints, bound: float | None) -> dict[str, Any]:
        (spread, error), cost, unit_value = self.holdout(selected), instance.cost(selected), instance.unit_value
        estimate = {"holdout_objective": unit_value * spread - cost, "holdout_stderr": unit_value * error}
        if bound is None:
            return estimate
        # The chosen set is independent of the holdout, and the true optimum of the sample. Each gets half the risk.
        everything, risk = unit_value * self._unit * self._items, self._risk / 2
        dearest = np.sort(instance.costs[instance.candidates])[::-1][: instance.most_picks].sum()
        highest_utility = bound + min(instance.cost(instance.limits.include) + dearest, instance.limits.budget)
        shares = np.array([unit_value * spread, highest_utility]) / (everything or 1.0)
        lower = unit_value * spread - cost - everything * most_overestimate(shares[0], self._items, risk)
        upper = bound + everything * most_underestimate(shares[1], self._items, risk)
        bounds = {"true_lower_bound": float(lower), "true_upper_bound": float(max(upper, lower))}
        return estimate | bounds | {"confidence": CONFIDENCE, "samples": self._items}


class Influence(SampledSpread):
    """Choose the nodes from which word spreads furthest.

    f(S) is the expected weight of the nodes that S activates. It is estimated from a sample of cascades, each
    simulated backwards from one node to find who would have reached it (a reverse-reachable set).

    Parameters
    ----------
    graph : networkx or igraph graph, or square matrix
        As for `VertexCover`. Word runs along the arcs.
    weights : number, sequence, mapping or Series, optional
        What each node is worth, 1 by default.
    samples : int, optional
        The number of simulated cascades. The default is 3n(2 log n + log 2), for n nodes.
    model : {"ic", "lt"}, default "ic"
        Independent cascade or linear threshold.
    probability : float or str, default "indegree"
        The chance that an arc passes word on: "indegree" for 1/indegree, a number, or the name of an edge attribute
        ("weight" for a matrix's entries).
    seed : int, default 0
        For the sample.
    roots : {"balanced", "random"}, default "balanced"
        Whether the cascades are traced back from all nodes evenly, or from random ones.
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
        roots: str = "balanced",
    ) -> None:
        try:
            options = Sampling.model_validate(
                {"samples": samples, "model": model, "probability": probability, "roots": roots}
            )
        except ValidationError as error:
            place, cause = describe(error)
            raise InputError(f"{place[0]}: {cause}") from None
        graph = as_graph(graph, options.column())
        if graph.probabilities is not None and not ((graph.probabilities >= 0) & (graph.probabilities <= 1)).all():
            raise InputError(f"the graph's {options.column()!r} must be probabilities, between 0 and 1")
        weights = None if weights is None else as_amounts(weights, "weights", graph.labels)
        super().__init__(graph, weights, options, as_seed(seed), Resources(core_count()))
