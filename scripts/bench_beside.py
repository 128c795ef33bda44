"""Time the working tree beside an earlier commit. The two take turns, since the machine's speed drifts.

    python scripts/bench_beside.py a0b1f14

The parts are `first`, for the first `solve` of each problem; `demo`, for `make demo` in a fresh copy of each version's
committed files; `reproduce`; `kernels`, for the algorithms, the sampler and the bounds; and `memory`, for the peak on
ten million arcs. The earlier commit keeps its cache in all but `demo`. Run this alone on the machine, with the
registered datasets at hand.
"""

import json
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import click
import numpy as np
import pandas as pd
from checkouts import ROOT, WORKING_TREE, Checkout, environment_with_cache, export_commit, install_commit
from timing import PEAK_MEMORY_LAUNCHER, edge_list, to_gigabytes

T = TypeVar("T")

MIN_SECONDS_PER_CASE = 1.0
FIRST_SOLVES = (
    "vertex_cover eu-email --q 6",
    "profit gnutella08",
    "a_optimal housing",
    "d_optimal housing",
    "facility_location segment --max-size 20",
    "regression table.csv --target y --max-size 8",
)


class Row(NamedTuple):
    work: str
    before: float
    after: float
    unit: str = "s"

    def __str__(self) -> str:
        ratio = self.after / self.before
        return f"| {self.work} | {self.before:.4g} {self.unit} | {self.after:.4g} {self.unit} | {ratio:.2f} |"


class Contest:
    """Runs the same work in both versions."""

    def __init__(self, earlier: Checkout, folder: Path, rounds: int, cases: str) -> None:
        self.earlier = earlier
        self.folder = folder
        self.rounds = rounds
        self.cases = cases

    def take_turns(self, measure: Callable[[Checkout], T]) -> tuple[list[T], list[T]]:
        """Return the earlier version's measurements, and the working tree's."""
        pairs = [(measure(self.earlier), measure(WORKING_TREE)) for _ in range(self.rounds)]
        return [before for before, _ in pairs], [after for _, after in pairs]

    def run(self, checkout: Checkout, command: list[str]) -> tuple[float, str]:
        """Return a command's seconds and its output. The working tree starts with an empty cache each time."""
        with tempfile.TemporaryDirectory() as scratch:
            cache = self.folder / checkout.name / "cache" if checkout is self.earlier else Path(scratch, "cache")
            _write_table(Path(scratch, "table.csv"))
            started = time.perf_counter()
            done = subprocess.run(command, cwd=scratch, env=environment_with_cache(cache), capture_output=True)
            seconds = time.perf_counter() - started
        if done.returncode:
            raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr.decode()}")
        return seconds, done.stdout.decode()

    def time_command(self, words: str) -> Row:
        """Time a command of ruwsm, after a run that fills the earlier version's cache."""
        self.run(self.earlier, self.earlier.command(*words.split()))
        before, after = self.take_turns(lambda checkout: self.run(checkout, checkout.command(*words.split()))[0])
        return Row(f"`{words}`", statistics.median(before), statistics.median(after))


def _write_table(file: Path) -> None:
    """Write a table of correlated columns, many enough that the proof of a regression has to search."""
    rng = np.random.default_rng(0)
    columns = rng.normal(size=(500, 60)) @ rng.normal(size=(60, 60))
    target = columns[:, :10].sum(axis=1) + 30 * rng.normal(size=500)
    pd.DataFrame(columns).add_prefix("x").assign(y=target).to_csv(file, index=False)


def time_first_solves(contest: Contest) -> Iterator[Row]:
    for words in FIRST_SOLVES:
        yield contest.time_command(f"solve {words}")


def time_demo(contest: Contest) -> Iterator[Row]:
    def make_demo(checkout: Checkout) -> float:
        with tempfile.TemporaryDirectory() as clone:
            export_commit(checkout.name if checkout is contest.earlier else "HEAD", Path(clone))
            return contest.run(WORKING_TREE, ["make", "--directory", clone, "demo"])[0]

    before, after = contest.take_turns(make_demo)
    yield Row("`make demo`, with the installation", statistics.median(before), statistics.median(after))


def time_reproduce(contest: Contest) -> Iterator[Row]:
    yield contest.time_command("reproduce")


class CaseTimer:
    """A process in which one version does the cases of time_cases.py on request."""

    def __init__(self, checkout: Checkout, cache: Path) -> None:
        command = [str(checkout.python), str(ROOT / "scripts/time_cases.py")]
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self._process = subprocess.Popen(command, env=environment_with_cache(cache), **pipes)
        self._lines = iter(self._process.stdout or ())
        self.names = json.loads(next(self._lines))

    def time(self, name: str) -> float:
        print(name, file=self._process.stdin, flush=True)
        return float(next(self._lines))

    def close(self) -> None:
        self._process.communicate()


def time_kernels(contest: Contest) -> Iterator[Row]:
    """The versions take turns in each run of each case, so that a slow spell of the machine hits both."""
    cache = contest.folder / contest.earlier.name / "cache"
    rows = []
    with closing(CaseTimer(contest.earlier, cache)) as before, closing(CaseTimer(WORKING_TREE, cache)) as after:
        for name in filter(re.compile(contest.cases).search, after.names):
            before.time(name)  # A warm-up for each.
            after.time(name)
            pairs: list[tuple[float, float]] = []
            while len(pairs) < contest.rounds or np.sum(pairs) < MIN_SECONDS_PER_CASE:
                pairs.append((before.time(name), after.time(name)))
            medians = 1000 * np.median(pairs, axis=0)
            rows.append(Row(name, medians[0], medians[1], "ms"))
            yield rows[-1]
    mean_before = statistics.geometric_mean(row.before for row in rows)
    mean_after = statistics.geometric_mean(row.after for row in rows)
    yield Row("geometric mean", mean_before, mean_after, "ms")


def measure_memory(contest: Contest) -> Iterator[Row]:
    arcs = edge_list(10**6).absolute()

    def measure(words: str) -> Row:
        def peak(checkout: Checkout) -> float:
            command = checkout.command("solve", words.split()[0], arcs, *words.split()[1:], "--json")
            _, output = contest.run(checkout, [*PEAK_MEMORY_LAUNCHER, *command])
            return to_gigabytes(output.splitlines()[-1])

        peak(contest.earlier)  # Compiling would add to its peak.
        before, after = contest.take_turns(peak)
        return Row(f"peak memory of `solve {words}`", statistics.median(before), statistics.median(after), "GB")

    yield measure("vertex_cover --q 6 --algorithm up")
    yield measure("vertex_cover --q 6")
    yield measure("profit --samples 1000000 --algorithm up")


PARTS = {
    "first": time_first_solves,
    "demo": time_demo,
    "reproduce": time_reproduce,
    "kernels": time_kernels,
    "memory": measure_memory,
}


@click.command(help=__doc__)
@click.argument("commit")
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--rounds", default=3, show_default=True, help="How often each version is measured.")
@click.option("--cases", default="", help="Of the kernels, time only those whose names match this pattern.")
@click.option("--keep", type=click.Path(file_okay=False, path_type=Path), help="Keep the commit's environment here.")
def main(commit: str, parts: tuple[str, ...], rounds: int, cases: str, keep: Path | None) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = (keep or Path(scratch)).absolute()
        contest = Contest(install_commit(commit, folder), folder, rounds, cases)
        print(f"| work | {contest.earlier.name} | working tree | ratio |\n|---|--:|--:|--:|")
        for part in parts or PARTS:
            for row in PARTS[part](contest):
                print(row, flush=True)


if __name__ == "__main__":
    main()
