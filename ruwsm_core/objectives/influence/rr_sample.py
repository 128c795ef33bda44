"""A sample of RR sets, drawn on several threads. It is the same for any number of them."""

import itertools
import threading
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from ...common import ceilings
from ...common.arrays import Ints
from ...common.concurrency import in_parallel
from ...common.resources import Resources
from ...common.set_lists import SetLists, count_members, scatter_list_ids, starts_from_sizes
from ...errors import TooLargeError
from ._rr_sets import GROUP_BITS, GROUP_SIZE, Sampler, count_sets_meeting
from .cascade import Cascade

T = TypeVar("T")
Batch = tuple[int, SetLists]
"""The number of a group, and the entries of the groups from that one on."""

_PILOT_GROUPS = 64
_BATCH_GROUPS = 1 << 14
_BATCH_ENTRIES = 1 << 23
_MOST_THREADS = 16
# The index, and at times two more copies: the sets by id, the holdout's index or the relaxation's.
_BYTES_PER_ENTRY = 12
_BYTES_PER_SET = 64


class _Counter:
    """Counts the batches that threads have finished, and reports the progress."""

    def __init__(self, activity: str, groups: int, size: int, resources: Resources) -> None:
        self._activity, self._size, self._progress = activity, size, resources.progress
        self._groups_left, self._lock, self.entries = groups, threading.Lock(), 0

    def add(self, batch: SetLists) -> None:
        with self._lock:
            self._groups_left -= len(batch.starts) - 1
            self.entries += len(batch.members)
            self._progress(self._activity, max(self._size - self._groups_left * GROUP_SIZE, 0), self._size)


class Sample:
    def __init__(self, cascade: Cascade, size: int, seed: int, resources: Resources, name: str) -> None:
        self._cascade, self._size, self._seed, self._resources, self._name = cascade, size, seed, resources, name
        self._n, self._groups = len(cascade.nodes), -(-size // GROUP_SIZE)
        self._threads = min(resources.threads, _MOST_THREADS, 1 + self._groups // _PILOT_GROUPS)

    def _batches(self, cascade: Cascade, first: int, end: int) -> Iterator[Batch]:
        sampler = Sampler(cascade, self._seed, self._size)
        capacity = _BATCH_ENTRIES
        while first < end:
            # Memory that is never written to costs nothing, so a batch needs no trimming.
            starts = np.empty(min(end - first, _BATCH_GROUPS) + 1, np.int64)
            entries = np.empty(capacity, np.uint32)
            count = sampler.draw_groups(first, SetLists(starts, entries))
            if count:
                yield first, SetLists(starts[: count + 1], entries[: starts[count]])
            first += count
            if count < 2 and first < end:
                capacity *= 2

    def _share(self, cascade: Cascade, thread: int) -> Iterator[Batch]:
        first, end = (self._groups * boundary // self._threads for boundary in (thread, thread + 1))
        return self._batches(cascade, first, end)

    def _in_parallel(self, work: Callable[[int], T]) -> list[T]:
        return in_parallel(work, range(self._threads), self._threads)

    def _counter(self, verb: str) -> _Counter:
        return _Counter(f"{verb} {self._name}", self._groups, self._size, self._resources)

    def _check_memory(self, entries: float) -> None:
        needed, allowed = entries * _BYTES_PER_ENTRY + self._size * _BYTES_PER_SET, ceilings.sample_bytes()
        if needed > allowed:
            most = int(0.9 * self._size * allowed / needed)
            raise TooLargeError(
                most,
                f"{self._size:,} simulated cascades of about {entries / self._size:,.0f} nodes each would need "
                f"{needed / 1e9:,.1f} GB, more than the limit of {allowed / 1e9:.3g} GB; "
                f"lower `samples` to {most:,} or less, lower `probability`, "
                "or raise RUWSM_SAMPLE_MEMORY_GB",
            )

    def index(self) -> SetLists:
        """For each node, the ids of the sets that hold it."""
        # The first balanced sets all start at the same few nodes, so they would say little about the others.
        _, pilot = next(self._batches(self._cascade._replace(balanced=False), 0, min(self._groups, _PILOT_GROUPS)))
        self._check_memory(len(pilot.members) / (len(pilot.starts) - 1) * self._groups)
        counts, drawn = np.zeros((self._threads, self._n), np.int64), self._counter("drawing")

        def draw(thread: int) -> list[Batch]:
            batches = []
            for first, batch in self._share(self._cascade, thread):
                batches.append((first, batch))
                count_members(batch.members, counts[thread], GROUP_BITS)
                drawn.add(batch)
                self._check_memory(drawn.entries)  # The pilot can miss a rare, huge set.
            return batches

        shares = self._in_parallel(draw)
        starts = starts_from_sizes(counts.sum(axis=0))
        cursors: list[Ints] = list(itertools.accumulate(counts[:-1], initial=starts[:-1].copy()))
        ids, filed = np.empty(starts[-1], np.uint32), self._counter("indexing")

        def file(thread: int) -> None:
            while shares[thread]:
                first, batch = shares[thread].pop(0)
                scatter_list_ids(batch, cursors[thread], ids, GROUP_BITS, first)
                filed.add(batch)

        self._in_parallel(file)
        return SetLists(starts, ids)

    def count_meeting(self, selected: Ints) -> int:
        """How many sets hold one of the nodes, without keeping the sample."""
        chosen, drawn = np.zeros(self._n, np.bool_), self._counter("drawing")
        chosen[selected] = True
        cascade = self._cascade.ending_at(selected)

        def count(thread: int) -> int:
            total = 0
            for _, batch in self._share(cascade, thread):
                total += count_sets_meeting(batch, chosen)
                drawn.add(batch)
            return total

        return sum(self._in_parallel(count))
