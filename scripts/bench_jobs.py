"""How much quicker two processes are for an f that computes for 50 ms a call."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np

import ruwsm_core as ruwsm

_CASES: dict[str, dict[str, Any]] = {
    "`greedy`": {"algorithm": "greedy"},
    "`greedy`, `gamma=1`": {"algorithm": "greedy", "gamma": 1},
    "`refine`": {},
    "`refine`, `gamma=1`": {"gamma": 1},
    "`refine`, with a budget": {"budget": 12},
}


def table() -> Iterator[str]:
    rng = np.random.default_rng(0)
    topics, costs = rng.exponential(size=(40, 8)) ** 2, rng.uniform(1, 4, 40)

    def f(chosen: frozenset[int]) -> float:
        end = time.process_time() + 0.05
        while time.process_time() < end:
            pass
        return np.sqrt(topics[sorted(chosen)].sum(axis=0)).sum()

    yield "| algorithm | evaluations | one process | two | speed-up |"
    yield "|---|--:|--:|--:|--:|"
    for name, options in _CASES.items():
        results, seconds = [], []
        for jobs in (1, 2):
            started = time.perf_counter()
            results.append(ruwsm.maximize(f, costs, jobs=jobs, progress=False, **options))
            seconds.append(time.perf_counter() - started)
        if results[0] != results[1]:
            raise SystemExit(f"two processes gave another answer: {name}")
        times = f"{seconds[0]:.1f} s | {seconds[1]:.1f} s | {seconds[0] / seconds[1]:.2f}"
        yield f"| {name} | {results[0].evaluations:,} | {times} |"
