"""A diffusion model run backwards: draws reverse-reachable (RR) sets, each from its own stream of random numbers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Flags, Floats, Ids
from ..compiled import inline, kernel
from ..data.graph import Graph
from ..errors import InputError
from ..set_lists import SetLists, transpose
from ..splitmix import STEP, scramble, uniform

_TABLE_WIDTH = 32
_HIGHEST_TABLED_RATE = 3.0
_NO_TABLE = 0
_FIRST_ARC, _DEGREE, _TABLE = range(3)


class Cascade(NamedTuple):
    nodes: NDArray[np.uint32]
    """For each node: its first in-arc, its in-degree and its row of `hit_tables`, side by side in memory."""
    sources: Ids
    hit_tables: Floats
    probabilities: Floats
    """For each in-arc, or empty where `highest` holds for all of a node's in-arcs."""
    highest: Floats
    linear_threshold: bool
    root_weights: Floats
    """Cumulative, or empty where all nodes weigh the same."""


def _hit_table(degree: int, p: float, linear_threshold: bool) -> Floats | None:
    """The distribution function of the number of hits, each of which makes a uniformly drawn in-arc live.

    Under independent cascade, Poisson(−degree·log(1 − p)) hits leave each arc live with probability exactly p,
    independently of the others, and need no logarithm or test for repeats while sampling.
    """
    table = np.full(_TABLE_WIDTH, np.inf)
    if linear_threshold or degree <= 1:
        table[0] = 1.0 - degree * p
        return table
    if p == 1 or (rate := -degree * np.log1p(-p)) > _HIGHEST_TABLED_RATE:
        return None
    table[:-1] = np.exp(-rate) * np.cumsum(np.cumprod([1.0, *(rate / np.arange(1, _TABLE_WIDTH - 1))]))
    return table


def reverse_cascade(graph: Graph, model: str, constant: float | None, weights: Floats | None) -> Cascade:
    """Probabilities are the graph's own, or else `constant`, or else 1/indegree."""
    in_arcs = transpose(graph.out_neighbours, graph.n)
    degrees, linear_threshold = np.diff(in_arcs.starts), model == "lt"
    nodes, tables = np.zeros((graph.n, 4), np.uint32), [np.zeros(_TABLE_WIDTH)]
    nodes[:, _FIRST_ARC], nodes[:, _DEGREE] = in_arcs.starts[:-1], degrees
    if graph.probabilities is None:
        probabilities = np.empty(0)
        highest = 1 / np.maximum(degrees, 1) if constant is None else np.full(graph.n, constant)
        totals = highest * degrees
        distinct, examples, kinds = np.unique(degrees, return_index=True, return_inverse=True)
        rows = np.full(len(distinct), _NO_TABLE)
        for i, (degree, p) in enumerate(zip(distinct, highest[examples], strict=True)):
            if (table := _hit_table(degree, p, linear_threshold)) is not None:
                rows[i] = len(tables)
                tables.append(table)
        nodes[:, _TABLE] = rows[kinds]
    else:
        targets = graph.out_neighbours.members
        probabilities, highest = graph.probabilities[np.argsort(targets, kind="stable")], np.zeros(graph.n)
        np.maximum.at(highest, targets, graph.probabilities)
        totals = np.bincount(targets, graph.probabilities, graph.n)
    # Files round their weights: 0.166667 six times is no mistake.
    if linear_threshold and totals.max() > 1.001:
        raise InputError(
            f"under linear threshold a node's incoming probabilities may add up to 1 at most, but those of "
            f"{graph.labels[int(totals.argmax())]!r} add up to {totals.max():g}; lower them, or use model `ic`"
        )
    root_weights = np.empty(0) if weights is None else np.cumsum(weights)
    return Cascade(nodes, in_arcs.members, np.array(tables), probabilities, highest, linear_threshold, root_weights)


@inline
def _visit(node: int, seen: Flags, members: Ids, end: int) -> int:
    members[end] = node
    end += not seen[node]
    seen[node] = True
    return end


@inline
def _follow_untabled(
    cascade: Cascade, v: int, counter: np.uint64, seen: Flags, members: Ids, end: int
) -> tuple[np.uint64, int]:
    first = np.int64(cascade.nodes[v, _FIRST_ARC])
    last = first + cascade.nodes[v, _DEGREE] - 1
    if cascade.linear_threshold:
        counter += STEP
        remainder = uniform(counter)
        for arc in range(first, last + 1):
            remainder -= cascade.probabilities[arc]
            if remainder < 0.0:
                return counter, _visit(cascade.sources[arc], seen, members, end)
        return counter, end
    # Skip ahead geometrically at the highest probability, then thin to the arc's own.
    highest = cascade.highest[v]
    position, log_miss = first - 1.0, np.log1p(-highest)
    while highest > 0.0:
        counter += STEP + STEP
        position += 1.0 + np.floor(np.log(1.0 - uniform(counter)) / log_miss)
        if position > last:
            break
        arc = int(position)
        if len(cascade.probabilities) == 0 or uniform(counter - STEP) * highest < cascade.probabilities[arc]:
            end = _visit(cascade.sources[arc], seen, members, end)
    return counter, end


@kernel
def draw_sets(cascade: Cascade, seed: int, first_id: int, out: SetLists) -> int:
    """Fill `out` with the sets from `first_id` on, as many as are sure to fit. Returns how many."""
    n, members = len(cascade.nodes), out.members
    seen = np.zeros(n, np.bool_)
    count = end = out.starts[0] = 0
    while count + 1 < len(out.starts) and end + n < len(members):
        counter = scramble(np.uint64(seed) + np.uint64(first_id + count) * STEP)
        if len(cascade.root_weights):
            root = np.searchsorted(cascade.root_weights[:-1], uniform(counter) * cascade.root_weights[-1], side="right")
        else:
            root = int(uniform(counter) * n)
        start = head = end
        end = _visit(root, seen, members, end)
        while head < end:
            v = members[head]
            head += 1
            first, degree, table = cascade.nodes[v, _FIRST_ARC], cascade.nodes[v, _DEGREE], cascade.nodes[v, _TABLE]
            if table == _NO_TABLE:
                counter, end = _follow_untabled(cascade, v, counter, seen, members, end)
                continue
            counter += STEP
            draw, hits = uniform(counter), 0
            while draw >= cascade.hit_tables[table, hits]:
                hits += 1
                counter += STEP
                end = _visit(cascade.sources[first + np.uint32(uniform(counter) * degree)], seen, members, end)
        for v in members[start:end]:
            seen[v] = False
        count += 1
        out.starts[count] = end
    return count
