"""What thousands of overlapping pairs of rivals cost a call from Python, and whether its time limit holds."""

import functools
import itertools
from collections.abc import Iterator

import numpy as np
import pandas as pd
from timing import median_seconds

import ruwsm_core as ruwsm

_ELEMENTS = 20_000
_ITEMS = 200
_PAIRS = 4_000
_TIME_LIMIT = 2
_PATTERNS = {
    "element i against i + 1": [(i, i + 1) for i in range(_PAIRS)],
    "one element against 4,000 others": [(0, i + 1) for i in range(_PAIRS)],
    "all against all, among 90 elements": list(itertools.islice(itertools.combinations(range(90), 2), _PAIRS)),
}


def table() -> Iterator[str]:
    names = [f"element {e}" for e in range(_ELEMENTS)]
    covers = np.random.default_rng(0).random((_ELEMENTS, _ITEMS)) < 0.02
    f = ruwsm.Coverage(pd.DataFrame(covers, index=names))
    yield "| pairs of rivals | `greedy` | `refine` with `time_limit=2` |\n|---|--:|--:|"
    for pattern, pairs in _PATTERNS.items():
        rivals = [(names[first], names[second]) for first, second in pairs]
        solve = functools.partial(ruwsm.maximize, f, 2, rivals=rivals, time_limit=_TIME_LIMIT, progress=False)
        greedy, refine = median_seconds(functools.partial(solve, algorithm="greedy"), solve, rounds=3)
        yield f"| {pattern} | {greedy:.2f} | {refine:.2f} |"
