"""Draws RR sets, 32 at a time.

One set is a chain of dependent memory reads and unpredictable branches. A group of sets shares one queue, so that the
reads overlap. A queue entry is `node << LANE_BITS | lane`, the lane being the set's number within its group.
Every random number is a function of the seed, the set and the node, so no order of work changes a set.
"""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Ids, Ints
from ...kernels.compiled import inline, kernel_of
from ...kernels.set_lists import SetLists
from ...kernels.splitmix import STEP, scramble, uniform
from .cascade import DEGREE, FIRST_ARC, NO_TABLE, TABLE, TABLE_WIDTH, Cascade

LANE_BITS = 5
LANES = 1 << LANE_BITS
_SLICE = 512
_USUAL_HITS = 4
_BELOW_ONE = 1 - 2.0**-53


class _Work(NamedTuple):
    seen: Ids
    """For each node, a bit for each lane that has reached it."""
    hit_counts: Ints
    hits: Ints


@inline
def _draw(key: np.uint64, entry: int, number: int) -> np.float64:
    return uniform(key + (np.uint64(entry) << np.uint64(32) | np.uint64(number)) * STEP)


@inline
def _is_new(entry: int, seen: Ids) -> int:
    """Also marks the entry as seen."""
    node, lane = np.uint32(entry >> LANE_BITS), entry & (LANES - 1)
    lanes = np.int64(seen[node])
    seen[node] = lanes | 1 << lane
    return int(~lanes >> lane & 1)


@inline
def _visit(entry: int, seen: Ids, queue: Ids, end: int) -> int:
    queue[end] = entry
    return end + _is_new(entry, seen)


@inline
def _root(cascade: Cascade, draw: float) -> int:
    if len(cascade.root_weights) == 0:
        return int(draw * len(cascade.nodes))
    low, high, target = 0, len(cascade.nodes) - 1, draw * cascade.root_weights[-1]
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if cascade.root_weights[middle] <= target else (low, middle)
    return low


@inline
def _follow_untabled(cascade: Cascade, key: np.uint64, entry: int, seen: Ids, queue: Ids, end: int) -> int:
    node, lane = entry >> LANE_BITS, entry & (LANES - 1)
    first = np.int64(cascade.nodes[node, FIRST_ARC])
    last = first + cascade.nodes[node, DEGREE] - 1
    if cascade.linear_threshold:
        remainder = _draw(key, entry, 0)
        for arc in range(first, last + 1):
            remainder -= cascade.probabilities[arc]
            if remainder < 0.0:
                return _visit(cascade.sources[arc] << LANE_BITS | lane, seen, queue, end)
        return end
    # Skip ahead geometrically at the highest probability, then thin to the arc's own.
    highest = cascade.highest[node]
    position, log_miss, number = first - 1.0, np.log1p(-highest), 0
    while highest > 0.0:
        position += 1.0 + np.floor(np.log(1.0 - _draw(key, entry, number)) / log_miss)
        if position > last:
            break
        arc = int(position)
        if len(cascade.probabilities) == 0 or _draw(key, entry, number + 1) * highest < cascade.probabilities[arc]:
            end = _visit(cascade.sources[arc] << LANE_BITS | lane, seen, queue, end)
        number += 2
    return end


@inline
def _count_hits(cascade: Cascade, key: np.uint64, entry: int) -> int:
    """−1 for a node without a table."""
    table = cascade.nodes[np.uint32(entry >> LANE_BITS), TABLE]
    if table == NO_TABLE:
        return -1
    draw, number = _draw(key, entry, 0), 0
    for j in range(_USUAL_HITS):
        number += draw >= cascade.hit_tables[table, j]
    if number == _USUAL_HITS:
        while draw >= cascade.hit_tables[table, number]:
            number += 1
    return number


@inline
def _follow_hits(cascade: Cascade, key: np.uint64, hits: Ints, count: int, seen: Ids, queue: Ids, end: int) -> int:
    """One short loop for each memory read, so that no read waits for an earlier one."""
    for i in range(count):
        entry = hits[i] >> 8
        node = np.uint32(entry >> LANE_BITS)
        offset = np.uint32(_draw(key, entry, hits[i] & 255) * cascade.nodes[node, DEGREE])
        hits[i] = np.int64(cascade.nodes[node, FIRST_ARC] + offset) << LANE_BITS | entry & (LANES - 1)
    for i in range(count):
        hits[i] = np.int64(cascade.sources[np.uint64(hits[i] >> LANE_BITS)]) << LANE_BITS | hits[i] & (LANES - 1)
    for i in range(count):
        hits[i] = hits[i] << 1 | _is_new(hits[i], seen)
    for i in range(count):
        queue[np.uint64(end)] = hits[i] >> 1
        end += hits[i] & 1
    return end


@inline
def _expand(cascade: Cascade, key: np.uint64, head: int, stop: int, end: int, work: _Work, queue: Ids) -> int:
    """Queue the in-neighbours that reach `queue[head:stop]`. Returns the new end, or −1 if the queue is full."""
    for i in range(stop - head):
        work.hit_counts[i] = _count_hits(cascade, key, int(np.int64(queue[np.uint64(head + i)])))
    count = 0
    for i in range(stop - head):
        entry, number = int(np.int64(queue[np.uint64(head + i)])), work.hit_counts[i]
        if number < 0:
            if end + cascade.nodes[entry >> LANE_BITS, DEGREE] >= len(queue):
                return -1
            end = _follow_untabled(cascade, key, entry, work.seen, queue, end)
            continue
        # Writing the usual hits whether they happen or not spares a branch that cannot be predicted.
        for j in range(_USUAL_HITS):
            work.hits[np.uint64(count + j)] = entry << 8 | j + 1
        for j in range(_USUAL_HITS, number):
            work.hits[count + j] = entry << 8 | j + 1
        count += number
    return _follow_hits(cascade, key, work.hits, count, work.seen, queue, end) if end + count < len(queue) else -1


@kernel_of(steps=lambda cascade, *rest: len(cascade.nodes) * len(rest[-1].starts) * LANES / 4)
def draw_groups(cascade: Cascade, seed: int, size: int, first_group: int, out: SetLists) -> int:
    """Fill `out` with a list of entries for each group from `first_group` on. Returns how many groups fitted."""
    seen, queue = np.zeros(len(cascade.nodes), np.uint32), out.members
    work = _Work(seen, np.empty(_SLICE, np.int64), np.empty(_SLICE * TABLE_WIDTH, np.int64))
    end = out.starts[0] = 0
    for count in range(len(out.starts) - 1):
        if end + LANES >= len(queue):
            return count
        group, head = first_group + count, end
        key = scramble(np.uint64(seed) + np.uint64(group) * STEP)
        for lane in range(min(LANES, size - group * LANES)):
            draw = _draw(key, lane, 2**32 - 1)
            place = min((group * LANES + lane + draw) / size, _BELOW_ONE) if cascade.balanced else draw
            end = _visit(_root(cascade, place) << LANE_BITS | lane, seen, queue, end)
        while head < end:
            stop = min(end, head + _SLICE)
            head, end = stop, _expand(cascade, key, head, stop, end, work, queue)
        if end < 0:
            return count
        for i in range(np.uint64(out.starts[count]), np.uint64(end)):
            seen[queue[i] >> np.uint32(LANE_BITS)] = 0
        out.starts[count + 1] = end
    return len(out.starts) - 1
