"""The default on 1,000 small hard instances, against brute force."""

import time
from collections.abc import Iterator

import numpy as np

from hard_instances import KINDS, hard_instance

_SEEDS = 125


def table() -> Iterator[str]:
    yield "| f | instances | optimal at `effort` 0 | optimal by default | proven | longest time |"
    yield "|---|--:|--:|--:|--:|--:|"
    for kind in KINDS:
        counts, seconds = np.zeros(3, int), []
        for seed in range(_SEEDS):
            hard = hard_instance(kind, seed)
            (is_plain_best, _), started = hard.solve(effort=0), time.perf_counter()
            is_best, is_proven = hard.solve()
            seconds.append(time.perf_counter() - started)
            if is_proven and not is_best:
                raise SystemExit(f"a false proof: {kind}, seed {seed}")
            counts += (is_plain_best, is_best, is_proven)
        yield f"| {kind} | {_SEEDS} | {' | '.join(map(str, counts))} | {max(seconds):.1f} s |"
