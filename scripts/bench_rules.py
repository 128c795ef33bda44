"""What rules cost on a million nodes in a thousand groups."""

from collections.abc import Iterator

import numpy as np
from timing import OUT, edge_list, solve

from ruwsm_core.data.options import ReadOptions
from ruwsm_core.data.read_graph import read_graph

_NODES, _GROUPS = 10**6, 1000
_CASES = [
    ("", "--at-most 100"),
    ("", "--at-least 1"),
    ("--max-size 5000", "--at-least 2 --at-most 8"),
    ("--budget 100000", "--at-least 2 --at-most 50"),
]


def table() -> Iterator[str]:
    graph, groups = edge_list(_NODES), OUT / "groups.txt"
    labels = np.array(list(read_graph(graph, ReadOptions()).labels), np.int64)
    np.savetxt(groups, np.column_stack((labels, np.random.default_rng(0).integers(_GROUPS, size=len(labels)))), "%d")
    yield "| limits | rules | seconds without | with | certified gap without | with |\n|---|---|--:|--:|--:|--:|"
    for limits, rules in _CASES:
        flags = (limits.split(), [*limits.split(), "--groups", groups, *rules.split()])
        times, _, answers = zip(*(solve("vertex_cover", graph, *own) for own in flags), strict=True)
        gaps = (f"{100 * (1 - answer['objective'] / answer['upper_bound']):.2f} %" for answer in answers)
        yield f"| {limits and f'`{limits}`'} | `{rules}` | {times[0]:.1f} | {times[1]:.1f} | {' | '.join(gaps)} |"
