"""`refine` at its defaults on public instances, against their published values, family by family."""

import itertools
import time
from collections.abc import Iterator
from pathlib import PurePosixPath

from published import Entry, entries

# No optimum is published for diabetes64. These are the best values known.
_DIABETES = {9: "0.545842", 10: "0.550637", 11: "0.556918"}


def _family(entry: Entry) -> str:
    path = PurePosixPath(entry.file)
    return str(path.with_suffix("") if entry.format == "csv" else path.parent)


def _row(family: str, members: list[Entry]) -> str:
    shortfalls, gaps, seconds = [], [], []
    members[0].read().answer("refine", effort=1)  # A warm-up, for the imports.
    for entry in members:
        question, started = entry.read(), time.perf_counter()
        found, bound = question.answer("refine")
        seconds.append(time.perf_counter() - started)
        shortfalls.append(entry.shortfall(found))
        gaps += [] if bound is None else [abs(bound / float(entry.value) - 1)]
    reached, gap = sum(shortfall <= 0 for shortfall in shortfalls), f"{100 * max(gaps):.2f} %" if gaps else "none"
    return f"| {family} | {reached} of {len(members)} | {100 * max(shortfalls):.2f} % | {gap} | {max(seconds):.2f} s |"


def table() -> Iterator[str]:
    if not (listed := entries()):
        yield "The published instances are skipped: RUWSM_BENCHMARK_DIR does not name a folder with optima.csv."
        return
    listed += [Entry("regression/diabetes64.csv", "csv", f"k={k}", best, "best known") for k, best in _DIABETES.items()]
    yield "| family | reached | worst miss | loosest bound | longest time |\n|---|--:|--:|--:|--:|"
    for family, members in itertools.groupby(listed, _family):
        yield _row(family, list(members))
