"""A sample of RR sets, drawn on several threads. It is the same for any number of them."""

import itertools
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from .. import limits
from ..arrays import Flags, Ints
from ..compiled import kernel
from ..errors import InputError
from ..set_lists import SetLists, count_members, file_by_member, span, starts_from_sizes
from .cascade import Cascade, draw_sets
from .contract import Resources

T = TypeVar("T")

_PILOT_SETS = 2_000
_BATCH_SETS = 1 << 17
_BATCH_ENTRIES = 1 << 23
_MOST_THREADS = 16
# The index, and at times two more copies: the sets by id, the holdout's index or the relaxation's.
_BYTES_PER_ENTRY = 12
_BYTES_PER_SET = 64


@kernel
def _count_meeting(sets: SetLists, chosen: Flags) -> int:
    count = 0
    for i in range(len(sets.starts) - 1):
        for k in span(sets, i):
            if chosen[sets.members[k]]:
                count += 1
                break
    return count


class Sample:
    def __init__(self, cascade: Cascade, size: int, seed: int, resources: Resources, name: str) -> None:
        self._cascade, self._size, self._seed, self._resources, self._name = cascade, size, seed, resources, name
        self._n = len(cascade.nodes)
        self._threads = min(resources.threads, _MOST_THREADS, 1 + size // _PILOT_SETS)
        self._lock = threading.Lock()

    def _batches(self, first: int, end: int) -> Iterator[tuple[int, SetLists]]:
        while first < end:
            # Memory that is never written to costs nothing, so the batch needs no trimming.
            starts = np.empty(min(end - first, _BATCH_SETS) + 1, np.int64)
            members = np.empty(_BATCH_ENTRIES + 2 * self._n, np.uint32)
            count = draw_sets(self._cascade, self._seed, first, SetLists(starts, members))
            yield first, SetLists(starts[: count + 1], members[: starts[count]])
            first += count

    def _in_parallel(self, work: Callable[[int], T]) -> list[T]:
        with ThreadPoolExecutor(self._threads) as pool:
            return list(pool.map(work, range(self._threads)))

    def _share(self, thread: int) -> Iterator[tuple[int, SetLists]]:
        return self._batches(self._size * thread // self._threads, self._size * (thread + 1) // self._threads)

    def _progress(self, verb: str) -> Callable[[SetLists], tuple[int, int]]:
        """A function that reports one more batch as done, and returns the sets and entries done so far."""
        done = [0, 0]

        def advance(batch: SetLists) -> tuple[int, int]:
            with self._lock:
                done[0] += len(batch.starts) - 1
                done[1] += len(batch.members)
                self._resources.progress(f"{verb} {self._name}", done[0], self._size)
                return done[0], done[1]

        return advance

    def _check_memory(self, entries: float) -> None:
        needed, allowed = entries * _BYTES_PER_ENTRY + self._size * _BYTES_PER_SET, limits.sample_bytes()
        if needed > allowed:
            raise InputError(
                f"{self._size:,} RR sets of about {entries / self._size:,.0f} nodes each would need "
                f"{needed / 1e9:,.1f} GB, more than the limit of {allowed / 1e9:.3g} GB; "
                f"lower `samples` to {int(0.9 * self._size * allowed / needed):,} or less, lower `probability`, "
                "or raise RUWSM_SAMPLE_MEMORY_GB"
            )

    def index(self) -> SetLists:
        """For each node, the ids of the sets that hold it, ascending."""
        _, pilot = next(self._batches(0, min(self._size, _PILOT_SETS)))
        self._check_memory(len(pilot.members) / (len(pilot.starts) - 1) * self._size)
        counts, drawn = np.zeros((self._threads, self._n), np.int64), self._progress("drawing")

        def draw(thread: int) -> list[tuple[int, SetLists]]:
            batches = []
            for first, batch in self._share(thread):
                batches.append((first, batch))
                count_members(batch.members, counts[thread])
                # The pilot can miss a rare, huge set.
                self._check_memory(drawn(batch)[1])
            return batches

        shares = self._in_parallel(draw)
        starts = starts_from_sizes(counts.sum(axis=0))
        cursors: list[Ints] = list(itertools.accumulate(counts[:-1], initial=starts[:-1].copy()))
        ids, filed = np.empty(starts[-1], np.uint32), self._progress("indexing")

        def file(thread: int) -> None:
            while shares[thread]:
                first, batch = shares[thread].pop(0)
                file_by_member(batch, first, cursors[thread], ids)
                filed(batch)

        self._in_parallel(file)
        return SetLists(starts, ids)

    def count_meeting(self, selected: Ints) -> int:
        """How many sets hold one of the nodes, without keeping the sample."""
        chosen, drawn = np.zeros(self._n, np.bool_), self._progress("drawing")
        chosen[selected] = True

        def count(thread: int) -> int:
            total = 0
            for _, batch in self._share(thread):
                total += _count_meeting(batch, chosen)
                drawn(batch)
            return total

        return sum(self._in_parallel(count))
