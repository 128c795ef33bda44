"""Whole commands on large generated inputs, and how the algorithms grow with n."""

import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from timing import OUT, edge_list, median_seconds, solve

import ruwsm_core as ruwsm
from ruwsm_core.data.generators import DEFAULT_EXPONENT, gaussian_matrix, random_graph
from ruwsm_core.report.figure import render
from ruwsm_core.report.names import series_label
from ruwsm_core.report.numbers import short_number
from ruwsm_core.report.style import RC, Style, styles_for

_ROUNDS = 3
_LARGEST_EAGER = 100_000


def _row(size: str, problem: str, path: Path, flags: str) -> str:
    seconds, peaks, answers = zip(*(solve(problem, path, *flags.split()) for _ in range(_ROUNDS)), strict=True)
    gap = 100 * (1 - answers[0]["objective"] / answers[0]["upper_bound"])
    return f"| `{problem} {flags}` | {size} | {statistics.median(seconds):.1f} | {max(peaks):.2f} | {gap:.2f} % |"


def table() -> Iterator[str]:
    yield "| `solve …` | size | seconds | peak GB | certified gap |\n|---|---|--:|--:|--:|"
    for nodes in (10**5, 10**6):
        graph, size = edge_list(nodes), f"{nodes:,} nodes, {10 * nodes:,} arcs"
        np.save(matrix := OUT / "matrix.npy", gaussian_matrix(nodes // 10, 100).values)
        for flags in ("--algorithm up", *["--algorithm refine", "--budget 100000"] * (nodes == 10**6)):
            yield _row(size, "vertex_cover", graph, flags)
        for flags in (f"--samples {10 * nodes} --algorithm up", *["--samples 1e6 --budget 5000"] * (nodes == 10**6)):
            yield _row(size, "profit", graph, flags)
        for flags in ("--algorithm up", *["--algorithm refine"] * (nodes == 10**6)):
            yield _row(f"{nodes // 10:,} rows, 100 columns", "a_optimal", matrix, flags)


def growth_figure() -> bytes:
    measured: dict[str, list[tuple[int, float, float]]] = {}
    for n in (1_000, 3_000, 10_000, 30_000, 100_000, 300_000, 1_000_000):
        graph = random_graph(n, 10 * n, DEFAULT_EXPONENT)
        f, costs = ruwsm.VertexCover(graph), 1 + np.maximum(graph.out_degrees() - 6, 0)
        for name in ("up", "roi", "udg", *["roi_eager"] * (n <= _LARGEST_EAGER)):
            run = partial(ruwsm.maximize, f, costs, name)
            point = (n, run().oracle_calls or 0, *median_seconds(run, rounds=_ROUNDS))
            measured.setdefault(series_label(name, 0.1 if name == "up" else np.nan), []).append(point)  # type: ignore[arg-type]

    def chart(column: int, label: str, ax: Axes, styles: dict[str, Style]) -> dict[str, Any]:
        lines = {
            name: ax.loglog(*np.array(points).T[[0, column]], **styles[name]._asdict())[0]
            for name, points in measured.items()
        }
        ax.set(xlabel="n (nodes, with 10 n arcs)", ylabel=label, title=f"Vertex cover: {label}")
        ax.xaxis.set_major_formatter(short_number)
        ax.yaxis.set_major_formatter(short_number)
        return lines

    with matplotlib.style.context(RC):
        return render([partial(chart, 1, "oracle calls"), partial(chart, 2, "seconds")], 2, styles_for([]))["png"]
