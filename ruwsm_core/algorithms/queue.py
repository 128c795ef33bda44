"""A priority queue of the elements whose key exceeds a floor: a sorted start, and a heap for those that come back."""

from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints
from ..kernels.compiled import inline
from .comparisons import exceeds


class Queue(NamedTuple):
    """Entries are (key, rank). A rank is a position in `elements`, and the lower one wins a tie."""

    elements: Ints
    sorted_keys: Floats
    sorted_ranks: Ints
    heap_keys: Floats
    heap_ranks: Ints
    counts: Ints
    """How many sorted entries were taken, and how many entries the heap holds."""


def queue_above(keys: Floats, floor: float, order: Ints) -> Queue:
    """`order` lists the elements that may enter, the winners of ties first."""
    elements = order[exceeds(keys[order], floor)]  # type: ignore[arg-type]
    keys = keys[elements]
    ranks = np.argsort(-keys, kind="stable")
    return Queue(elements, keys[ranks], ranks, np.empty_like(keys), np.empty_like(ranks), np.zeros(2, np.int64))


def foremost(queue: Queue, count: int = 64) -> Ints:
    """Roughly the next elements to be popped, in that order."""
    taken, size = queue.counts
    waiting, returned = slice(taken, taken + count), slice(min(size, 4 * count))
    keys = np.concatenate((queue.sorted_keys[waiting], queue.heap_keys[returned]))
    ranks = np.concatenate((queue.sorted_ranks[waiting], queue.heap_ranks[returned]))
    return queue.elements[ranks[np.lexsort((ranks, -keys))]]


@inline
def _before(key: float, rank: int, other_key: float, other_rank: int) -> bool:
    return (key > other_key) | ((key == other_key) & (rank < other_rank))


@inline
def is_empty(queue: Queue) -> bool:
    return queue.counts[0] == len(queue.sorted_keys) and queue.counts[1] == 0


@inline
def would_lead(queue: Queue, key: float, rank: int) -> bool:
    """Whether this entry, if it were pushed, would be the next to be popped."""
    taken = queue.counts[0]
    if queue.counts[1] and _before(queue.heap_keys[0], queue.heap_ranks[0], key, rank):
        return False
    return taken == len(queue.sorted_keys) or _before(key, rank, queue.sorted_keys[taken], queue.sorted_ranks[taken])


@inline
def _settle(queue: Queue, hole: int, key: float, rank: int) -> None:
    keys, ranks = queue.heap_keys, queue.heap_ranks
    while hole > 0:
        parent = (hole - 1) >> 1
        if not _before(key, rank, keys[parent], ranks[parent]):
            break
        keys[hole], ranks[hole] = keys[parent], ranks[parent]
        hole = parent
    keys[hole], ranks[hole] = key, rank


@inline
def push(queue: Queue, key: float, rank: int) -> None:
    queue.counts[1] += 1
    _settle(queue, queue.counts[1] - 1, key, rank)


@inline
def pop(queue: Queue) -> tuple[float, int]:
    taken, size = queue.counts[0], queue.counts[1]
    keys, ranks = queue.heap_keys, queue.heap_ranks
    if taken < len(queue.sorted_keys):
        key, rank = queue.sorted_keys[taken], queue.sorted_ranks[taken]
        if size == 0 or _before(key, rank, keys[0], ranks[0]):
            queue.counts[0] += 1
            return key, rank
    key, rank = keys[0], ranks[0]
    queue.counts[1] = size = size - 1
    # Sink the hole to a leaf first: that takes one comparison a level and no unpredictable branch.
    hole, child = 0, 1
    while child < size:
        child += _before(keys[child + 1], ranks[child + 1], keys[child], ranks[child])
        keys[hole], ranks[hole] = keys[child], ranks[child]
        hole, child = child, 2 * child + 1
    if hole != size:
        _settle(queue, hole, keys[size], ranks[size])
    return key, rank
