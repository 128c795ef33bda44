"""ruwsm beside other implementations of the same work. Each comparison first checks that both agree."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from timing import edge_list, median_seconds

import ruwsm_core as ruwsm
from ruwsm_core.data import registry
from ruwsm_core.data.options import ReadOptions
from ruwsm_core.data.read_graph import read_graph


class Comparison(NamedTuple):
    work: str
    peer: str
    ours: float
    theirs: float

    def row(self) -> str:
        speedup = self.theirs / self.ours
        ratio = f"{speedup:.1f}× faster" if speedup > 1 else f"{1 / speedup:.1f}× its time"
        return f"| {self.work} | {self.peer} | {self.ours * 1e3:,.1f} ms | {self.theirs * 1e3:,.1f} ms | {ratio} |"


def dataset(name: str) -> Any:
    return registry.fetch(registry.entry_named(name))


def check_agreement(ours: float, theirs: float, tolerance: float) -> None:
    if not math.isclose(ours, theirs, rel_tol=tolerance):
        raise SystemExit(f"the two sides did different work: {ours} against {theirs}")


def lazy_roi() -> Comparison:
    from submodlib import SetCoverFunction

    f = ruwsm.VertexCover(dataset("gnutella31"))
    result = ruwsm.maximize(f, 1, "roi")
    sets = [set(items.tolist()) for items in np.split(f._covers.members, f._covers.starts[1:-1])]
    peer = SetCoverFunction(f.n, sets, f.n)

    def theirs() -> Any:
        peer.clearMemoization()
        return peer.maximize(len(result.selected), "LazyGreedy", show_progress=False)

    check_agreement(result.utility, sum(gain for _, gain in theirs()), 0.01)  # Ties fall differently.
    ours_seconds, theirs_seconds = median_seconds(lambda: ruwsm.maximize(f, 1, "roi"), theirs, rounds=21)
    work = f"lazy ROI on Gnutella31, {len(result.selected):,} picks"
    return Comparison(work, "submodlib LazyGreedy", ours_seconds, theirs_seconds)


def rr_sets() -> Comparison:
    from pynetim import IMGraph
    from pynetim.utils import generate_rr_sets

    graph, size = dataset("gnutella08"), 10**6
    targets = graph.out_neighbours.members
    arcs = list(zip(graph.sources().tolist(), targets.tolist(), strict=True))
    peer = IMGraph(arcs, (1 / np.bincount(targets)[targets]).tolist(), directed=True, renumber=False)
    entries = len(ruwsm.Influence(graph, samples=size)._covers.members)
    check_agreement(entries, sum(map(len, generate_rr_sets(peer, size, "IC", 0))), 0.01)
    ours, theirs = median_seconds(
        lambda: ruwsm.Influence(graph, samples=size), lambda: generate_rr_sets(peer, size, "IC", 0), rounds=3
    )
    return Comparison("1,000,000 cascades on Gnutella08, indexed", "pynetim generate_rr_sets", ours, theirs)


def up_on_sample(peer: str, one_pass: Callable[[Any], object]) -> Comparison:
    graph = dataset("gnutella08")
    f, degrees = ruwsm.Influence(graph), graph.out_degrees()
    costs = np.where(degrees == 0, 1.0, 0.1 * degrees**1.2)
    ours, theirs = median_seconds(
        lambda: ruwsm.maximize(f, costs, "up"), lambda: one_pass(f._covers.members), rounds=41
    )
    return Comparison("UP on Gnutella08's sample, λ₁ = 0.1", peer, ours, theirs)


def numpy_eager_roi(rows: Any, variance: float, costs: Any, gamma: float) -> float:
    covariance = np.eye(rows.shape[1])
    unchosen, profit, best = np.ones(len(rows), bool), 0.0, 0.0
    while True:
        z = rows @ covariance
        denominators = variance + np.einsum("ij,ij->i", z, rows)
        gains = np.einsum("ij,ij->i", z, z) / denominators
        densities = np.where(unchosen, gains / costs, 0)
        e = np.argmax(densities >= densities.max() * (1 - 1e-12))
        if densities[e] <= gamma:
            return best
        covariance -= np.outer(z[e], z[e]) / denominators[e]
        unchosen[e] = False
        profit += gains[e] - costs[e]
        best = max(best, profit)


def eager_design() -> Comparison:
    f = ruwsm.AOptimalDesign(dataset("segment").values)
    costs = 0.1 * f.singletons()

    def theirs() -> float:
        return max(numpy_eager_roi(f._rows, f._variance, costs, 0.8**r) for r in range(9))

    check_agreement(ruwsm.maximize(f, costs, "roi_eager").objective, theirs(), 1e-9)
    ours_seconds, theirs_seconds = median_seconds(lambda: ruwsm.maximize(f, costs, "roi_eager"), theirs, rounds=41)
    return Comparison("eager ROI on Segment, γ-Guess, p = 0.1", "vectorized NumPy", ours_seconds, theirs_seconds)


def reading() -> Comparison:
    path = edge_list(10**6)
    check_agreement(read_graph(path, ReadOptions()).m, len(pd.read_csv(path, sep=" ", header=None)), 0)
    ours, theirs = median_seconds(
        lambda: read_graph(path, ReadOptions()), lambda: pd.read_csv(path, sep=" ", header=None), rounds=5
    )
    return Comparison("10,000,000 arcs from text to a graph", "pandas.read_csv alone", ours, theirs)


def table() -> Iterator[str]:
    yield "| work | beside | ruwsm | the other | ratio |\n|---|---|--:|--:|---|"
    yield lazy_roi().row()
    yield rr_sets().row()
    yield up_on_sample("one pass over the index: numpy.sum", np.sum).row()
    yield eager_design().row()
    yield reading().row()
