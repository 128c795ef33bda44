"""Reads public instances with published optima from the folder in RUWSM_BENCHMARK_DIR, for benchmarks and tests.

Its optima.csv has the columns file, format, size, value and status. docs/performance.md gives the sources.
"""

import csv
import gzip
import os
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csgraph

import ruwsm_core as ruwsm


class Question(NamedTuple):
    f: Any
    costs: Any
    max_size: int | None = None
    constant: float | None = None
    """Set covering: the cover's cost is this less the profit."""

    def answer(self, algorithm: str, **options: Any) -> tuple[float, float | None]:
        """The value found and its bound, in the published value's terms."""
        result = ruwsm.maximize(self.f, self.costs, algorithm, max_size=self.max_size, progress=False, **options)
        if self.constant is not None and result.upper_bound is not None:
            return self.constant - result.objective, self.constant - result.upper_bound
        if "total_cost" in result.details:
            return result.details["total_cost"], result.details["total_cost_bound"]
        return result.objective, result.upper_bound


def _tokens(path: Path) -> list[str]:
    """Line breaks mean nothing, except that the first line may give the file's name."""
    text = gzip.decompress(path.read_bytes()).decode()
    return (text.partition("\n")[2] if text.startswith("FILE") else text).split()


def _orlib(path: Path, size: str) -> Question:
    """`n m`; a capacity and an opening cost for each facility; a demand and n serving costs for each customer."""
    tokens = _tokens(path)
    n, m = int(tokens[0]), int(tokens[1])
    serving = np.array(tokens[2 + 2 * n :], float).reshape(m, n + 1)[:, 1:]
    return Question(ruwsm.FacilityLocation(serving.T, table="distances"), np.array(tokens[3 : 2 + 2 * n : 2], float))


def _simple(path: Path, size: str) -> Question:
    """`n m 0`; a number, an opening cost and m serving costs for each facility."""
    tokens = _tokens(path)
    table = np.array(tokens[3:], float).reshape(int(tokens[0]), int(tokens[1]) + 2)
    return Question(ruwsm.FacilityLocation(table[:, 2:], table="distances"), table[:, 1])


def _pmed(path: Path, size: str) -> Question:
    """`n edges p`; two ends and a length for each edge. Of a repeated edge the last length counts."""
    n, _, p, *edges = map(int, _tokens(path))
    lengths = np.zeros((n, n))
    for i, j, length in np.reshape(edges, (-1, 3)):
        lengths[i - 1, j - 1] = lengths[j - 1, i - 1] = length
    return Question(ruwsm.FacilityLocation(csgraph.shortest_path(lengths), table="distances"), 0, p)


def _scp(path: Path, size: str) -> Question:
    """`rows columns`; the columns' costs; for each row a count and that many columns. A row outweighs any column."""
    numbers = map(int, _tokens(path))
    rows, columns = next(numbers), next(numbers)
    costs, covers = [next(numbers) for _ in range(columns)], np.zeros((columns, rows), bool)
    for row in range(rows):
        covers[[next(numbers) - 1 for _ in range(next(numbers))], row] = True
    worth = 1 + max(costs)
    return Question(ruwsm.Coverage(covers, worth), costs, constant=worth * rows)


def _regression(path: Path, size: str) -> Question:
    table = pd.read_csv(path)
    target = table.pop("Salary" if "Salary" in table else "y")
    return Question(ruwsm.Regression(table, target), 0, int(size.removeprefix("k=")))


_READERS: dict[str, Callable[[Path, str], Question]] = {
    "orlib": _orlib,
    "simple": _simple,
    "pmed": _pmed,
    "scp": _scp,
    "csv": _regression,
}


class Entry(NamedTuple):
    file: str
    format: str
    size: str
    value: str
    """As published, so that its last digit shows how it was rounded."""
    status: str

    def read(self) -> Question:
        return _READERS[self.format](Path(os.environ["RUWSM_BENCHMARK_DIR"], self.file), self.size)

    def shortfall(self, found: float) -> float:
        """How much worse `found` is, as a share of the published value. It is 0 within a unit of its last digit."""
        published, last_digit = float(self.value), int(Decimal(self.value).normalize().as_tuple().exponent)
        worse = published - found if self.format == "csv" else found - published
        return 0.0 if abs(worse) < 0.999 * 10.0 ** min(last_digit, 0) else worse / published


def entries() -> list[Entry]:
    """None at all without the folder."""
    folder = os.environ.get("RUWSM_BENCHMARK_DIR")
    if not folder or not (path := Path(folder, "optima.csv")).exists():
        return []
    return [Entry(**row) for row in csv.DictReader(path.read_text().splitlines())]
