"""Measuring, and the inputs that the benchmarks share."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ruwsm_core.data.generators import DEFAULT_EXPONENT, random_graph
from ruwsm_core.result_folder import write_atomically

OUT = Path("results/bench")


def median_seconds(*contenders: Callable[[], object], rounds: int) -> list[float]:
    """After one warm-up each, the contenders take turns, so that a slow spell of the machine hits them all."""
    seconds: list[list[float]] = [[] for _ in contenders]
    for _ in range(rounds + 1):
        for contender, times in zip(contenders, seconds, strict=True):
            started = time.perf_counter()
            result = contender()
            times.append(time.perf_counter() - started)
            del result  # Freed off the clock.
    return [statistics.median(times[1:]) for times in seconds]


def edge_list(nodes: int) -> Path:
    """A heavy-tailed graph with ten arcs a node, as text in random order."""
    path = OUT / f"power-law-{nodes}.txt"
    if not path.exists():
        graph = random_graph(nodes, 10 * nodes, DEFAULT_EXPONENT)
        arcs = np.random.default_rng(0).permutation(np.column_stack((graph.sources(), graph.out_neighbours.members)))
        OUT.mkdir(parents=True, exist_ok=True)
        write_atomically(path, [pd.DataFrame(arcs).to_csv(sep=" ", header=False, index=False).encode()])
    return path


# Runs the command that follows, and prints its peak memory as the last line. A child inherits its parent's peak, so
# this small process stands in between.
PEAK_MEMORY_LAUNCHER = [
    sys.executable,
    "-c",
    "import resource, subprocess, sys\n"
    "subprocess.run(sys.argv[1:], check=True)\n"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)",
]


def to_gigabytes(peak: str | bytes) -> float:
    """Convert the launcher's last line, which is in bytes on macOS and in KiB elsewhere."""
    return int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e9


def solve(*arguments: object) -> tuple[float, float, dict[str, Any]]:
    """Seconds, peak GB and the answer."""
    command = [sys.executable, "-m", "ruwsm_cli", "solve", *map(str, arguments), "--json"]
    started = time.perf_counter()
    output = subprocess.run([*PEAK_MEMORY_LAUNCHER, *command], check=True, capture_output=True).stdout
    answer, peak = output.splitlines()
    return time.perf_counter() - started, to_gigabytes(peak), json.loads(answer)
