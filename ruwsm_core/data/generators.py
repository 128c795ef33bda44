"""Seeded synthetic graphs and matrices."""

import numpy as np

from ..common import ceilings
from ..common.arrays import Floats, Ints
from ..errors import InputError
from .graph import Graph, build_graph
from .labels import IntegerLabels
from .matrix import Matrix

DEFAULT_EXPONENT = 2.5


def _draw(rng: np.random.Generator, weights: Floats, count: int) -> Ints:
    return rng.permutation(np.repeat(np.arange(len(weights)), rng.multinomial(count, weights / weights.sum())))


def _weighted_graph(out_weights: Floats, in_weights: Floats, arcs: int, undirected: bool, seed: int) -> Graph:
    """Chung and Lu's model with exactly `arcs` arcs (one fewer if odd and undirected), no loops and no repeats."""
    rng, n = np.random.default_rng(seed), len(out_weights)
    if arcs > n * (n - 1) // 2:
        raise InputError(
            f"{arcs:,} arcs are too many for a generated graph of {n:,} nodes; the most is {n * (n - 1) // 2:,}"
        )
    out_weights = rng.permutation(out_weights)
    in_weights = out_weights if undirected else rng.permutation(in_weights)
    wanted, keys = arcs // 2 if undirected else arcs, np.empty(0, np.int64)
    while (lacking := wanted - len(keys)) > 0:
        count = max(lacking + lacking // 20, wanted // 20, 100)
        sources, targets = _draw(rng, out_weights, count), _draw(rng, in_weights, count)
        if undirected:
            sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
        drawn = np.sort((sources << 32 | targets)[sources != targets])
        fresh = drawn[(np.diff(drawn, prepend=-1) != 0) & ~np.isin(drawn, keys)]
        keys = np.concatenate((keys, rng.permutation(fresh)[:lacking]))
    return build_graph(IntegerLabels(np.arange(n)), keys >> 32, keys & 0xFFFFFFFF, undirected=undirected)


def random_graph(nodes: int, arcs: int, exponent: float = np.inf, undirected: bool = False, seed: int = 0) -> Graph:
    """The share of nodes with degree d falls like d^−exponent. An infinite exponent makes all nodes alike."""
    ceilings.check_graph(nodes, arcs)
    weights = np.arange(1, nodes + 1, dtype=np.float64) ** (-1 / (exponent - 1))
    return _weighted_graph(weights, weights, arcs, undirected, seed)


def graph_like(nodes: int, arcs: int, out_tail: list[int], in_tail: list[int], undirected: bool, seed: int) -> Graph:
    """A tail lists the degrees at ranks 1, 2, 4, 8, … and at the last rank."""
    known_ranks = np.log(np.minimum(2.0 ** np.arange(len(out_tail)), nodes))
    ranks = np.log(np.arange(1, nodes + 1))
    out_weights, in_weights = (np.expm1(np.interp(ranks, known_ranks, np.log1p(tail))) for tail in (out_tail, in_tail))
    return _weighted_graph(out_weights, in_weights, arcs, undirected, seed)


def gaussian_matrix(rows: int, features: int, seed: int = 0) -> Matrix:
    """Normal rows whose columns are correlated, as measurements usually are."""
    ceilings.check_matrix(rows, features)
    rng = np.random.default_rng(seed)
    values = rng.standard_normal((rows, features))
    for j in range(1, features):
        values[:, j] = 0.6 * values[:, j - 1] + 0.8 * values[:, j]
    return Matrix.whole(values)
